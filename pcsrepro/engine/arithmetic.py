"""The fixed-point numbers that kernels add up in place of the data, and what is lost by that.

The data are multiplied to whole numbers, or rounded to multiples of a power of two, which is called
the grid. Sums of such numbers have no rounding error. So a total that is updated a billion times
does not drift, and no local search can cycle on rounding noise.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from pcsrepro._display import plain_number, tidy_sum
from pcsrepro._errors import notice

_RELATIVE_SLACK = 1e-11  # Sums of rounded values that differ by less than this share are equal.
_WIDEST_TOLERANCE = 1e-6  # A front with a wider tolerance is not called exact.
_LEAST_HUGE = 2**19  # A smaller value does no harm, whatever stands beside it.
_FINEST_STEP = 1e-3  # Two values that are closer may be one value with noise on it.
_WHOLE_LIMIT = 2**53  # A float holds every whole number up to this.
_GRID_BITS = 50  # The largest sum is this many bits above the grid, which leaves three to spare.
_SCALES = sorted({10.0**power for power in range(23)} | {2.0**power for power in range(100)})


class Arithmetic:
    """How the values of one objective are added up and compared.

    Parameters
    ----------
    name : str
        "costs" or "prizes", for messages.
    data : numpy.ndarray
        The instance's own numbers, with a row for each city.
    values : numpy.ndarray
        What the kernels need of them, in the same form. A tour takes one value from each row.
    exactly : bool
        Multiply the values so that they are whole numbers, if their sums then fit in a float.

    Attributes
    ----------
    scale : float
        What the values were multiplied by, or 0 if they were not.
    huge : float
        The least of the data that was shrunk because it outweighs all the others, or infinity.
    grid : float
        What `round` rounds the values to, or 0 if they need no rounding.
    """

    def __init__(self, name: str, data: np.ndarray, values: np.ndarray, exactly: bool) -> None:
        self._name, self._data = name, data
        self.grid = 0.0
        self.scale = _scale_to_whole(data) if exactly else 0.0
        if self.scale:
            whole = self.scaled(values)
            self.values, self.huge, self._margin = _shrink_huge(whole, self.scale)
            # Shrinking that loses the order of the huge values is only a last resort.
            if not self._margin and largest_total(whole) < _WHOLE_LIMIT:
                self.values, self.huge = whole, np.inf
        if not self.scale or largest_total(self.values) >= _WHOLE_LIMIT:
            self.scale = 0.0
            self.values, self.huge, self._margin = _shrink_huge(values, 1.0)

    def choose_grid(self, largest_sum: float) -> None:
        """Choose a power of two near 1e-15 of the largest sum, unless the values are whole."""
        if self.scale:
            return
        is_whole = all(np.array_equal(row, np.rint(row)) for row in self.values)
        if not is_whole or largest_sum >= 2**_GRID_BITS:
            _, exponent = math.frexp(largest_sum)
            self.grid = math.ldexp(1, max(exponent - _GRID_BITS, -1000))  # It must not underflow.

    def round(self, values: np.ndarray) -> None:
        """Round `values`, in place, to multiples of the grid, if there is one."""
        if self.grid:
            for row in np.atleast_2d(values):  # One row at a time fits the processor's cache.
                row[:] = np.rint(row / self.grid) * self.grid

    @property
    def slack(self) -> float:
        """The share by which two totals may differ and still count as equal."""
        return _RELATIVE_SLACK if self.grid else 0.0

    def scaled(self, data: Any) -> Any:
        """Return the data as whole numbers, if there is a scale that makes them so."""
        return np.rint(data * self.scale) if self.scale > 1 else data

    def reported(self, scaled_total: float) -> float:
        """Return a sum of `scaled` data in the data's own units."""
        total = scaled_total / (self.scale or 1)
        return plain_number(total) if self._holds_exactly(total) else tidy_sum(total)

    def tolerance(self, least: float, most: float, solver_tolerance: float) -> tuple[float, bool]:
        """Return the share of a total by which a front may be wrong, and whether it is exact.

        If the share is too large for the front to be called exact, a notice says why. `least` is
        the front's least total that rounding could have changed, and `most` is its greatest.
        `solver_tolerance` is the tolerance to which the kernels' numbers were compared.
        """
        count = len(self.values)
        tolerance, step = solver_tolerance, None
        if not self._holds_exactly(most):
            # Each value of a tour, and of the tour that it is compared with, is off by half the
            # grid at most.
            error = self.grid / max(_least(self._data, above=0), least / count)
            tolerance = min(solver_tolerance + error + 1.1 * _RELATIVE_SLACK, 1.0)
            step = _lost_step(self._data, self.grid, most)
        if most >= self.huge and self._margin <= count * solver_tolerance:
            tolerance = 1.0
            lost = f"of {self.huge:g} and more"
        elif step or tolerance > _WIDEST_TOLERANCE:
            lost = f"that differ by {step or self.grid:g}"
        else:
            return tolerance, True
        notice(
            f"the arithmetic cannot tell apart {self._name} {lost} beside totals of {most:g}, "
            "so the front may lack points, and is not called exact"
        )
        return tolerance, False

    def _holds_exactly(self, total: float) -> bool:
        return 0 < math.ulp(total or 1e-300) * self.scale <= 1


