"""The settings of `exact`, and the loops that drive its two solvers."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

import numpy as np

from pcsrepro.beyond.exact.formulation import ProofFormulation, Ranges
from pcsrepro.beyond.exact.held_karp import evaluate_subsets
from pcsrepro.beyond.exact.intervals import Resolution, intervals_of
from pcsrepro.beyond.exact.model import Model
from pcsrepro.beyond.exact.proof import ANY_COST, Proof, resume
from pcsrepro.beyond.plus.method import PlusSettings, pcs_plus
from pcsrepro.beyond.plus.stages import EVALUATIONS_PER_SECOND
from pcsrepro.common.errors import InputError, notice, unknown
from pcsrepro.common.paths import writable_file
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.context import Context, new_context
from pcsrepro.engine.method import Claims, Method, wanted_route
from pcsrepro.engine.route import CITY
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings
from pcsrepro.engine.solution import Solution
from pcsrepro.model import Instance

_SOLVERS = ("auto", "subsets", "highs")
_MOST_CITIES_FOR_SUBSETS = 22  # The table of the dynamic programme then takes 350 MB.
_MOST_CITIES_FOR_HIGHS = 500
_SUBSETS_PER_SLICE = 50_000
_INTERVALS_PER_TREE = 16
_SECONDS_BETWEEN_CHECKPOINTS = 0.25


@dataclass(frozen=True, kw_only=True)
class ExactSettings(Settings):
    """The settings of the exact method, which `solve` describes."""

    solver: str = "auto"
    checkpoint: Any = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.solver not in _SOLVERS:
            raise unknown("solver", self.solver, _SOLVERS)
        if self.checkpoint is not None:
            object.__setattr__(self, "checkpoint", str(writable_file(self.checkpoint)))

    def uses_subsets(self, city_count: int) -> bool:
        """Return whether an instance of this size is solved by dynamic programming."""
        if self.solver == "auto":
            return city_count <= _MOST_CITIES_FOR_SUBSETS
        return self.solver == "subsets"

    def formulate(self, instance: Instance) -> ProofFormulation:
        """Refuse too many cities. Only branch-and-cut gains by a dummy city on an open route."""
        count = len(instance)
        most = _MOST_CITIES_FOR_SUBSETS if self.solver == "subsets" else _MOST_CITIES_FOR_HIGHS
        if count > most:
            raise InputError(
                f"{count:,} cities are too many for a proof (at most {most}); use pcs+"
            )
        return ProofFormulation(instance, may_add_dummy=not self.uses_subsets(count))


def exact(run: Run, context: Context, jobs: int) -> Claims | None:
    """Fill the archive with the exact front, and return how much of it was proven in time."""
    if context.budget.evaluations:
        raise InputError("exact takes a budget in seconds, or none; not evaluations")
    formulation, archive = cast(ProofFormulation, context.formulation), context.archive
    if run.settings.uses_subsets(len(run.instance)):
        ranges, tolerance = _by_dynamic_programming(context), 0.0
    else:
        ranges, tolerance = _by_branch_and_cut(run, context, formulation, jobs)
    if not ranges:
        return None
    tours = formulation.tours(archive)
    if not tours:
        # The cheapest tour is infeasible. If that tour is proven optimal, no feasible one exists.
        if any(low == archive.solution(0).prize for low, _ in ranges):
            raise InputError(f"there is no {wanted_route(run.instance)}")
        return None
    return formulation.claims(tours, () if archive.was_thinned else ranges, tolerance)


EXACT = Method(ExactSettings, exact, ends_by_itself=True)


def _by_dynamic_programming(context: Context) -> Ranges:
    problem, required = context.formulation.problem, context.formulation.required
    cities = np.delete(np.arange(len(problem.prizes), dtype=CITY), problem.depot)
    required_subset = sum(1 << bit for bit, city in enumerate(cities) if city in required)
    tour = np.empty(len(problem.prizes), CITY)
    paths = np.empty((2 ** len(cities), len(cities)))
    for first in range(1, len(paths), _SUBSETS_PER_SLICE):
        context.budget.show_progress(first / len(paths))
        if not _has_time(context.budget):
            return ()
        span = first, min(first + _SUBSETS_PER_SLICE, len(paths))
        evaluate_subsets(context.workspace, cities, required_subset, paths, span, tour)
    prizes = context.archive.scores()[:, 1]
    return ((prizes[0], prizes[-1]),)


def _by_branch_and_cut(
    run: Run, context: Context, formulation: ProofFormulation, jobs: int
) -> tuple[Ranges, float]:
    """Return the proven ranges of prize, and the tolerance of the proof."""
    archive = context.archive
    path = run.settings.checkpoint and writable_file(run.settings.checkpoint)
    proof = Proof()
    if path and path.exists():
        proof = resume(path, formulation, partial(run.evaluate, evaluations=0))
    if len(proof) == 0 or not proof.are_closed(archive.scores()).all():
        _warm_start(run, context)
    # A tour of all cities gives the last interval its high end.
    _, prizes, depot = formulation.problem
    run.evaluate([depot, *np.delete(np.arange(len(prizes)), depot)])
    prover = _Prover(run, context, Model(formulation), proof)

    bounds_saved = -1
    with ThreadPoolExecutor(jobs) as pool:
        tasks = [pool.submit(prover.close_intervals, job / jobs) for job in range(jobs)]
        try:
            while not all(task.done() for task in tasks) or bounds_saved < len(proof):
                wait(tasks, timeout=_SECONDS_BETWEEN_CHECKPOINTS)
                with prover.lock:
                    context.budget.show_progress(proof.are_closed(archive.scores()).mean())
                    if path and bounds_saved < len(proof):
                        proof.save(path, run.instance.fingerprint, run.front())
                    bounds_saved = len(proof)
        except BaseException:
            context.budget.stop()
            raise
    for task in tasks:
        task.result()  # This raises a thread's error, if it had one.
    if prover.has_failed:
        notice("HiGHS gave no usable answer on a part of the front, which is left unproven")
    ranges = proof.proven_ranges(archive.scores(), run.total_prize)
    return ranges, prover.resolution.tolerance


def _warm_start(run: Run, context: Context) -> None:
    """Run pcs+ for long enough to find the whole front, but for a tenth of the time at most."""
    # This count is a rule of thumb. Too few only slows the proof, which finds any missing tour.
    seconds, evaluations = context.budget.seconds, 300 * len(run.instance) ** 3
    if seconds and evaluations / EVALUATIONS_PER_SECOND > seconds / 10:
        budget = Budget(seconds / 10, None, within=context.budget)
    else:
        budget = Budget(None, evaluations, within=context.budget)
    heuristic_context = new_context(run.instance, budget, PlusSettings())
    heuristic_run = Run(heuristic_context, seed=int(run.rng.integers(2**63)))
    pcs_plus(heuristic_run, heuristic_context, jobs=1)
    for tour in heuristic_context.archive.tours_below(heuristic_context.formulation.big_m):
        run.evaluate(tour, evaluations=0)
    context.archive.count_evaluations(heuristic_run.evaluations)


def _has_time(budget: Budget) -> bool:
    return budget.share_spent(evaluations=0) < 1 and not budget.stopped


class _Prover:
    """Hands out batches of adjacent open intervals to threads, each of which has its own tree."""

    def __init__(self, run: Run, context: Context, model: Model, proof: Proof) -> None:
        self.lock = threading.Lock()  # It guards the archive and the proof.
        self.resolution = Resolution.of(context.formulation)
        self.has_failed = False
        self._run, self._proof = run, proof
        self._archive, self._budget = context.archive, context.budget
        self._model = model
        self._big_m = context.formulation.big_m
        self._claimed: set[tuple[float, ...]] = set()  # Each is tried once, so no error can loop.

    def close_intervals(self, start: float) -> None:
        """Close one batch after another, from this share of the prize on.

        Adjacent batches need much the same cuts, so the tree keeps them.
        """
        from pcsrepro.beyond.exact.relaxation import Unsolved  # HiGHS is slow to import.
        from pcsrepro.beyond.exact.tree import Tree

        tree = Tree(self._model, self.resolution, self._evaluate, lambda: _has_time(self._budget))
        prize = start * self._run.total_prize if start > 0 else -np.inf
        while _has_time(self._budget) and len(batch := self._claim_batch(prize)):
            prize = batch[-1, 0]
            # Where no feasible route is known, one of any cost will do. If none exists, the
            # subproblem is infeasible at every cost.
            batch[batch[:, 1] >= self._big_m, 1] = ANY_COST
            try:
                closed = tree.close(batch)
            except Unsolved:
                self.has_failed |= _has_time(self._budget)
                continue
            with self.lock:
                self._proof.add(closed)

    def _evaluate(self, tour: list[int]) -> Solution:
        with self.lock:
            return self._run.evaluate(tour)

    def _claim_batch(self, least_prize: float) -> np.ndarray:
        """Claim the first open intervals from this prize on, or else the first of all."""
        with self.lock:
            if self._archive.was_thinned:  # Its intervals would open as fast as they close.
                return np.empty((0, 2))
            points = self._archive.scores()
            still_open = map(tuple, intervals_of(points)[~self._proof.are_closed(points)].tolist())
            free = [interval for interval in still_open if interval not in self._claimed]
            ahead = [(prize, cost) for prize, cost in free if prize >= least_prize]
            batch = (ahead or free)[:_INTERVALS_PER_TREE]
            self._claimed.update(batch)
            return np.array(batch)
