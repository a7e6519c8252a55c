"""A solution that can be edited in place, laid out as in the paper's Fig. 3."""

from typing import Any, NamedTuple

import numpy as np

from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.solution import Solution

# Unsigned, which spares Numba a check for negative indices. So do the casts to uint64 below.
CITY = np.uint16
TOTALS = np.dtype([("cost", "f8"), ("prize", "f8"), ("length", "i8")], align=True)


class Problem(NamedTuple):
    distances: np.ndarray
    prizes: np.ndarray
    depot: int


class Route(NamedTuple):
    cities: np.ndarray  # `totals.length` visited ones in order from the depot, then the rest
    positions: np.ndarray  # where each city stands in `cities`
    totals: Any

    def solution(self) -> Solution:
        """A copy that later moves leave alone."""
        cost, prize, length = self.totals.item()
        return Solution(self.cities[:length].copy(), cost, prize, len(self.cities))


def new_route(city_count: int) -> Route:
    order = np.arange(city_count, dtype=CITY)
    return Route(order, order.copy(), np.zeros(1, TOTALS)[0])


@inlined
def is_visited(route: Route, city: int) -> bool:
    return route.positions[np.uint64(city)] < route.totals.length


@inlined
def city_at(route: Route, position: int) -> int:
    """One step past the last city is the depot again."""
    return route.cities[np.uint64(position if position < route.totals.length else 0)]


@inlined
def place(route: Route, position: int, city: int) -> None:
    route.cities[np.uint64(position)] = city
    route.positions[np.uint64(city)] = position


@inlined
def shift(route: Route, start: int, end: int, step: int) -> None:
    """Move the cities from `start` up to `end` one place on (step 1) or back (step -1)."""
    # Two plain loops, which the compiler vectorises, beat one that calls `place`.
    cities, positions = route.cities, route.positions
    if step > 0:
        for offset in range(end - start):
            cities[np.uint64(end - offset)] = cities[np.uint64(end - offset - 1)]
    else:
        for offset in range(end - start):
            cities[np.uint64(start + offset - 1)] = cities[np.uint64(start + offset)]
    first, count, change = np.uint16(start), np.uint16(end - start), np.uint16(step)
    for city in range(len(positions)):
        at = positions[city]
        positions[city] = at + change if np.uint16(at - first) < count else at


@kernel
def load_route(problem: Problem, route: Route, tour: np.ndarray) -> bool:
    """Make `route` follow `tour`, evaluated from scratch. False if `tour` is not a valid one."""
    if len(tour) == 0 or tour[0] != problem.depot:
        return False
    cost = prize = 0.0
    for position, city in enumerate(tour):
        if not 0 <= city < len(route.cities) or route.positions[city] < position:
            return False
        place(route, route.positions[city], route.cities[position])
        place(route, position, city)
        cost += problem.distances[tour[position - 1], city] if position else 0.0
        prize += problem.prizes[city]
    route.totals.cost = cost + problem.distances[tour[-1], tour[0]]
    route.totals.prize = prize
    route.totals.length = len(tour)
    return True


@inlined
def copy_cities(source: np.ndarray, target: np.ndarray, count: int) -> None:
    for index in range(count):  # a slice assignment may allocate
        target[index] = source[index]


@inner
def copy_route(source: Route, target: Route) -> None:
    copy_cities(source.cities, target.cities, len(source.cities))
    copy_cities(source.positions, target.positions, len(source.cities))
    target.totals.cost = source.totals.cost
    target.totals.prize = source.totals.prize
    target.totals.length = source.totals.length
