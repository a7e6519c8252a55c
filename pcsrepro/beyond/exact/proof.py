"""What has been proven about a front so far, and the file that lets a proof resume."""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pcsrepro._errors import InputError, blaming, notice
from pcsrepro.beyond.exact.gaps import Resolution, gaps_of
from pcsrepro.engine.formulation import Formulation
from pcsrepro.engine.run import Run
from pcsrepro.files.paths import write_text
from pcsrepro.files.text import read_bytes

Ranges = tuple[tuple[float, float], ...]
_FORMAT = {"format": "pcsrepro proof", "version": 3}


class Proven(NamedTuple):
    ranges: Ranges = ()  # of prize, within which the archive is the front
    tolerance: float = 0.0


class Proof:
    """Bounds of the form "every tour with more than this prize costs at least this much".

    The gap between two neighbouring points is closed by the bound (cheaper one's prize, richer
    one's cost): nothing lies between them, and no tour with the richer one's prize is cheaper.
    The first gap lies below the first point, and is closed by itself if that point is free.
    """

    def __init__(self, bounds: Sequence[tuple[float, float]] = ()) -> None:
        self.bounds = list(bounds)

    def closed_gaps(self, points: np.ndarray) -> np.ndarray:
        prizes, costs = np.array(sorted([(-np.inf, 0.0), *self.bounds])).T
        lower_ends, upper_costs = gaps_of(points).T
        applicable = prizes.searchsorted(lower_ends, side="right") - 1
        return np.maximum.accumulate(costs)[applicable] >= upper_costs

    def proven_ranges(self, points: np.ndarray, total_prize: float) -> Ranges:
        """The runs of points with a closed gap on both sides, as (first prize, last prize)."""
        has_all = points[-1, 1] >= total_prize
        sides = np.append(self.closed_gaps(points), has_all)
        edges = np.flatnonzero(np.diff(sides[:-1] & sides[1:], prepend=False, append=False))
        return tuple((points[a, 1], points[b - 1, 1]) for a, b in edges.reshape(-1, 2))

    def save(self, path: Path, run: Run) -> None:
        solutions = map(run.archive.solution, range(len(run.archive.front())))
        tours = [(solution.tour + 1).tolist() for solution in solutions]
        content: dict[str, Any] = {
            "fingerprint": run.instance.fingerprint,
            "bounds": self.bounds,
            "tours": tours,
        }
        write_text(path, json.dumps(_FORMAT | content))

    def resume(self, path: Path, run: Run) -> None:
        with blaming(path):
            content = read_bytes(path)
            try:
                saved = json.loads(content)
                ours = saved["format"] == _FORMAT["format"] and saved["version"] in (1, 3)
                bounds = [(float(prize), float(cost)) for prize, cost in saved["bounds"]]
                tours = [np.array(tour) - 1 for tour in saved["tours"]]
                fingerprint = saved["fingerprint"]
            except (ValueError, KeyError, TypeError):
                ours = False
            if not ours:
                raise InputError("this is not a checkpoint of a proof that this release can read")
            if fingerprint != run.instance.fingerprint:
                raise InputError("this checkpoint is for other costs, prizes or another route")
            for tour in tours:
                if np.isin(run.formulation.required, tour).all():
                    run.evaluate(tour, evaluations=0)
        if saved["version"] == 1:
            if not _old_bounds_hold(run.formulation, were_checked=bool(saved.get("safe"))):
                notice(
                    f"{path}: its bounds rest on tolerances too wide for these data; proving afresh"
                )
                return
            prizes, costs = run.formulation.prizes, run.formulation.costs
            no_route = sys.float_info.max  # the cost of a bound that rules out every route
            bounds = [(prizes.scaled(p), min(costs.scaled(c), no_route)) for p, c in bounds]
        self.bounds += bounds


def _old_bounds_hold(formulation: Formulation, were_checked: bool) -> bool:
    """Whether the bounds of a version 1 checkpoint are as good as those of today.

    They are in the numbers that the heuristics use. They told apart 10⁹ steps of a decimal, or 2⁵⁰
    of a whole number; but only 10⁶ steps if they were taken from HiGHS unchecked.
    """
    old = Formulation(formulation.instance, keep_symmetry=True)
    prize_step, cost_step, _, most_cost = Resolution.of(formulation)
    total_prize = formulation.problem.prizes.sum()
    if not were_checked:
        has_few_steps = total_prize <= 10**6 * prize_step and most_cost <= 10**6 * cost_step
        return has_few_steps and not old.shrunk
    for then, now, step, total in (
        (old.prizes, formulation.prizes, prize_step, total_prize),
        (old.costs, formulation.costs, cost_step, most_cost),
    ):
        is_unchanged = now.scale <= 1 and (then.grid, then.huge) == (now.grid, now.huge)
        if not (is_unchanged or (total <= 10**9 * step and then.huge == np.inf)):
            return False
    return True
