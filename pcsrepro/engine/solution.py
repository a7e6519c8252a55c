"""The values that the parts of a search hand to each other."""

import math
from typing import NamedTuple

import numpy as np

from pcsrepro._display import html_table, tidy_sum
from pcsrepro._errors import InputError

_STEEPEST = 1e150  # stands for no weight on cost, where infinity would give NaN


class Weights(NamedTuple):
    """A direction in objective space: the weights on `cost` and on `prize`.

    >>> parts.Weights(0.25, 0.75).value(parts.Run("figure3").evaluate([0, 1]))
    -6.0
    """

    cost: float
    prize: float

    def value(self, solution: "Solution") -> float:
        """The weighted sum w_cost × cost - w_prize × prize of `solution`; lower is better."""
        return self.cost * solution.cost - self.prize * solution.prize


def slope_of(weights: Weights) -> float:
    """The cost that these weights will pay for one unit of prize."""
    on_cost, on_prize = weights
    if not (0.0 <= on_cost < math.inf and 0.0 <= on_prize < math.inf and (on_cost or on_prize)):
        raise InputError(f"weights must be finite, not negative and not both 0, not {weights}")
    return on_prize / on_cost if on_prize < _STEEPEST * on_cost else _STEEPEST


class Solution:
    """A tour inside a search, with its `cost` and `prize` (the paper's Fig. 3).

    Make one with `Run.evaluate`. Its arrays count cities from 0, and its display from 1.

    >>> parts.Run("figure3").evaluate([0, 2, 3])
    <Solution visited 1 3 4, unvisited 2 5, cost 1348, prize 507>
    """

    __slots__ = ("_city_count", "_visits", "cost", "prize")

    def __init__(self, visits: np.ndarray, cost: float, prize: float, city_count: int) -> None:
        self._visits = visits
        self.cost = cost
        self.prize = prize
        self._city_count = city_count

    @property
    def tour(self) -> np.ndarray:
        """The visited cities in order, depot first: a copy, free to be edited."""
        return self._visits.astype(np.int64)

    @property
    def visited(self) -> np.ndarray:
        """For each city, whether the tour visits it."""
        mask = np.zeros(self._city_count, dtype=bool)
        mask.put(self._visits, True)
        return mask

    @property
    def unvisited(self) -> np.ndarray:
        """The cities that the tour leaves out."""
        return np.flatnonzero(~self.visited)

    def dominates(self, other: "Solution") -> bool:
        """Whether this is no worse than `other` on both objectives, and better on one."""
        no_worse = self.cost <= other.cost and self.prize >= other.prize
        return no_worse and (self.cost < other.cost or self.prize > other.prize)

    def _facts(self) -> list[tuple[str, object]]:
        return [
            ("visited", " ".join(map(str, self.tour + 1))),
            ("unvisited", " ".join(map(str, self.unvisited + 1))),
            ("cost", tidy_sum(self.cost)),
            ("prize", tidy_sum(self.prize)),
        ]

    def __repr__(self) -> str:
        return f"<Solution {', '.join(f'{name} {value}' for name, value in self._facts())}>"

    def _repr_html_(self) -> str:
        return html_table("Solution", self._facts())


def visits_of(solution: Solution) -> np.ndarray:
    """Its tour without the cost of a copy, for a kernel that only reads."""
    return solution._visits  # noqa: SLF001 (a method would be public)


def require_solution(value: object, source: str) -> Solution:
    if not isinstance(value, Solution):
        raise InputError(
            f"{source} must give a Solution, not {type(value).__name__}; "
            "make one with run.evaluate(tour)"
        )
    return value
