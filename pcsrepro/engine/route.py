"""A solution that kernels can edit in place, laid out as in the paper's Fig. 3.

City numbers and positions are unsigned, or are cast to be, because Numba then leaves out its check
for a negative index.
"""

from typing import Any, NamedTuple

import numpy as np

from pcsrepro.engine.compiler import inlined, inner, kernel, record_type
from pcsrepro.engine.solution import Solution

CITY = np.uint16
TOTALS = record_type(("cost", "f8"), ("prize", "f8"), ("length", "i8"))


class Problem(NamedTuple):
    """The data that kernels read. Cities count from 0."""

    distances: np.ndarray
    prizes: np.ndarray
    depot: int


class Route(NamedTuple):
    """A permutation of all cities, of which the first `totals.length` are the tour."""

    cities: np.ndarray  # the visited cities in order, from the depot, and then the others
    positions: np.ndarray  # where each city stands in `cities`
    totals: Any  # a record of the tour's cost, prize and length

    def solution(self) -> Solution:
        """Return a copy of the tour that later moves leave alone."""
        cost, prize, length = np.void.item(self.totals)  # A record's own methods are slow to find.
        return Solution(self.cities[:length].copy(), cost, prize, len(self.cities))


def new_route(city_count: int) -> Route:
    """Allocate a route, which is empty until a tour is loaded into it."""
    order = np.arange(city_count, dtype=CITY)
    return Route(order, order.copy(), np.zeros(1, TOTALS)[0])


@inlined
def is_visited(route: Route, city: int) -> bool:
    """Return whether the tour visits `city`."""
    return route.positions[np.uint64(city)] < route.totals.length


@inlined
def city_at(route: Route, position: int) -> int:
    """Return the city at a position of the tour. One step past the last city is the depot."""
    return route.cities[np.uint64(position if position < route.totals.length else 0)]


@inlined
def place(route: Route, position: int, city: int) -> None:
    """Write `city` at `position`, over whichever city stood there."""
    route.cities[np.uint64(position)] = city
    route.positions[np.uint64(city)] = position


@inlined
def shift(route: Route, start: int, end: int, step: int) -> None:
    """Move the cities from `start` up to `end` one place forwards (step 1) or back (step -1)."""
    # The compiler vectorises these separate loops, so they beat one loop that calls `place`.
    cities, positions = route.cities, route.positions
    if step > 0:
        for offset in range(end - start):
            cities[np.uint64(end - offset)] = cities[np.uint64(end - offset - 1)]
    else:
        for offset in range(end - start):
            cities[np.uint64(start + offset - 1)] = cities[np.uint64(start + offset)]
    # Arithmetic in 16 bits wraps round, so one comparison tests both ends of the range.
    first, count, change = np.uint16(start), np.uint16(end - start), np.uint16(np.int64(step))
    for city in range(len(positions)):
        position = positions[city]
        has_moved = np.subtract(position, first) < count
        positions[city] = np.add(position, change) if has_moved else position


@kernel
def load_route(problem: Problem, route: Route, tour: np.ndarray) -> bool:
    """Make `route` follow `tour`, and evaluate it from scratch. Return whether `tour` is valid."""
    if len(tour) == 0 or tour[0] != problem.depot:
        return False
    cost = prize = 0.0
    for position, city in enumerate(tour):
        if not 0 <= city < len(route.cities) or route.positions[city] < position:
            return False
        place(route, route.positions[city], route.cities[position])
        place(route, position, city)
        if position > 0:
            cost += problem.distances[tour[position - 1], city]
        prize += problem.prizes[city]
    route.totals.cost = cost + problem.distances[tour[-1], tour[0]]
    route.totals.prize = prize
    route.totals.length = len(tour)
    return True


@inlined
def copy_cities(source: np.ndarray, target: np.ndarray, count: int) -> None:
    """Copy the first `count` entries. A slice assignment might allocate, which kernels cannot."""
    for index in range(count):
        target[index] = source[index]


@inner
def copy_route(source: Route, target: Route) -> None:
    """Make `target` equal to `source`."""
    copy_cities(source.cities, target.cities, len(source.cities))
    copy_cities(source.positions, target.positions, len(source.cities))
    target.totals.cost = source.totals.cost
    target.totals.prize = source.totals.prize
    target.totals.length = source.totals.length
