"""The paper's integer programme (eqs. 1–7), and the lower bound that any duals of it prove.

A column is the variable y of a city, or the variable x of an edge, and the cities come first. With
symmetric costs, the two arcs between two cities share one column, and an edge at the depot may be
used twice.

The first row is the ε-constraint on the prize (eq. 7). Every other row has the form

    x(arcs that leave S) - x(teeth) >= demand × y(anchor),

for a set of cities S and one city, the anchor. There are three kinds:

- a degree constraint (eq. 1 or 2), where S is one city or all but one. It holds with equality.
- a generalised subtour elimination constraint, where S is any set without the depot, and the anchor
  is in S. Fischetti, Salazar González and Toth (1998) use these for the Orienteering Problem.
- a blossom (2-matching) inequality, where S is the handle. Only these have teeth, or a demand that
  is not 1.
"""

import sys
from typing import Any, NamedTuple

import numpy as np

from pcsrepro.beyond.symmetric_routes import SymmetricFormulation
from pcsrepro.engine.compiler import kernel

NO_TOOTH = -1
_ROUNDOFF = sys.float_info.epsilon


class Constraints(NamedTuple):
    """Rows of the form above. Each array has one entry, or one row, for each constraint."""

    sets: np.ndarray  # S, as a boolean for each city
    anchors: np.ndarray
    teeth: np.ndarray  # for each city, the other end of its tooth, or NO_TOOTH
    demands: np.ndarray

    @classmethod
    def connectivity(cls, sets: np.ndarray, anchors: np.ndarray) -> "Constraints":
        """Make degree constraints or subtour elimination constraints."""
        return cls(sets, anchors, np.full(sets.shape, NO_TOOTH), np.ones(len(sets)))

    @classmethod
    def blossoms(cls, handles: np.ndarray, teeth: np.ndarray, depot: int) -> "Constraints":
        """Make blossom inequalities. The depot's y is always 1, so it carries their constant."""
        tooth_counts = (teeth != NO_TOOTH).sum(axis=1)
        return cls(handles, np.full(len(teeth), depot), teeth, (1 - tooth_counts) / 2)

    def only(self, kept: np.ndarray) -> "Constraints":
        """Select some of the constraints."""
        return Constraints(*(array[kept] for array in self))

    def followed_by(self, others: "Constraints") -> "Constraints":
        """Join two lists of constraints."""
        return Constraints(*map(np.concatenate, zip(self, others, strict=True)))


class DualBound(NamedTuple):
    """A lower bound on the cost of a tour with a prize of at least ε, as a linear function of ε.

    The bound assumes that each column takes whichever of its allowed values is the cheaper. For
    each column that does not, a tour costs more by the size of that column's reduced cost.
    """

    intercept: float
    slope: float  # the dual of the ε-constraint
    reduced_costs: np.ndarray
    rounding: float  # what has been taken off each reduced cost, to be safe

    def at(self, epsilon: Any) -> Any:
        """Return the bound for one value of ε, or for an array of them."""
        return self.intercept + self.slope * epsilon


