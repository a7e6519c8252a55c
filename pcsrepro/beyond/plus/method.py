"""The order in which pcs+ takes its stages, and its settings."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import cast

from pcsrepro.beyond.plus.neighbours import neighbour_lists
from pcsrepro.beyond.plus.stages import FULL_TOUR_SHARE, Worker
from pcsrepro.beyond.symmetric_routes import SymmetricFormulation
from pcsrepro.common.errors import InputError
from pcsrepro.engine.context import Context
from pcsrepro.engine.islands import on_islands
from pcsrepro.engine.method import Method, warn_of_too_little_time
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings
from pcsrepro.model import Instance

_STARTS_SHARE = 0.6  # of the first phase. In the rest of it, the best of all starts are improved.
_INTERVALS_AFTER_STARTS = 48
_ADDING_SHARE = 0.1  # On thousands of cities, greedy adding could take a whole short budget.


@dataclass(frozen=True, kw_only=True)
class PlusSettings(Settings):
    """The settings of pcs+, which `solve` describes. The defaults are meant for every instance."""

    deep_share: float = 0.7  # the most of the budget that goes to the first phase
    crossover_share: float = 0.15  # of the perturbations
    chain_share: float = 0.7  # of the other perturbations, the ejection chains
    margin: float = 1.0  # A local optimum within so many mean edges of the front is explored.
    kicks: bool = True  # whether to perturb at all; a kick is a perturbation
    filling: bool = True  # whether Pareto local search fills the gaps in the front

    def __post_init__(self) -> None:
        super().__post_init__()
        for share in ("deep_share", "crossover_share", "chain_share"):
            self._require_within(share, 0, 1, ends=True)
        self._require_within("margin", 0, ends=True)
        if not (isinstance(self.kicks, bool) and isinstance(self.filling, bool)):
            raise InputError("kicks and filling must each be True or False")

    def formulate(self, instance: Instance) -> SymmetricFormulation:
        """Keep symmetric costs symmetric, which allows the moves that reverse a segment."""
        return SymmetricFormulation(instance)


def pcs_plus(run: Run, context: Context, jobs: int) -> bool:
    """Run pcs+, and return whether the budget sufficed for a first front over all prizes."""
    archive = context.archive
    if run.total_prize == 0 and archive.solution(0).cost == 0:
        return True  # There is no prize to gain, and no cost to save.
    neighbours = neighbour_lists(cast(SymmetricFormulation, context.formulation), context.budget)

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


def _search(run: Run, context: Context, jobs: int) -> None:
    if not pcs_plus(run, context, jobs):
        warn_of_too_little_time(run, context)


PCS_PLUS = Method(PlusSettings, _search)
