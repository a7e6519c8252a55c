"""Pareto local search (Paquete, Chiarandini and Stützle, 2004), the second phase of pcs+.

To explore a tour is to evaluate its neighbours, which add, drop or exchange cities. A neighbour
that would become a centre or enter the archive is improved by 3-opt, and is explored in its turn.
"""

import numpy as np

from pcsrepro.beyond.plus.local_search import add, drop, nearby_insertion, reorder
from pcsrepro.beyond.plus.state import Search, interval_of, is_wanted
from pcsrepro.engine.archive import admits
from pcsrepro.engine.compiler import inlined, inner, kernel
from pcsrepro.engine.draws import splitmix64
from pcsrepro.engine.route import city_at, copy_route, load_route
from pcsrepro.paper.moves import detour

# With more cities than this, the larger neighbourhoods are left out to save time. It is not tuned.
FEW_CITIES = 200
_LONGEST_SEGMENT = 20


@kernel
def explore(search: Search, span: tuple[int, int], last_evaluation: int) -> int:
    """Explore the new centres of a span of intervals, and return the one at which it stopped.

    Then explore the archive's new points that are not centres. There are such points if an interval
    holds several totals of prize.
    """
    intervals, archive = search.intervals, search.archive
    start, end = span
    for interval in range(start, end, 1 if end > start else -1):
        if archive.state.evaluations >= last_evaluation:
            return interval
        centre = intervals.centres[interval]
        if centre.is_new:
            centre.is_new = False
            load_route(search.problem, search.route, intervals.tours[interval, : centre.length])
            _explore_route(search, True)
    index = 0
    while index < archive.state.count and archive.state.evaluations < last_evaluation:
        point = archive.points[index]
        if point.is_new:
            point.is_new = False
            load_route(search.problem, search.route, archive.tours[point.row, : point.length])
            _explore_route(search, True)
        index += 1
    return end


@inlined
def explore_near_front(search: Search, margin: float) -> None:
    """Explore the route, once, if it would be on the front at `margin` mean edges less cost.

    An efficient tour may have no neighbour on the front, but have one that is only just dominated.
    """
    route, totals = search.route, search.route.totals
    if admits(search.archive, totals.cost * (1 - margin / totals.length), totals.prize):
        key = np.uint64(0)
        for position in range(totals.length):
            city = np.int64(route.cities[position])
            key = np.add(key, splitmix64(position * len(route.cities) + city))  # It may overflow.
        slot = key % np.uint64(len(search.explored))
        if search.explored[slot] != key:
            search.explored[slot] = key
            _explore_route(search, False)


@inner
def _explore_route(search: Search, with_exchanges: bool) -> None:
    """Evaluate the route's neighbours, and offer the wanted ones. The route stays as it is."""
    copy_route(search.route, search.saved)
    intervals = search.intervals
    weight = intervals.centres[interval_of(intervals, search.route.totals.prize)].weight
    list_length = len(search.adds) if with_exchanges else 0
    drop_count = _try_drops(search, weight, search.drops[:list_length])
    add_count = _try_adds(search, weight, search.adds[:list_length])
    _try_exchanges(search, search.drops[:drop_count], search.adds[:add_count])


@inlined
def _try_drops(search: Search, weight: float, candidates: np.ndarray) -> int:
    """Try to drop each city, and on a small instance each segment.

    The best single drops are listed in `candidates`, and their number is returned.
    """
    saved = search.saved
    distances, prizes, _ = search.problem
    longest = _LONGEST_SEGMENT if len(prizes) <= FEW_CITIES else 1
    count = 0
    for start in range(1, saved.totals.length):
        before, last = saved.cities[start - 1], np.int64(saved.cities[start])
        removed_cost, lost_prize = distances[before, last], 0.0
        for size in range(1, min(longest, saved.totals.length - start) + 1):
            after = np.int64(city_at(saved, start + size))
            removed_cost += distances[last, after]
            lost_prize += prizes[last]
            change = distances[before, after] - removed_cost
            if size == 1:
                loss = change + weight * lost_prize
                count = _list_candidate(candidates, count, (loss, change, start, last))
            if is_wanted(search, saved.totals.cost + change, saved.totals.prize - lost_prize):
                drop(search, start, size)
                _offer_and_undo(search)
            last = after
        search.archive.state.evaluations += size
    return count


@inlined
def _try_adds(search: Search, weight: float, candidates: np.ndarray) -> int:
    """Try to add each unvisited city. List the best in `candidates`, and return their number."""
    saved, prizes = search.saved, search.problem.prizes
    count = 0
    for index in range(saved.totals.length, len(prizes)):
        city = np.int64(saved.cities[index])
        position, added = nearby_insertion(search, city)
        loss = added - weight * prizes[city]
        count = _list_candidate(candidates, count, (loss, added, position, city))
        if is_wanted(search, saved.totals.cost + added, saved.totals.prize + prizes[city]):
            add(search, position, city)
            _offer_and_undo(search)
    return count


@inlined
def _try_exchanges(search: Search, drops: np.ndarray, adds: np.ndarray) -> None:
    """Try each pair of a drop and an add. The new city takes the old one's place, or its own."""
    saved = search.saved
    distances, prizes, _ = search.problem
    search.archive.state.evaluations += len(drops) * len(adds)
    for leaving in drops:
        vacated = leaving.position
        before, after = saved.cities[vacated - 1], city_at(saved, vacated + 1)
        for joining in adds:
            position, added = vacated, detour(distances, before, joining.city, after)
            is_beside = vacated <= joining.position <= vacated + 1  # The drop removes that place.
            if joining.cost < added and not is_beside:
                position, added = joining.position, joining.cost
                if position > vacated:
                    position -= 1
            prize = saved.totals.prize + prizes[joining.city] - prizes[leaving.city]
            if is_wanted(search, saved.totals.cost + leaving.cost + added, prize):
                drop(search, vacated, 1)
                add(search, position, joining.city)
                _offer_and_undo(search)


@inner
def _offer_and_undo(search: Search) -> None:
    reorder(search)
    copy_route(search.saved, search.route)


@inlined
def _list_candidate(candidates: np.ndarray, count: int, move: tuple[float, float, int, int]) -> int:
    """Insert a move in a list that is sorted by loss, if it is good enough. Return the count."""
    loss = move[0]
    if count == len(candidates) and (count == 0 or loss >= candidates[count - 1].loss):
        return count
    index = min(count, len(candidates) - 1)
    while index > 0 and candidates[index - 1].loss > loss:
        candidates[index] = candidates[index - 1]
        index -= 1
    entry = candidates[index]
    entry.loss, entry.cost, entry.position, entry.city = move
    return min(count + 1, len(candidates))
