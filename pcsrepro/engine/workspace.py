"""The memory that the kernels of one run share, and how a `Solution` gets in and out of it."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.engine.archive import Archive, admits, new_archive, offer, slope_at
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.pinned import Pinned
from pcsrepro.engine.route import CITY, Problem, Route, load_route, new_route
from pcsrepro.engine.solution import Solution, require_solution, visits_of

# A kernel returns to Python after about this many evaluations, which take milliseconds. That much
# work is called a slice.
EVALUATIONS_PER_SLICE = 2_000_000
_TOURS_CHECKED = 64  # To check all would take seconds on thousands of cities.


@dataclass(frozen=True, eq=False)
class Workspace(Pinned):
    """The first argument of most kernels, where it is called `work`."""

    problem: Problem
    archive: Archive
    route: Route  # the solution that is being edited, and where a kernel leaves its answer
    saved: Route  # a solution to come back to
    scratch: Route
    difference: np.ndarray  # where path-relinking lists the cities that it has to add or drop

    def load(self, solution: Solution) -> None:
        """Make `route` follow this solution."""
        tour = visits_of(require_solution(solution, "the caller"))
        if not _load_tour(self, tour):
            raise self._invalid(tour)

    def evaluate(self, tour: Any) -> Solution:
        """Check a tour, load it into `route` and offer it to the archive."""
        cities = np.asarray(tour)
        is_flat_and_whole = cities.ndim == 1 and cities.dtype.kind in "iu"
        if not (is_flat_and_whole and evaluate_tour(self, cities.astype(np.int64))):
            raise self._invalid(tour)
        return self.route.solution()

    def check_archive(self) -> None:
        """Warn if a kernel has archived an invalid tour, or one with a wrong cost or prize.

        Kernels update the totals move by move. A mistake in that would otherwise go unnoticed,
        because the front is evaluated afresh, but it makes the archive discard good tours.
        """
        count = len(self.archive.front())
        for index in range(0, count, 1 + count // _TOURS_CHECKED):
            fault = self._fault_in(self.archive.solution(index))
            if fault:
                warnings.warn(
                    f"a kernel is faulty, so the front may lack tours. It archived this {fault}",
                    RuntimeWarning,
                    stacklevel=3,  # the caller of solve
                )
                return

    def _fault_in(self, solution: Solution) -> str | None:
        """Say what is wrong with a solution, or return None if nothing is."""
        route = self.scratch
        if not load_route(self.problem, route, visits_of(solution)):
            return str(self._invalid(solution.tour))
        claimed = solution.cost, solution.prize
        actual = float(route.totals.cost), float(route.totals.prize)
        if claimed != actual:
            return f"tour with the cost and prize {claimed}, which should be {actual}"
        return None

    def _invalid(self, tour: Any) -> InputError:
        cities, last = np.asarray(tour), len(self.problem.prizes) - 1
        if cities.ndim != 1 or (len(cities) and cities.dtype.kind not in "iu"):
            cause = f"a tour is a flat sequence of whole numbers, not {tour!r:.60}"
        elif len(outside := cities[(cities < 0) | (cities > last)]):
            cause = f"index {outside[0]} is outside 0 to {last}"
        elif len(cities) == 0 or cities[0] != self.problem.depot:
            cause = f"it does not start at the depot, index {self.problem.depot}"
        else:
            cause = f"it visits index {np.bincount(cities.astype(int)).argmax()} twice"
        return InputError(f"invalid tour: {cause}")


def new_workspace(problem: Problem, max_points: int | None, prize_slack: float) -> Workspace:
    """Allocate a workspace with an empty archive."""
    route, saved, scratch = (new_route(len(problem.prizes)) for _ in range(3))
    archive = new_archive(max_points, problem.prizes, prize_slack)
    return Workspace(problem, archive, route, saved, scratch, np.empty(len(problem.prizes), CITY))


@kernel
def _load_tour(work: Workspace, tour: np.ndarray) -> bool:
    """Call `load_route` for Python, which passes a workspace more quickly than a route."""
    return load_route(work.problem, work.route, tour)


@kernel
def evaluate_tour(work: Workspace, tour: np.ndarray) -> bool:
    """Load `tour` into `work.route` and offer it to the archive. Return whether it is valid."""
    if not load_route(work.problem, work.route, tour):
        return False
    offer(work.archive, work.route)
    return True


@kernel
def merge_archive(work: Workspace, other: Archive) -> None:
    """Offer every tour of another archive to this workspace's."""
    for point in other.points[: other.state.count]:
        if admits(work.archive, point.cost, point.prize):
            load_route(work.problem, work.route, other.tours[point.row, : point.length])
            offer(work.archive, work.route)


@kernel
def front_slope(work: Workspace, prize: float, reach: float) -> float:
    """Call `slope_at` for Python, which passes a workspace more quickly than an archive."""
    return slope_at(work.archive, prize, reach)
