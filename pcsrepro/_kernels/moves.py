"""The paper's three moves (section V). One function prices each in O(1), and one makes it."""

import numpy as np

from pcsrepro._kernels.chance import below, halves
from pcsrepro._kernels.compiler import inlined, inner
from pcsrepro._kernels.route import Problem, Route, city_at, place, shift

INSERT, REMOVE, SWAP, OWN_MOVE = range(4)


@inlined
def detour(distances: np.ndarray, before: int, city: int, after: int) -> float:
    return distances[before, city] + distances[city, after] - distances[before, after]


@inlined
def insertion_cost(distances: np.ndarray, route: Route, position: int, city: int) -> float:
    return detour(distances, route.cities[position - 1], city, city_at(route, position))


@inlined
def removal_cost(distances: np.ndarray, route: Route, position: int) -> float:
    before, after = route.cities[position - 1], city_at(route, position + 1)
    return -detour(distances, before, route.cities[position], after)


@inlined
def swap_cost(distances: np.ndarray, route: Route, early: int, late: int) -> float:
    first, second = route.cities[early], route.cities[late]
    before, after = route.cities[early - 1], city_at(route, late + 1)
    change = distances[before, second] + distances[first, after]
    change -= distances[before, first] + distances[second, after]
    if late == early + 1:
        return change + distances[second, first] - distances[first, second]
    follower, leader = route.cities[early + 1], route.cities[late - 1]
    change += distances[second, follower] + distances[leader, first]
    return change - distances[first, follower] - distances[leader, second]


@inlined
def insert(problem: Problem, route: Route, position: int, city: int) -> None:
    totals = route.totals
    totals.cost += insertion_cost(problem.distances, route, position, city)
    totals.prize += problem.prizes[city]
    place(route, route.positions[city], route.cities[totals.length])
    shift(route, position, totals.length, 1)
    place(route, position, city)
    totals.length += 1


@inlined
def remove(problem: Problem, route: Route, position: int) -> None:
    totals, city = route.totals, route.cities[position]
    totals.cost += removal_cost(problem.distances, route, position)
    totals.prize -= problem.prizes[city]
    totals.length -= 1
    shift(route, position + 1, totals.length + 1, -1)
    place(route, totals.length, city)


@inlined
def swap(problem: Problem, route: Route, early: int, late: int) -> None:
    route.totals.cost += swap_cost(problem.distances, route, early, late)
    first, second = route.cities[early], route.cities[late]
    place(route, early, second)
    place(route, late, first)


@inner
def cheapest_insertion(distances: np.ndarray, route: Route, city: int) -> tuple[int, float]:
    """Where `city` adds the least cost, and how much."""
    best_position, least = 1, np.inf
    for position in range(1, route.totals.length + 1):
        added = insertion_cost(distances, route, position, city)
        if added < least:
            best_position, least = position, added
    return best_position, least


@inlined
def make_move(problem: Problem, route: Route, kind: int, position: int, other: int) -> None:
    """`other` is the city to insert, or the later position to swap with."""
    if kind == INSERT:
        insert(problem, route, position, other)
    elif kind == REMOVE:
        remove(problem, route, position)
    else:
        swap(problem, route, position, other)


@inlined
def draw_move(
    problem: Problem, route: Route, kind: int, word: int
) -> tuple[int, int, float, float]:
    """The move of this kind that a random word picks: its `position` and `other`, and its changes
    of cost and prize. Position 0 says that the move has nothing to act on."""
    distances, prizes, _ = problem
    length = route.totals.length
    one, another = halves(word)
    unvisited = len(route.cities) - length
    if kind == INSERT and unvisited > 0:
        position, city = 1 + below(one, length), route.cities[length + below(another, unvisited)]
        return position, city, insertion_cost(distances, route, position, city), prizes[city]
    if kind == REMOVE and length > 1:
        position = 1 + below(one, length - 1)
        lost = prizes[route.cities[position]]
        return position, 0, removal_cost(distances, route, position), -lost
    if kind == SWAP and length > 2:
        first, second = 1 + below(one, length - 1), 1 + below(another, length - 2)
        second += second >= first
        early, late = min(first, second), max(first, second)
        return early, late, swap_cost(distances, route, early, late), 0.0
    return 0, 0, 0.0, 0.0
