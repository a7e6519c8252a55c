"""The hypervolume of minimised points (Zitzler and Thiele, 1999), as moocore computes it.

It is exact where that is quick, and otherwise estimated.
"""

import functools

import moocore
import numpy as np

from pcsrepro.common.errors import InputError

MOST_OBJECTIVES = 31  # moocore's limit
# For each number of objectives, the most points whose exact hypervolume takes about a second.
_MOST_POINTS = {5: 10_000, 6: 800, 7: 220, 8: 110, 9: 60, 10: 45, 11: 30, 12: 25, 13: 20}
_MOST_POINTS_BEYOND = 13  # for any larger number of objectives
_DIRECTIONS = 20_000
_ESTIMATOR = "Rphi-FWE+"  # It is named, because moocore's default has changed between versions.


def needs_estimate(points: np.ndarray) -> bool:
    """Return whether the exact hypervolume would take too long, as its time grows exponentially."""
    count, objective_count = points.shape
    return objective_count > 4 and count > _MOST_POINTS.get(objective_count, _MOST_POINTS_BEYOND)


def dominated_volume(points: np.ndarray, limits: np.ndarray, estimate: bool = False) -> float:
    """Return the volume between `points` and the reference point `limits`."""
    if len(limits) > MOST_OBJECTIVES:
        most = f"at most {MOST_OBJECTIVES} objectives, not {len(limits)}"
        raise InputError(f"the hypervolume takes {most}; IGD+ takes more")
    inside = points[(points < limits).all(axis=1)]
    if not len(inside):
        return 0.0
    if len(limits) < 2:  # all the objectives but one, or all of them, were constant
        return float(np.prod(limits - inside.min(axis=0)))
    if len(limits) < 4:  # this is too quick to be worth caching
        return float(moocore.hypervolume(inside, ref=limits))
    # Sorted, the same points give the same sum to the last digit, in whatever order they came.
    shifted = (inside - limits)[np.lexsort(inside.T)]
    return _volume_below_origin(shifted.tobytes(), len(limits), estimate)


@functools.lru_cache(maxsize=2)  # a comparison measures the same reference front for every run
def _volume_below_origin(point_bytes: bytes, objective_count: int, estimate: bool) -> float:
    points = np.frombuffer(point_bytes).reshape(-1, objective_count).copy()
    origin = np.zeros(objective_count)
    if estimate:
        return float(moocore.hv_approx(points, ref=origin, nsamples=_DIRECTIONS, method=_ESTIMATOR))
    return float(moocore.hypervolume(points, ref=origin))
