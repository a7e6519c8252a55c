"""The model's linear relaxation on HiGHS, which holds only the legs and cuts of recent use."""

import math
from collections.abc import Callable

import highspy
import numpy as np

from pcsrepro.beyond.exact.blossoms import violated_blossoms
from pcsrepro.beyond.exact.model import Bound, Model, Rows
from pcsrepro.beyond.exact.subtours import violated_cuts

_Status = highspy.HighsModelStatus
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",  # it would spoil the warm starts
    "simplex_iteration_limit": 2000,  # of one call, so that the budget is looked at often
}
# Each attempt at an LP has a perturbation of the costs and a scaling strategy. Perturbing ends a
# stall, but is slow to undo. HiGHS's own scaling (2) can fail on prizes of very different sizes.
_ATTEMPTS = (0.0, 2), (1.0, 2), (1.0, 0)
_SECONDS_A_CALL, _CALLS = 1.0, 10  # an LP that needs more calls than this has stalled
_IDLE_CUT, _IDLE_LEG = 15, 100  # solves in which it plays no part, after which it is dropped
_SOLVES_BETWEEN_DROPS = 10
_LEGS_AT_A_TIME = 30
_FAR = 2.0**100
_LARGEST_COST = 2**12


class Unsettled(Exception):
    """The time is up, or HiGHS has no usable answer. What was asked stays open."""


