"""The fixed-point numbers that kernels add up in place of the data, and what is lost by that.

Data that are not whole numbers are rounded to multiples of a power of two, which is called the
grid. Sums of such numbers have no rounding error. So a total that is updated a billion times does
not drift, and no local search can cycle on rounding noise.
"""

import math
from itertools import pairwise

import numpy as np

from pcsrepro.common.display import tidy_sum
from pcsrepro.common.errors import notice

WHOLE_LIMIT = 2**53  # A float holds every whole number up to this.
_RELATIVE_SLACK = 1e-11  # Sums of rounded values that differ by less than this share are equal.
_LARGEST_ERROR = 1e-6  # A larger share of a total is worth a notice.
_LEAST_HUGE = 2**19  # A smaller value does no harm, whatever stands beside it.
_FINEST_STEP = 1e-3  # Two values that are closer may be one value with noise on it.
_GRID_BITS = 50  # The largest sum is this many bits above the grid, which leaves three to spare.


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

    Attributes
    ----------
    summands : numpy.ndarray
        The numbers from which the totals of the final front are added up. They are the data.
    huge : float
        The least of the data that was shrunk because it outweighs all the others, or infinity.
    margin : float
        The share by which it still outweighs them, or 0 if the huge values lost their order.
    grid : float
        What `round` rounds the values to, or 0 if they need no rounding.
    """

    def __init__(self, name: str, data: np.ndarray, values: np.ndarray) -> None:
        self._name, self._data = name, data
        self.summands = data
        self.values, self.huge, self.margin = shrink_huge(values, 1.0)
        self.grid = 0.0

    def choose_grid(self, largest_sum: float) -> None:
        """Choose a power of two near 1e-15 of the largest sum, unless the values are whole."""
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

    def reported(self, total: float) -> float:
        """Return a sum of `summands` as the user is to see it."""
        return tidy_sum(total)

    def error(self, least: float, most: float) -> tuple[float, str]:
        """Return the share by which a total may be wrong, and the values that count as equal.

        The second is a phrase for `warn`, and is empty if nothing of note is lost. `least` is the
        front's least total that rounding could have changed, and `most` is its greatest.
        """
        if most >= self.huge and not self.margin:
            return 1.0, f"of {self.huge:g} and more"
        # Each value of a tour, and of the tour that it is compared with, is off by half the grid at
        # most.
        rounding = self.grid / max(_least(self._data, above=0), least / len(self.values))
        share = min(rounding + 1.1 * _RELATIVE_SLACK, 1.0)
        step = _lost_step(self._data, self.grid, most)
        if step or share > _LARGEST_ERROR:
            return share, f"that differ by {step or self.grid:g}"
        return share, ""

    def warn(self, lost: str, most: float) -> None:
        """Give a notice that these values cannot be told apart in totals of this size."""
        notice(
            f"the arithmetic cannot tell apart {self._name} {lost} beside totals of {most:g}, "
            "so the front may lack points, and is not called exact"
        )


def largest_total(values: np.ndarray, below: float = np.inf) -> float:
    """Return an upper bound on the total of a tour, which takes one value from each row."""
    return math.fsum(_row_maxima(values, below))


def shrink_huge(values: np.ndarray, scale: float) -> tuple[np.ndarray, float, float]:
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
    if not grid and largest_sum < WHOLE_LIMIT:
        return None
    resolution = max(32 * grid, _RELATIVE_SLACK * largest_sum)
    step = _least(values, above=0)
    if resolution >= _FINEST_STEP:
        gaps = np.diff(np.unique(values[values <= largest_sum]))
        step = gaps.min(where=gaps >= _FINEST_STEP, initial=step)
    return step if step <= resolution else None
