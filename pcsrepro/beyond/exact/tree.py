"""Branch and cut, with one depth-first tree for several neighbouring gaps of the front.

A node solves its relaxation at the quota of one gap. The bound that comes back is a line over all
quotas, so it may close many gaps. The node's children inherit those that are left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsrepro.beyond.exact.gaps import Resolution
from pcsrepro.beyond.exact.model import Bound, Model
from pcsrepro.beyond.exact.relaxation import Relaxation
from pcsrepro.engine.solution import Solution

_WHOLE = 1e-9  # a value this near a whole number is taken for it
_CITY_PREFERENCE = 8  # deciding on a city settles more than deciding on a leg
_OTHER_WAY = 0.02  # in a score, so that a gain one way counts even with none the other way
_DOWN, _UP = 0, 1


class _Branch(NamedTuple):
    way: int
    column: int
    change: float  # of the column's value
    bound_before: Bound


@dataclass
class _Node:
    gaps: np.ndarray  # those that are still open here
    lower: np.ndarray  # the limits of the columns
    upper: np.ndarray
    branch: _Branch | None = None


class Tree:
    """Keeps its cuts and pseudo-costs from one call of `close` for the next."""

    def __init__(
        self,
        model: Model,
        resolution: Resolution,
        evaluate: Callable[[list[int]], Solution],
        keep_going: Callable[[], bool],
    ) -> None:
        self._model, self._resolution = model, resolution
        self._evaluate, self._relaxation = evaluate, Relaxation(model, keep_going)
        self._pseudo_costs = _PseudoCosts(len(model.costs))
        self._window = np.empty((0, 2))
        self._stack: list[_Node] = []

    def close(self, window: np.ndarray) -> np.ndarray:
        """Find the efficient tours in these gaps. Returns the gaps between them: proven empty."""
        self._window = window
        self._stack = [_Node(window, self._model.lower.copy(), self._model.upper.copy())]
        while self._stack:
            self._relaxation.drop_idle()
            self._stack[-1:] = self._children(self._stack[-1])
        return self._window

    def _children(self, node: _Node) -> list[_Node]:
        self._rule_out_far_columns(node)
        is_city = self._model.is_city
        while relaxed := self._relax(node):
            bound, values = relaxed
            free, fractions = node.lower < node.upper, values - np.floor(values + _WHOLE)
            if len(columns := np.flatnonzero(free & (fractions > _WHOLE))):
                scores = self._pseudo_costs.scores(columns, fractions[columns])
                scores[is_city[columns]] *= _CITY_PREFERENCE
                column = columns[scores.argmax()]
                return _divide(node, column, values[column], bound)
            values = np.rint(values)
            tour = self._model.tour(values)
            if tour and self._is_new_point(tour):
                continue
            # HiGHS's tolerances hide why the gap is empty. Branch until this tour alone is left.
            undecided = np.flatnonzero(free & (is_city | (values > node.lower)) if tour else free)
            if not len(undecided):
                return []
            return _divide(node, undecided[0], node.lower[undecided[0]] + 0.5, bound)
        return []

    def _rule_out_far_columns(self, node: _Node) -> None:
        """The relaxation does not see these: it can afford a fraction of any tour."""
        way, via = node.branch[:2] if node.branch else (_UP, self._model.depot)
        if way == _UP and self._model.is_city[via]:
            ceiling = self._resolution.limits(node.gaps)[1].max()
            np.copyto(node.upper, node.lower, where=self._model.least_costs(via) > ceiling)

    def _relax(self, node: _Node) -> tuple[Bound, np.ndarray] | None:
        """Close gaps from the middle, until one resists all legs and cuts. None if none does."""
        relaxation, is_closed = self._relaxation, True
        quotas, ceilings = self._resolution.limits(node.gaps)
        while len(node.gaps):
            if is_closed:
                quota, ceiling = quotas[len(quotas) // 2], ceilings[len(quotas) // 2]
            bound, values = relaxation.solve(quota, ceiling, node.lower, node.upper)
            if node.branch:
                self._pseudo_costs.learn(node.branch, bound, quota, ceiling)
                node.branch = None

            room = ceilings - bound.at(quotas)
            # A column whose reduced cost exceeds the room in every gap stays where it is cheapest.
            np.copyto(node.upper, node.lower, where=bound.reduced_costs > room.max())
            np.copyto(node.lower, node.upper, where=bound.reduced_costs < -room.max())
            on_offer = self._model.prizes[node.upper[: self._model.city_count] > 0].sum()
            is_open = (room >= 0) & (quotas <= on_offer)
            node.gaps, quotas, ceilings = node.gaps[is_open], quotas[is_open], ceilings[is_open]
            if is_closed := bound.at(quota) > ceiling or quota > on_offer:
                continue

            lacked_legs = relaxation.add_legs(bound, node.upper)
            if values is None and not lacked_legs:
                return bound, node.lower  # "infeasible", but the duals do not bear it out
            if values is not None and not (relaxation.add_cuts(values) or lacked_legs):
                allowed = values.clip(node.lower, node.upper)
                if np.abs(allowed - values).max() < 1e-5:  # or the fixing has ruled them out
                    return bound, allowed
        return None

    def _is_new_point(self, tour: list[int]) -> bool:
        """If the tour lies in an open gap of the node at hand, it splits that in every node."""
        solution, resolution = self._evaluate(tour), self._resolution
        point = solution.cost, solution.prize
        is_new = len(resolution.holding(self._stack[-1].gaps, *point)) > 0
        self._window = resolution.split(self._window, *point)
        for node in self._stack:
            node.gaps = resolution.split(node.gaps, *point)
        return is_new


def _divide(node: _Node, column: int, value: float, bound: Bound) -> list[_Node]:
    """The child below `value` and the child above it, which is searched first."""
    below = np.floor(value)
    down = _Node(node.gaps, node.lower.copy(), node.upper.copy())
    up = _Node(node.gaps, node.lower, node.upper)
    down.upper[column], up.lower[column] = below, below + 1
    down.branch = _Branch(_DOWN, column, value - below, bound)
    up.branch = _Branch(_UP, column, below + 1 - value, bound)
    return [down, up]


class _PseudoCosts:
    """By how much branching on each column has raised the bound, for a unit of change."""

    def __init__(self, column_count: int) -> None:
        self._gains, self._trials = np.zeros((2, 2, column_count))

    def learn(self, branch: _Branch, bound: Bound, quota: float, ceiling: float) -> None:
        before = branch.bound_before.at(quota)
        gain = min(bound.at(quota) - before, 2 * (ceiling - before))  # infeasibility is boundless
        self._gains[branch.way, branch.column] += max(gain, 0) / max(branch.change, 1e-2)
        self._trials[branch.way, branch.column] += 1

    def scores(self, columns: np.ndarray, fractions: np.ndarray) -> np.ndarray:
        """The product of the gains to expect both ways. An untried column counts as average."""
        gains, trials = self._gains[:, columns], self._trials[:, columns]
        average = self._gains.sum() / max(self._trials.sum(), 1) or 1.0
        rates = np.where(trials > 0, gains / np.maximum(trials, 1) / average, 1)
        down, up = rates * [fractions, 1 - fractions] + 1e-6
        return (down + _OTHER_WAY * up) * (up + _OTHER_WAY * down)
