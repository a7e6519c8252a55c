"""One run's shared state: the instance, the budget, the archive and the counters."""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pcsrepro._errors import InputError, number_within, whole_number
from pcsrepro._instances.instance import Instance
from pcsrepro._kernels.archive import new_archive, slope_at
from pcsrepro._kernels.chance import seed_kernels
from pcsrepro._kernels.compiler import search_clock
from pcsrepro._kernels.route import CITY, Problem, Route, load_route, new_route
from pcsrepro._kernels.workspace import Workspace, evaluate
from pcsrepro._search.problem import RELATIVE_SLACK, kernel_problem, sums_are_exact
from pcsrepro._search.solution import Solution, Weights, require_solution
from pcsrepro._search.trace import MAX_EVENTS, Event, Snapshot, Trace

if TYPE_CHECKING:
    from pcsrepro._search.clusters import Cluster

COUNTERS = (
    *("assimilations", "local_searches", "successes", "perturbations"),
    *("clusters_founded", "clusters_deleted"),
)
_SNAPSHOTS_AT = (0.0, 0.001, 0.002, 0.005, 0.01, *(np.arange(1, 50) / 50), np.inf)
_ARCHIVE_BYTES = 400 * 2**20


class Run:
    """What every part of a search is handed. `solve` makes one; make your own to try a part.

    `settings` are those of the method, PCS's by default. `rng` is seeded, for parts that draw.
    """

    def __init__(
        self,
        instance: Instance,
        *,
        seconds: float | None = None,
        evaluations: int | None = None,
        seed: int = 0,
        settings: Any = None,
        _problem: Problem | None = None,
    ) -> None:
        from pcsrepro._search.settings import PcsSettings

        self._started = search_clock()
        self.instance = instance
        self.settings: Any = settings or PcsSettings()
        self.rng = np.random.default_rng(whole_number("the seed", seed, 0))
        self._seconds, self._evaluations = checked_budget(seconds, evaluations)
        self._counters = Counter(dict.fromkeys(COUNTERS, 0))
        self._stop = threading.Event()
        self._trace: Trace | None = None
        self._probes: dict[str, Callable[[], Any]] = {}
        self._next_snapshot = np.inf
        self._on_progress: Callable[[float], None] | None = None

        problem = _problem or kernel_problem(instance)
        self._total_prize = float(problem.prizes.sum())
        slack = 0 if sums_are_exact(instance.prizes) else RELATIVE_SLACK * self._total_prize / 10
        capacity = self.settings.max_points or min(100_000, _ARCHIVE_BYTES // (2 * len(instance)))
        self._archive = new_archive(capacity, problem.prizes, slack)
        self._work = Workspace(problem, self._archive, *(new_route(len(instance)) for _ in "abc"))
        self._cities = np.empty(len(instance), CITY)
        seed_kernels(int(self.rng.integers(2**32)))
        self.evaluate([problem.depot], evaluations=0)  # staying at home is a tour

    @property
    def seconds(self) -> float:
        """Time spent so far, compilation left out."""
        return search_clock() - self._started

    @property
    def evaluations(self) -> int:
        """Candidates priced so far."""
        return int(self._archive.state["evaluations"])

    @property
    def gains(self) -> int:
        """How many times the archive has gained a point."""
        return int(self._archive.state["gains"])

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        if self._evaluations:
            return self.evaluations / self._evaluations
        return self.seconds / self._seconds if self._seconds else 0.0

    def proceed(self) -> bool:
        """Whether to go on. Ask often: Ctrl-C, the progress bar and the trace depend on it."""
        progress = self.progress
        if progress >= self._next_snapshot:
            self._take_snapshot()
            self._next_snapshot = next(share for share in _SNAPSHOTS_AT if share > progress)
        if self._on_progress:
            self._on_progress(progress)
        return progress < 1 and not self._stop.is_set()

    def evaluate(self, tour: ArrayLike, *, evaluations: int = 1) -> Solution:
        """Check and price a tour (cities counted from 0, depot first), and offer it to the
        archive. `evaluations` is how many candidates were priced to find it."""
        cities = np.asarray(tour) if np.ndim(tour) == 1 else np.empty(0)
        in_range = cities.dtype.kind in "iu" and np.array_equal(cities, cities.astype(CITY))
        if not (in_range and evaluate(self._work, cities.astype(CITY))):
            raise InputError(f"invalid tour: {self._tour_fault(tour)}")
        self._archive.state["evaluations"] += whole_number("evaluations", evaluations, 0)
        return self._solution(self._work.route)

    def random_solution(self) -> Solution:
        """A random number of random cities, in random order."""
        depot = self._work.problem.depot
        others = self.rng.permutation(np.delete(np.arange(len(self.instance)), depot))
        return self.evaluate([depot, *others[: self.rng.integers(len(others) + 1)]])

    def direction(self, solution: Solution) -> Weights:
        """The weights at right angles to the archive's front, near this solution's prize."""
        reach = self.settings.direction_reach * self._total_prize
        slope = slope_at(self._archive, float(solution.prize), reach)
        return Weights(1 / (1 + slope), slope / (1 + slope))

    def record(self, event: str, cluster: Cluster | None = None) -> None:
        """Count an event in `Result.counters`, and note it in the trace if it has a cluster."""
        self._counters[event] += 1
        if self._trace and cluster and len(self._trace._events) < MAX_EVENTS:
            centre = cluster.centre
            state = (centre.cost, centre.prize, cluster.volume, cluster.inefficacy)
            self._trace._events.append(Event(self.progress, event, cluster.number, *state))

    def _solution(self, route: Route) -> Solution:
        cost, prize, length = route.totals.item()
        return Solution(route.cities[:length].copy(), cost, prize, len(route.cities))

    def _archived(self, index: int) -> Solution:
        cost, prize, row, length, _ = self._archive.points[index].item()
        return Solution(self._archive.tours[row, :length].copy(), cost, prize, len(self.instance))

    def _load(self, solution: Solution) -> None:
        """Put a solution in the workspace, for the kernels that work there."""
        visits = require_solution(solution, "the caller")._visits
        if not load_route(self._work.problem, self._work.route, visits):
            raise InputError(f"invalid tour: {self._tour_fault(visits)}")

    def _points(self) -> np.ndarray:
        points = self._archive.points[: self._archive.state["count"]]
        return np.column_stack([points["cost"], points["prize"]])

    def _start_trace(self) -> None:
        self._trace, self._next_snapshot = Trace(), 0.0

    def _take_snapshot(self) -> None:
        if self._trace:
            probed = {name: probe() for name, probe in self._probes.items()}
            snapshot = Snapshot(self.seconds, self.evaluations, self._points(), **probed)
            self._trace.snapshots.append(snapshot)

    def _tour_fault(self, tour: Any) -> str:
        cities, depot = np.asarray(tour), self._work.problem.depot
        if cities.ndim != 1 or (len(cities) and cities.dtype.kind not in "iu"):
            return f"a tour is a flat sequence of whole numbers, not {tour!r:.60}"
        if len(outside := cities[(cities < 0) | (cities >= len(self.instance))]):
            return f"index {outside[0]} is outside 0 to {len(self.instance) - 1}"
        if len(cities) == 0 or cities[0] != depot:
            return f"it does not start at the depot, index {depot}"
        return f"it visits index {np.bincount(cities.astype(int)).argmax()} twice"


def checked_budget(seconds: Any, evaluations: Any) -> tuple[float | None, int | None]:
    if seconds is not None and evaluations is not None:
        raise InputError("give a budget in seconds or in evaluations, not both")
    return (
        None if seconds is None else number_within("the budget in seconds", seconds, 0),
        None if evaluations is None else whole_number("the budget in evaluations", evaluations, 1),
    )
