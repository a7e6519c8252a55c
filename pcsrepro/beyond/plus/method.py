"""The order in which pcs+ takes its stages, and its settings."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.beyond.plus import state
from pcsrepro.beyond.plus.stages import FULL_TOUR_SHARE, Worker
from pcsrepro.engine.formulation import Formulation
from pcsrepro.engine.islands import on_islands
from pcsrepro.engine.route import CITY
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings

_NEIGHBOURS = 64
_MOST_FOR_POTENTIALS = 400  # cities; with more, the sorting would take much of a short budget
_POTENTIAL_ROUNDS, _CHEAPEST_EDGES = 10, 4
_STARTS_SHARE = 0.6  # of the deep search; in the rest, the best of all starts are searched together
_UPWARD_SWEEP_SHARE = 0.1  # at most: on thousands of cities it could take a whole short budget
_WITHOUT_EFFECT = {
    "near_miss": "see margin, which takes its place",
    "graft_share": "grafts gained nothing; see crossover_share",
    "tolerance": "accepting worse tours gained nothing",
}


@dataclass(frozen=True, kw_only=True)
class PlusSettings(Settings):
    """For seeing what each part buys; the defaults are meant for every instance."""

    deep_share: float = 0.7  # the most of the budget that goes to a few coarse bands
    crossover_share: float = 0.15  # of kicks, those that take edges from another band's centre
    chain_share: float = 0.7  # of the other kicks, the ejection chains; fewer above 100 cities
    margin: float = 1.0  # in mean edges: a local optimum this near the front is explored too
    kicks: bool = True
    filling: bool = True  # Pareto local search, around every centre and near the front
    near_miss: float | None = None  # deprecated: it has no effect
    graft_share: float | None = None  # deprecated: it has no effect
    tolerance: float | None = None  # deprecated: it has no effect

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
        return True


def pcs_plus(run: Run, jobs: int) -> bool:
    """Returns whether the budget sufficed for a first front over all prizes."""
    if not (run.total_prize or run.archive.front()["cost"][0]):
        return True  # nothing to gain, and nothing to save
    neighbours = _neighbours(run)
    deep = run.settings.deep_share if run.settings.kicks else 0.0
    worker = Worker(run, neighbours, 0, 1)
    worker.build_full_tour()
    _stage(run, neighbours, jobs, Worker.deepen_full_tour, deep * _STARTS_SHARE * FULL_TOUR_SHARE)
    has_front = worker.sweep(run.archive.solution(-1), adding=False, until=1)
    worker.sweep(run.archive.solution(0), adding=True, until=run.progress + _UPWARD_SWEEP_SHARE)
    _stage(run, neighbours, jobs, Worker.deepen, deep * _STARTS_SHARE)
    _stage(run, neighbours, jobs, Worker.restart, deep * _STARTS_SHARE)
    _stage(run, neighbours, jobs, partial(Worker.deepen, band_count=48), deep)
    _stage(run, neighbours, jobs, Worker.fill, 1)
    return has_front


def _stage(
    run: Run, neighbours: state.Neighbours, jobs: int, work: Callable[..., None], until: float
) -> None:
    if not (run.proceed() and run.progress < until):
        return
    if jobs == 1:
        work(Worker(run, neighbours, 0, 1), until)
    else:
        on_islands(run, jobs, lambda own, k: work(Worker(own, neighbours, k, jobs), 1), until)


def _neighbours(run: Run) -> state.Neighbours:
    distances, symmetric = run.formulation.reordering_costs, run.formulation.symmetric
    count = min(_NEIGHBOURS, len(distances) - 1)
    cities = np.empty((len(distances), count), CITY)
    costs = np.empty(cities.shape)
    potentials = _potentials(run.formulation)
    for city, incoming in enumerate(distances if symmetric else distances.T):
        if run.budget.stopped:
            raise KeyboardInterrupt
        others = incoming - potentials
        others[city] = np.inf
        # Not argpartition, which breaks ties differently on different processors.
        near = np.flatnonzero(others <= np.partition(others, count - 1)[count - 1])
        cities[city] = near[others[near].argsort(kind="stable")[:count]]
        costs[city] = incoming[cities[city]]
    return state.Neighbours(cities, costs, potentials, symmetric, distances)


def _potentials(formulation: Formulation) -> np.ndarray:
    """What it typically costs to leave each city: roughly the duals of the assignment problem.

    With asymmetric costs, a city that is cheap to leave would otherwise head every list.
    """
    costs = formulation.reordering_costs
    leaving = np.zeros(len(costs))
    if not formulation.symmetric and _CHEAPEST_EDGES < len(costs) <= _MOST_FOR_POTENTIALS:
        costs = np.minimum(costs, costs.max(where=costs < formulation.penalty, initial=0))
        np.fill_diagonal(costs, np.inf)
        for _ in range(_POTENTIAL_ROUNDS):
            entering = np.sort(costs - leaving[:, None], axis=0)[:_CHEAPEST_EDGES].mean(axis=0)
            leaving = np.sort(costs - entering, axis=1)[:, :_CHEAPEST_EDGES].mean(axis=1)
    return leaving
