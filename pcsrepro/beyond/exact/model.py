"""The paper's model (eqs. 1–7) on HiGHS, with subtour cuts added as they are needed.

A column is a city's y or a leg's x. With symmetric costs, the two arcs between two cities share
one column, and eqs. 1 and 2 become "degree = 2 y"; a leg at the depot may then be used twice.
"""

from collections.abc import Callable
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from pcsrepro.engine.route import Problem

_INFINITY = highspy.kHighsInf
_Status = highspy.HighsModelStatus
_FLOW_UNIT = 10**6  # SciPy's maximum flow takes whole capacities
_VIOLATION = 1e-3
_KEPT_CUTS = 300


class OutOfTime(Exception):
    """The question was left open."""


class _Cut(NamedTuple):
    """Within `cities`, which exclude the depot, there are at most sum(y) - y[anchor] legs."""

    cities: tuple[int, ...]
    anchor: int


class Model:
    """Answers one Quota TSP after another, and keeps its cuts from each for the next."""

    def __init__(
        self, problem: Problem, required: list[int], symmetric: bool, keep_going: Callable[[], bool]
    ) -> None:
        self._depot, self._prizes = problem.depot, problem.prizes
        self._symmetric, self._keep_going = symmetric, keep_going
        count = self._count = len(problem.prizes)
        legs = np.tri(count, k=-1, dtype=bool) if symmetric else ~np.eye(count, dtype=bool)
        legs &= problem.distances < np.inf
        self._tails, self._heads = np.nonzero(legs)
        at_depot = (self._tails == self._depot) | (self._heads == self._depot)
        self._costs = np.concatenate([np.zeros(count), problem.distances[legs]])
        self._lower = np.isin(np.arange(len(self._costs)), [self._depot, *required]) * 1.0  # eq. 3
        self._upper = np.concatenate([np.ones(count), 1.0 + (at_depot & symmetric)])
        self._cuts: list[_Cut] = []
        self._relaxation = self._build(self._lower, self._upper, 0)

    def cheapest(self, quota: float, limit: float) -> list[int] | None:
        """The cheapest tour with at least `quota` of prize, or None if all cost over `limit`."""
        relaxed = self._solve_relaxation(quota, limit)
        if relaxed is None:
            return None
        bound, reduced_costs = relaxed
        # Moving a column off its bound costs at least its reduced cost: most are settled by that.
        slack = limit - bound + 1e-6 * max(1, abs(bound))
        lower = np.where(reduced_costs < -slack, self._upper, self._lower)
        upper = np.where(reduced_costs > slack, self._lower, self._upper)
        while True:
            values = self._solve_integer(lower, upper, quota, limit)
            if values is None:
                return None
            if not (subtours := self._disconnected(values)):
                return self._tour(values)
            self._add_cuts(subtours)

    def _solve_relaxation(self, quota: float, limit: float) -> tuple[float, np.ndarray] | None:
        """The linear bound with no cut violated, and the reduced costs; None if above `limit`."""
        highs = self._relaxation
        highs.changeRowBounds(0, quota, _INFINITY)
        while True:
            if not self._run(highs) or highs.getObjectiveValue() > limit:
                return None
            solution, bound = highs.getSolution(), highs.getObjectiveValue()
            values = np.array(solution.col_value)
            if not (violated := self._disconnected(values) or self._thin_cuts(values)):
                self._forget_slack_cuts(np.array(solution.row_value))
                return bound, np.array(solution.col_dual)
            self._add_cuts(violated)

    def _solve_integer(
        self, lower: np.ndarray, upper: np.ndarray, quota: float, limit: float
    ) -> np.ndarray | None:
        highs = self._build(lower, upper, quota)
        columns = np.arange(len(self._costs), dtype=np.int32)
        integer = np.ones(len(columns), np.uint8)  # eqs. 4 and 5
        highs.changeColsIntegrality(len(columns), columns, integer)
        # The heuristic's tour is nearly always optimal, so the effort belongs to the bound.
        highs.setOptionValue("objective_bound", limit)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", 1e-7)
        highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
        highs.setOptionValue("mip_allow_restart", False)
        highs.setOptionValue("mip_pscost_minreliable", 0)
        highs.setOptionValue("mip_heuristic_effort", 0.0)
        for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
            highs.setOptionValue(f"mip_heuristic_run_{name}", False)
        if not self._run(highs) or highs.getObjectiveValue() > limit:
            return None
        return np.rint(highs.getSolution().col_value)

    def _run(self, highs: highspy.Highs) -> bool:
        """Whether there is an optimum; False if provably none."""
        if not self._keep_going():
            raise OutOfTime
        highs.run()
        status = highs.getModelStatus()
        if status not in (_Status.kOptimal, _Status.kInfeasible, _Status.kObjectiveBound):
            raise OutOfTime
        return status == _Status.kOptimal

    def _build(self, lower: np.ndarray, upper: np.ndarray, quota: float) -> highspy.Highs:
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("threads", 1)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not self._keep_going()))
        columns = np.arange(len(self._costs), dtype=np.int32)
        highs.addVars(len(columns), lower, upper)
        highs.changeColsCost(len(columns), columns, self._costs)  # eq. 6
        highs.addRow(quota, _INFINITY, self._count, columns[: self._count], self._prizes)  # eq. 7

        for city in range(self._count):  # eqs. 1 and 2
            leaving, arriving = self._tails == city, self._heads == city
            for legs in [leaving | arriving] if self._symmetric else [leaving, arriving]:
                used = np.append(city, self._count + np.flatnonzero(legs))
                weights = np.append(-2.0 if self._symmetric else -1.0, np.ones(len(used) - 1))
                highs.addRow(0, 0, len(used), used, weights)
        self._first_cut_row = highs.getNumRow()
        for cut in self._cuts:
            self._add_row(highs, cut)
        return highs

    def _add_cuts(self, cuts: list[_Cut]) -> None:
        self._cuts += cuts
        for cut in cuts:
            self._add_row(self._relaxation, cut)

    def _add_row(self, highs: highspy.Highs, cut: _Cut) -> None:
        inside = np.zeros(self._count, bool)
        inside[list(cut.cities)] = True
        if 2 * len(cut.cities) > self._count:  # by the degrees, the other side says the same
            inside = ~inside
        weights = -1.0 * inside
        weights[cut.anchor] += 1
        row = np.concatenate([weights, inside[self._tails] & inside[self._heads]])
        used = np.flatnonzero(row)
        highs.addRow(-_INFINITY, 0, len(used), used, row[used])

    def _forget_slack_cuts(self, row_values: np.ndarray) -> None:
        """Drop the oldest of the cuts that do not bind, so that the models stay small."""
        slack = np.flatnonzero(row_values[self._first_cut_row :] < -_VIOLATION)
        dropped = slack[: max(0, len(self._cuts) - _KEPT_CUTS)]
        if len(dropped):
            self._relaxation.deleteRows(len(dropped), dropped + self._first_cut_row)
            self._cuts = [self._cuts[i] for i in np.delete(np.arange(len(self._cuts)), dropped)]

    def _support(self, values: np.ndarray) -> sparse.csr_array:
        """The legs in use, both ways, as capacities."""
        capacities = np.rint(values[self._count :] * _FLOW_UNIT).astype(np.int32)
        one_way = self._graph(capacities)
        return one_way + one_way.T

    def _graph(self, weights: np.ndarray) -> sparse.csr_array:
        used = weights > 0
        legs = self._tails[used], self._heads[used]
        return sparse.csr_array((weights[used], legs), shape=(self._count, self._count))

    def _disconnected(self, values: np.ndarray) -> list[_Cut]:
        """Cuts for the groups of cities that no leg joins to the depot."""
        count, labels = csgraph.connected_components(self._support(values), directed=False)
        groups = (np.flatnonzero(labels == k) for k in range(count) if k != labels[self._depot])
        return [
            _Cut(tuple(group), int(anchor))
            for group in groups
            for anchor in group[np.argsort(-values[group], kind="stable")[:3]]
            if values[anchor] > _VIOLATION
        ]

    def _thin_cuts(self, values: np.ndarray) -> list[_Cut]:
        """Cuts for the cities to which less than 2 y can flow from the depot."""
        graph, cuts = self._support(values), []
        settled = values[: self._count] < _VIOLATION
        settled[self._depot] = True
        for city in np.argsort(-values[: self._count], kind="stable").tolist():
            if settled[city]:
                continue
            flow = csgraph.maximum_flow(graph, city, self._depot)
            if flow.flow_value < 2 * (values[city] - _VIOLATION) * _FLOW_UNIT:
                residual = (graph - flow.flow) > 0
                side = csgraph.breadth_first_order(residual, city, return_predecessors=False)
                cuts.append(_Cut(tuple(side), city))
                settled[side] = True
        return cuts

    def _tour(self, values: np.ndarray) -> list[int]:
        graph = self._graph(values[self._count :])
        return csgraph.depth_first_order(graph, self._depot, not self._symmetric, False).tolist()
