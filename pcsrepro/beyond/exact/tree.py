"""Branch-and-cut, with one depth-first tree for several adjacent intervals of the front.

A node solves its relaxation at the ε of one interval. The dual bound is a linear function of ε, so
it may close other intervals too. The node's children inherit those that are still open. The search
uses reduced-cost fixing and pseudo-cost branching.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pcsrepro.beyond.exact.intervals import Resolution
from pcsrepro.beyond.exact.model import DualBound, Model
from pcsrepro.beyond.exact.relaxation import Relaxation
from pcsrepro.engine.solution import Solution

_INTEGRALITY_TOLERANCE = 1e-9
_FEASIBILITY_TOLERANCE = 1e-5
_CITY_PRIORITY = 8  # Branching on a city decides more than branching on an edge does.
_OTHER_CHILD_WEIGHT = 0.02  # With this, a gain in one child counts even with none in the other.
_DOWN, _UP = 0, 1


class _Branch(NamedTuple):
    """The branching decision that made a node."""

    direction: int
    column: int
    change: float  # of the column's value
    parent_bound: DualBound


@dataclass
class _Node:
    intervals: np.ndarray  # those that are still open here
    lower: np.ndarray  # the bounds of the columns
    upper: np.ndarray
    branch: _Branch | None = None  # It is cleared once it has updated the pseudo-costs.


class Tree:
    """A branch-and-cut solver, which keeps its cuts and pseudo-costs from one call to the next."""

    def __init__(
        self,
        model: Model,
        resolution: Resolution,
        evaluate: Callable[[list[int]], Solution],
        keep_going: Callable[[], bool],
    ) -> None:
        self._model, self._resolution = model, resolution
        self._evaluate = evaluate
        self._relaxation = Relaxation(model, keep_going)
        self._pseudo_costs = _PseudoCosts(len(model.costs))
        self._root_intervals = np.empty((0, 2))
        self._stack: list[_Node] = []

    def close(self, intervals: np.ndarray) -> np.ndarray:
        """Find the efficient tours in these intervals, and return the closed ones between them."""
        self._root_intervals = intervals
        self._stack = [_Node(intervals, self._model.lower.copy(), self._model.upper.copy())]
        while self._stack:
            self._relaxation.remove_inactive()
            # The node stays on the stack meanwhile, so that a new point splits its intervals too.
            children = self._process(self._stack[-1])
            self._stack.pop()
            self._stack.extend(children)
        return self._root_intervals

    def _process(self, node: _Node) -> list[_Node]:
        """Solve a node, and return its two children, or none if it is pruned."""
        self._fix_by_shortest_paths(node)
        is_city = self._model.is_city
        while relaxed := self._solve_relaxation(node):
            bound, values = relaxed
            is_free = node.lower < node.upper
            fractions = values - np.floor(values + _INTEGRALITY_TOLERANCE)
            fractional = np.flatnonzero(is_free & (fractions > _INTEGRALITY_TOLERANCE))
            if len(fractional):
                scores = self._pseudo_costs.scores(fractional, fractions[fractional])
                scores[is_city[fractional]] *= _CITY_PRIORITY
                column = fractional[scores.argmax()]
                return _branch(node, column, values[column], bound)

            values = np.rint(values)
            tour = self._model.tour(values)
            if tour and self._add_incumbent(tour):
                continue
            # The solution is integer but not new, so the LP's tolerances hide why the interval is
            # empty. Branch on its columns until it alone is left, and then prune it.
            undecided = is_free & (is_city | (values > node.lower)) if tour else is_free
            if not undecided.any():
                return []
            column = int(undecided.argmax())
            return _branch(node, column, node.lower[column] + 0.5, bound)
        return []

    def _fix_by_shortest_paths(self, node: _Node) -> None:
        """Fix to 0 the columns that lie too far from the city that the node has just forced in.

        The relaxation does not see these, because it can afford a fraction of any tour.
        """
        if node.branch is None:
            via = self._model.depot
        elif node.branch.direction == _UP and self._model.is_city[node.branch.column]:
            via = node.branch.column
        else:
            return
        _, cutoffs = self._resolution.subproblems(node.intervals)
        np.copyto(node.upper, node.lower, where=self._model.least_costs(via) > cutoffs.max())

    def _solve_relaxation(self, node: _Node) -> tuple[DualBound, np.ndarray] | None:
        """Solve the relaxation for the open intervals, middle first, with pricing and cuts.

        Return the bound and the solution of the first interval that needs branching, or None when
        all are closed.
        """
        relaxation = self._relaxation
        epsilons, cutoffs = self._resolution.subproblems(node.intervals)
        is_closed = True
        while len(node.intervals):
            if is_closed:
                middle = len(epsilons) // 2
                epsilon, cutoff = epsilons[middle], cutoffs[middle]
            bound, values = relaxation.solve(epsilon, cutoff, node.lower, node.upper)
            if node.branch:
                self._pseudo_costs.update(node.branch, bound, epsilon, cutoff)
                node.branch = None

            gaps = cutoffs - bound.at(epsilons)
            _fix_by_reduced_costs(node, bound, gaps.max())
            most_prize = self._model.prizes[node.upper[: self._model.city_count] > 0].sum()
            is_open = (gaps >= 0) & (epsilons <= most_prize)
            node.intervals = node.intervals[is_open]
            epsilons, cutoffs = epsilons[is_open], cutoffs[is_open]
            is_closed = bound.at(epsilon) > cutoff or epsilon > most_prize
            if is_closed:
                continue

            has_new_edges = relaxation.price_edges(bound, node.upper)
            has_new_cuts = values is not None and relaxation.separate(values)
            if has_new_edges or has_new_cuts:
                continue
            if values is None:  # HiGHS says "infeasible", but its duals do not prove that.
                return bound, node.lower
            allowed = values.clip(node.lower, node.upper)
            # If the fixing has cut the solution off, the relaxation is solved again.
            if np.abs(allowed - values).max() < _FEASIBILITY_TOLERANCE:
                return bound, allowed
        return None

    def _add_incumbent(self, tour: list[int]) -> bool:
        """Archive a tour and split the intervals that it lies in, in every node.

        Return whether it lies in an open interval of the current node.
        """
        solution, resolution = self._evaluate(tour), self._resolution
        point = solution.cost, solution.prize
        is_new = len(resolution.containing(self._stack[-1].intervals, *point)) > 0
        self._root_intervals = resolution.split(self._root_intervals, *point)
        for node in self._stack:
            node.intervals = resolution.split(node.intervals, *point)
        return is_new


def _fix_by_reduced_costs(node: _Node, bound: DualBound, largest_gap: float) -> None:
    """Fix each column at its cheaper bound if moving it would exceed every interval's cutoff."""
    np.copyto(node.upper, node.lower, where=bound.reduced_costs > largest_gap)
    np.copyto(node.lower, node.upper, where=bound.reduced_costs < -largest_gap)


