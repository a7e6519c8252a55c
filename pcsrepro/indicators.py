"""How good a front is, measured against a reference front."""

import moocore
import numpy as np

from pcsrepro._errors import InputError
from pcsrepro._results.front import Front
from pcsrepro._results.result import Result

__all__ = ["gap_over_time", "hypervolume", "hypervolume_gap", "igd_plus", "share_found"]


def hypervolume(front: Front | np.ndarray, max_cost: float) -> float:
    """The area that the front dominates, down to prize 0 and up to `max_cost`.

    Here and below, an array of (cost, prize) rows may stand for a front.
    """
    points = _points(front)
    inside = points[(points[:, 0] < max_cost) & (points[:, 1] > 0)]
    return float(moocore.hypervolume(inside * [1, -1], ref=[max_cost, 0])) if len(inside) else 0.0


def hypervolume_gap(front: Front | np.ndarray, reference: Front | np.ndarray) -> float:
    """1 - HV / reference HV, both up to the cost of the reference's dearest tour."""
    max_cost = _points(reference)[:, 0].max()
    whole = hypervolume(reference, max_cost)
    return 1 - hypervolume(front, max_cost) / whole if whole else 0.0


def igd_plus(front: Front | np.ndarray, reference: Front | np.ndarray) -> float:
    """The mean shortfall from a reference point to the front's nearest point (Ishibuchi and
    others, 2015), with each objective divided by the reference's largest value."""
    wanted = _points(reference)
    largest = wanted.max(axis=0)
    scale = np.array([1, -1]) / np.where(largest > 0, largest, 1)
    return float(moocore.igd_plus(_points(front) * scale, ref=wanted * scale))


def share_found(front: Front | np.ndarray, reference: Front | np.ndarray) -> float:
    """The share of the reference's points that the front equals or betters."""
    wanted = _points(reference)
    return float(
        np.mean(_prize_within(front, wanted[:, 0] * (1 + 1e-12)) >= wanted[:, 1] * (1 - 1e-12))
    )


def gap_over_time(result: Result, reference: Front | np.ndarray) -> np.ndarray:
    """A row of (seconds, hypervolume gap) for each snapshot of a traced run."""
    if result.trace is None:
        raise InputError("this run has no trace; make it with trace=True")
    wanted = _points(reference)
    return np.array([(s.seconds, hypervolume_gap(s.front, wanted)) for s in result.trace.snapshots])


def _prize_within(front: Front | np.ndarray, costs: np.ndarray) -> np.ndarray:
    """The most prize that the front collects within each cost."""
    points = _points(front)
    points = points[points[:, 0].argsort()]
    prizes = np.concatenate([[0], np.maximum.accumulate(points[:, 1])])
    return prizes[np.searchsorted(points[:, 0], costs, side="right")]


def _points(front: Front | np.ndarray) -> np.ndarray:
    try:
        points = front.points if isinstance(front, Front) else np.asarray(front, dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise InputError(f"expected a Front or rows of (cost, prize), not {type(front).__name__}")
    return points
