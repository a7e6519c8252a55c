"""The two solvers: every subset for a few cities, and one integer programme a gap for more."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.beyond.exact.proof import Proof, Ranges, gaps
from pcsrepro.beyond.exact.subsets import evaluate_subsets
from pcsrepro.beyond.plus.method import PlusSettings, pcs_plus
from pcsrepro.engine.arithmetic import largest_total
from pcsrepro.engine.route import CITY, Problem
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings
from pcsrepro.engine.workspace import absorb
from pcsrepro.files.paths import writable_file

_SUBSET_CITIES = 22  # its table then takes 350 MB
_MODEL_CITIES = 500
_SUBSETS_A_SLICE = 50_000
# HiGHS works to about 1e-8, and cannot be trusted to tell apart finer steps than these.
_MOST_PRIZE_STEPS, _MOST_COST_STEPS = 10**7, 10**8


@dataclass(frozen=True, kw_only=True)
class ExactSettings(Settings):
    solver: str = "auto"  # "subsets" (up to 22 cities) or "highs"; "auto" prefers the first
    checkpoint: Any = None  # a file that keeps a proof on HiGHS as it grows, to resume from

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.solver not in ("auto", "subsets", "highs"):
            raise unknown("solver", self.solver, ("auto", "subsets", "highs"))
        if self.checkpoint is not None:
            object.__setattr__(self, "checkpoint", str(writable_file(self.checkpoint)))


def exact(run: Run, jobs: int) -> Ranges:
    """Returns the ranges of prize within which the archive is proven to be the front."""
    solver, count = run.settings.solver, len(run.instance)
    if run.budget.evaluations:
        raise InputError("exact takes a budget in seconds, or none; not evaluations")
    by_subsets = solver == "subsets" or (solver == "auto" and count <= _SUBSET_CITIES)
    if count > (most := _SUBSET_CITIES if by_subsets else _MODEL_CITIES):
        raise InputError(f"{count} cities are too many for a proof (at most {most}); use pcs+")
    return _by_subsets(run) if by_subsets else _by_model(run, jobs)


def _by_subsets(run: Run) -> Ranges:
    cities = np.delete(np.arange(len(run.instance), dtype=CITY), run.instance.depot - 1)
    paths = np.empty((2 ** len(cities), len(cities)))
    for first in range(1, len(paths), _SUBSETS_A_SLICE):
        run.budget.show_progress(first / len(paths))
        if not _has_time(run):
            return ()
        span = first, min(first + _SUBSETS_A_SLICE, len(paths))
        evaluate_subsets(run.workspace, cities, paths, span, np.empty(len(run.instance), CITY))
    prizes = run.archive.scores()[:, 1]
    return ((prizes[0], prizes[-1]),)


def _by_model(run: Run, jobs: int) -> Ranges:
    path = run.settings.checkpoint and writable_file(run.settings.checkpoint)
    proof = Proof()
    if path and path.exists():
        proof.resume(path, run)
    prover = _Prover(run, proof)
    if not proof.bounds:
        _start_from_heuristic(run)
    if prover.doubt:
        notice(f"{prover.doubt}, so the front is not called exact; round them to get a proof")

    saved = -1
    with ThreadPoolExecutor(jobs) as pool:
        tasks = [pool.submit(prover.close_gaps, job / jobs) for job in range(jobs)]
        try:
            while saved < 0 or not all(task.done() for task in tasks) or saved < len(proof.bounds):
                wait(tasks, timeout=0.25)
                with prover.lock:
                    closed = proof.closed_gaps(run.archive.scores())
                    run.budget.show_progress(closed.sum() / max(1, len(closed)))
                    if path and saved < len(proof.bounds):
                        proof.save(path, run)
                    saved = len(proof.bounds)
        except BaseException:
            run.budget.stop()
            raise
    for task in tasks:
        task.result()
    return () if prover.doubt else proof.proven_ranges(run.archive.scores(), run.total_prize)


def _start_from_heuristic(run: Run) -> None:
    """pcs+ gets a tenth of the time, or enough evaluations to find a small front whole."""
    budget: dict[str, Any] = {"evaluations": 30_000 * len(run.instance) ** 2}
    if run.budget.seconds:
        budget = {"seconds": run.budget.seconds / 10}
    seed = int(run.rng.integers(2**63))
    start = Run(run.instance, seed=seed, settings=PlusSettings(), _parent=run, **budget)
    pcs_plus(start, 1)
    absorb(run.workspace, start.archive)
    run.archive.state["evaluations"] += start.evaluations
    depot = run.instance.depot - 1  # the last gap needs an end, however early that search stopped
    run.evaluate([depot, *np.delete(np.arange(len(run.instance)), depot)])


def _has_time(run: Run) -> bool:
    return run.progress < 1 and not run.budget.stopped


class _Prover:
    """The ε-constraint method: ask of each gap for the cheapest tour with more prize than its
    cheaper end. Gaps are independent, so each thread works through them with its own model."""

    def __init__(self, run: Run, proof: Proof) -> None:
        self.run, self.proof, self.lock = run, proof, threading.Lock()
        self.claimed: set[float] = set()  # each gap is asked once, so that no error can loop
        distances, prizes = run.formulation.legs().values, run.formulation.prizes
        longest, depot = largest_total(distances), run.instance.depot - 1
        prize_step = _common_step(prizes, run.total_prize / _MOST_PRIZE_STEPS)
        cost_step = _common_step(distances[distances < np.inf], longest / _MOST_COST_STEPS)
        fine = [name for name, step in (("prizes", prize_step), ("costs", cost_step)) if not step]
        self.doubt = fine and f"the {' and '.join(fine)} have finer steps than HiGHS can tell apart"
        self.prize_step = prize_step or run.total_prize / _MOST_PRIZE_STEPS
        self.cost_step = cost_step or longest / _MOST_COST_STEPS
        distances, prizes = distances / self.cost_step, prizes / self.prize_step
        distances = np.rint(distances) if cost_step else distances
        self.problem = Problem(distances, np.rint(prizes) if prize_step else prizes, depot)

    def close_gaps(self, start: float) -> None:
        """Go from gap to neighbouring gap, whose cuts are much the same."""
        from pcsrepro.beyond.exact.model import Model, OutOfTime  # HiGHS loads slowly

        run = self.run
        form, end = run.formulation, run.instance.end
        required = form.required + ([end - 1] if end else [])
        model = Model(self.problem, required, form.symmetric, lambda: _has_time(run))
        prize = start * run.total_prize - (start == 0)
        while gap := self._claim_gap(prize):
            prize, cost = gap
            quota = prize / self.prize_step + 0.5 if prize >= 0 else 0
            limit = cost / self.cost_step - 0.5
            if cost >= form.penalty:  # any true route will do, and if there is none, none has more
                limit, cost = np.inf, sys.float_info.max
            try:
                tour = model.cheapest(quota, limit)
            except OutOfTime:
                return
            with self.lock:
                self.proof.bounds.append((prize, cost if tour is None else run.evaluate(tour).cost))

    def _claim_gap(self, near: float) -> tuple[float, float] | None:
        """The first open gap from a prize of `near` on."""
        with self.lock:
            points = self.run.archive.scores()
            open_gaps = gaps(points)[~self.proof.closed_gaps(points)].tolist()
            free = [(prize, cost) for prize, cost in open_gaps if prize not in self.claimed]
            gap = min(free, key=lambda gap: (gap[0] < near, gap[0]), default=None)
            if gap:
                self.claimed.add(gap[0])
            return gap


def _common_step(values: np.ndarray, finest: float) -> float | None:
    """The largest decimal of which all values are multiples, unless it is below `finest`."""
    if not values.any():
        return 1.0
    unit = 10.0 ** np.floor(np.log10(finest))
    multiples = np.rint(values / unit)
    if not np.allclose(multiples * unit, values, rtol=1e-14, atol=0):
        return None
    step = float(np.gcd.reduce(multiples.astype(np.int64), axis=None) * unit)
    return step if step >= finest else None
