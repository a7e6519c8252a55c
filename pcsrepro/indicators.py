"""How good a front is, on any number of objectives.

A `front` or `reference` is a `Front`, a `textbook.Archive`, or an array with a row a point. Rows of
two numbers are (cost, prize), unless they stand beside an archive or `minimise` is set. In an
archive and in longer rows, every objective is minimised.
"""

from typing import Any

import moocore
import numpy as np

from pcsrepro._errors import InputError, notice

__all__ = ["gap_over_time", "hypervolume", "hypervolume_gap", "igd_plus", "share_found"]

_SWAPPED = "the front is better than its reference; the reference must be the second argument"
_SIGNS = "Set minimise=True for rows of two minimised objectives, and negate what is maximised"


def hypervolume(front: Any, max_cost: Any) -> float:
    """The hypervolume HV (Zitzler and Thiele, 1999). Larger is better.

    :param max_cost: a number; or, where every objective is minimised, a limit on each of them,
        which is known as the reference point.
    :returns: the volume that `front` dominates within the limits, and down to prize 0.

    >>> indicators.hypervolume([(2, 3), (5, 8)], max_cost=10)  # 3 × 3 + 5 × 8
    49.0
    >>> indicators.hypervolume([(1, 2, 3)], (4, 4, 4))  # 3 × 2 × 1
    6.0
    """
    minimise = np.ndim(max_cost) > 0
    points = _minimised(front, minimise)
    corner = np.array(max_cost if minimise else [max_cost, 0], dtype=float)
    if corner.shape != points[0].shape or (not minimise and hasattr(front, "solutions")):
        raise InputError(f"give a limit for each of the {points.shape[1]} objectives")
    return _volume(points, corner)


def hypervolume_gap(front: Any, reference: Any, *, minimise: bool = False) -> float:
    """The share of the hypervolume of `reference` that `front` lacks. 0 is perfect.

    :returns: 1 - HV(front) / HV(reference), both up to the reference's largest cost. Where every
        objective is minimised, the limits lie a tenth of its range beyond its nadir point.

    >>> indicators.hypervolume_gap([(6, 4)], [(2, 4), (10, 9)])
    0.5
    """
    found, wanted, has_prizes = _pair(front, reference, minimise)
    nadir = wanted.max(axis=0)
    corner = np.array([nadir[0], 0]) if has_prizes else nadir + 0.1 * _units(np.ptp(wanted, axis=0))
    whole = _volume(wanted, corner)
    gap = 1 - _volume(found, corner) / whole if whole else 1 - _share_attained(found, wanted)
    if gap < -1e-9:
        notice(_SWAPPED)
    return gap


def igd_plus(front: Any, reference: Any, *, minimise: bool = False) -> float:
    """IGD+ (Ishibuchi and others, 2015). Cost and prize are divided by their largest values in
    `reference`, and minimised objectives by their ranges in it.

    :returns: the mean, over the points of `reference`, of the distance to the nearest point of
        `front`, counting only the objectives on which that is worse. 0 is perfect.

    >>> indicators.igd_plus([(5, 4), (10, 4)], [(5, 4), (10, 8)])  # (0 + 4 / 8) / 2
    0.25
    """
    found, wanted, has_prizes = _pair(front, reference, minimise)
    scale = 1 / _units(abs(wanted).max(axis=0) if has_prizes else np.ptp(wanted, axis=0))
    distance = float(moocore.igd_plus(found * scale, ref=wanted * scale))
    if distance == 0 and _share_attained(wanted, found) < 1:
        notice(_SWAPPED)
    return distance


def share_found(front: Any, reference: Any, *, minimise: bool = False) -> float:
    """The share of the points of `reference` that `front` equals or betters. 1 is perfect.

    >>> indicators.share_found([(5, 4), (11, 8)], [(5, 4), (10, 8)])
    0.5
    """
    found, wanted, has_prizes = _pair(front, reference, minimise)
    if has_prizes:  # one look-up for each point, and staying at home counts as found
        costs, minus_prizes = _with_slack(wanted).T
        share = float(np.mean(prize_within(found * [1, -1], costs) >= -minus_prizes))
    else:
        share = _share_attained(found, wanted)
    if share == 1 and _share_attained(wanted, found) < 1:
        notice(_SWAPPED)
    return share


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


def _volume(points: np.ndarray, corner: np.ndarray) -> float:
    inside = points[(points < corner).all(axis=1)]
    return float(moocore.hypervolume(inside, ref=corner)) if len(inside) else 0.0


def _share_attained(found: np.ndarray, wanted: np.ndarray) -> float:
    columns, limits = found.T.copy(), _with_slack(wanted)
    return float(np.mean([(columns <= limit[:, None]).all(axis=0).any() for limit in limits]))


def _with_slack(points: np.ndarray) -> np.ndarray:
    return points + 1e-12 * abs(points)  # rounding noise is no miss


def _units(sizes: np.ndarray) -> np.ndarray:
    return np.where(sizes > 0, sizes, 1)


def _pair(front: Any, reference: Any, minimise: bool) -> tuple[np.ndarray, np.ndarray, bool]:
    """Both with every objective minimised, and whether the reference is of costs and prizes."""
    minimise = minimise or hasattr(front, "solutions") or hasattr(reference, "solutions")
    found, wanted = _minimised(front, minimise), _minimised(reference, minimise)
    count = wanted.shape[1]
    if found.shape[1] != count:
        raise InputError(f"the front has {found.shape[1]} objectives, and the reference {count}")
    dominated = (~moocore.is_nondominated(wanted, keep_weakly=True)).sum()
    if dominated:
        fault = f"{dominated} of the reference's {len(wanted)} points are dominated. {_SIGNS}"
        if dominated == len(wanted) - 1 > 1:
            raise InputError(fault)
        notice(fault)
    return found, wanted, _has_prizes(reference, count, minimise)


def _has_prizes(front: Any, objective_count: int, minimise: bool) -> bool:
    return hasattr(front, "best_within") or (objective_count == 2 and not minimise)


def _minimised(front: Any, minimise: bool) -> np.ndarray:
    points, reading = _points(front), "with every objective minimised"
    if _has_prizes(front, points.shape[1], minimise or hasattr(front, "solutions")):
        if points[:, 1].max() <= 0 and points[:, 1].min() < 0:
            remedy = "for minimised objectives, set minimise=True or give a limit for each"
            raise InputError(f"rows of (cost, prize) have negative prizes; {remedy}")
        points, reading = points * [1, -1], "as (cost, prize)"
    if len(points) > 2 and (points == points.min(axis=0)).all(axis=1).sum() == 1:
        notice(f"read {reading}, one point dominates all the others. {_SIGNS}")
    return points


def _points(front: Any) -> np.ndarray:
    try:
        points = np.asarray(getattr(front, "points", front), dtype=float)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or points.shape[1] < 2 or not len(points):
        raise InputError(f"expected a Front, an archive or rows of points, not {front!r:.60}")
    if np.isnan(points).any():
        raise InputError("a front cannot hold NaN")
    return points