class Model:
    """The columns of the integer programme, and its degree constraints.

    Each of `tails`, `heads`, `costs`, `lower` and `upper` has an entry for each column. The column
    of a city has that city as both its tail and its head.
    """

    def __init__(self, formulation: SymmetricFormulation) -> None:
        distances = formulation.edge_costs
        _, self.prizes, self.depot = formulation.problem
        self.symmetric = formulation.symmetric
        self.city_count = len(distances)
        cities = np.arange(self.city_count)
        singletons = np.eye(self.city_count, dtype=bool)
        exists = ~singletons & (distances < formulation.big_m)
        has_column = np.triu(exists) if self.symmetric else exists
        self.tails, self.heads = (np.append(cities, ends) for ends in np.nonzero(has_column))
        self.is_city = self.tails == self.heads
        self.costs = np.append(np.zeros(self.city_count), distances[has_column])  # eq. 6

        self.lower = np.zeros(len(self.costs), np.int8)
        self.lower[[self.depot, *formulation.required]] = 1  # eq. 3
        if formulation.instance.end:
            self.lower[formulation.instance.end - 1] = 1
        self.upper = np.ones(len(self.costs), np.int8)
        if self.symmetric:
            self.upper[(self.tails == self.depot) != (self.heads == self.depot)] = 2

        # An undirected edge also counts when it enters S, so the rest of the row is doubled.
        self._crossings = 2.0 if self.symmetric else 1.0
        self.degrees = Constraints.connectivity(singletons, cities)
        if not self.symmetric:
            self.degrees = self.degrees.followed_by(Constraints.connectivity(~singletons, cities))
        self._paths = _shortest_paths(np.where(exists, distances, np.inf))

    def least_costs(self, via: int) -> np.ndarray:
        """Bound, for each column, the cost of any tour that has both it and the city `via`."""
        paths, depot, tails, heads = self._paths, self.depot, self.tails, self.heads
        via_first = paths[depot, via] + paths[via, tails] + paths[heads, depot]
        via_last = paths[depot, tails] + paths[heads, via] + paths[via, depot]
        return self.costs + np.minimum(via_first, via_last)

    def coefficients(self, rows: Constraints, columns: np.ndarray) -> np.ndarray:
        """Return the matrix of these rows and columns, with every term on the left of ">= 0"."""
        tails, heads = self.tails[columns], self.heads[columns]
        starts_inside, ends_inside = rows.sets[:, tails], rows.sets[:, heads]
        crosses = starts_inside != ends_inside if self.symmetric else starts_inside & ~ends_inside
        is_tooth = (rows.teeth[:, tails] == heads) | (rows.teeth[:, heads] == tails)
        demanded = rows.demands[:, None] * (rows.anchors[:, None] == columns)
        return crosses - self._crossings * (is_tooth + demanded)

    def safe_bound(
        self, rows: Constraints, duals: np.ndarray, lower: np.ndarray, upper: np.ndarray
    ) -> DualBound:
        """Compute a bound by weak duality, over all columns and with allowance for rounding.

        `duals` has the dual of the ε-constraint, and then those of `rows`. The bound holds whatever
        they are, so an error of the LP solver can only weaken it (Neumaier and Shcherbina, 2004).
        """
        duals = np.array(duals)
        # The dual of an inequality must not be negative.
        slope = max(duals[0], 0.0)
        first_cut = 1 + len(self.degrees.anchors)
        duals[first_cut:] = np.maximum(duals[first_cut:], 0)
        # A column's reduced cost is its cost, less the sum of the duals times its coefficients.
        dual_sums = np.zeros((self.city_count, self.city_count))
        _add_dual_sums(rows, duals[1:], self._crossings, dual_sums)
        city_dual_sums = dual_sums.diagonal() + slope * self.prizes
        if self.symmetric:
            dual_sums = dual_sums + dual_sums.T
        reduced_costs = self.costs - dual_sums[self.tails, self.heads]
        reduced_costs[: self.city_count] = -city_dual_sums

        # A sum of k terms is wrong by less than k × the roundoff × the sum of their magnitudes.
        largest_coefficients = 3 + 2 * np.abs(rows.demands)
        magnitude = (np.abs(duals[1:]) * largest_coefficients).sum() + slope * self.prizes.max()
        rounding = (2 * len(duals) + 4) * _ROUNDOFF * magnitude
        reduced_costs -= rounding + 2 * _ROUNDOFF * self.costs
        terms = reduced_costs * np.where(reduced_costs > 0, lower, upper)
        magnitude = np.abs(terms).sum() + slope * self.prizes.sum()
        error = (np.count_nonzero(terms) + 8) * _ROUNDOFF * magnitude
        return DualBound(terms.sum() - error, slope, reduced_costs, rounding)

    def support_graph(self, values: np.ndarray) -> np.ndarray:
        """Return the values of the edges' columns, as a matrix indexed by tail and head."""
        graph = np.zeros((self.city_count, self.city_count))
        used = self.city_count + np.flatnonzero(values[self.city_count :])
        graph[self.tails[used], self.heads[used]] = values[used]
        return graph

    def tour(self, values: np.ndarray) -> list[int] | None:
        """Return the tour that an integer solution describes, or None if it describes none."""
        unused = self.support_graph(values)
        if self.symmetric:
            unused += unused.T
        tour = [self.depot]
        while unused[tour[-1]].any():
            city, following = tour[-1], int(unused[tour[-1]].argmax())
            tour.append(following)
            unused[city, following] -= 1
            if self.symmetric:
                unused[following, city] -= 1
        is_cycle = tour[-1] == self.depot and len(set(tour)) == len(tour) - 1
        return tour[:-1] if is_cycle and not unused.any() else None


def _shortest_paths(costs: np.ndarray) -> np.ndarray:
    """Run the Floyd–Warshall algorithm in place. SciPy's would take a cost of 0 for no edge."""
    np.fill_diagonal(costs, 0)
    for via in range(len(costs)):
        np.minimum(costs, costs[:, [via]] + costs[via], out=costs)
    return costs


@kernel
def _add_dual_sums(
    rows: Constraints, duals: np.ndarray, crossings: float, dual_sums: np.ndarray
) -> None:
    """Add up the duals times the coefficients, for each arc and, on the diagonal, for each city."""
    for row, dual in enumerate(duals):
        if dual == 0:
            continue
        inside, anchor = rows.sets[row], rows.anchors[row]
        for tail in range(len(inside)):
            if inside[tail]:
                for head in range(len(inside)):
                    dual_sums[tail, head] += 0.0 if inside[head] else dual
                tooth_end = rows.teeth[row, tail]
                if tooth_end != NO_TOOTH:
                    dual_sums[tail, tooth_end] -= dual
                    dual_sums[tooth_end, tail] -= dual
        dual_sums[anchor, anchor] -= crossings * rows.demands[row] * dual