class Relaxation:
    def __init__(self, model: Model, keep_going: Callable[[], bool]) -> None:
        self._model, self._keep_going, self._highs = model, keep_going, highspy.Highs()
        for option in _OPTIONS.items():
            self._highs.setOptionValue(*option)
        # HiGHS's tolerances are absolute, so it gets numbers of the size that they are made for.
        self._cost_scale = _scale(model.costs.max(), to=_LARGEST_COST)
        self._prize_scale = _scale(model.prizes.max(), to=2**8)
        self._solves = self._last_drop = 0
        self._rows = model.degrees.only(np.arange(0))
        self._columns = np.zeros(0, np.int64)  # of the model, in HiGHS's order
        self._row_used = np.zeros(0, np.int64)  # the last solve in which each played a part
        self._column_used = np.zeros(len(model.costs), np.int64)
        self._highs.addRow(0, np.inf, 0, [], [])  # the quota
        self._add_rows(model.degrees, most=0)
        self._add_columns(np.arange(model.city_count))

    def solve(
        self, quota: float, ceiling: float, lower: np.ndarray, upper: np.ndarray
    ) -> tuple[Bound, np.ndarray | None]:
        """A bound that holds for all legs, and the best values with those at hand, if any fit."""
        self._solves += 1
        self._add_columns(self._absent(lower > 0))
        held = self._columns
        # Costs far above the ceiling must not hide the differences between those below it.
        scale = _scale(min(self._model.costs.max(), 1024 * ceiling), to=_LARGEST_COST)
        if ceiling > 0 and scale != self._cost_scale:
            self._cost_scale = scale
            self._highs.changeColsCost(len(held), np.arange(len(held)), self._costs(held))
        self._highs.changeColsBounds(len(held), np.arange(len(held)), lower[held], upper[held])
        self._highs.changeRowBounds(0, quota * self._prize_scale, np.inf)
        duals, values = self._run()
        duals[0] *= self._prize_scale
        self._row_used[duals[1:] != 0] = self._solves
        if values is not None:
            self._column_used[values > 0] = self._solves
        bound = self._model.safe_bound(self._rows, duals / self._cost_scale, lower, upper)
        if not math.isfinite(bound.intercept):
            raise Unsettled
        return bound, values

    def add_legs(self, bound: Bound, upper: np.ndarray) -> bool:
        """Pricing: take in the legs whose absence weakens `bound` most. Returns whether any do."""
        legs = self._absent((bound.reduced_costs < -2 * bound.rounding) & (upper > 0))
        self._add_columns(legs[bound.reduced_costs[legs].argsort(kind="stable")[:_LEGS_AT_A_TIME]])
        return len(legs) > 0

    def add_cuts(self, values: np.ndarray) -> bool:
        """Separation: take in cuts that `values` violate. Returns whether there are any."""
        model = self._model
        legs = model.legs_in_use(values)
        legs = legs + legs.T
        cuts = Rows.plain(*violated_cuts(values[: model.city_count], legs, model.depot))
        if not len(cuts.anchors):
            cuts = Rows.blossoms(*violated_blossoms(legs, model.depot), model.depot)
        if len(cuts.anchors):
            self._add_rows(cuts, most=np.inf)
        return len(cuts.anchors) > 0

    def drop_idle(self) -> None:
        """Keep the LP small, but leave its basis whole for the next warm start."""
        if self._solves < self._last_drop + _SOLVES_BETWEEN_DROPS:
            return
        self._last_drop, model = self._solves, self._model
        _, basic = self._highs.getBasicVariables()  # row k is listed as -1 - k; the quota is row 0
        idle = self._row_used < self._solves - _IDLE_CUT
        idle &= np.isin(-2 - np.arange(len(idle)), basic)
        idle[: len(model.degrees.anchors)] = False
        self._highs.deleteRows(idle.sum(), 1 + np.flatnonzero(idle))
        self._rows = self._rows.only(~idle)
        self._row_used = self._row_used[~idle]

        idle = self._column_used[self._columns] < self._solves - _IDLE_LEG
        idle[: model.city_count] = idle[basic[basic >= 0]] = False
        self._highs.deleteCols(idle.sum(), np.flatnonzero(idle))
        self._columns = self._columns[~idle]

    def _run(self) -> tuple[np.ndarray, np.ndarray | None]:
        highs = self._highs
        for perturbation, scaling in _ATTEMPTS:
            highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", perturbation)
            highs.setOptionValue("simplex_scale_strategy", scaling)
            status = self._run_in_steps()
            if status == _Status.kOptimal:
                solution, values = highs.getSolution(), np.zeros(len(self._model.costs))
                values[self._columns] = solution.col_value
                return np.array(solution.row_dual), values
            if status == _Status.kInfeasible:
                _, has_ray, ray = highs.getDualRay()
                if has_ray:  # far enough along it, the bound passes the cost of any tour
                    return _FAR * np.array(ray), None
            highs.clearSolver()  # once more, from scratch
        raise Unsettled

    def _run_in_steps(self) -> highspy.HighsModelStatus:
        """HiGHS cannot be interrupted, so each call is limited, and the next goes on from there."""
        for _ in range(_CALLS):
            if not self._keep_going():
                raise Unsettled
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + _SECONDS_A_CALL)
            self._highs.run()
            status = self._highs.getModelStatus()
            if status not in (_Status.kIterationLimit, _Status.kTimeLimit):
                break
        return status

    def _costs(self, columns: np.ndarray) -> np.ndarray:
        """As HiGHS sees them. To lower a cost can only weaken a bound."""
        return np.minimum(self._model.costs[columns] * self._cost_scale, _LARGEST_COST)

    def _absent(self, wanted: np.ndarray) -> np.ndarray:
        wanted[self._columns] = False
        return np.flatnonzero(wanted)

    def _add_rows(self, rows: Rows, most: float) -> None:
        count, matrix = len(rows.anchors), self._model.coefficients(rows, self._columns)
        self._highs.addRows(count, np.zeros(count), np.full(count, most), *_sparse(matrix))
        self._rows = Rows(*map(np.concatenate, zip(self._rows, rows, strict=True)))
        self._row_used = np.append(self._row_used, np.full(count, self._solves))

    def _add_columns(self, columns: np.ndarray) -> None:
        if not len(columns):
            return
        model = self._model
        prizes = np.where(columns < model.city_count, model.prizes[model.tails[columns]], 0)
        matrix = np.vstack([prizes * self._prize_scale, model.coefficients(self._rows, columns)])
        limits = model.lower[columns], model.upper[columns]
        self._highs.addCols(len(columns), self._costs(columns), *limits, *_sparse(matrix.T))
        self._columns = np.append(self._columns, columns)
        self._column_used[columns] = self._solves


def _scale(largest: float, to: int) -> float:
    """A power of two, by which one can multiply without rounding."""
    return math.ldexp(to, -math.frexp(largest)[1])


def _sparse(matrix: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    """Its rows, compressed as HiGHS takes them."""
    rows, columns = np.nonzero(matrix)
    return len(rows), rows.searchsorted(np.arange(len(matrix))), columns, matrix[rows, columns]
