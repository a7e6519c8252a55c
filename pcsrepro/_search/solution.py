"""The values that the parts of a search hand to each other."""

from typing import NamedTuple

import numpy as np

from pcsrepro._display import html_table
from pcsrepro._errors import InputError
from pcsrepro._instances.tour import tidy_sum


class Weights(NamedTuple):
    """A direction in objective space."""

    cost: float
    prize: float

    def value(self, solution: "Solution") -> float:
        """The weighted sum; lower is better."""
        return self.cost * solution.cost - self.prize * solution.prize


class Solution:
    """A priced tour inside a search (the paper's Fig. 3). Make one with `Run.evaluate`.

    Its arrays index the instance's arrays, so they count cities from 0. Its display counts from 1.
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
        mask[self._visits] = True
        return mask

    @property
    def unvisited(self) -> np.ndarray:
        return np.flatnonzero(~self.visited)

    def dominates(self, other: "Solution") -> bool:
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


def require_solution(value: object, source: str) -> Solution:
    if not isinstance(value, Solution):
        raise InputError(
            f"{source} must give a Solution, not {type(value).__name__}; "
            "make one with run.evaluate(tour)"
        )
    return value
