"""How good a front is. Each `front` and `reference` is a `Front`, or rows of (cost, prize)."""

from typing import Any

import moocore
import numpy as np

from pcsrepro._errors import InputError

__all__ = ["gap_over_time", "hypervolume", "hypervolume_gap", "igd_plus", "share_found"]


def hypervolume(front: Any, max_cost: float) -> float:
    """The hypervolume HV (Zitzler and Thiele, 1999). Larger is better.

    :returns: the area that `front` dominates, down to prize 0 and up to `max_cost`.

    >>> indicators.hypervolume([(2, 3), (5, 8)], max_cost=10)  # 3 × 3 + 5 × 8
    49.0
    """
    points = _points(front)
    inside = points[(points[:, 0] < max_cost) & (points[:, 1] > 0)]
    return float(moocore.hypervolume(inside * [1, -1], ref=[max_cost, 0])) if len(inside) else 0.0


def hypervolume_gap(front: Any, reference: Any) -> float:
    """The share of the hypervolume of `reference` that `front` lacks. 0 is perfect.

    :returns: 1 - HV(front) / HV(reference), both up to the reference's largest cost.

    >>> indicators.hypervolume_gap([(6, 4)], [(2, 4), (10, 9)])
    0.5
    """
    max_cost = _points(reference)[:, 0].max()
    whole = hypervolume(reference, max_cost)
    return 1 - hypervolume(front, max_cost) / whole if whole else 0.0


def igd_plus(front: Any, reference: Any) -> float:
    """IGD+ (Ishibuchi and others, 2015), with objectives divided by the reference's largest.

    :returns: the mean, over the points of `reference`, of the distance to the nearest point of
        `front`, counting only the objectives on which that is worse. 0 is perfect.

    >>> indicators.igd_plus([(5, 4), (10, 4)], [(5, 4), (10, 8)])  # (0 + 4 / 8) / 2
    0.25
    """
    wanted = _points(reference)
    largest = wanted.max(axis=0)
    scale = np.array([1, -1]) / np.where(largest > 0, largest, 1)
    return float(moocore.igd_plus(_points(front) * scale, ref=wanted * scale))


def share_found(front: Any, reference: Any) -> float:
    """The share of the points of `reference` that `front` equals or betters. 1 is perfect.

    >>> indicators.share_found([(5, 4), (11, 8)], [(5, 4), (10, 8)])
    0.5
    """
    costs, prizes = _points(reference).T
    return float(np.mean(prize_within(front, costs * (1 + 1e-12)) >= prizes * (1 - 1e-12)))


def gap_over_time(result: Any, reference: Any) -> np.ndarray:
    """How the `result` of a run with `trace=True` closed in on `reference`.

    :returns: a row of (seconds, hypervolume gap) for each snapshot.

    >>> result = pcsrepro.solve("figure3", "psa", evaluations=100_000, trace=True)
    >>> float(indicators.gap_over_time(result, pcsrepro.reference_front("figure3"))[-1, 1])
    0.0
    """
    if result.trace is None:
        raise InputError("this run has no trace; make it with trace=True")
    wanted = _points(reference)
    return np.array([(s.seconds, hypervolume_gap(s.front, wanted)) for s in result.trace.snapshots])


def prize_within(front: Any, costs: np.ndarray) -> np.ndarray:
    """The most prize that the front collects within each cost."""
    points = _points(front)
    points = points[points[:, 0].argsort()]
    prizes = np.concatenate([[0], np.maximum.accumulate(points[:, 1])])
    return prizes[np.searchsorted(points[:, 0], costs, side="right")]


def _points(front: Any) -> np.ndarray:
    try:
        points = np.asarray(getattr(front, "points", front), dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points):
        raise InputError(f"expected a Front or rows of (cost, prize), not {type(front).__name__}")
    return points
