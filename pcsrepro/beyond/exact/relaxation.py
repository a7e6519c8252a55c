"""The linear relaxation of the model, which HiGHS solves by the dual simplex method.

The LP is kept small. Edges enter it by pricing (column generation), cuts enter it by separation,
and both are removed when they have long been inactive.
"""

import math
from collections.abc import Callable

import highspy
import numpy as np

from pcsrepro.beyond.exact.blossoms import violated_blossoms
from pcsrepro.beyond.exact.model import Constraints, DualBound, Model
from pcsrepro.beyond.exact.subtours import violated_subtours

_Status = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",  # It would spoil the warm starts.
    "simplex_iteration_limit": 2000,  # This bounds one call, so that the budget is checked often.
}
# An LP is tried with each of these sets of options in turn. To perturb the costs ends a stall, but
# is slow to undo. HiGHS's own scaling (2) can fail on prizes of very different sizes.
_ATTEMPTS = (
    {"dual_simplex_cost_perturbation_multiplier": 0.0, "simplex_scale_strategy": 2},
    {"dual_simplex_cost_perturbation_multiplier": 1.0, "simplex_scale_strategy": 2},
    {"dual_simplex_cost_perturbation_multiplier": 1.0, "simplex_scale_strategy": 0},
)
_SECONDS_PER_CALL = 1.0
_MOST_CALLS = 10  # An LP that needs more calls than this has stalled.
_CUT_AGE_LIMIT = 15  # A cut is removed after it has been inactive in so many solves.
_EDGE_AGE_LIMIT = 100
_SOLVES_BETWEEN_REMOVALS = 10
_EDGES_PER_PRICING = 30
_RAY_LENGTH = 2.0**100  # This far along a dual ray, the bound exceeds the cost of any tour.
# HiGHS's tolerances are absolute, so the data are scaled to the size that they are made for.
_LARGEST_COST = 2**12
_LARGEST_PRIZE = 2**8
# Costs are capped at so many times the cutoff, or they would hide the differences below the cutoff.
_CAP_OVER_CUTOFF = 1024


class Unsolved(Exception):
    """The time is up, or HiGHS has no usable answer. The intervals at hand stay open."""


