"""Two perturbations that exchange the edges of an alternating cycle.

Both see a tour as an assignment of a successor to each city, in which an unvisited city is its own
successor. Passing successors round a few cities then adds, drops and reorders in one step, and
reverses nothing. The subtours that this may leave are patched into the tour, as Karp (1979) does.
"""

import numpy as np

from pcsrepro.beyond.plus.reordering import beside
from pcsrepro.beyond.plus.state import Search, pop, push, touch
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.draws import random_below, random_share
from pcsrepro.engine.route import Route, is_visited, place

_SHORTEST_CHAIN, _LONGEST_CHAIN = 3, 10  # in cities that get a new successor
_CHAIN_BREADTH = 4  # neighbours that are tried in each step
_PATCH_BREADTH = 5  # visited neighbours that are tried for each city of a subtour


@inner
def eject(search: Search, slope: float) -> bool:
    """Make an ejection chain (Glover, 1996), and return whether one was found.

    A random city gives up its successor. A nearby city takes that one and gives up its own, and so
    on, by a randomised greedy choice. The chain is closed at the length at which it loses least.
    """
    route, successors, changed = search.route, search.successors, search.changed
    _list_successors(search)
    first = np.int64(route.cities[random_below(route.totals.length)])
    loose = successors[first]
    gain = _edge_cost(search, first, loose, slope)
    push(changed, first)
    best_gain, best_length = -np.inf, 0
    for length in range(2, _LONGEST_CHAIN + 1):
        taker = _choose_taker(search, loose, slope)
        if taker < 0:
            break
        push(changed, taker)
        gain -= _edge_cost(search, taker, loose, slope)
        loose = successors[taker]
        gain += _edge_cost(search, taker, loose, slope)
        closed_gain = gain - _edge_cost(search, first, loose, slope)
        if closed_gain > best_gain and length >= _SHORTEST_CHAIN:
            best_gain, best_length = closed_gain, length
    while changed.stack[-1] > best_length:
        pop(changed)
    for taker in changed.stack[1:best_length]:
        _swap_successors(successors, first, np.int64(taker))
    _patch_subtours(search, slope)
    return best_length > 0


@inlined
def _choose_taker(search: Search, loose: int, slope: float) -> int:
    """The city to precede `loose`: a neighbour, or itself if it is to be dropped. -1 if none.

    It is the one with the least reduced cost, after noise of up to one mean edge.
    """
    near, totals = search.neighbours, search.route.totals
    chosen, least, tries = -1, np.inf, 0
    for index in range(-1, near.cities.shape[1]):
        city = np.int64(near.cities[loose, index]) if index >= 0 else loose
        if not search.changed.listed[city]:
            noise = random_share() * totals.cost / totals.length
            cost = _edge_cost(search, city, loose, slope) - near.potentials[city] + noise
            if cost < least:
                chosen, least = city, cost
            tries += 1
            if tries > _CHAIN_BREADTH:
                break
    search.archive.state.evaluations += tries
    return chosen


@inner
def cross(search: Search, slope: float) -> bool:
    """Edge assembly crossover (Nagata and Kobayashi, 2013): take over the mate's edges on one
    random cycle that alternates between the two tours. Returns whether they differ at all."""
    route, mate, symmetric = search.route, search.mate, search.neighbours.symmetric
    _list_successors(search)
    count = len(route.cities)
    offset = random_below(count)
    for index in range(offset, offset + count):
        city = np.int64(route.cities[index % count])
        follower = _following(mate, city, 1)
        is_reversed = symmetric and follower == _following(route, city, -1)
        if follower != search.successors[city] and not is_reversed:
            while not search.changed.listed[city]:
                push(search.changed, city)
                search.successors[city] = _following(mate, city, 1)
                city = _following(route, search.successors[city], -1)
            _patch_subtours(search, slope)
            return True
    return False


@inner
def _patch_subtours(search: Search, slope: float) -> None:
    """Make the route follow the successors. A subtour joins it if its prize is worth the cost."""
    _follow_successors(search)
    while search.changed.stack[-1]:
        city = pop(search.changed)
        touch(search, city)
        if not is_visited(search.route, city) and search.successors[city] != city:
            _patch(search, city, slope)


@inlined
def _patch(search: Search, first: int, slope: float) -> None:
    """Find the cheapest exchange of an edge of the subtour through `first` and one of the route."""
    (distances, prizes, _), successors = search.problem, search.successors
    city, worth, least, ends = first, 0.0, np.inf, (first, first)
    while True:
        follower, tries = successors[city], 0
        worth += slope * prizes[city] - distances[city, follower]
        for anchor in search.neighbours.cities[follower]:
            if is_visited(search.route, anchor):
                added = distances[anchor, follower] + distances[city, successors[anchor]]
                added -= distances[city, follower] + distances[anchor, successors[anchor]]
                if added < least:
                    least, ends = added, (city, np.int64(anchor))
                tries += 1
                if tries == _PATCH_BREADTH:
                    break
        search.archive.state.evaluations += tries
        city = follower
        if city == first:
            break
    if least < worth:
        _swap_successors(successors, *ends)
        for end in ends:
            touch(search, end)
            touch(search, successors[end])
        _follow_successors(search)


@inner
def _list_successors(search: Search) -> None:
    for city in range(len(search.successors)):
        search.successors[city] = _following(search.route, city, 1)
    search.archive.state.evaluations += search.route.totals.length


@inner
def _follow_successors(search: Search) -> None:
    route, (distances, prizes, depot) = search.route, search.problem
    city, length, cost, prize = depot, 0, 0.0, 0.0
    while city != depot or not length:
        place(route, route.positions[city], route.cities[length])
        place(route, length, city)
        length, prize = length + 1, prize + prizes[city]
        cost += distances[city, search.successors[city]]
        city = search.successors[city]
    route.totals.length, route.totals.cost, route.totals.prize = length, cost, prize


@inlined
def _edge_cost(search: Search, city: int, successor: int, slope: float) -> float:
    """A city that is its own successor costs its prize, at `slope`. The depot cannot be one."""
    if city != successor:
        return search.problem.distances[city, successor]
    return np.inf if city == search.problem.depot else slope * search.problem.prizes[city]


@inlined
def _following(route: Route, city: int, step: int) -> int:
    return np.int64(beside(route, city, step)) if is_visited(route, city) else city


@inlined
def _swap_successors(successors: np.ndarray, one: int, other: int) -> None:
    successors[one], successors[other] = successors[other], successors[one]
