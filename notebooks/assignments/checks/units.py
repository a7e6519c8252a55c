"""Other units for the worked cases, whose own values are small positive whole numbers.

A change of units keeps the order of the values. Each is exact in floating point.
"""

from collections.abc import Iterable
from typing import NamedTuple

Point = tuple[float, ...]


class Units(NamedTuple):
    factor: float
    shift: float
    hint: str  # the likely cause, if a case fails in these units after it has passed as it stands

    def point(self, point: Iterable[float]) -> Point:
        return tuple(value * self.factor + self.shift for value in point)

    def points(self, points: Iterable[Iterable[float]]) -> list[Point]:
        return [self.point(point) for point in points]


AS_GIVEN = Units(1, 0, "")
_ROUNDED = "The values need not be whole numbers. Do not round them, or assume a least difference."
OTHER_UNITS = [
    Units(1 / 16, 0, _ROUNDED),
    Units(1 / 1024, 0, _ROUNDED),
    Units(1, -4, "The values may be zero or negative."),
    Units(1, -100, "The values may be zero or negative."),
    Units(1e12, 0, "The values may be of any size. Use math.inf, and not some large number."),
]
CLOSE_TOGETHER = Units(2.0**-34, 1, "Values that are close are not equal. Compare them exactly.")
