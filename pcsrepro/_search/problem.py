"""An instance in the form that kernels compute with, without rounding error."""

import math

import numpy as np

from pcsrepro._instances.instance import Instance
from pcsrepro._kernels.route import Problem

# Sums of fractions that differ by less than this share of their size count as equal.
RELATIVE_SLACK = 1e-11


def kernel_problem(instance: Instance) -> Problem:
    distances = _on_grid(instance.distances, instance.distances.max(axis=1).sum())
    return Problem(distances, _on_grid(instance.prizes, instance.prizes.sum()), instance.depot - 1)


def sums_are_exact(values: np.ndarray) -> bool:
    """Whether the values are whole numbers small enough to add up without error."""
    rows = np.atleast_2d(values)
    return rows.max() * len(values) < 2**50 and all(np.array_equal(r, np.rint(r)) for r in rows)


def _on_grid(values: np.ndarray, largest_sum: float) -> np.ndarray:
    """`values` rounded to multiples of a power of two, near 1e-15 of the largest sum.

    Sums of such multiples are exact, so a total that is updated a billion times does not drift,
    and no descent can cycle on rounding noise.
    """
    if sums_are_exact(values):
        return values
    grid = math.ldexp(1, max(math.frexp(largest_sum)[1] - 50, -1000))
    rounded = values / grid
    np.rint(rounded, out=rounded)
    rounded *= grid
    rounded.flags.writeable = False
    return rounded