def _branch(node: _Node, column: int, value: float, bound: DualBound) -> list[_Node]:
    """Return the child below `value` and the child above it, which is searched first."""
    below = np.floor(value)
    down = _Node(node.intervals, node.lower.copy(), node.upper.copy())
    down.upper[column] = below
    down.branch = _Branch(_DOWN, column, value - below, bound)
    up = _Node(node.intervals, node.lower, node.upper)
    up.lower[column] = below + 1
    up.branch = _Branch(_UP, column, below + 1 - value, bound)
    return [down, up]


class _PseudoCosts:
    """By how much branching on each column has raised the bound, for one unit of change."""

    def __init__(self, column_count: int) -> None:
        self._gains = np.zeros((2, column_count))  # The rows are _DOWN and _UP.
        self._trials = np.zeros((2, column_count))

    def update(self, branch: _Branch, bound: DualBound, epsilon: float, cutoff: float) -> None:
        """Note the gain of one child. It is capped, since an infeasible child's has no limit."""
        before = branch.parent_bound.at(epsilon)
        gain = min(bound.at(epsilon) - before, 2 * (cutoff - before))
        self._gains[branch.direction, branch.column] += max(gain, 0) / max(branch.change, 1e-2)
        self._trials[branch.direction, branch.column] += 1

    def scores(self, columns: np.ndarray, fractions: np.ndarray) -> np.ndarray:
        """Score columns by the product of their expected gains. An untried one is average."""
        gains, trials = self._gains[:, columns], self._trials[:, columns]
        average = self._gains.sum() / max(self._trials.sum(), 1) or 1.0
        rates = np.where(trials > 0, gains / np.maximum(trials, 1) / average, 1)
        down, up = rates * [fractions, 1 - fractions] + 1e-6
        return (down + _OTHER_CHILD_WEIGHT * up) * (up + _OTHER_CHILD_WEIGHT * down)
