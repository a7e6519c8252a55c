"""The local search of pcs+: reorder, add, drop and replace, but only where the tour has changed."""

import numpy as np

from pcsrepro.beyond.plus.reordering import reorder_at
from pcsrepro.beyond.plus.state import Search, is_wanted, keep, pop, touch
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.route import city_at, is_visited
from pcsrepro.paper.moves import cheapest_insertion, detour, insert, insertion_cost, remove

_ANCHORS = 4  # visited neighbours beside which a city is tried
_OUTSIDERS = 10  # nearest cities that are considered for a place beside a visited one
_SHORT_TOUR = 16


@inner
def add(search: Search, position: int, city: int) -> None:
    route = search.route
    insert(search.problem, route, position, city)
    for end in (route.cities[position - 1], route.cities[position], city_at(route, position + 1)):
        touch(search, end)


@inner
def drop(search: Search, position: int, count: int) -> None:
    """Drop a segment of `count` cities."""
    route = search.route
    for last in range(position + count - 1, position - 1, -1):
        remove(search.problem, route, last)
        for end in (route.cities[last - 1], city_at(route, last)):
            touch(search, end)


@inlined
def nearby_insertion(search: Search, city: int) -> tuple[int, float]:
    """A cheap place for `city` and its cost, found beside its nearest visited neighbours."""
    route, distances = search.route, search.problem.distances
    best_position, least, anchors = 0, np.inf, 0
    if route.totals.length > _SHORT_TOUR:
        for anchor in search.neighbours.cities[city]:
            if is_visited(route, anchor):
                at = np.int64(route.positions[anchor])
                for position in (at or route.totals.length, at + 1):
                    added = insertion_cost(distances, route, position, city)
                    if added < least:
                        best_position, least = position, added
                anchors += 1
                if anchors == _ANCHORS:
                    break
    search.archive.state.evaluations += 2 * anchors or route.totals.length
    return (best_position, least) if anchors else cheapest_insertion(distances, route, city)


@inner
def add_nearby(search: Search, city: int) -> None:
    add(search, nearby_insertion(search, city)[0], city)


@inner
def polish(search: Search) -> None:
    """Reorder until no touched city yields a saving, then offer the tour."""
    totals = search.route.totals
    while search.to_reorder.stack[-1]:
        city = pop(search.to_reorder)
        if totals.length > 2 and is_visited(search.route, city):
            reorder_at(search, np.uint16(city))
    if is_wanted(search, totals.cost, totals.prize):
        keep(search)


@inner
def settle(search: Search) -> None:
    """Polish and offer the route, and leave its choice of cities as it is."""
    polish(search)
    while search.to_toggle.stack[-1]:
        pop(search.to_toggle)


@inner
def descend(search: Search, slope: float) -> None:
    """Lower cost - slope * prize to a local minimum, offering each polished tour on the way."""
    polish(search)
    while search.to_toggle.stack[-1]:
        if _toggle_at(search, pop(search.to_toggle), slope):
            polish(search)


@inlined
def _toggle_at(search: Search, city: int, slope: float) -> bool:
    """Take the best saving from dropping `city`, or from putting a near one before it, after it
    or in its place."""
    route, (distances, prizes, _) = search.route, search.problem
    if not is_visited(route, city):
        position, added = nearby_insertion(search, city)
        if added < slope * prizes[city]:
            add(search, position, city)
        return added < slope * prizes[city]

    position = np.int64(route.positions[city])
    slot = position or route.totals.length
    before, after = route.cities[slot - 1], city_at(route, position + 1)
    saving = detour(distances, before, city, after) - slope * prizes[city]
    dropping = saving if position else -np.inf  # the depot stays
    # The margin keeps rounding in the products from making a cycle of exchanges look endless.
    best = 1e-12 * route.totals.cost
    leaves, newcomer, place = dropping > best, -1, 0
    best = max(best, dropping)
    for other in search.neighbours.cities[city, :_OUTSIDERS]:
        if not is_visited(route, other):
            search.archive.state.evaluations += 3
            worth = slope * prizes[other]
            ahead = worth - detour(distances, before, other, city)
            behind = worth - detour(distances, city, other, after)
            instead = dropping + worth - detour(distances, before, other, after)
            if max(ahead, behind, instead) > best:
                best, newcomer = max(ahead, behind, instead), other
                leaves = best == instead
                place = slot if leaves or best == ahead else position + 1
    search.archive.state.evaluations += 1
    if leaves:
        drop(search, position, 1)
    if newcomer >= 0:
        add(search, place, newcomer)
    return leaves or newcomer >= 0