def largest_total(values: np.ndarray, below: float = np.inf) -> float:
    """Return an upper bound on the total of a tour, which takes one value from each row."""
    return math.fsum(_row_maxima(values, below))


def _scale_to_whole(values: np.ndarray) -> float:
    """Return the least power of 10 or of 2 that makes all values whole, or 0 if none does.

    A value counts as the decimal that it is printed as, so 0.1 is a tenth.
    """
    for scale in _SCALES:
        fractional = values[values < _WHOLE_LIMIT / scale]
        if np.array_equal(np.rint(fractional * scale) / scale, fractional):
            return scale
    return 0.0


def _shrink_huge(values: np.ndarray, scale: float) -> tuple[np.ndarray, float, float]:
    """Shrink values, such as a user's big-M of 1e15, that outweigh any total of the others.

    They still outweigh it afterwards, so no two tours change places. But they no longer use up the
    digits that tell the other values apart.

    Returns
    -------
    values : numpy.ndarray
        The new values.
    huge : float
        The least value that was shrunk, divided by `scale`.
    margin : float
        The share by which it still outweighs the rest, or 0 if the huge values lost their order.
    """
    huge = _least_huge(values, scale)
    if huge == np.inf:
        return values, np.inf, 1.0
    is_huge = (values >= huge) & (values < np.inf)
    ordinary = _largest(values, below=huge)
    excess = np.where(is_huge, values - huge, 0)
    enough = largest_total(values, below=huge) + ordinary
    lowered = enough + largest_total(excess)
    if lowered < huge:
        return np.where(is_huge, lowered + excess, values), huge / scale, ordinary / lowered
    # The huge values lie far apart. If they are a few big-Ms, and the rest is the real data, it is
    # better to lose their order than the data's.
    ordinary_count = int(np.count_nonzero((values > 0) & (values < huge)))
    are_few = len(np.unique(values[is_huge])) <= max(3, ordinary_count)
    if are_few and _largest(values) > 1e9 * ordinary:
        return np.where(is_huge, enough, values), huge / scale, 0.0
    return values, np.inf, 1.0


def _least_huge(values: np.ndarray, scale: float) -> float:
    """Return the first large value above a wide gap in the orders of magnitude that occur."""
    if _largest(values) >= _LEAST_HUGE * scale:
        orders = set()
        for row in values:  # Going by rows, here and below, spares a copy of the whole matrix.
            _, exponents = np.frexp(row[(row > 0) & (row < np.inf)])
            orders.update(np.unique(exponents).tolist())
        for low, high in pairwise(sorted(orders)):
            if high - low > math.log2(10 * len(values)) and high > math.log2(_LEAST_HUGE * scale):
                return _least(values, above=math.ldexp(1, low))
    return np.inf


def _largest(values: np.ndarray, below: float = np.inf) -> float:
    return _row_maxima(values, below).max()


def _row_maxima(values: np.ndarray, below: float) -> np.ndarray:
    maxima = values.max(axis=1, initial=0)
    for row in np.flatnonzero(maxima >= below):
        maxima[row] = values[row].max(where=values[row] < below, initial=0)
    return maxima


def _least(values: np.ndarray, above: float) -> float:
    return min(row.min(where=row > above, initial=np.inf) for row in values)


def _lost_step(values: np.ndarray, grid: float, largest_sum: float) -> float | None:
    """Find a difference between two values, or from 0, that vanishes in sums up to this size."""
    if not grid and largest_sum < _WHOLE_LIMIT:
        return None
    resolution = max(32 * grid, _RELATIVE_SLACK * largest_sum)
    step = _least(values, above=0)
    if resolution >= _FINEST_STEP:
        gaps = np.diff(np.unique(values[values <= largest_sum]))
        step = gaps.min(where=gaps >= _FINEST_STEP, initial=step)
    return step if step <= resolution else None
