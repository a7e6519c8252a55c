"""The archive, which keeps every non-dominated solution that a run has evaluated.

With two objectives, non-dominated points that are sorted by cost are sorted by prize too. So a
binary search finds the one point that could dominate a candidate.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pcsrepro.engine.compiler import inlined, inner, record_type
from pcsrepro.engine.route import CITY, Route, copy_cities
from pcsrepro.engine.solution import Solution

_BUCKETS = 4096
_MOST_POINTS = 100_000
_MOST_BYTES = 400 * 2**20
_STEEPEST_SLOPE = 1e150  # Weights are made from slopes, and an infinite one would give NaN.
_STATE = record_type(
    ("count", "i8"),  # the points in the archive now
    ("evaluations", "i8"),
    ("insertions", "i8"),  # the points that have ever entered
    ("thinned", "i8"),  # the points that were deleted for lack of room
    ("buckets_per_prize", "f8"),
    ("prize_slack", "f8"),  # Prizes this close count as equal, so that 0.1 + 0.2 is 0.3.
)
_POINT = record_type(
    ("cost", "f8"),
    ("prize", "f8"),
    ("row", "u4"),  # of `tours`
    ("length", "u2"),
    ("is_new", "?"),  # It has entered since the search last looked for new points.
)


class Archive(NamedTuple):
    """The arrays of an archive. The methods serve Python, and the functions below serve kernels."""

    points: np.ndarray  # The first `state.count` are the front. The others list the free rows.
    tours: np.ndarray  # A tour stays in its row while its point moves, so insertions copy little.
    dominated_from: np.ndarray  # for each bucket of prizes, a cost that is sure to be dominated
    state: Any

    @property
    def capacity(self) -> int:
        """The most points that the archive keeps."""
        return len(self.points) - 1

    @property
    def was_thinned(self) -> bool:
        """Whether a non-dominated point has been deleted for lack of room."""
        return bool(self.state.thinned)

    def front(self) -> np.ndarray:
        """Return a view of the points, cheapest first."""
        count, *_ = np.void.item(self.state)  # A record's own methods are slow to find.
        return self.points[:count]

    def scores(self) -> np.ndarray:
        """Return a row of (cost, prize) for each point."""
        return np.column_stack([self.front()["cost"], self.front()["prize"]])

    def solution(self, index: int) -> Solution:
        """Return a copy of one solution, where 0 is the cheapest and -1 the most expensive."""
        cost, prize, row, length, _ = self.front().item(index)
        return Solution(self.tours[row, :length].copy(), cost, prize, self.tours.shape[1])

    def tours_below(self, cost_limit: float) -> Iterator[np.ndarray]:
        """Yield copies of the tours that cost less than `cost_limit`."""
        for cost, _, row, length, _ in self.front().tolist():
            if cost < cost_limit:
                yield self.tours[row, :length].copy()

    def counter(self, name: str) -> np.ndarray:
        """Return a view of one field of `state`, which is quicker to read than the field itself."""
        return self.state.base[name]

    def count_evaluations(self, count: int) -> None:
        """Count evaluations that were made outside the kernels."""
        self.state["evaluations"] += count

    def add_counts_of(self, other: "Archive") -> None:
        """Count the evaluations and the thinning of another archive as this one's too."""
        self.count_evaluations(other.state.evaluations)
        self.state["thinned"] += other.state.thinned


def new_archive(max_points: int | None, prizes: np.ndarray, prize_slack: float) -> Archive:
    """Allocate an empty archive. It has one spare row, which is used before a point is deleted."""
    capacity = max_points or min(_MOST_POINTS, _MOST_BYTES // (CITY().nbytes * len(prizes)))
    points = np.zeros(capacity + 1, _POINT)
    points["row"] = np.arange(capacity + 1)
    state = np.zeros(1, _STATE)[0]
    state.buckets_per_prize = (_BUCKETS - 1) / (prizes.sum() or 1)
    state.prize_slack = prize_slack
    tours = np.empty((capacity + 1, len(prizes)), CITY)
    return Archive(points, tours, np.full(_BUCKETS, np.inf), state)


@inlined
def first_with_prize(archive: Archive, prize: float) -> int:
    """Return the index of the cheapest point with at least `prize`, or the count if none has."""
    low, high = 0, archive.state.count
    while low < high:
        middle = (low + high) >> 1
        if archive.points[middle].prize < prize:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def first_above_prize(archive: Archive, prize: float) -> int:
    """Return the index of the cheapest point with more than `prize`, or the count if none has."""
    return first_with_prize(archive, np.nextafter(prize + archive.state.prize_slack, np.inf))


@inlined
def admits(archive: Archive, cost: float, prize: float) -> bool:
    """Return whether no point of the archive dominates or equals this one."""
    # Most candidates fail this first test, which needs no search.
    if cost >= archive.dominated_from[int(prize * archive.state.buckets_per_prize)]:
        return False
    index = first_with_prize(archive, prize - archive.state.prize_slack)
    return index == archive.state.count or archive.points[index].cost > cost


@inlined
def offer(archive: Archive, route: Route) -> None:
    """Store the route, unless the archive dominates or equals it."""
    if admits(archive, route.totals.cost, route.totals.prize):
        store(archive, route, True)


@inner
def store(archive: Archive, route: Route, is_new: bool) -> None:
    """Add a route that the archive admits, in place of the points that it dominates."""
    points, state, totals = archive.points, archive.state, route.totals
    start = end = first_above_prize(archive, totals.prize)
    while start > 0 and points[start - 1].cost >= totals.cost:
        start -= 1
    if start == end:
        _make_room(archive, start)
    elif end - start > 1:
        _delete(archive, start + 1, end)
    point = points[start]
    point.cost, point.prize, point.length = totals.cost, totals.prize, totals.length
    point.is_new = is_new
    copy_cities(route.cities, archive.tours[point.row], totals.length)
    state.insertions += 1

    bucket = int(totals.prize * state.buckets_per_prize) - 1
    while bucket >= 0 and archive.dominated_from[bucket] > totals.cost:
        archive.dominated_from[bucket] = totals.cost
        bucket -= 1
    if state.count == len(points):
        least_useful = _least_hypervolume_contributor(archive)
        _delete(archive, least_useful, least_useful + 1)
        state.thinned += 1


@inner
def slope_at(archive: Archive, prize: float, reach: float) -> float:
    """Return the slope of the front at `prize`, which is the cost of one more unit of prize.

    It is taken along the chord from `reach` below that prize to `reach` above it.
    """
    last = archive.state.count - 1
    if last < 1:
        return 1.0
    high = max(1, min(first_with_prize(archive, prize + reach), last))
    low = max(0, min(first_with_prize(archive, prize - reach), high) - 1)
    lower, upper = archive.points[low], archive.points[high]
    return min((upper.cost - lower.cost) / (upper.prize - lower.prize), _STEEPEST_SLOPE)


@inlined
def _make_room(archive: Archive, index: int) -> None:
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
def _least_hypervolume_contributor(archive: Archive) -> int:
    """Return the index of the point that alone dominates the least area. Both ends are spared."""
    points = archive.points
    least_index, least_area = 1, np.inf
    for index in range(1, archive.state.count - 1):
        width = points[index + 1].cost - points[index].cost
        area = width * (points[index].prize - points[index - 1].prize)
        if area < least_area:
            least_index, least_area = index, area
    return least_index
