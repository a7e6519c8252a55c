"""Two perturbations that exchange the edges of an alternating cycle.

Both see a tour as an assignment of a successor to each city, in which an unvisited city is its own
successor. Passing successors round a few cities then adds, drops and reorders in one step, and
reverses no segment. Any subtours that this leaves are patched into the tour, as in Karp (1979).
"""

import numpy as np

from pcsrepro.beyond.plus.perturbations import random_visited
from pcsrepro.beyond.plus.state import Search, activate, height, pop, push
from pcsrepro.beyond.plus.three_opt import next_city
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.draws import random_below, random_share
from pcsrepro.engine.route import Route, is_visited, place

_SHORTEST_CHAIN, _LONGEST_CHAIN = 3, 10  # in cities that get a new successor
_CHAIN_BREADTH = 4  # the neighbours that are tried in each step
_PATCH_BREADTH = 5  # the visited neighbours that are tried for each city of a subtour


@inner
def ejection_chain(search: Search, weight: float) -> bool:
    """Make an ejection chain (Glover, 1996), and return whether one was found.

    A random city gives up its successor. A nearby city takes that successor and gives up its own,
    and so on, by a randomised greedy choice. The chain is closed at the length with the best gain.
    """
    route, successors, changed = search.route, search.successors, search.changed
    _list_successors(search)
    first = np.int64(random_visited(route))
    ejected = successors[first]
    gain = _edge_cost(search, first, ejected, weight)
    push(changed, first)
    best_gain, best_length = -np.inf, 0
    for length in range(2, _LONGEST_CHAIN + 1):
        predecessor = _choose_predecessor(search, ejected, weight)
        if predecessor < 0:
            break
        push(changed, predecessor)
        gain -= _edge_cost(search, predecessor, ejected, weight)
        ejected = successors[predecessor]
        gain += _edge_cost(search, predecessor, ejected, weight)
        closed_gain = gain - _edge_cost(search, first, ejected, weight)
        if closed_gain > best_gain and length >= _SHORTEST_CHAIN:
            best_gain, best_length = closed_gain, length
    while height(changed) > best_length:
        pop(changed)
    for predecessor in changed.cities[1:best_length]:
        _swap_successors(successors, first, np.int64(predecessor))
    _patch_subtours(search, weight)
    return best_length > 0


@inlined
def _choose_predecessor(search: Search, ejected: int, weight: float) -> int:
    """Choose the city to precede `ejected`, which is itself if it is to be dropped; or return -1.

    The choice is the one with the least reduced cost (see `neighbours`). Random noise is added to
    each, of up to the mean cost of the tour's edges.
    """
    near, totals = search.neighbours, search.route.totals
    chosen, least = -1, np.inf
    tries = 0
    for index in range(-1, near.cities.shape[1]):
        city = np.int64(near.cities[ejected, index]) if index >= 0 else ejected
        if not search.changed.contains[city]:
            noise = random_share() * totals.cost / totals.length
            cost = _edge_cost(search, city, ejected, weight) - near.potentials[city] + noise
            if cost < least:
                chosen, least = city, cost
            tries += 1
            if tries > _CHAIN_BREADTH:
                break
    search.archive.state.evaluations += tries
    return chosen


@inner
def crossover(search: Search, weight: float) -> bool:
    """Make an edge assembly crossover (Nagata and Kobayashi, 2013) of the route and its mate.

    The route takes over the mate's edges on one random cycle that alternates between the two tours.
    Return whether the tours differ at all.
    """
    route, mate, symmetric = search.route, search.mate, search.neighbours.symmetric
    _list_successors(search)
    count = len(route.cities)
    offset = random_below(count)
    for index in range(offset, offset + count):
        city = np.int64(route.cities[index % count])
        follower = _following(mate, city, 1)
        is_reversed = symmetric and follower == _following(route, city, -1)
        if follower != search.successors[city] and not is_reversed:
            while not search.changed.contains[city]:
                push(search.changed, city)
                search.successors[city] = _following(mate, city, 1)
                city = _following(route, search.successors[city], -1)
            _patch_subtours(search, weight)
            return True
    return False


@inner
def _patch_subtours(search: Search, weight: float) -> None:
    """Make the route follow the successors. A subtour joins it if its prize is worth the cost."""
    _follow_successors(search)
    while height(search.changed):
        city = pop(search.changed)
        activate(search, city)
        if not is_visited(search.route, city) and search.successors[city] != city:
            _patch(search, city, weight)


@inlined
def _patch(search: Search, first: int, weight: float) -> None:
    """Join the subtour through `first` to the route, by the cheapest exchange of two edges."""
    distances, prizes, _ = search.problem
    successors = search.successors
    city = first
    worth = 0.0  # the subtour's weighted prize, less its cost
    least, ends = np.inf, (first, first)
    for _ in range(len(successors)):  # No subtour is longer.
        follower, tries = successors[city], 0
        worth += weight * prizes[city] - distances[city, follower]
        for neighbour in search.neighbours.cities[follower]:
            if is_visited(search.route, neighbour):
                added = distances[neighbour, follower] + distances[city, successors[neighbour]]
                added -= distances[city, follower] + distances[neighbour, successors[neighbour]]
                if added < least:
                    least, ends = added, (city, np.int64(neighbour))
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
            activate(search, end)
            activate(search, successors[end])
        _follow_successors(search)


@inner
def _list_successors(search: Search) -> None:
    for city in range(len(search.successors)):
        search.successors[city] = _following(search.route, city, 1)
    search.archive.state.evaluations += search.route.totals.length


@inner
def _follow_successors(search: Search) -> None:
    """Make the route the cycle of successors that passes through the depot."""
    route = search.route
    distances, prizes, depot = search.problem
    city, length = depot, 0
    cost = prize = 0.0
    for _ in range(len(route.cities)):
        place(route, route.positions[city], route.cities[length])
        place(route, length, city)
        length += 1
        prize += prizes[city]
        cost += distances[city, search.successors[city]]
        city = search.successors[city]
        if city == depot:
            break
    route.totals.length, route.totals.cost, route.totals.prize = length, cost, prize


@inlined
def _edge_cost(search: Search, city: int, successor: int, weight: float) -> float:
    """Return the cost of an edge. A city that is its own successor costs its weighted prize."""
    if city != successor:
        return search.problem.distances[city, successor]
    return np.inf if city == search.problem.depot else weight * search.problem.prizes[city]


@inlined
def _following(route: Route, city: int, step: int) -> int:
    return np.int64(next_city(route, city, step)) if is_visited(route, city) else city


@inlined
def _swap_successors(successors: np.ndarray, one: int, other: int) -> None:
    successors[one], successors[other] = successors[other], successors[one]
