"""The order in which pcs+ takes its stages, and its settings."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from pcsrepro._errors import InputError
from pcsrepro.beyond.plus.neighbours import neighbour_lists
from pcsrepro.beyond.plus.stages import FULL_TOUR_SHARE, Worker
from pcsrepro.engine.context import Context
from pcsrepro.engine.islands import on_islands
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings

_STARTS_SHARE = 0.6  # of the first phase. In the rest of it, the best of all starts are improved.
_INTERVALS_AFTER_STARTS = 48
_ADDING_SHARE = 0.1  # On thousands of cities, greedy adding could take a whole short budget.
_WITHOUT_EFFECT = {
    "near_miss": "see margin, which takes its place",
    "graft_share": "that crossover gained nothing; see crossover_share",
    "tolerance": "accepting worse tours gained nothing",
}


@dataclass(frozen=True, kw_only=True)
class PlusSettings(Settings):
    """The settings of pcs+, which `solve` describes. The defaults are meant for every instance."""

    # The names `deep_share`, `kicks` and `filling` are released, so they stay.
    deep_share: float = 0.7  # the most of the budget that goes to the first phase
    crossover_share: float = 0.15  # of the perturbations
    chain_share: float = 0.7  # of the other perturbations, the ejection chains
    margin: float = 1.0  # A local optimum within so many mean edges of the front is explored.
    kicks: bool = True  # whether to perturb at all; a kick is a perturbation
    filling: bool = True  # whether Pareto local search fills the gaps in the front
    near_miss: float | None = None  # The last three are deprecated, and have no effect.
    graft_share: float | None = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for share in ("deep_share", "crossover_share", "chain_share"):
            self._require_within(share, 0, 1, ends=True)
        self._require_within("margin", 0, ends=True)
        for name, reason in _WITHOUT_EFFECT.items():
            if getattr(self, name) is not None:
                self._require_within(name, 0, ends=True)
                message = f"{name} has no effect: {reason}"
                warnings.warn(message, DeprecationWarning, stacklevel=5)  # the caller of solve
        if not (isinstance(self.kicks, bool) and isinstance(self.filling, bool)):
            raise InputError("kicks and filling must each be True or False")

    def keeps_symmetry(self, city_count: int) -> bool:
        """Return True, because symmetric costs allow the moves that reverse a segment."""
        return True


def pcs_plus(run: Run, context: Context, jobs: int) -> bool:
    """Run pcs+, and return whether the budget sufficed for a first front over all prizes."""
    archive = context.archive
    if run.total_prize == 0 and archive.solution(0).cost == 0:
        return True  # There is no prize to gain, and no cost to save.
    neighbours = neighbour_lists(context.formulation, context.budget)

    def run_stage(stage: Callable[[Worker, float], None], until: float) -> None:
        """Give a stage the budget up to the share `until`, on as many cores as there are jobs."""

        def on_one_island(own_run: Run, own_context: Context, number: int) -> None:
            stage(Worker(own_run, own_context.budget, neighbours, number, jobs), 1)

        if not (run.proceed() and run.progress < until):
            return
        if jobs == 1:
            stage(Worker(run, context.budget, neighbours), until)
        else:
            on_islands(run, context, jobs, on_one_island, until)

    first_phase = run.settings.deep_share if run.settings.kicks else 0.0
    starts_end = first_phase * _STARTS_SHARE
    worker = Worker(run, context.budget, neighbours)
    worker.build_full_tour()
    run_stage(Worker.improve_full_tour, starts_end * FULL_TOUR_SHARE)
    has_front = worker.sweep(archive.solution(-1), adding=False, until=1)
    worker.sweep(archive.solution(0), adding=True, until=run.progress + _ADDING_SHARE)
    run_stage(Worker.improve_centres, starts_end)
    run_stage(Worker.restart, starts_end)
    run_stage(partial(Worker.improve_centres, interval_count=_INTERVALS_AFTER_STARTS), first_phase)
    run_stage(Worker.fill_front, 1)
    return has_front
