"""The simple perturbations of pcs+, which change the tour in one small region."""

import numpy as np

from pcsrepro.beyond.plus.local_search import add, add_nearby, drop
from pcsrepro.beyond.plus.state import Search, activate
from pcsrepro.beyond.plus.three_opt import reverse
from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.draws import random_below, random_share
from pcsrepro.engine.route import Route, city_at, is_visited
from pcsrepro.paper.moves import cheapest_insertion

_REORDERING_SHARE = 0.3  # The other perturbations change the choice of cities.


@inlined
def perturb(search: Search, only_reorder: bool) -> None:
    """Make one of the perturbations in this file, of a random size."""
    if only_reorder or random_share() < _REORDERING_SHARE:
        if random_share() < 0.5:
            _double_bridge(search, 8 * random_size(6.0))
        else:
            _ruin_and_recreate(search, 3 + 3 * random_size(10.0))
        return
    length = search.route.totals.length
    size = random_size(length / 2 + 1) * int(1 + 3 * random_share())
    draw = random_share()  # A third of these drop, a third add, and a third do both.
    if draw < 2 / 3:
        count = min(size, length - 1)
        drop(search, 1 + random_below(length - count), count)
    if draw > 1 / 3:
        _add_group(search, size)


@inlined
def random_size(limit: float) -> int:
    """Draw a size from 1 to `limit`. It is mostly small: the chance of k or more falls as 1 / k."""
    return int(1 / (1 - random_share() * (1 - 1 / (limit + 1))))


@inlined
def random_visited(route: Route) -> int:
    """Draw one of the visited cities, which may be the depot."""
    return route.cities[random_below(route.totals.length)]


@inner
def _add_group(search: Search, size: int) -> None:
    """Add a random unvisited city and its nearest unvisited neighbours, up to `size` in all."""
    route = search.route
    unvisited = len(route.cities) - route.totals.length
    if not unvisited:
        return
    first = np.int64(route.cities[route.totals.length + random_below(unvisited)])
    search.archive.state.evaluations += route.totals.length
    position, _ = cheapest_insertion(search.problem.distances, route, first)
    add(search, position, first)
    for city in search.neighbours.cities[first]:
        if size > 1 and not is_visited(route, city):
            add_nearby(search, np.int64(city))
            size -= 1


@inner
def _ruin_and_recreate(search: Search, size: int) -> None:
    """Remove the nearest neighbours of a random city, and insert them again in random order."""
    route = search.route
    removed = 0
    for city in search.neighbours.cities[random_visited(route), :size]:
        if is_visited(route, city) and city != search.problem.depot:
            drop(search, np.int64(route.positions[city]), 1)
            removed += 1
    for left in range(removed, 0, -1):  # They now stand just past the end of the tour.
        add_nearby(search, np.int64(route.cities[route.totals.length + random_below(left)]))


@inner
def _double_bridge(search: Search, nearest: int) -> None:
    """Cut four edges near one another, and put the three segments between them in reverse order."""
    route, distances = search.route, search.problem.distances
    a, b, c, d = _four_near_cuts(search, nearest)
    if not a < b < c < d:
        return
    for cut in (a, b, c, d):
        route.totals.cost -= distances[route.cities[cut - 1], city_at(route, cut)]
    # Reversing each segment, and then all three together, leaves each in its own direction.
    for start, end in ((a, b), (b, c), (c, d), (a, d)):
        reverse(route, start, end)
    for cut in (a, a + d - c, a + d - b, d):
        route.totals.cost += distances[route.cities[cut - 1], city_at(route, cut)]
        activate(search, route.cities[cut - 1])
        activate(search, city_at(route, cut))


@inlined
def _four_near_cuts(search: Search, nearest: int) -> tuple[int, int, int, int]:
    """Return the positions after four cities, each among the `nearest` to the one before."""
    route, neighbours = search.route, search.neighbours.cities
    city = random_visited(route)
    a = b = c = d = 0
    for _ in range(4):
        neighbour = neighbours[city, random_below(min(nearest, neighbours.shape[1]))]
        if is_visited(route, neighbour):
            city = neighbour
        else:
            further = route.positions[city] + 1 + random_below(nearest)
            city = route.cities[further % route.totals.length]
        a, b, c, d = route.positions[city] + 1, a, b, c
    # A kernel cannot allocate a list to sort, so five comparisons put them in order.
    a, b = min(a, b), max(a, b)
    c, d = min(c, d), max(c, d)
    a, c = min(a, c), max(a, c)
    b, d = min(b, d), max(b, d)
    return a, min(b, c), max(b, c), d
