"""An open route as a round trip whose costs stay symmetric, for pcs+ and branch-and-cut.

The free return that the paper's methods use makes the costs asymmetric. With a dummy city in its
place, a segment may still be reversed, and the integer programme needs half as many columns.
"""

import numpy as np

from pcsrepro.engine.arithmetic import Arithmetic
from pcsrepro.engine.formulation import Formulation
from pcsrepro.model import Instance


class SymmetricFormulation(Formulation):
    """A `Formulation` that closes an open route with a dummy city, if its costs are symmetric.

    Attributes
    ----------
    symmetric : bool
        Whether the costs of `problem` are the same in both directions.
    """

    def __init__(
        self,
        instance: Instance,
        arithmetic: type[Arithmetic] = Arithmetic,
        may_add_dummy: bool = True,
    ) -> None:
        self._has_dummy = may_add_dummy and not instance.closed and instance.symmetric
        self.symmetric = instance.symmetric and (instance.closed or self._has_dummy)
        super().__init__(instance, arithmetic)

    def _as_round_trip(self) -> tuple[np.ndarray, list[int]]:
        """Add a required dummy city whose only edges, both free, go to the depot and to the end.

        If the route may stop anywhere, an end is added first, to which every edge is free.
        """
        if not self._has_dummy:
            return super()._as_round_trip()
        instance = self.instance
        costs = np.pad(instance.distances, (0, 1 if instance.end else 2))
        dummy = len(costs) - 1
        end = instance.end - 1 if instance.end else dummy - 1
        others = np.setdiff1d(np.arange(dummy), [instance.depot - 1, end])
        costs[dummy, others] = costs[others, dummy] = np.inf
        return costs, [*(city - 1 for city in instance.required), end, dummy]

    def _route(self, tour: np.ndarray) -> np.ndarray:
        if not self._has_dummy:
            return super()._route(tour)
        if tour[1] == self.required[-1]:  # It leaves by the dummy, so it runs backwards.
            tour = np.roll(tour[::-1], 1)
        return tour[tour < len(self.instance)]
