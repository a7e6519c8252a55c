"""The archive: every non-dominated solution seen, in order of cost and so of prize."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pcsrepro.engine.compiler import inlined, inner
from pcsrepro.engine.route import CITY, Route, copy_cities
from pcsrepro.engine.solution import Solution

_BANDS = 4096
_MOST_POINTS, _MOST_BYTES = 100_000, 400 * 2**20
_STATE = np.dtype(
    [
        ("count", "i8"),
        ("evaluations", "i8"),
        ("gains", "i8"),  # points ever admitted
        ("thinned", "i8"),  # points given up for lack of room
        ("bands_per_prize", "f8"),
        ("prize_slack", "f8"),  # prizes this close are equal: 0.1 + 0.2 is 0.3
    ],
    align=True,
)
_POINT = np.dtype(
    [
        ("cost", "f8"),
        ("prize", "f8"),
        ("row", "u4"),
        ("length", "u2"),
        ("fresh", "?"),  # stored since a search last looked at it
    ],
    align=True,
)


class Archive(NamedTuple):
    points: np.ndarray  # the first `state.count` are the front; the others list the free rows
    tours: np.ndarray  # a tour stays in its row while its point moves, so insertions copy little
    ceilings: np.ndarray  # for each band of prizes, a cost from which on all is dominated
    state: Any

    def front(self) -> np.ndarray:
        """The points in use, as a view."""
        return self.points[: self.state["count"]]

    def scores(self) -> np.ndarray:
        """A row of (cost, prize) for each point."""
        return np.column_stack([self.front()["cost"], self.front()["prize"]])

    def solution(self, index: int) -> Solution:
        cost, prize, row, length, _ = self.front().item(index)
        return Solution(self.tours[row, :length].copy(), cost, prize, self.tours.shape[1])

    def tours_below(self, limit: float) -> Iterator[np.ndarray]:
        """Copies of the tours that cost less than `limit`."""
        for cost, _, row, length, _ in self.front().tolist():
            if cost < limit:
                yield self.tours[row, :length].copy()


def new_archive(max_points: int | None, prizes: np.ndarray, prize_slack: float) -> Archive:
    capacity = max_points or min(_MOST_POINTS, _MOST_BYTES // (2 * len(prizes)))
    points = np.zeros(capacity + 1, _POINT)
    points["row"] = np.arange(capacity + 1)
    state = np.zeros(1, _STATE)[0]
    state["bands_per_prize"] = (_BANDS - 1) / (prizes.sum() or 1)
    state["prize_slack"] = prize_slack
    tours = np.empty((capacity + 1, len(prizes)), CITY)
    return Archive(points, tours, np.full(_BANDS, np.inf), state)


@inlined
def first_with_prize(archive: Archive, prize: float) -> int:
    """The index of the cheapest point with at least `prize`, or the count if there is none."""
    low, high = 0, archive.state.count
    while low < high:
        middle = (low + high) >> 1
        if archive.points[middle].prize < prize:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def admits(archive: Archive, cost: float, prize: float) -> bool:
    """Whether no point dominates or equals this one. Most candidates fail in the first line."""
    if cost >= archive.ceilings[int(prize * archive.state.bands_per_prize)]:
        return False
    rival = first_with_prize(archive, prize - archive.state.prize_slack)
    return rival == archive.state.count or archive.points[rival].cost > cost


@inlined
def offer(archive: Archive, route: Route) -> None:
    if admits(archive, route.totals.cost, route.totals.prize):
        store(archive, route, True)


@inner
def store(archive: Archive, route: Route, fresh: bool) -> None:
    """Add a route that the archive admits, in place of the points that it dominates."""
    points, state, totals = archive.points, archive.state, route.totals
    end = first_with_prize(archive, np.nextafter(totals.prize + state.prize_slack, np.inf))
    start = end
    while start > 0 and points[start - 1].cost >= totals.cost:
        start -= 1
    if start == end:
        _open_gap(archive, start)
    elif end - start > 1:
        _delete(archive, start + 1, end)
    point = points[start]
    point.cost, point.prize, point.length = totals.cost, totals.prize, totals.length
    point.fresh = fresh
    copy_cities(route.cities, archive.tours[point.row], totals.length)
    state.gains += 1

    band = int(totals.prize * state.bands_per_prize) - 1
    while band >= 0 and archive.ceilings[band] > totals.cost:
        archive.ceilings[band] = totals.cost
        band -= 1
    if state.count == len(points):
        crowded = _most_crowded(archive)
        _delete(archive, crowded, crowded + 1)
        state.thinned += 1


@inner
def slope_at(archive: Archive, prize: float, reach: float) -> float:
    """The cost of one more unit of prize, along the chord of the front from `reach` below
    `prize` to `reach` above it."""
    last = archive.state.count - 1
    if last < 1:
        return 1.0
    high = max(1, min(first_with_prize(archive, prize + reach), last))
    low = max(0, min(first_with_prize(archive, prize - reach), high) - 1)
    lower, upper = archive.points[low], archive.points[high]
    return (upper.cost - lower.cost) / (upper.prize - lower.prize)


@inlined
def _open_gap(archive: Archive, index: int) -> None:
    points = archive.points
    free_row = points[archive.state.count].row
    for later in range(archive.state.count, index, -1):
        points[later] = points[later - 1]
    points[index].row = free_row
    archive.state.count += 1


@inner
def _delete(archive: Archive, start: int, end: int) -> None:
    points = archive.points
    for later in range(end, archive.state.count):
        vacated = later - (end - start)
        free_row = points[vacated].row
        points[vacated] = points[later]
        points[later].row = free_row
    archive.state.count -= end - start


@inlined
def _most_crowded(archive: Archive) -> int:
    """The inner point that alone dominates the least area."""
    points = archive.points
    crowded, least = 1, np.inf
    for index in range(1, archive.state.count - 1):
        width = points[index + 1].cost - points[index].cost
        area = width * (points[index].prize - points[index - 1].prize)
        if area < least:
            crowded, least = index, area
    return crowded
