"""The numbers that kernels add up in place of the data, and what is lost by using them.

Sums of these numbers have no rounding error. So a total that is updated a billion times does not
drift, and no descent can cycle on rounding noise.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from pcsrepro._display import plain_number, tidy_sum
from pcsrepro._errors import notice

_RELATIVE_SLACK = 1e-11  # sums of rounded values that differ by less than this share count as equal
_WIDEST_TOLERANCE = 1e-6  # of a front that is called exact
_LEAST_HUGE = 2**19  # a smaller value does no harm, whatever stands beside it
_FINEST_STEP = 1e-3  # two values that are closer may be one value with noise on it
_WHOLE_LIMIT = 2**53  # a float holds every whole number up to this
_SCALES = sorted({10.0**power for power in range(23)} | {2.0**power for power in range(100)})


class Arithmetic:
    """How the values of one objective are added up and compared.

    :param name: "costs" or "prizes".
    :param data: the instance's own numbers, a row for each city.
    :param values: what the kernels need of them, likewise. A tour takes one from each row.
    :param exactly: multiply the values so that they are whole numbers, if their sums then fit.
    :ivar scale: what they were multiplied by, or 0 if they were not.
    :ivar huge: the least of the data that was brought down, since it outweighs all the others.
    :ivar grid: what `round` has rounded the values to, or 0 if they needed no rounding.
    """

    def __init__(self, name: str, data: np.ndarray, values: np.ndarray, exactly: bool) -> None:
        self._name, self._data, self.grid = name, data, 0.0
        self.scale = _scale_to_whole(data) if exactly else 0.0
        if self.scale:
            whole = self.scaled(values)
            self.values, self.huge, self._margin = _shrink_huge(whole, self.scale)
            if not self._margin and largest_total(whole) < _WHOLE_LIMIT:
                self.values, self.huge = whole, np.inf
        if not self.scale or largest_total(self.values) >= _WHOLE_LIMIT:
            self.scale = 0.0
            self.values, self.huge, self._margin = _shrink_huge(values, 1.0)

    def choose_grid(self, largest_sum: float) -> None:
        """Take a power of two near 1e-15 of the largest sum, unless the values are whole."""
        if self.scale:
            return
        if largest_sum >= 2**50 or not all(np.array_equal(r, np.rint(r)) for r in self.values):
            self.grid = math.ldexp(1, max(math.frexp(largest_sum)[1] - 50, -1000))

    def round(self, values: np.ndarray) -> None:
        """Round `values`, in place, to multiples of the grid, if there is one."""
        if self.grid:
            for row in np.atleast_2d(values):  # it stays in the processor's cache meanwhile
                row[:] = np.rint(row / self.grid) * self.grid

    @property
    def slack(self) -> float:
        """The share by which two totals may differ and still count as equal."""
        return _RELATIVE_SLACK if self.grid else 0.0

    def scaled(self, data: Any) -> Any:
        """The data as whole numbers, if there is a scale that makes them so."""
        return np.rint(data * self.scale) if self.scale > 1 else data

    def reported(self, scaled_total: float) -> float:
        """A sum of `scaled` data in the data's own units."""
        total = scaled_total / (self.scale or 1)
        return plain_number(total) if self._holds_exactly(total) else tidy_sum(total)

    def tolerance(self, least: float, most: float, of_solver: float) -> tuple[float, bool]:
        """The share of a total that a front may be off by, and whether that is good enough to
        call it exact. If it is not, a notice says why.

        :param least: the front's least total that rounding could have changed.
        :param most: its greatest total.
        :param of_solver: the tolerance to which the kernels' numbers were compared.
        """
        count, step, tolerance = len(self.values), None, of_solver
        if not self._holds_exactly(most):
            # Each value of a tour and of its competitor is off by half the grid at most.
            error = self.grid / max(_least(self._data, above=0), least / count)
            tolerance = min(of_solver + error + 1.1 * _RELATIVE_SLACK, 1.0)
            step = _lost_step(self._data, self.grid, most)
        if most >= self.huge and self._margin <= count * of_solver:
            tolerance, lost = 1.0, f"of {self.huge:g} and more"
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
    """A bound on any tour's total. `values` has a row a city, and a tour takes one from each."""
    return math.fsum(_row_maxima(values, below))


def _scale_to_whole(values: np.ndarray) -> float:
    """The least power of 10 or of 2 that makes all values whole, or 0 if none does.

    A value counts as the decimal that it is printed as, so 0.1 is a tenth.
    """
    for scale in _SCALES:
        fractional = values[values < _WHOLE_LIMIT / scale]
        if np.array_equal(np.rint(fractional * scale) / scale, fractional):
            return scale
    return 0.0


def _shrink_huge(values: np.ndarray, scale: float) -> tuple[np.ndarray, float, float]:
    """Bring down values, such as 1e15 for "no road", that outweigh any total of the others.

    They still outweigh it afterwards, so no two tours change places; but they no longer use up
    the digits that tell the others apart.

    :returns: the new values; the least that was brought down, divided by `scale`; and the share
        by which it still outweighs the rest, which is 0 if the huge values have lost their order.
    """
    if (huge := _least_huge(values, scale)) == np.inf:
        return values, np.inf, 1.0
    is_huge, ordinary = (values >= huge) & (values < np.inf), _largest(values, below=huge)
    excess = np.where(is_huge, values - huge, 0)
    enough = largest_total(values, below=huge) + ordinary
    if (lowered := enough + largest_total(excess)) < huge:
        return np.where(is_huge, lowered + excess, values), huge / scale, ordinary / lowered
    # Several markers: better to lose their order than the data's, if the rest is the data.
    ordinary_count = int(np.count_nonzero((values > 0) & (values < huge)))
    are_few = len(np.unique(values[is_huge])) <= max(3, ordinary_count)
    if are_few and _largest(values) > 1e9 * ordinary:
        return np.where(is_huge, enough, values), huge / scale, 0.0
    return values, np.inf, 1.0


def _least_huge(values: np.ndarray, scale: float) -> float:
    """The first large value above a wide gap in the orders of magnitude that occur."""
    if _largest(values) >= _LEAST_HUGE * scale:
        orders = set()
        for row in values:  # by row, here and below, so that no temporary is matrix-sized
            orders.update(np.unique(np.frexp(row[(row > 0) & (row < np.inf)])[1]).tolist())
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
    """A difference between two `values`, or from 0, that vanishes in totals up to `largest_sum`."""
    if not grid and largest_sum < _WHOLE_LIMIT:
        return None
    resolution = max(32 * grid, _RELATIVE_SLACK * largest_sum)
    step = _least(values, above=0)
    if resolution >= _FINEST_STEP:
        gaps = np.diff(np.unique(values[values <= largest_sum]))
        step = gaps.min(where=gaps >= _FINEST_STEP, initial=step)
    return step if step <= resolution else None
