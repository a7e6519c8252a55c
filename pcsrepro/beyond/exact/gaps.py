"""The gaps between neighbouring points of a front, where an unknown tour could still lie.

A gap is a row of (its cheaper end's prize, its richer end's cost). A tour lies in it if it has more
than that prize for less than that cost.
"""

from typing import NamedTuple

import numpy as np

from pcsrepro.engine.arithmetic import largest_total
from pcsrepro.engine.formulation import Formulation

TOLERANCE = 1e-9


def gaps_of(points: np.ndarray) -> np.ndarray:
    """The gap below each point."""
    return np.column_stack([np.append(-1, points[:-1, 1]), points[:, 0]])


class Resolution(NamedTuple):
    """What "more prize" and "less cost" mean: by the step of which all values are multiples, or
    by the share `TOLERANCE` where they were rounded and the step is 0."""

    prize_step: float
    cost_step: float
    least_prize: float
    most_cost: float  # of any true route

    @classmethod
    def of(cls, formulation: Formulation) -> "Resolution":
        costs, prizes, _ = formulation.problem
        return cls(
            0.0 if formulation.prizes.grid else _common_step(prizes),
            0.0 if formulation.costs.grid else _common_step(costs[costs < formulation.penalty]),
            prizes.min(where=prizes > 0, initial=prizes.sum()),
            largest_total(costs, below=formulation.penalty),
        )

    @property
    def tolerance(self) -> float:
        return 0.0 if self.prize_step and self.cost_step else TOLERANCE

    def limits(self, gaps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each gap's quota and ceiling: the least prize and the most cost of a tour in it."""
        prizes, costs = gaps.T
        quotas = prizes + (self.prize_step or TOLERANCE * prizes)
        quotas = np.where(prizes < 0, 0, np.maximum(quotas, self.least_prize or 1))
        ceilings = costs - (self.cost_step or TOLERANCE * costs)
        return quotas, np.where(costs > 0, np.minimum(ceilings, self.most_cost), -np.inf)

    def holding(self, gaps: np.ndarray, cost: float, prize: float) -> np.ndarray:
        """The indices of the gaps in which this point lies."""
        quotas, ceilings = self.limits(gaps)
        return np.flatnonzero((prize >= quotas) & (cost <= ceilings))

    def split(self, gaps: np.ndarray, cost: float, prize: float) -> np.ndarray:
        """What is left of the gaps once this point is known."""
        if not len(hit := self.holding(gaps, cost, prize)):
            return gaps
        beside = [(gaps[hit[0], 0], cost), (prize, gaps[hit[-1], 1])]
        return np.vstack([gaps[: hit[0]], beside, gaps[hit[-1] + 1 :]])


def _common_step(whole_values: np.ndarray) -> float:
    return float(np.gcd.reduce(whole_values.astype(np.int64)) or 1)
