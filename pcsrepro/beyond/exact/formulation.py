"""The instance as a proof needs it, and what a proof of that says about the instance's front."""

import numpy as np

from pcsrepro.beyond.exact.arithmetic import WholeArithmetic
from pcsrepro.beyond.symmetric_routes import SymmetricFormulation
from pcsrepro.engine.method import Claims
from pcsrepro.model import Instance, Tour

Ranges = tuple[tuple[float, float], ...]


class ProofFormulation(SymmetricFormulation):
    """A formulation in whole numbers, in which M takes no part in the cost of a feasible route.

    The solver must therefore see to the required cities itself.
    """

    costs: WholeArithmetic
    prizes: WholeArithmetic

    def __init__(self, instance: Instance, may_add_dummy: bool = True) -> None:
        super().__init__(instance, WholeArithmetic, may_add_dummy)
        self.prize_slack = 0.0

    def claims(self, tours: list[Tour], ranges: Ranges, solver_tolerance: float) -> Claims:
        """Return the entries of a saved front that say how much of it is proven, and how finely.

        `ranges` are the proven ranges of prize in the kernels' numbers, and `solver_tolerance` is
        the tolerance to which those numbers were compared.
        """
        tolerance, is_precise_enough = self._tolerance(tours, solver_tolerance)
        proven = self._in_instance_prizes(tours, ranges) if is_precise_enough else ()
        is_whole_front = proven == ((tours[0].prize, tours[-1].prize),)
        claims: Claims = {"status": "exact" if is_whole_front else None, "proven": proven}
        if tolerance:
            rounded_up = float(f"{1.06 * tolerance:.1e}")
            claims["proof_tolerance"] = min(rounded_up, 1.0)
        return claims

    def _tolerance(self, tours: list[Tour], solver_tolerance: float) -> tuple[float, bool]:
        """Return the share by which a total may be wrong, and whether the front counts as exact."""
        tolerance, is_precise_enough = 0.0, True
        for arithmetic, least, most in self.extents(tours):
            share, lost = arithmetic.error(least, most)
            least_margin = len(arithmetic.values) * solver_tolerance
            if most >= arithmetic.huge and arithmetic.margin <= least_margin:
                if not lost:  # Otherwise `check_front` gives a notice.
                    arithmetic.warn(f"of {arithmetic.huge:g} and more", most)
                share, is_precise_enough = 1.0, False
            elif lost:
                is_precise_enough = False
            tolerance = max(tolerance, share + solver_tolerance)
        return tolerance, is_precise_enough

    def _in_instance_prizes(self, tours: list[Tour], ranges: Ranges) -> Ranges:
        """Convert ranges of prize from the kernels' numbers, and leave out the infeasible ones."""
        totals = np.array([self.problem.prizes[np.array(tour.cities) - 1].sum() for tour in tours])

        def instance_prize(total: float) -> float:
            return tours[abs(totals - total).argmin()].prize

        feasible = [(low, high) for low, high in ranges if low <= totals[-1]]
        return tuple((instance_prize(low), instance_prize(high)) for low, high in feasible)

    def _archive_has_true_totals(self) -> bool:
        is_scaled = max(self.costs.scale, self.prizes.scale) > 1
        return super()._archive_has_true_totals() and not is_scaled

    def _with_required(self, costs: np.ndarray) -> np.ndarray:
        return costs
