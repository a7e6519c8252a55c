"""The local search of pcs+, which reorders, adds, drops and replaces cities.

It looks only where the tour has changed, as the don't-look bits say, and only at near cities, as
the neighbour lists say.

No sequence of moves can cycle. Sums of costs are exact, and a city's *worth*, which is weight ×
prize, is rounded in the same way each time. Each saving is computed so that rounding cannot make it
positive unless the move truly lowers the cost less the total worth. A descent that is merely long
ends after a slice, and leaves its cities on the stacks for the next one.
"""

import numpy as np

from pcsrepro.beyond.plus.state import Search, activate, height, is_wanted, offer_route, pop
from pcsrepro.beyond.plus.three_opt import three_opt_at
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.route import city_at, is_visited
from pcsrepro.engine.workspace import EVALUATIONS_PER_SLICE
from pcsrepro.paper.moves import cheapest_insertion, detour, insert, insertion_cost, remove

_INSERTION_NEIGHBOURS = 4  # A city is tried beside so many of its visited neighbours.
_ADDITION_NEIGHBOURS = 10  # So many near cities are considered for a place beside a visited one.
_SHORT_TOUR = 16  # In a tour no longer than this, every place is tried.
_NO_CITY = -1


@inner
def add(search: Search, position: int, city: int) -> None:
    """Insert a city, and clear the don't-look bits around it."""
    route = search.route
    insert(search.problem, route, position, city)
    for end in (route.cities[position - 1], route.cities[position], city_at(route, position + 1)):
        activate(search, end)


@inner
def drop(search: Search, position: int, count: int) -> None:
    """Remove a segment of `count` cities, and clear the don't-look bits around it."""
    route = search.route
    for last in range(position + count - 1, position - 1, -1):
        remove(search.problem, route, last)
        for end in (route.cities[last - 1], city_at(route, last)):
            activate(search, end)


@inlined
def nearby_insertion(search: Search, city: int) -> tuple[int, float]:
    """Return the cheapest position for `city` beside its visited neighbours, and its cost."""
    route, distances = search.route, search.problem.distances
    best_position, least = 0, np.inf
    tried = 0
    if route.totals.length > _SHORT_TOUR:
        for neighbour in search.neighbours.cities[city]:
            if is_visited(route, neighbour):
                at = np.int64(route.positions[neighbour])
                for position in (_position_before(search, at), at + 1):
                    added = insertion_cost(distances, route, position, city)
                    if added < least:
                        best_position, least = position, added
                tried += 1
                if tried == _INSERTION_NEIGHBOURS:
                    break
    if tried == 0:
        search.archive.state.evaluations += route.totals.length
        return cheapest_insertion(distances, route, city)
    search.archive.state.evaluations += 2 * tried
    return best_position, least


@inner
def add_nearby(search: Search, city: int) -> None:
    """Insert a city where `nearby_insertion` says."""
    position, _ = nearby_insertion(search, city)
    add(search, position, city)


@inner
def reorder(search: Search) -> None:
    """Run 3-opt to a local optimum and offer the route, but leave its choice of cities as it is."""
    _three_opt(search, search.archive.state.evaluations + EVALUATIONS_PER_SLICE)
    while height(search.to_add_or_drop):
        pop(search.to_add_or_drop)


@inner
def local_search(search: Search, weight: float) -> None:
    """Lower cost - weight × prize to a local optimum. Each 3-optimal tour on the way is offered."""
    counts = search.archive.state
    last_evaluation = counts.evaluations + EVALUATIONS_PER_SLICE
    _three_opt(search, last_evaluation)
    while height(search.to_add_or_drop) and counts.evaluations < last_evaluation:
        city = pop(search.to_add_or_drop)
        if is_visited(search.route, city):
            has_changed = _improve_around(search, city, weight)
        else:
            has_changed = _add_if_better(search, city, weight)
        if has_changed:
            _three_opt(search, last_evaluation)


@inner
def _three_opt(search: Search, last_evaluation: int) -> None:
    totals = search.route.totals
    while height(search.to_reorder) and search.archive.state.evaluations < last_evaluation:
        city = pop(search.to_reorder)
        if totals.length > 2 and is_visited(search.route, city):
            three_opt_at(search, np.uint16(city))
    if is_wanted(search, totals.cost, totals.prize):
        offer_route(search)


@inlined
def _position_before(search: Search, position: int) -> int:
    """Return where to insert a city so that it precedes this position. The depot stays first."""
    return position if position > 0 else search.route.totals.length


@inlined
def _add_if_better(search: Search, city: int, weight: float) -> bool:
    position, added = nearby_insertion(search, city)
    is_better = added < weight * search.problem.prizes[city]
    if is_better:
        add(search, position, city)
    return is_better


@inlined
def _improve_around(search: Search, city: int, weight: float) -> bool:
    """Drop a visited city, or put a near one before it, after it or in its place.

    It makes the move with the best saving, and returns whether any had a positive one.
    """
    route = search.route
    distances, prizes, _ = search.problem
    position = np.int64(route.positions[city])
    position_before = _position_before(search, position)
    before, after = route.cities[position_before - 1], city_at(route, position + 1)
    own_detour, own_worth = detour(distances, before, city, after), weight * prizes[city]
    if position == 0:  # The depot stays.
        own_worth = np.inf
    is_dropped = own_detour > own_worth
    best_saving = max(0.0, own_detour - own_worth)
    newcomer, new_position = _NO_CITY, 0
    for other in search.neighbours.cities[city, :_ADDITION_NEIGHBOURS]:
        if not is_visited(route, other):
            search.archive.state.evaluations += 3
            worth = weight * prizes[other]
            ahead = worth - detour(distances, before, other, city)
            behind = worth - detour(distances, city, other, after)
            # Costs are set against costs first. A huge worth would round a small cost away, and
            # two cities of equal prize could then replace each other for ever.
            cost_saved = own_detour - detour(distances, before, other, after)
            instead = cost_saved + (worth - own_worth)
            if max(ahead, behind, instead) > best_saving:
                best_saving, newcomer = max(ahead, behind, instead), other
                is_dropped = best_saving == instead
                goes_before = is_dropped or best_saving == ahead
                new_position = position_before if goes_before else position + 1
    search.archive.state.evaluations += 1
    if is_dropped:
        drop(search, position, 1)
    if newcomer != _NO_CITY:
        add(search, new_position, newcomer)
    return is_dropped or newcomer != _NO_CITY
