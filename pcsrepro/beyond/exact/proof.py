"""What has been proven about a front so far, and the checkpoint file from which a proof resumes."""

import json
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from pcsrepro.beyond.exact.formulation import ProofFormulation, Ranges
from pcsrepro.beyond.exact.intervals import Resolution, intervals_of
from pcsrepro.beyond.symmetric_routes import SymmetricFormulation
from pcsrepro.common.errors import InputError, blaming, notice
from pcsrepro.common.paths import write_text
from pcsrepro.common.text import read_bytes
from pcsrepro.engine.solution import Solution

ANY_COST = sys.float_info.max  # A bound of this size says that no feasible route exists.
_FORMAT = {"format": "pcsrepro proof", "version": 3}


class Proof:
    """Lower bounds of the form "every tour with more than this prize costs at least this much".

    A closed interval is such a bound. It says that no point lies between its two ends, and that no
    tour with the prize of its high end is cheaper.
    """

    def __init__(self, bounds: Iterable[tuple[float, float]] = ()) -> None:
        self._bounds = list(bounds)

    def __len__(self) -> int:
        return len(self._bounds)

    def add(self, closed_intervals: np.ndarray) -> None:
        """Record intervals that are proven to be empty."""
        self._bounds += map(tuple, closed_intervals.tolist())

    def are_closed(self, points: np.ndarray) -> np.ndarray:
        """Return whether the interval below each of these points is closed."""
        trivial_bound = -np.inf, 0.0  # No tour costs less than nothing.
        prizes, costs = np.array(sorted([trivial_bound, *self._bounds])).T
        low_prizes, high_costs = intervals_of(points).T
        # A bound also holds for every higher prize.
        last_applicable = prizes.searchsorted(low_prizes, side="right") - 1
        return np.maximum.accumulate(costs)[last_applicable] >= high_costs

    def proven_ranges(self, points: np.ndarray, total_prize: float) -> Ranges:
        """Return the first and last prize of each run of points between closed intervals."""
        prizes = points[:, 1]
        is_closed = np.append(self.are_closed(points), prizes[-1] >= total_prize)
        is_proven = is_closed[:-1] & is_closed[1:]
        changes = np.flatnonzero(np.diff(is_proven, prepend=False, append=False))
        return tuple((prizes[start], prizes[end - 1]) for start, end in changes.reshape(-1, 2))

    def save(self, path: Path, fingerprint: str, front: list[Solution]) -> None:
        """Write the bounds and the tours to a checkpoint, with the instance's fingerprint."""
        tours = [(solution.tour + 1).tolist() for solution in front]
        content = {"fingerprint": fingerprint, "bounds": self._bounds, "tours": tours}
        write_text(path, json.dumps({**_FORMAT, **content}))


def resume(
    path: Path, formulation: ProofFormulation, evaluate: Callable[[np.ndarray], object]
) -> Proof:
    """Read a checkpoint, hand its tours to `evaluate`, and return the bounds that still hold."""
    with blaming(path):
        content = read_bytes(path)
        try:
            saved = json.loads(content)
            is_readable = saved["format"] == _FORMAT["format"] and saved["version"] in (1, 3)
            bounds = [(float(prize), float(cost)) for prize, cost in saved["bounds"]]
            tours = [np.array(tour) - 1 for tour in saved["tours"]]
            fingerprint = saved["fingerprint"]
        except (ValueError, KeyError, TypeError):
            is_readable = False
        if not is_readable:
            raise InputError("this is not a checkpoint of a proof that this release can read")
        if fingerprint != formulation.instance.fingerprint:
            raise InputError("this checkpoint is for other costs, prizes or another route")
        for tour in tours:
            if np.isin(formulation.required, tour).all():
                evaluate(tour)
    if saved["version"] == _FORMAT["version"]:
        return Proof(bounds)
    if not _version_1_bounds_hold(formulation, were_checked=bool(saved.get("safe"))):
        notice(f"{path}: its bounds rest on tolerances too wide for these data; proving afresh")
        return Proof()
    prizes, costs = formulation.prizes, formulation.costs
    return Proof(
        (prizes.scaled(prize), min(costs.scaled(cost), ANY_COST)) for prize, cost in bounds
    )


def _version_1_bounds_hold(formulation: ProofFormulation, were_checked: bool) -> bool:
    """Return whether the bounds of a version 1 checkpoint are as good as those of today.

    That version kept its bounds in the rounded numbers that the heuristics use (see `Arithmetic`).
    They hold if today's proof uses the same numbers, or if the data are coarse: no total may be
    more than 10⁹ times the least difference between two totals, and no huge value may have been
    replaced by a smaller one. If the bounds were taken from HiGHS unchecked, the limit is 10⁶.
    """
    old = SymmetricFormulation(formulation.instance)
    prize_step, cost_step, _, most_cost = Resolution.of(formulation)
    total_prize = formulation.problem.prizes.sum()
    if not were_checked:
        has_few_steps = total_prize <= 10**6 * prize_step and most_cost <= 10**6 * cost_step
        return has_few_steps and not old.has_shrunk_values
    for then, now, step, total in (
        (old.prizes, formulation.prizes, prize_step, total_prize),
        (old.costs, formulation.costs, cost_step, most_cost),
    ):
        is_unchanged = now.scale <= 1 and (then.grid, then.huge) == (now.grid, now.huge)
        is_coarse = total <= 10**9 * step and then.huge == np.inf
        if not (is_unchanged or is_coarse):
            return False
    return True
