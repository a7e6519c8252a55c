"""The arithmetic of a proof, which counts in whole numbers wherever the data allow it."""

import math
from typing import Any

import numpy as np

from pcsrepro.common.display import plain_number, tidy_sum
from pcsrepro.engine.arithmetic import WHOLE_LIMIT, Arithmetic, largest_total, shrink_huge

_SCALES = sorted({10.0**power for power in range(23)} | {2.0**power for power in range(100)})


class WholeArithmetic(Arithmetic):
    """An `Arithmetic` whose values are multiplied to whole numbers, if their sums fit in a float.

    Attributes
    ----------
    scale : float
        What the values were multiplied by, or 0 if they are left to be rounded to a grid.
    """

    def __init__(self, name: str, data: np.ndarray, values: np.ndarray) -> None:
        super().__init__(name, data, values)
        self.scale = _scale_to_whole(data)
        if not self.scale:
            return
        whole = self.scaled(values)
        shrunk, huge, margin = shrink_huge(whole, self.scale)
        # Shrinking that loses the order of the huge values is only a last resort.
        if not margin and largest_total(whole) < WHOLE_LIMIT:
            shrunk, huge = whole, np.inf
        if largest_total(shrunk) < WHOLE_LIMIT:
            self.values, self.huge, self.margin = shrunk, huge, margin
            self.summands = self.scaled(data)
        else:
            self.scale = 0.0

    def scaled(self, data: Any) -> Any:
        """Return the data as whole numbers, if there is a scale that makes them so."""
        return np.rint(data * self.scale) if self.scale > 1 else data

    def choose_grid(self, largest_sum: float) -> None:
        """Choose a grid only if there is no scale."""
        if not self.scale:
            super().choose_grid(largest_sum)

    def reported(self, total: float) -> float:
        """Return a sum of `summands` in the data's own units."""
        total /= self.scale or 1
        return plain_number(total) if self._holds_exactly(total) else tidy_sum(total)

    def error(self, least: float, most: float) -> tuple[float, str]:
        """Return no error where the totals are held exactly, and otherwise the usual one."""
        keeps_order = most < self.huge or self.margin > 0
        if keeps_order and self._holds_exactly(most):
            return 0.0, ""
        return super().error(least, most)

    def _holds_exactly(self, total: float) -> bool:
        return 0 < math.ulp(total or 1e-300) * self.scale <= 1


def _scale_to_whole(values: np.ndarray) -> float:
    """Return the least power of 10 or of 2 that makes all values whole, or 0 if none does.

    A value counts as the decimal that it is printed as, so 0.1 is a tenth.
    """
    for scale in _SCALES:
        fractional = values[values < WHOLE_LIMIT / scale]
        if np.array_equal(np.rint(fractional * scale) / scale, fractional):
            return scale
    return 0.0
