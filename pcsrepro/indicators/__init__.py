"""Quality indicators, which measure how good a front is, for 2 to 255 objectives.

Each takes a `Front`, a `textbook.Archive`, or an array with a row for each point. Rows of two
numbers are read as (cost, prize), unless they stand beside an archive or ``minimise`` is set. In an
archive and in longer rows, every objective is minimised.

A reference front that was printed to between 5 and 12 digits, as published fronts are, is compared
at that precision. A front that beats its reference gets a notice, since the arguments may have been
swapped. Zitzler and others (2003) review quality indicators.
"""

from typing import Any

import moocore
import numpy as np

from pcsrepro.common.errors import InputError, notice
from pcsrepro.indicators.points import front_and_reference, is_archive, minimised, points_of, varies
from pcsrepro.indicators.volume import dominated_volume, needs_estimate

__all__ = ["gap_over_time", "hypervolume", "hypervolume_gap", "igd_plus", "share_found"]

_REFERENCE_POINT = 1.1  # on each objective, where the reference front runs from 0 to 1
_SWAPPED = "the front is better than its reference; the reference must be the second argument"


def hypervolume(front: Any, max_cost: Any) -> float:
    """Compute the hypervolume, which is the volume of objective space that a front dominates.

    Larger is better. Where the exact value would take more than about a second, it is estimated
    from 20,000 directions, and a notice says so. That is above 10,000 points for five objectives,
    800 for six and 220 for seven.

    Parameters
    ----------
    front : Front, Archive or array_like
        The points to measure.
    max_cost : float or sequence of float
        For costs and prizes, the limit on the cost. Otherwise a limit on each objective, which is
        known as the reference point. For an archive it has true signs, as the archive's table has.

    Returns
    -------
    float
        The volume within the limits, and down to prize 0, in the product of the objectives' units.

    Raises
    ------
    InputError
        If the front is empty or holds NaN, if the limits are not finite or do not match the
        objectives, or if there are more than 31 objectives.

    References
    ----------
    Zitzler and Thiele (1999). Multiobjective evolutionary algorithms: a comparative case study and
    the strength Pareto approach. IEEE Transactions on Evolutionary Computation, 3(4), 257–271.

    Examples
    --------
    >>> from pcsrepro import indicators
    >>> indicators.hypervolume([(2, 3), (5, 8)], max_cost=10)  # 3 × 3 + 5 × 8
    49.0
    >>> indicators.hypervolume([(1, 2, 3)], (4, 4, 4))  # 3 × 2 × 1
    6.0
    """
    minimise = np.ndim(max_cost) > 0
    limits = np.array(max_cost if minimise else [max_cost, 0], dtype=float)
    if not np.isfinite(limits).all():
        raise InputError(f"each limit must be a finite number, not {max_cost!r}")
    points = minimised(front, minimise)
    if limits.shape != points[0].shape or (is_archive(front) and not minimise):
        raise InputError(f"give a limit for each of the {points.shape[1]} objectives")
    if any(getattr(front, "maximise", ())):
        limits = _minimised_limits(limits, front)
    if not (points <= limits).all(axis=1).any():
        notice(f"no point lies within the limit {max_cost!r}, so the hypervolume is 0")
    if not _is_estimated(points):
        return dominated_volume(points, limits)
    sides = _units(limits - points.min(axis=0))  # the estimate is best within a cube
    return dominated_volume(points / sides, limits / sides, estimate=True) * float(sides.prod())


