"""The two solvers: every subset for a few cities, and branch and cut for more."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

import numpy as np

from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.beyond.exact.gaps import Resolution, gaps_of
from pcsrepro.beyond.exact.model import Model
from pcsrepro.beyond.exact.proof import Proof, Proven
from pcsrepro.beyond.exact.subsets import evaluate_subsets
from pcsrepro.beyond.plus.method import PlusSettings, pcs_plus
from pcsrepro.beyond.plus.stages import EVALUATIONS_A_SECOND
from pcsrepro.engine.route import CITY
from pcsrepro.engine.run import Run
from pcsrepro.engine.settings import Settings
from pcsrepro.engine.solution import Solution
from pcsrepro.files.paths import writable_file

_SUBSET_CITIES = 22  # its table then takes 350 MB
_MODEL_CITIES = 500
_SUBSETS_A_SLICE = 50_000
_GAPS_A_TREE = 16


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

    def most_for_proof(self) -> float:
        return _SUBSET_CITIES if self.solver == "subsets" else _MODEL_CITIES

    def uses_subsets(self, city_count: int) -> bool:
        return self.solver == "subsets" or (self.solver == "auto" and city_count <= _SUBSET_CITIES)

    def keeps_symmetry(self, city_count: int) -> bool:
        return not self.uses_subsets(city_count)


def exact(run: Run, jobs: int) -> Proven:
    if run.budget.evaluations:
        raise InputError("exact takes a budget in seconds, or none; not evaluations")
    by_subsets = run.settings.uses_subsets(len(run.instance))
    return _by_subsets(run) if by_subsets else _by_model(run, jobs)


def _by_subsets(run: Run) -> Proven:
    cities = np.delete(np.arange(len(run.instance), dtype=CITY), run.instance.depot - 1)
    required = sum(1 << bit for bit, city in enumerate(cities) if city in run.formulation.required)
    tour = np.empty(len(run.instance), CITY)
    paths = np.empty((2 ** len(cities), len(cities)))
    for first in range(1, len(paths), _SUBSETS_A_SLICE):
        run.budget.show_progress(first / len(paths))
        if not _has_time(run):
            return Proven()
        span = first, min(first + _SUBSETS_A_SLICE, len(paths))
        evaluate_subsets(run.workspace, cities, required, paths, span, tour)
    prizes = run.archive.scores()[:, 1]
    return Proven(((prizes[0], prizes[-1]),))


def _by_model(run: Run, jobs: int) -> Proven:
    path = run.settings.checkpoint and writable_file(run.settings.checkpoint)
    proof = Proof()
    if path and path.exists():
        proof.resume(path, run)
    if not (proof.bounds and proof.closed_gaps(run.archive.scores()).all()):
        _start_from_heuristic(run)
    depot, count = run.instance.depot - 1, len(run.formulation.problem.prizes)
    run.evaluate([depot, *np.delete(np.arange(count), depot)])  # so that the last gap has an end
    prover = _Prover(run, proof)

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
    if prover.failed:
        notice("HiGHS gave no usable answer on a part of the front, which is left unproven")
    ranges = proof.proven_ranges(run.archive.scores(), run.total_prize)
    return Proven(ranges, prover.resolution.tolerance)


def _start_from_heuristic(run: Run) -> None:
    """pcs+ gets enough evaluations to find the front whole, but at most a tenth of the time."""
    budget: dict[str, Any] = {"evaluations": 300 * len(run.instance) ** 3}
    if budget["evaluations"] / EVALUATIONS_A_SECOND > (run.budget.seconds or np.inf) / 10:
        budget = {"seconds": (run.budget.seconds or 0) / 10}
    seed = int(run.rng.integers(2**63))
    start = Run(run.instance, seed=seed, settings=PlusSettings(), _parent=run, **budget)
    pcs_plus(start, 1)
    for tour in start.archive.tours_below(start.formulation.penalty):
        run.evaluate(tour, evaluations=0)
    run.archive.state["evaluations"] += start.evaluations


def _has_time(run: Run) -> bool:
    return run.progress < 1 and not run.budget.stopped


class _Prover:
    """Hands out windows of neighbouring gaps. They are independent, so each thread has a tree."""

    def __init__(self, run: Run, proof: Proof) -> None:
        self.run, self.proof, self.lock = run, proof, threading.Lock()
        self.model, self.resolution = Model(run.formulation), Resolution.of(run.formulation)
        self.claimed: set[tuple[float, ...]] = set()  # each is asked once, so no error can loop
        self.failed = False

    def close_gaps(self, start: float) -> None:
        """Go from window to neighbouring window, whose cuts are much the same."""
        from pcsrepro.beyond.exact.relaxation import Unsettled  # HiGHS loads slowly
        from pcsrepro.beyond.exact.tree import Tree

        run = self.run
        tree = Tree(self.model, self.resolution, self._evaluate, lambda: _has_time(run))
        prize = start * run.total_prize - (start == 0)
        while _has_time(run) and len(window := self._claim_window(prize)):
            prize = window[-1, 0]
            # Where no true route is known, any will do; and if there is none, no cost buys one.
            window[window[:, 1] >= run.formulation.penalty, 1] = sys.float_info.max
            try:
                closed = tree.close(window)
            except Unsettled:
                self.failed |= _has_time(run)
                continue
            with self.lock:
                self.proof.bounds += map(tuple, closed.tolist())

    def _evaluate(self, tour: list[int]) -> Solution:
        with self.lock:
            return self.run.evaluate(tour)

    def _claim_window(self, near: float) -> np.ndarray:
        """The first open gaps from a prize of `near` on."""
        with self.lock:
            if self.run.archive.state["thinned"]:  # its gaps would open as fast as they close
                return np.empty((0, 2))
            points = self.run.archive.scores()
            open_gaps = map(tuple, gaps_of(points)[~self.proof.closed_gaps(points)].tolist())
            free = [gap for gap in open_gaps if gap not in self.claimed]
            window = ([gap for gap in free if gap[0] >= near] or free)[:_GAPS_A_TREE]
            self.claimed.update(window)
            return np.array(window)
