"""Filling the front in: greedy sweeps from both ends, and Pareto local search."""

import numpy as np

from pcsrepro.beyond.plus.descent import add, drop, nearby_insertion, settle
from pcsrepro.beyond.plus.state import Search, band_of, is_wanted
from pcsrepro.engine.archive import admits
from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.draws import random_below, splitmix64
from pcsrepro.engine.route import city_at, copy_route, load_route
from pcsrepro.paper.moves import detour, removal_cost

FEW_CITIES = 200  # up to here, exploring more neighbours pays better than more perturbations
_LONGEST_SEGMENT = 20


@kernel
def sweep(search: Search, adding: bool, sample: int, last_evaluation: int) -> bool:
    """Keep adding the city with the most prize for its cost, or dropping the one with the least,
    of at most `sample` candidates. Returns whether any is left."""
    route, (distances, prizes, _) = search.route, search.problem
    settle(search)  # so that some band has a centre, even if there is nothing to add
    while search.archive.state.evaluations < last_evaluation:
        length = route.totals.length
        chosen, place, best = -1, 0, -np.inf
        first, end = (length, len(prizes)) if adding else (1, length)
        stride = 1 + max(0, end - first - 1) // sample
        for index in range(first + random_below(stride), end, stride):
            city = np.int64(route.cities[index])
            if adding:
                position, cost = nearby_insertion(search, city)
            else:
                position, cost = index, removal_cost(distances, route, index)
            merit = -cost / prizes[city] if prizes[city] else (np.inf if cost <= 0 else -np.inf)
            if merit >= best:
                chosen, place, best = city, position, merit
        if chosen < 0:
            return False
        if adding:
            add(search, place, chosen)
        else:
            search.archive.state.evaluations += (length - 1) // stride
            drop(search, place, 1)
        settle(search)
    return True


@kernel
def explore(search: Search, span: tuple[int, int], last_evaluation: int) -> int:
    """Explore the new centres from one band towards another, and return the band where it stopped.

    Then explore the front's new points that are not centres, as happens with fine-grained prizes.
    """
    bands, archive = search.bands, search.archive
    start, end = span
    for band in range(start, end, 1 if end > start else -1):
        if archive.state.evaluations >= last_evaluation:
            return band
        centre = bands.centres[band]
        if centre.fresh:
            centre.fresh = False
            load_route(search.problem, search.route, bands.tours[band, : centre.length])
            _explore_route(search, True)
    index = 0
    while index < archive.state.count and archive.state.evaluations < last_evaluation:
        point = archive.points[index]
        if point.fresh:
            point.fresh = False
            load_route(search.problem, search.route, archive.tours[point.row, : point.length])
            _explore_route(search, True)
        index += 1
    return end


@inlined
def explore_near_front(search: Search, margin: float) -> None:
    """Explore the route, once, if it would be on the front at `margin` mean edges less cost.

    An efficient tour may have no neighbour on the front, but have one among these near misses.
    """
    route, totals = search.route, search.route.totals
    if admits(search.archive, totals.cost * (1 - margin / totals.length), totals.prize):
        key = np.uint64(0)
        for position in range(totals.length):
            key += splitmix64(position * len(route.cities) + route.cities[position])
        slot = key % np.uint64(len(search.explored))
        if search.explored[slot] != key:
            search.explored[slot] = key
            _explore_route(search, False)


@inner
def _explore_route(search: Search, with_exchanges: bool) -> None:
    """Evaluate the route's neighbours, and polish those that are wanted. The route is kept."""
    copy_route(search.route, search.saved)
    slope = search.bands.centres[band_of(search.bands, search.route.totals.prize)].slope
    shortlist = len(search.adds) if with_exchanges else 0
    drops = _try_drops(search, slope, search.drops[:shortlist])
    adds = _try_adds(search, slope, search.adds[:shortlist])
    _try_exchanges(search, search.drops[:drops], search.adds[:adds])


@inlined
def _try_drops(search: Search, slope: float, shortlist: np.ndarray) -> int:
    """Try to drop each city, and on a small instance each segment. Returns the shortlist's size."""
    saved, (distances, prizes, _) = search.saved, search.problem
    longest = _LONGEST_SEGMENT if len(prizes) <= FEW_CITIES else 1
    count = 0
    for start in range(1, saved.totals.length):
        before, last = saved.cities[start - 1], np.int64(saved.cities[start])
        removed, lost = distances[before, last], 0.0
        for size in range(1, min(longest, saved.totals.length - start) + 1):
            after = np.int64(city_at(saved, start + size))
            removed, lost = removed + distances[last, after], lost + prizes[last]
            change = distances[before, after] - removed
            if size == 1:
                count = _shortlist(shortlist, count, (change + slope * lost, change, start, last))
            if is_wanted(search, saved.totals.cost + change, saved.totals.prize - lost):
                drop(search, start, size)
                _offer_and_undo(search)
            last = after
        search.archive.state.evaluations += size
    return count


@inlined
def _try_adds(search: Search, slope: float, shortlist: np.ndarray) -> int:
    """Try to add each unvisited city. Returns the shortlist's size."""
    saved, prizes, count = search.saved, search.problem.prizes, 0
    for index in range(saved.totals.length, len(prizes)):
        city = np.int64(saved.cities[index])
        position, added = nearby_insertion(search, city)
        count = _shortlist(shortlist, count, (added - slope * prizes[city], added, position, city))
        if is_wanted(search, saved.totals.cost + added, saved.totals.prize + prizes[city]):
            add(search, position, city)
            _offer_and_undo(search)
    return count


@inlined
def _try_exchanges(search: Search, drops: np.ndarray, adds: np.ndarray) -> None:
    saved, (distances, prizes, _) = search.saved, search.problem
    search.archive.state.evaluations += len(drops) * len(adds)
    for leaving in drops:
        gap = leaving.position
        before, after = saved.cities[gap - 1], city_at(saved, gap + 1)
        for joining in adds:
            position, added = gap, detour(distances, before, joining.city, after)
            if joining.cost < added and not gap <= joining.position <= gap + 1:
                position, added = joining.position - (joining.position > gap), joining.cost
            prize = saved.totals.prize + prizes[joining.city] - prizes[leaving.city]
            if is_wanted(search, saved.totals.cost + leaving.cost + added, prize):
                drop(search, gap, 1)
                add(search, position, joining.city)
                _offer_and_undo(search)


@inner
def _offer_and_undo(search: Search) -> None:
    settle(search)
    copy_route(search.saved, search.route)


@inlined
def _shortlist(options: np.ndarray, count: int, option: tuple[float, float, int, int]) -> int:
    """Insert the option by its loss, if there is room or it beats the last. Returns the count."""
    if count == len(options) and (not count or option[0] >= options[count - 1].loss):
        return count
    index = min(count, len(options) - 1)
    while index > 0 and options[index - 1].loss > option[0]:
        options[index] = options[index - 1]
        index -= 1
    entry = options[index]
    entry.loss, entry.cost, entry.position, entry.city = option
    return min(count + 1, len(options))