def hypervolume_gap(front: Any, reference: Any, *, minimise: bool = False) -> float:
    """Compute the share of a reference front's hypervolume that a front lacks.

    For costs and prizes, both hypervolumes reach up to the reference's largest cost and down to
    prize 0. For minimised objectives, the reference point lies a tenth of the reference front's
    range beyond its nadir point. An objective that is constant on the reference front then adds no
    volume, but a point must match it to count. So against one point, the gap is 0 or 1.

    Parameters
    ----------
    front : Front, Archive or array_like
        The points to measure.
    reference : Front, Archive or array_like
        The exact or the best known front.
    minimise : bool, default False
        Whether rows of two numbers are two minimised objectives, and not (cost, prize).

    Returns
    -------
    float
        The gap, 1 - HV(front) / HV(reference). It is 0 for a perfect front, and at most 1.

    Raises
    ------
    InputError
        If either front is empty or holds NaN, if their numbers of objectives differ, or if their
        signs are evidently wrong.

    See Also
    --------
    hypervolume : The volume itself, which may be estimated, and takes at most 31 objectives.

    Examples
    --------
    >>> from pcsrepro import indicators
    >>> indicators.hypervolume_gap([(6, 4)], [(2, 4), (10, 9)])
    0.5
    """
    found, wanted, has_prizes = front_and_reference(front, reference, minimise)
    if has_prizes:
        limits = np.array([wanted[:, 0].max(), 0])
        whole = dominated_volume(wanted, limits)
        # A reference of one or two points may have no volume. Then its points are counted.
        share = dominated_volume(found, limits) / whole if whole else _share_attained(found, wanted)
    else:
        share = _relative_volume(found, wanted)
    if share > 1 + 1e-9:
        notice(_SWAPPED)
    return 1 - share


def igd_plus(front: Any, reference: Any, *, minimise: bool = False) -> float:
    """Compute IGD+, the modified inverted generational distance from a reference front.

    Costs and prizes are first divided by their largest values on the reference front. A minimised
    objective is divided by its range there, or by its size if it is constant.

    Parameters
    ----------
    front : Front, Archive or array_like
        The points to measure.
    reference : Front, Archive or array_like
        The exact or the best known front.
    minimise : bool, default False
        Whether rows of two numbers are two minimised objectives, and not (cost, prize).

    Returns
    -------
    float
        The mean distance from a point of the reference to the nearest point of the front, counting
        only the objectives on which the latter is worse. It is 0 for a perfect front.

    Raises
    ------
    InputError
        If either front is empty or holds NaN, if their numbers of objectives differ, or if their
        signs are evidently wrong.

    References
    ----------
    Ishibuchi, Masuda, Tanigaki and Nojima (2015). Modified distance calculation in generational
    distance and inverted generational distance. In Evolutionary Multi-Criterion Optimization,
    110–125.

    Examples
    --------
    >>> from pcsrepro import indicators
    >>> indicators.igd_plus([(5, 4), (10, 4)], [(5, 4), (10, 8)])  # (0 + 4 / 8) / 2
    0.25
    """
    found, wanted, has_prizes = front_and_reference(front, reference, minimise)
    sizes = abs(wanted).max(axis=0)
    if not has_prizes:
        sizes = np.where(varies(wanted), np.ptp(wanted, axis=0), sizes)
    scale = 1 / _units(sizes)
    distance = float(moocore.igd_plus(found * scale, ref=wanted * scale))
    if distance == 0 and _share_attained(wanted, found) < 1:
        notice(_SWAPPED)
    return distance


def share_found(front: Any, reference: Any, *, minimise: bool = False) -> float:
    """Compute the share of a reference front's points that a front equals or dominates.

    Parameters
    ----------
    front : Front, Archive or array_like
        The points to measure.
    reference : Front, Archive or array_like
        The exact or the best known front.
    minimise : bool, default False
        Whether rows of two numbers are two minimised objectives, and not (cost, prize).

    Returns
    -------
    float
        The share, which is 1 for a perfect front. A reference point with no prize, such as the
        tour that stays at the depot, always counts as found.

    Raises
    ------
    InputError
        If either front is empty or holds NaN, if their numbers of objectives differ, or if their
        signs are evidently wrong.

    Examples
    --------
    >>> from pcsrepro import indicators
    >>> indicators.share_found([(5, 4), (11, 8)], [(5, 4), (10, 8)])
    0.5
    """
    found, wanted, has_prizes = front_and_reference(front, reference, minimise)
    if has_prizes:
        costs, minus_prizes = _with_tolerance(wanted).T
        share = float(np.mean(prize_within(found * [1, -1], costs) >= -minus_prizes))
    else:
        share = _share_attained(found, wanted)
    if share == 1 and _share_attained(wanted, found) < 1:
        notice(_SWAPPED)
    return share


