"""The one object that the parts of a search are handed. `parts.Run` is its public form."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pcsrepro.common.errors import whole_number
from pcsrepro.engine.context import Context
from pcsrepro.engine.draws import seed_kernels
from pcsrepro.engine.solution import Solution, Weights
from pcsrepro.engine.units import Scales, scales_for
from pcsrepro.engine.workspace import Workspace, front_slope


class Run:
    """What a part may do to a search: evaluate tours, read the archive and ask whether to go on."""

    def __init__(self, context: Context, seed: int) -> None:
        self._context = context
        self.instance = context.formulation.instance
        self.settings: Any = context.settings
        self.total_prize = float(context.formulation.problem.prizes.sum())
        self.rng = np.random.default_rng(whole_number("the seed", seed, 0))
        self._evaluations = context.archive.counter("evaluations")
        self._insertions = context.archive.counter("insertions")
        seed_kernels(int(self.rng.integers(2**32)))
        self.evaluate(context.formulation.first_tour, evaluations=0)

    @classmethod
    def in_context(cls, context: Context, seed: int) -> Self:
        """Make a run of this class for a caller who keeps the context.

        :meta private:
        """
        run = cls.__new__(cls)
        Run.__init__(run, context, seed)
        return run

    @property
    def seconds(self) -> float:
        """The seconds spent so far, without those spent on compiling."""
        return self._context.budget.elapsed

    @property
    def evaluations(self) -> int:
        """The number of candidates evaluated so far."""
        return self._evaluations.item()

    @property
    def gains(self) -> int:
        """The number of archive insertions so far."""
        return self._insertions.item()

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1 or a little more."""
        return self._context.budget.share_spent(self.evaluations)

    def proceed(self) -> bool:
        """Ask whether the search may go on.

        Ask often, in any long loop: Ctrl-C, the progress bar and the trace all depend on it.

        Returns
        -------
        bool
            False once the budget is spent or the run is interrupted.
        """
        budget = self._context.budget
        progress = budget.share_spent(self._evaluations.item())
        if progress >= self._context.recorder.next_snapshot:
            self.snapshot(progress)
        budget.show_progress(progress)
        return progress < 1 and not budget.stopped

    def evaluate(self, tour: ArrayLike, *, evaluations: int = 1) -> Solution:
        """Check a tour, evaluate it, and offer it to the archive.

        Parameters
        ----------
        tour : array_like of int
            The visited cities in order, counted from 0, with the depot first.
        evaluations : int, default 1
            How many candidates were evaluated to find it. They count against the budget.

        Returns
        -------
        Solution
            The tour with its cost and prize.

        Raises
        ------
        InputError
            If the tour does not start at the depot, repeats a city or names one that is not there.
        """
        solution = self.workspace.evaluate(tour)
        self._context.archive.count_evaluations(whole_number("evaluations", evaluations, 0))
        return solution

    def front(self) -> list[Solution]:
        """List the solutions that are in the archive now.

        Returns
        -------
        list of Solution
            The solutions, cheapest first.
        """
        archive = self._context.archive
        return [archive.solution(index) for index in range(len(archive.front()))]

    def random_archived_solution(self) -> Solution:
        """Draw one solution from the archive, in far less time than `front` takes to list them.

        Returns
        -------
        Solution
            Each solution of the archive is equally likely.
        """
        archive = self._context.archive
        return archive.solution(int(self.rng.integers(len(archive.front()))))

    def random_solution(self) -> Solution:
        """Evaluate a tour of a random number of random cities, in random order.

        Returns
        -------
        Solution
            The tour, which has been offered to the archive.
        """
        depot = self.workspace.problem.depot
        others = self.rng.permutation(np.delete(np.arange(len(self.instance)), depot))
        return self.evaluate([depot, *others[: self.rng.integers(len(others) + 1)]])

    def direction(self, solution: Solution) -> Weights:
        """Find the weights that point at right angles to the archive's front, near a solution.

        Parameters
        ----------
        solution : Solution
            The front is taken around its prize, as far as the setting ``direction_reach`` says.

        Returns
        -------
        Weights
            The weights on cost and on prize, which add up to 1.
        """
        reach = self.settings.direction_reach * self.total_prize
        slope = front_slope(self.workspace, float(solution.prize), reach)
        return Weights(1 / (1 + slope), slope / (1 + slope))

    def record(self, event: str, cluster: Any = None, *, times: int = 1) -> None:
        """Count an event in the counters of the `~pcsrepro.Result`.

        Parameters
        ----------
        event : str
            The name of the counter, which may be one of your own.
        cluster : Cluster, optional
            The cluster that it happened to. A trace then notes the cluster's state too.
        times : int, default 1
            How often it happened.
        """
        recorder = self._context.recorder
        recorder.counters[event] += times
        if recorder.trace and recorder.trace.takes_events and cluster:
            recorder.trace.add_event(self.progress, event, cluster)

    # The members below serve the package's own parts.

    @property
    def workspace(self) -> Workspace:
        """The argument that a part passes to its kernels.

        :meta private:
        """
        return self._context.workspace

    def slice_size(self, slices: int, evaluations_per_second: float) -> float:
        """Return the most evaluations of the next slice, if the budget is to hold so many slices.

        :meta private:
        """
        return self._context.budget.slice_size(slices, self.evaluations, evaluations_per_second)

    def scales(self) -> Scales:
        """Return the factors that bring the objectives into the ``units`` of the settings.

        :meta private:
        """
        return scales_for(self._context.formulation, self.settings.units)

    def watch(self, field: str, probe: Callable[[], Any]) -> None:
        """Fill a field of every snapshot of the trace by calling `probe`.

        :meta private:
        """
        self._context.recorder.watch(field, probe)

    def snapshot(self, progress: float) -> None:
        """Add the present state to the trace, if there is one.

        :meta private:
        """
        context = self._context
        if context.recorder.trace:
            front = context.formulation.scores(context.archive)
            context.recorder.snapshot(progress, self.seconds, self.evaluations, front)
