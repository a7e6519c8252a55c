"""The intervals between adjacent points of a front, in which an unknown point could still lie.

An interval is a row of (the prize of its low end, the cost of its high end). A tour lies in it if
it has more than that prize for less than that cost. So each interval is a subproblem of the
ε-constraint method (Haimes, Lasdon and Wismer, 1971): is there a tour with a prize of at least ε,
whose cost is at most a cutoff? An interval is closed once the answer is proven to be no.
"""

from typing import NamedTuple

import numpy as np

from pcsrepro.engine.arithmetic import largest_total
from pcsrepro.engine.formulation import Formulation

TOLERANCE = 1e-9


def intervals_of(points: np.ndarray) -> np.ndarray:
    """Return the interval below each point of (cost, prize). The first starts at a prize of -1."""
    return np.column_stack([np.append(-1, points[:-1, 1]), points[:, 0]])


class Resolution(NamedTuple):
    """What "more prize" and "less cost" mean.

    With whole numbers, a value must differ by the step of which all values are multiples. Where the
    values were rounded to a grid (see `Arithmetic`), they have no such step. It is then 0, and a
    value must differ by the share `TOLERANCE`.
    """

    prize_step: float
    cost_step: float
    least_prize: float  # of any city that has a prize
    most_cost: float  # of any feasible route

    @classmethod
    def of(cls, formulation: Formulation) -> "Resolution":
        """Find the resolution of an instance's data."""
        costs, prizes, _ = formulation.problem
        return cls(
            0.0 if formulation.prizes.grid else _common_step(prizes),
            0.0 if formulation.costs.grid else _common_step(costs[costs < formulation.big_m]),
            prizes.min(where=prizes > 0, initial=prizes.sum()),
            largest_total(costs, below=formulation.big_m),
        )

    @property
    def tolerance(self) -> float:
        """The relative tolerance of a proof, which is 0 if both objectives are compared exactly."""
        return 0.0 if self.prize_step and self.cost_step else TOLERANCE

    def subproblems(self, intervals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each interval's ε and cutoff: the least prize and most cost of a tour in it."""
        prizes, costs = intervals.T
        epsilons = prizes + (self.prize_step or TOLERANCE * prizes)
        epsilons = np.where(prizes < 0, 0, np.maximum(epsilons, self.least_prize or 1))
        cutoffs = costs - (self.cost_step or TOLERANCE * costs)
        return epsilons, np.where(costs > 0, np.minimum(cutoffs, self.most_cost), -np.inf)

    def containing(self, intervals: np.ndarray, cost: float, prize: float) -> np.ndarray:
        """Return the indices of the intervals in which this point lies."""
        epsilons, cutoffs = self.subproblems(intervals)
        return np.flatnonzero((prize >= epsilons) & (cost <= cutoffs))

    def split(self, intervals: np.ndarray, cost: float, prize: float) -> np.ndarray:
        """Replace the intervals that contain a new point by the two on either side of it."""
        containing = self.containing(intervals, cost, prize)
        if not len(containing):
            return intervals
        first, last = containing[0], containing[-1]
        below, above = (intervals[first, 0], cost), (prize, intervals[last, 1])
        return np.vstack([intervals[:first], below, above, intervals[last + 1 :]])


def _common_step(whole_values: np.ndarray) -> float:
    return float(np.gcd.reduce(whole_values.astype(np.int64)) or 1)
