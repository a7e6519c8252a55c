"""The perturbations of pcs+, and the walk that repeats kick and descent from a centre."""

import math
from typing import NamedTuple

import numpy as np

from pcsrepro.beyond.plus.cycles import cross, eject
from pcsrepro.beyond.plus.descent import add, add_nearby, descend, drop
from pcsrepro.beyond.plus.filling import explore_near_front
from pcsrepro.beyond.plus.reordering import reverse
from pcsrepro.beyond.plus.state import Search, band_of, excess, touch
from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.draws import random_below, random_share
from pcsrepro.engine.route import Route, city_at, copy_route, is_visited, load_route
from pcsrepro.paper.moves import cheapest_insertion

_REORDERING_SHARE = 0.3  # of the plain kicks; the others change the choice of cities
_MATE_REACH = 1 / 32  # how far the mate's band usually lies, as a share of all prize
_SLOPE_NOISE = 0.4  # a slope that varies also reaches the hollows of the front
_LEASH = 0.1  # how far a walk may stray from its band, as a share of all prize


class Walk(NamedTuple):
    kicks: int  # from one centre, before the next is drawn
    margin: float  # in mean edges: a local optimum this near the front is explored
    crossover_share: float
    chain_share: float


@inlined
def _size_up_to(limit: float) -> int:
    """From 1 to `limit`, mostly small: the chance of at least k falls as 1 / k."""
    return int(1 / (1 - random_share() * (1 - 1 / (limit + 1))))


@inner
def _add_knot(search: Search, size: int) -> None:
    """Add a random unvisited city and the unvisited ones around it."""
    route = search.route
    unvisited = len(route.cities) - route.totals.length
    if not unvisited:
        return
    seed = np.int64(route.cities[route.totals.length + random_below(unvisited)])
    search.archive.state.evaluations += route.totals.length
    add(search, cheapest_insertion(search.problem.distances, route, seed)[0], seed)
    for city in search.neighbours.cities[seed]:
        if size > 1 and not is_visited(route, city):
            add_nearby(search, np.int64(city))
            size -= 1


@inner
def _rebuild_region(search: Search, size: int) -> None:
    """Take out the cities around one, and put them back in another order."""
    route = search.route
    middle, taken = route.cities[random_below(route.totals.length)], 0
    for city in search.neighbours.cities[middle, :size]:
        if is_visited(route, city) and route.positions[city]:
            drop(search, np.int64(route.positions[city]), 1)
            taken += 1
    for left in range(taken, 0, -1):  # they now stand just past the tour's end
        add_nearby(search, np.int64(route.cities[route.totals.length + random_below(left)]))


@inner
def _double_bridge(search: Search, reach: int) -> None:
    """Cut four edges near one another, and put the three segments between them in reverse order."""
    route, distances, near = search.route, search.problem.distances, search.neighbours.cities
    city = route.cities[random_below(route.totals.length)]
    a = b = c = d = 0
    for _ in range(4):
        other = near[city, random_below(min(reach, near.shape[1]))]
        if is_visited(route, other):
            city = other
        else:
            further = route.positions[city] + 1 + random_below(reach)
            city = route.cities[further % route.totals.length]
        a, b, c, d = route.positions[city] + 1, a, b, c
    a, b, c, d = min(a, b), max(a, b), min(c, d), max(c, d)
    a, b, c, d = min(a, c), min(max(a, c), min(b, d)), max(max(a, c), min(b, d)), max(b, d)
    if not a < b < c < d:
        return
    for cut in (a, b, c, d):
        route.totals.cost -= distances[route.cities[cut - 1], city_at(route, cut)]
    for start, end in ((a, b), (b, c), (c, d), (a, d)):
        reverse(route, start, end)
    for cut in (a, a + d - c, a + d - b, d):
        route.totals.cost += distances[route.cities[cut - 1], city_at(route, cut)]
        touch(search, route.cities[cut - 1])
        touch(search, city_at(route, cut))


@inlined
def _load_centre(search: Search, route: Route, band: int) -> None:
    while not search.bands.centres[band].length:
        band = (band or len(search.bands.centres)) - 1  # some band always has a centre
    load_route(search.problem, route, search.bands.tours[band, : search.bands.centres[band].length])


@inlined
def _plain_kick(search: Search, only_reorder: bool) -> None:
    if only_reorder or random_share() < _REORDERING_SHARE:
        if random_share() < 0.5:
            _double_bridge(search, 8 * _size_up_to(6.0))
        else:
            _rebuild_region(search, 3 + 3 * _size_up_to(10.0))
        return
    length = search.route.totals.length
    size = _size_up_to(length / 2 + 1) * int(1 + 3 * random_share())
    draw = random_share()  # a third drop, a third add, and a third do both
    if draw < 2 / 3:
        count = min(size, length - 1)
        drop(search, 1 + random_below(length - count), count)
    if draw > 1 / 3:
        _add_knot(search, size)


@kernel
def kick_bands(
    search: Search, walk: Walk, starts: np.ndarray, last_evaluation: int
) -> tuple[int, int, int]:
    """Walk from the centres of bands drawn from `starts`: kick, descend, and go on from there
    unless that is worse for its own band. Returns the descents, crossovers and successes."""
    route, current, bands, tally = search.route, search.current, search.bands, search.archive.state
    top = len(bands.centres) - 1
    descents = crossovers = successes = 0
    while tally.evaluations < last_evaluation:
        band = starts[random_below(len(starts))]
        away = 1 + random_below(max(1, int(_MATE_REACH * top)) * _size_up_to(8.0))
        mate_band = band + away if random_share() < 0.5 else band - away
        _load_centre(search, search.mate, min(max(mate_band, 0), top))
        _load_centre(search, route, band)
        copy_route(route, current)
        for _ in range(walk.kicks):
            slope = bands.centres[band_of(bands, route.totals.prize)].slope
            slope *= 1e30 if band == top else math.exp(_SLOPE_NOISE * (random_share() - 0.5))
            gains = tally.gains
            if random_share() < walk.crossover_share and cross(search, slope):
                crossovers += 1
            elif band == top or random_share() >= walk.chain_share or not eject(search, slope):
                _plain_kick(search, band == top)
            descend(search, slope)
            if walk.margin:
                explore_near_front(search, walk.margin)
            tally.evaluations += 1
            descents, successes = descents + 1, successes + (tally.gains > gains)

            to_beat = excess(bands, current.totals.cost, current.totals.prize)
            is_no_worse = excess(bands, route.totals.cost, route.totals.prize) <= to_beat
            if is_no_worse and abs(band_of(bands, route.totals.prize) - band) <= _LEASH * top:
                copy_route(route, current)
            else:
                copy_route(current, route)
    return descents, crossovers, successes