class Relaxation:
    """An LP in HiGHS. Its row 0 is the ε-constraint, and then come the degree rows and the cuts."""

    def __init__(self, model: Model, keep_going: Callable[[], bool]) -> None:
        self._model, self._keep_going = model, keep_going
        self._highs = highspy.Highs()
        for option in _OPTIONS.items():
            self._highs.setOptionValue(*option)
        self._cost_scale = _scale(model.costs.max(), to=_LARGEST_COST)
        self._prize_scale = _scale(model.prizes.max(), to=_LARGEST_PRIZE)
        self._solves = self._last_removal = 0
        self._rows = model.degrees.only(np.arange(0))
        self._columns = np.zeros(0, np.int64)  # the model's columns in the LP, in the LP's order
        self._row_last_active = np.zeros(0, np.int64)  # the number of the solve
        self._column_last_active = np.zeros(len(model.costs), np.int64)
        self._highs.addRow(0, np.inf, 0, [], [])
        self._add_rows(model.degrees, upper_bound=0)
        self._add_columns(np.arange(model.city_count))

    def solve(
        self, epsilon: float, cutoff: float, lower: np.ndarray, upper: np.ndarray
    ) -> tuple[DualBound, np.ndarray | None]:
        """Solve the LP within these bounds on the columns.

        Return a dual bound that holds for all edges, and the optimal solution with the edges that
        are in the LP. The solution is None if the LP is infeasible.
        """
        self._solves += 1
        self._add_columns(self._not_in_lp(lower > 0))
        columns = self._columns
        indices = np.arange(len(columns))
        scale = _scale(min(self._model.costs.max(), _CAP_OVER_CUTOFF * cutoff), to=_LARGEST_COST)
        if cutoff > 0 and scale != self._cost_scale:
            self._cost_scale = scale
            self._highs.changeColsCost(len(columns), indices, self._costs(columns))
        self._highs.changeColsBounds(len(columns), indices, lower[columns], upper[columns])
        self._highs.changeRowBounds(0, epsilon * self._prize_scale, np.inf)
        duals, values = self._run()
        duals[0] *= self._prize_scale
        self._row_last_active[duals[1:] != 0] = self._solves
        if values is not None:
            self._column_last_active[values > 0] = self._solves
        bound = self._model.safe_bound(self._rows, duals / self._cost_scale, lower, upper)
        if not math.isfinite(bound.intercept):
            raise Unsolved
        return bound, values

    def price_edges(self, bound: DualBound, upper: np.ndarray) -> bool:
        """Add the edges with the most negative reduced costs, and return whether there were any."""
        edges = self._not_in_lp((bound.reduced_costs < -2 * bound.rounding) & (upper > 0))
        best_first = edges[bound.reduced_costs[edges].argsort(kind="stable")]
        self._add_columns(best_first[:_EDGES_PER_PRICING])
        return len(edges) > 0

    def separate(self, values: np.ndarray) -> bool:
        """Add cuts that a solution violates, and return whether any were found."""
        model = self._model
        graph = model.support_graph(values)
        graph = graph + graph.T
        visits = values[: model.city_count]
        cuts = Constraints.connectivity(*violated_subtours(visits, graph, model.depot))
        if not len(cuts.anchors):
            cuts = Constraints.blossoms(*violated_blossoms(graph, model.depot), model.depot)
        if len(cuts.anchors):
            self._add_rows(cuts, upper_bound=np.inf)
        return len(cuts.anchors) > 0

    def remove_inactive(self) -> None:
        """Remove the cuts and edges that have long been inactive, but leave the basis whole."""
        if self._solves < self._last_removal + _SOLVES_BETWEEN_REMOVALS:
            return
        self._last_removal = self._solves
        _, basic = self._highs.getBasicVariables()  # The slack of row k is listed as -1 - k.
        lp_rows = 1 + np.arange(len(self._rows.anchors))
        is_old = self._row_last_active < self._solves - _CUT_AGE_LIMIT
        is_old &= np.isin(-1 - lp_rows, basic)
        is_old[: len(self._model.degrees.anchors)] = False
        self._highs.deleteRows(is_old.sum(), lp_rows[is_old])
        self._rows = self._rows.only(~is_old)
        self._row_last_active = self._row_last_active[~is_old]

        is_old = self._column_last_active[self._columns] < self._solves - _EDGE_AGE_LIMIT
        is_old[: self._model.city_count] = False
        is_old[basic[basic >= 0]] = False
        self._highs.deleteCols(is_old.sum(), np.flatnonzero(is_old))
        self._columns = self._columns[~is_old]

    def _run(self) -> tuple[np.ndarray, np.ndarray | None]:
        """Return the duals and the solution; or a dual ray and None, if the LP is infeasible."""
        highs = self._highs
        for options in _ATTEMPTS:
            for name, value in options.items():
                highs.setOptionValue(name, value)
            status = self._run_in_steps()
            if status == _Status.kOptimal:
                solution = highs.getSolution()
                values = np.zeros(len(self._model.costs))
                values[self._columns] = solution.col_value
                return np.array(solution.row_dual), values
            if status == _Status.kInfeasible:
                _, has_ray, ray = highs.getDualRay()
                if has_ray:
                    return _RAY_LENGTH * np.array(ray), None
            highs.clearSolver()  # The next attempt starts from scratch.
        raise Unsolved

    def _run_in_steps(self) -> highspy.HighsModelStatus:
        """Run HiGHS in several short calls, because a call cannot be interrupted."""
        for _ in range(_MOST_CALLS):
            if not self._keep_going():
                raise Unsolved
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + _SECONDS_PER_CALL)
            self._highs.run()
            status = self._highs.getModelStatus()
            if status not in (_Status.kIterationLimit, _Status.kTimeLimit):
                break
        return status

    def _costs(self, columns: np.ndarray) -> np.ndarray:
        """Scale the costs for HiGHS, and cap them. To lower a cost can only weaken a bound."""
        return np.minimum(self._model.costs[columns] * self._cost_scale, _LARGEST_COST)

    def _not_in_lp(self, wanted: np.ndarray) -> np.ndarray:
        wanted[self._columns] = False
        return np.flatnonzero(wanted)

    def _add_rows(self, rows: Constraints, upper_bound: float) -> None:
        count = len(rows.anchors)
        matrix = self._model.coefficients(rows, self._columns)
        self._highs.addRows(count, np.zeros(count), np.full(count, upper_bound), *_sparse(matrix))
        self._rows = self._rows.followed_by(rows)
        self._row_last_active = np.append(self._row_last_active, np.full(count, self._solves))

    def _add_columns(self, columns: np.ndarray) -> None:
        if not len(columns):
            return
        model = self._model
        prizes = np.where(columns < model.city_count, model.prizes[model.tails[columns]], 0)
        matrix = np.vstack([prizes * self._prize_scale, model.coefficients(self._rows, columns)])
        bounds = model.lower[columns], model.upper[columns]
        self._highs.addCols(len(columns), self._costs(columns), *bounds, *_sparse(matrix.T))
        self._columns = np.append(self._columns, columns)
        self._column_last_active[columns] = self._solves


def _scale(largest: float, to: int) -> float:
    """Return the power of two that brings `largest` just below `to`. It multiplies exactly."""
    _, exponent = math.frexp(largest)
    return math.ldexp(to, -exponent)


def _sparse(matrix: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """Convert a matrix to the compressed sparse rows that HiGHS takes."""
    rows, columns = np.nonzero(matrix)
    return len(rows), rows.searchsorted(np.arange(len(matrix))), columns, matrix[rows, columns]
