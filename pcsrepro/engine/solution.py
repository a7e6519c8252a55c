"""The values that the parts of a search hand to each other: solutions and weights."""

import math
from typing import NamedTuple

import numpy as np

from pcsrepro.common.display import html_table, tidy_sum
from pcsrepro.common.errors import InputError

_LARGEST_WEIGHT = 1e150  # It stands for no weight on cost, where infinity would give NaN.


class Weights(NamedTuple):
    """The weights of a weighted sum, which give a direction in objective space.

    Parameters
    ----------
    cost : float
        The weight on cost.
    prize : float
        The weight on prize. Neither may be negative, and they may not both be 0.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> parts.Weights(0.25, 0.75).value(parts.Run("figure3").evaluate([0, 1]))
    -6.0
    """

    cost: float
    prize: float

    def value(self, solution: "Solution") -> float:
        """Compute the weighted sum of a solution's objectives.

        Parameters
        ----------
        solution : Solution
            The solution to weigh.

        Returns
        -------
        float
            Its weighted cost less its weighted prize. A lower value is better.
        """
        return self.cost * solution.cost - self.prize * solution.prize


def relative_weight(weights: Weights) -> float:
    """Return the weight on prize when that on cost is 1. Kernels call it `weight`."""
    on_cost, on_prize = weights
    if not (0.0 <= on_cost < math.inf and 0.0 <= on_prize < math.inf and (on_cost or on_prize)):
        raise InputError(f"weights must be finite, not negative and not both 0, not {weights}")
    return on_prize / on_cost if on_prize < _LARGEST_WEIGHT * on_cost else _LARGEST_WEIGHT


class Solution:
    """A tour inside a search, with its cost and prize, as in the paper's Fig. 3.

    Make one with `Run.evaluate`, which checks the tour. Its arrays count cities from 0, and its
    display counts them from 1.

    Parameters
    ----------
    visits : numpy.ndarray
        The visited cities in order, with the depot first.
    cost : float
        The travel cost of the round trip. It is kept as an attribute.
    prize : float
        The sum of the visited cities' prizes. It is kept as an attribute.
    city_count : int
        The number of cities in the instance.

    Examples
    --------
    >>> from pcsrepro import parts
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
        """The visited cities in order, with the depot first. It is a copy, so you may edit it."""
        return self._visits.astype(np.int64)

    @property
    def visited(self) -> np.ndarray:
        """A boolean for each city, which says whether the tour visits it."""
        mask = np.zeros(self._city_count, dtype=bool)
        mask.put(self._visits, True)
        return mask

    @property
    def unvisited(self) -> np.ndarray:
        """The cities that the tour leaves out."""
        return np.flatnonzero(~self.visited)

    def dominates(self, other: "Solution") -> bool:
        """Test for Pareto dominance.

        Parameters
        ----------
        other : Solution
            The solution to compare with.

        Returns
        -------
        bool
            Whether this solution is no worse on both objectives, and better on one.
        """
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
        facts = ", ".join(f"{name} {value}" for name, value in self._facts())
        return f"<Solution {facts}>"

    def _repr_html_(self) -> str:
        return html_table("Solution", self._facts())


def visits_of(solution: Solution) -> np.ndarray:
    """Return a solution's tour without copying it, for a kernel that only reads it."""
    return solution._visits  # noqa: SLF001 (a method would be public)


def require_solution(value: object, source: str) -> Solution:
    """Return `value` if it is a solution, and otherwise blame `source` for it."""
    if not isinstance(value, Solution):
        raise InputError(
            f"{source} must give a Solution, not {type(value).__name__}; "
            "make one with run.evaluate(tour)"
        )
    return value