def gap_over_time(result: Any, reference: Any) -> np.ndarray:
    """Compute the hypervolume gap at each snapshot of a run.

    Parameters
    ----------
    result : Result
        A run of `pcsrepro.solve` with ``trace=True``.
    reference : Front or array_like
        The exact or the best known front, as costs and prizes.

    Returns
    -------
    numpy.ndarray
        A row for each snapshot: the seconds since the run began, and the gap.

    Raises
    ------
    InputError
        If the run has no trace.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import indicators
    >>> result = pcsrepro.solve("figure3", "psa", evaluations=100_000, trace=True)
    >>> seconds, gaps = indicators.gap_over_time(result, pcsrepro.reference_front("figure3")).T
    >>> float(gaps[-1])
    0.0
    """
    if result.trace is None:
        raise InputError("this run has no trace; make it with trace=True")
    wanted = points_of(reference)
    snapshots = result.trace.snapshots
    return np.array([(each.seconds, hypervolume_gap(each.front, wanted)) for each in snapshots])


def scores(front: Any, reference: Any, *, minimise: bool = False) -> dict[str, float]:
    """Return the three indicators of a run, under the names of their columns in its table."""
    return {
        "gap": hypervolume_gap(front, reference, minimise=minimise),
        "igd_plus": igd_plus(front, reference, minimise=minimise),
        "share_found": share_found(front, reference, minimise=minimise),
    }


def prize_within(front: Any, costs: np.ndarray) -> np.ndarray:
    """Return the most prize that the front collects within each of `costs`."""
    points = points_of(front)
    points = points[points[:, 0].argsort()]
    prizes = np.concatenate([[0], np.maximum.accumulate(points[:, 1])])
    return prizes[np.searchsorted(points[:, 0], costs, side="right")]


def _minimised_limits(limits: np.ndarray, archive: Any) -> np.ndarray:
    """Negate the limits on an archive's maximised objectives, unless they seem negated already."""
    if (np.array(archive.maximise) & (limits < 0) & (archive.points < 0).all(axis=0)).any():
        raise InputError(
            "a maximised objective is positive, but its limit is negative; give the limit its "
            "true sign, or give archive.points with minimised limits"
        )
    return np.where(archive.maximise, -limits, limits)


def _relative_volume(found: np.ndarray, wanted: np.ndarray) -> float:
    """Return HV(found) / HV(wanted), for minimised objectives."""
    ideal, nadir = wanted.min(axis=0), wanted.max(axis=0)
    is_varying = varies(wanted)
    # An objective without a range has no unit. A point that matches it counts, and no other does.
    found = found[(found <= _with_tolerance(nadir))[:, ~is_varying].all(axis=1)]
    if not is_varying.any():
        notice(
            "the reference front is a single point, so the gap is 0 if it is attained, or else 1"
        )
    estimate = _is_estimated(found, wanted)

    def volume(points: np.ndarray) -> float:
        normalised = (points - ideal)[:, is_varying] / (nadir - ideal)[is_varying]
        return dominated_volume(normalised, np.full(is_varying.sum(), _REFERENCE_POINT), estimate)

    return volume(found) / volume(wanted)


def _is_estimated(*fronts: np.ndarray) -> bool:
    """Return whether the hypervolumes of these fronts must be estimated, with a notice if so."""
    if not any(map(needs_estimate, fronts)):
        return False
    notice(f"with {fronts[0].shape[1]} objectives and so many points, the hypervolume is estimated")
    return True


def _share_attained(found: np.ndarray, wanted: np.ndarray) -> float:
    """Return the share of the points of `wanted` that a point of `found` weakly dominates."""
    columns = found.T.copy()  # NumPy compares long rows faster
    limits = _with_tolerance(wanted)
    return float(np.mean([(columns <= limit[:, None]).all(axis=0).any() for limit in limits]))


def _with_tolerance(points: np.ndarray) -> np.ndarray:
    """Make each value slightly worse, so that rounding error cannot make a front miss it."""
    return points + 1e-12 * abs(points)


def _units(sizes: np.ndarray) -> np.ndarray:
    """Return `sizes` as divisors, with 1 in the place of any that is not positive."""
    return np.where(sizes > 0, sizes, 1)
