"""Filling the front in: greedy sweeps from both ends, and Pareto local search."""

import numpy as np

from pcsrepro.beyond.plus.descent import add, drop, nearby_insertion, settle
from pcsrepro.beyond.plus.state import Search, band_of, is_wanted
from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.draws import random_below
from pcsrepro.engine.route import city_at, copy_route, load_route
from pcsrepro.paper.moves import detour, removal_cost


@kernel
def sweep(search: Search, adding: bool, sample: int, last_evaluation: int) -> bool:
    """Keep adding the city with the most prize for its cost, or dropping the one with the least,
    of at most `sample` candidates. Returns whether any is left."""
    route, (distances, prizes, _) = search.route, search.problem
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
            drop(search, place)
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
            _explore_tour(search, bands.tours[band, : centre.length])
    index = 0
    while index < archive.state.count and archive.state.evaluations < last_evaluation:
        point = archive.points[index]
        if point.fresh:
            point.fresh = False
            _explore_tour(search, archive.tours[point.row, : point.length])
        index += 1
    return end


@inner
def _explore_tour(search: Search, tour: np.ndarray) -> None:
    """Evaluate every add and drop, and the shortlisted exchanges. Polish those that are wanted."""
    route, saved, (distances, prizes, _) = search.route, search.saved, search.problem
    load_route(search.problem, route, tour)
    copy_route(route, saved)
    cost, prize, length = saved.totals.cost, saved.totals.prize, saved.totals.length
    slope = search.bands.centres[band_of(search.bands, prize)].slope
    add_count = drop_count = 0
    for index in range(1, len(prizes)):
        city = np.int64(saved.cities[index])
        if index < length:
            position, change, gained = index, removal_cost(distances, route, index), -prizes[city]
            option = (change - slope * gained, change, position, city)
            drop_count = _shortlist(search.drops, drop_count, option)
        else:
            (position, change), gained = nearby_insertion(search, city), prizes[city]
            option = (change - slope * gained, change, position, city)
            add_count = _shortlist(search.adds, add_count, option)
        if is_wanted(search, cost + change, prize + gained):
            if index < length:
                drop(search, position)
            else:
                add(search, position, city)
            settle(search)
            copy_route(saved, route)

    search.archive.state.evaluations += length + add_count * drop_count
    for leaving in search.drops[:drop_count]:
        gap = leaving.position
        before, after = saved.cities[gap - 1], city_at(saved, gap + 1)
        for joining in search.adds[:add_count]:
            position, added = gap, detour(distances, before, joining.city, after)
            if joining.cost < added and not gap <= joining.position <= gap + 1:
                position, added = joining.position - (joining.position > gap), joining.cost
            gained = prizes[joining.city] - prizes[leaving.city]
            if is_wanted(search, cost + leaving.cost + added, prize + gained):
                drop(search, gap)
                add(search, position, joining.city)
                settle(search)
                copy_route(saved, route)


@inlined
def _shortlist(options: np.ndarray, count: int, option: tuple[float, float, int, int]) -> int:
    """Insert the option by its loss, if there is room or it beats the last. Returns the count."""
    if count == len(options) and option[0] >= options[count - 1].loss:
        return count
    index = min(count, len(options) - 1)
    while index > 0 and options[index - 1].loss > option[0]:
        options[index] = options[index - 1]
        index -= 1
    entry = options[index]
    entry.loss, entry.cost, entry.position, entry.city = option
    return min(count + 1, len(options))
