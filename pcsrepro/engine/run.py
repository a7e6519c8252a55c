"""The one object that the parts of a search are handed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pcsrepro._errors import whole_number
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.draws import seed_kernels
from pcsrepro.engine.formulation import Formulation
from pcsrepro.engine.settings import Settings
from pcsrepro.engine.solution import Solution, Weights
from pcsrepro.engine.trace import Recorder
from pcsrepro.engine.user_parts import CompiledHelper
from pcsrepro.engine.workspace import Workspace, front_slope, new_workspace
from pcsrepro.model import Instance, as_instance


class Run:
    """The face of a `Budget`, an `Archive`, a `Workspace` and a `Recorder`, which do the work."""

    _default_settings: type[Settings] = Settings

    def __init__(
        self,
        instance: Instance | str,
        *,
        seconds: float | None = None,
        evaluations: int | None = None,
        seed: int = 0,
        settings: Any = None,
        _parent: "Run | None" = None,
        _formulation: Formulation | None = None,
    ) -> None:
        self.budget: Budget = Budget(seconds, evaluations, _parent.budget if _parent else None)
        self.instance = instance = as_instance(instance)
        self.settings: Any = settings or self._default_settings()
        self.rng = np.random.default_rng(whole_number("the seed", seed, 0))
        self.recorder = Recorder()
        if not _parent:
            CompiledHelper.forget_stale_code()
        keep_symmetry = self.settings.keeps_symmetry(len(instance))
        for_proof = self.settings.most_for_proof() < np.inf
        self.formulation = _formulation or Formulation(instance, keep_symmetry, for_proof)
        problem, slack = self.formulation.problem, self.formulation.prize_slack
        self.total_prize = float(problem.prizes.sum())
        self.workspace: Workspace = new_workspace(problem, self.settings.max_points, slack)
        self.archive = self.workspace.archive
        # Views, since a field of a record is slow to read and these are read for every solution.
        tallies = self.archive.state.base
        self._evaluations, self._gains = tallies["evaluations"], tallies["gains"]
        seed_kernels(int(self.rng.integers(2**32)))
        # Staying at home is a tour, unless cities are required.
        self.evaluate([problem.depot, *self.formulation.required], evaluations=0)

    @property
    def seconds(self) -> float:
        """Time spent so far, compilation left out."""
        return self.budget.elapsed

    @property
    def evaluations(self) -> int:
        """Candidates evaluated so far."""
        return self._evaluations.item()

    @property
    def gains(self) -> int:
        """How many times the archive has gained a point."""
        return self._gains.item()

    @property
    def progress(self) -> float:
        """The share of the budget that is spent."""
        return self.budget.share_spent(self.evaluations)

    def proceed(self) -> bool:
        """Whether to go on. Ask often: Ctrl-C, the progress bar and the trace depend on it."""
        budget = self.budget
        progress = budget.share_spent(self._evaluations.item())
        if progress >= self.recorder.next_snapshot:
            self.snapshot(progress)
        budget.show_progress(progress)
        return progress < 1 and not budget.stopped

    def snapshot(self, progress: float) -> None:
        """Add the present state to the trace, if there is one."""
        if self.recorder.trace and len(front := self.formulation.scores(self.archive)):
            self.recorder.snapshot(progress, self.seconds, self.evaluations, front)

    def evaluate(self, tour: ArrayLike, *, evaluations: int = 1) -> Solution:
        """Check a tour, offer it to the archive, and return it with its cost and prize.

        :param tour: cities counted from 0, depot first.
        :param evaluations: how many candidates were evaluated to find it.
        """
        solution = self.workspace.evaluate(tour)
        self.archive.state["evaluations"] += whole_number("evaluations", evaluations, 0)
        return solution

    def front(self) -> list[Solution]:
        """The solutions in the archive now, cheapest first."""
        return [self.archive.solution(index) for index in range(len(self.archive.front()))]

    def random_archived_solution(self) -> Solution:
        """Draw one solution from the archive, in far less time than `front` takes to list them."""
        return self.archive.solution(int(self.rng.integers(len(self.archive.front()))))

    def random_solution(self) -> Solution:
        """A random number of random cities, in random order."""
        depot = self.workspace.problem.depot
        others = self.rng.permutation(np.delete(np.arange(len(self.instance)), depot))
        return self.evaluate([depot, *others[: self.rng.integers(len(others) + 1)]])

    def direction(self, solution: Solution) -> Weights:
        """The weights at right angles to the archive's front, near the prize of `solution`."""
        reach = self.settings.direction_reach * self.total_prize
        slope = front_slope(self.workspace, float(solution.prize), reach)
        return Weights(1 / (1 + slope), slope / (1 + slope))

    def record(self, event: str, cluster: Any = None) -> None:
        """Count `event` in `Result.counters`; the trace also notes the state of its `cluster`."""
        self.recorder.counters[event] += 1
        if self.recorder.trace and cluster:
            self.recorder.trace.add_event(self.progress, event, cluster)
