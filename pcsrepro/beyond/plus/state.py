"""The memory that the kernels of pcs+ share: the prize intervals and the don't-look bits.

A city's don't-look bit is set once the local search has found no improving move there, and it is
cleared when an edge at that city changes. The cities whose bit is clear are kept on a stack.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsrepro.beyond.plus.neighbours import Neighbours
from pcsrepro.engine.archive import Archive, admits, slope_at, store
from pcsrepro.engine.compiler import inlined, inner, kernel, record_type
from pcsrepro.engine.pinned import Pinned
from pcsrepro.engine.route import CITY, Problem, Route, copy_cities, new_route
from pcsrepro.engine.workspace import Workspace

_CANDIDATE_LIST_LENGTH = 24
_HASH_SLOTS = 2**16
_CANDIDATE = record_type(("loss", "f8"), ("cost", "f8"), ("position", "i8"), ("city", "i8"))
_CENTRE = record_type(
    ("value", "f8"),  # cost - weight × prize, which is infinite while the interval is empty
    ("weight", "f8"),
    ("cost", "f8"),
    ("prize", "f8"),
    ("length", "u2"),
    ("is_new", "?"),  # Pareto local search has not yet explored it.
)


class CityStack(NamedTuple):
    """A stack that holds each city at most once."""

    cities: np.ndarray  # The last slot holds the height of the stack.
    contains: np.ndarray


class Intervals(NamedTuple):
    """Equal intervals of prize, each with the best tour seen in it as its centre.

    A centre may be dominated, and still lead to efficient tours. One more interval, the last, holds
    only the tours that collect all the prize.
    """

    centres: np.ndarray
    tours: np.ndarray
    per_prize: float  # the number of intervals in one unit of prize

    def last_tour(self) -> np.ndarray:
        """Return the centre with the most prize."""
        interval = np.flatnonzero(self.centres["length"])[-1]
        return self.tours[interval, : self.centres["length"][interval]]


@dataclass(frozen=True, eq=False)
class Search(Pinned):
    """The first argument of the kernels of pcs+. Its first five fields are the workspace's."""

    problem: Problem
    archive: Archive
    route: Route
    saved: Route
    mate: Route  # the other parent of a crossover
    current: Route  # the tour that iterated local search has last accepted
    neighbours: Neighbours
    to_reorder: CityStack  # the cities whose don't-look bit for 3-opt is clear
    to_add_or_drop: CityStack  # and those whose bit for adding and dropping is clear
    changed: CityStack  # the cities that an alternating cycle has given new `successors`
    successors: np.ndarray
    adds: np.ndarray  # the best cities to add; an exchange pairs one of these with one of `drops`
    drops: np.ndarray  # the best cities to drop
    explored: np.ndarray  # a hash table of the tours near the front that have been explored
    intervals: Intervals


def new_search(work: Workspace, neighbours: Neighbours) -> Search:
    """Allocate what pcs+ needs beyond the workspace."""
    count = len(work.problem.prizes)
    stacks = [CityStack(np.zeros(count + 1, CITY), np.zeros(count, np.bool_)) for _ in range(3)]
    to_reorder, to_add_or_drop, changed = stacks
    return Search(
        work.problem,
        work.archive,
        work.route,
        work.saved,
        mate=work.scratch,
        current=new_route(count),
        neighbours=neighbours,
        to_reorder=to_reorder,
        to_add_or_drop=to_add_or_drop,
        changed=changed,
        successors=np.zeros(count, np.int64),
        adds=np.zeros(_CANDIDATE_LIST_LENGTH, _CANDIDATE),
        drops=np.zeros(_CANDIDATE_LIST_LENGTH, _CANDIDATE),
        explored=np.zeros(_HASH_SLOTS, np.uint64),
        intervals=new_intervals(1, work.problem.prizes),
    )


def new_intervals(count: int, prizes: np.ndarray) -> Intervals:
    """Divide the range of prize into so many empty intervals."""
    centres = np.zeros(count + 1, _CENTRE)
    centres["value"] = np.inf
    # This is a little too large, so that rounding cannot keep the whole prize out of the last one.
    per_prize = count * (1 + 1e-12) / (prizes.sum() or 1)
    return Intervals(centres, np.empty((count + 1, len(prizes)), CITY), per_prize)


@inlined
def height(stack: CityStack) -> int:
    """Return the number of cities on the stack."""
    return stack.cities[-1]


@inlined
def push(stack: CityStack, city: int) -> None:
    """Put a city on the stack, unless it is there already."""
    if not stack.contains[city]:
        stack.contains[city] = True
        stack.cities[stack.cities[-1]] = city
        stack.cities[-1] += 1


@inlined
def pop(stack: CityStack) -> int:
    """Take the top city off the stack, and return it."""
    stack.cities[-1] -= 1
    city = stack.cities[stack.cities[-1]]
    stack.contains[city] = False
    return np.int64(city)


@inlined
def activate(search: Search, city: int) -> None:
    """Clear a city's don't-look bits, because an edge at that city has changed."""
    push(search.to_reorder, city)
    push(search.to_add_or_drop, city)


@inlined
def interval_of(intervals: Intervals, prize: float) -> int:
    """Return the index of the interval that holds this prize."""
    return int(prize * intervals.per_prize)


@inlined
def excess(intervals: Intervals, cost: float, prize: float) -> float:
    """Return by how much a tour's weighted value is worse than that of its interval's centre."""
    centre = intervals.centres[interval_of(intervals, prize)]
    return cost - centre.weight * prize - centre.value


@inlined
def is_wanted(search: Search, cost: float, prize: float) -> bool:
    """Return whether such a tour would become a centre, or enter the archive."""
    return excess(search.intervals, cost, prize) < 0 or admits(search.archive, cost, prize)


@inner
def offer_route(search: Search) -> None:
    """Offer the route to its interval and to the archive. Only one of them marks it as new."""
    route, totals = search.route, search.route.totals
    interval = interval_of(search.intervals, totals.prize)
    centre = search.intervals.centres[interval]
    value = totals.cost - centre.weight * totals.prize
    is_centre = value < centre.value
    if is_centre:
        centre.value, centre.cost, centre.prize = value, totals.cost, totals.prize
        centre.length, centre.is_new = totals.length, True
        copy_cities(route.cities, search.intervals.tours[interval], totals.length)
    if admits(search.archive, totals.cost, totals.prize):
        store(search.archive, route, not is_centre)


@kernel
def update_centres(
    intervals: Intervals, archive: Archive, reach: float, from_archive: bool
) -> None:
    """Set each weight to the front's slope. If `from_archive`, also offer the archive's tours."""
    for interval, centre in enumerate(intervals.centres):
        centre.weight = slope_at(archive, (interval + 0.5) / intervals.per_prize, reach)
        if centre.length:
            centre.value = centre.cost - centre.weight * centre.prize
    if not from_archive:
        return
    for point in archive.points[: archive.state.count]:
        interval = interval_of(intervals, point.prize)
        centre = intervals.centres[interval]
        value = point.cost - centre.weight * point.prize
        if value < centre.value:
            centre.value, centre.cost, centre.prize = value, point.cost, point.prize
            centre.length, centre.is_new = point.length, True
            point.is_new = False
            copy_cities(archive.tours[point.row], intervals.tours[interval], point.length)
