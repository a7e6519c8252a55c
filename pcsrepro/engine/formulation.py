"""Every instance as the one problem that the kernels know: a round trip without constraints.

An open route becomes a round trip whose last edge is free. The constraints become penalties, by the
big-M method: a missing edge, or a required city that is left out, costs M, which is more than any
feasible route costs. The instance's front is then the part of the kernels' front that costs less
than M.
"""

import math
from functools import cached_property

import numpy as np

from pcsrepro._display import listed
from pcsrepro._errors import notice
from pcsrepro.engine.archive import Archive
from pcsrepro.engine.arithmetic import Arithmetic, largest_total
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.route import CITY, Problem
from pcsrepro.model import Instance, Tour

_EDGES_SAMPLED = 1000


class Formulation:
    """The kernels' `problem` for an instance, and the way back from its tours to the instance's.

    Parameters
    ----------
    instance : Instance
        The instance to formulate.
    keep_symmetry : bool, default False
        Close an open route by adding dummy cities, so that a segment may still be reversed.
    for_proof : bool, default False
        Count in whole numbers wherever the data allow it. The solver must then see to the required
        cities itself, so that M takes no part in the cost of a feasible route.

    Attributes
    ----------
    costs, prizes : Arithmetic
        How the values of each objective are added up.
    required : list of int
        The cities that a tour must visit, in an order in which it may.
    big_m : float
        M, which is infinite if the instance has no constraint.
    edge_costs : numpy.ndarray
        The costs of `problem` without the penalties of the required cities.
    prize_slack : float
        Prizes that differ by no more than this count as equal in the archive.
    """

    def __init__(
        self, instance: Instance, keep_symmetry: bool = False, for_proof: bool = False
    ) -> None:
        self.instance = instance
        self._has_dummy = keep_symmetry and not instance.closed and instance.symmetric
        costs = self._costs_with_dummy() if self._has_dummy else self._costs_with_free_return()
        self.costs = Arithmetic("costs", instance.distances, costs, for_proof)
        self.required = [city - 1 for city in instance.required]
        if self._has_dummy:
            self.required += self._end_and_dummy(len(costs))

        on_offer = self._prizes_on_offer(len(costs))
        self.prizes = Arithmetic("prizes", instance.prizes[:, None], on_offer[:, None], for_proof)
        self.prizes.choose_grid(self.prizes.values.sum())
        prizes = self.prizes.values.flatten()
        self.prizes.round(prizes)
        self.prize_slack = 0.0 if for_proof else len(prizes) * self.prizes.grid

        self.big_m, largest_sum = self._big_m_and_largest_sum()
        self.costs.choose_grid(largest_sum)
        self.edge_costs = self._rounded_costs()
        distances = self.edge_costs if for_proof else self._with_required(self.edge_costs)
        for array in (distances, prizes, self.edge_costs):
            array.flags.writeable = False  # Numba would compile again for a writeable array.
        self.problem = Problem(distances, prizes, instance.depot - 1)

    @property
    def first_tour(self) -> list[int]:
        """The tour with which a run starts. It stays at the depot, unless cities are required."""
        return [self.problem.depot, *self.required]

    @property
    def symmetric(self) -> bool:
        """Whether the costs of `problem` are the same in both directions."""
        return self.instance.symmetric and (self.instance.closed or self._has_dummy)

    @property
    def has_shrunk_values(self) -> bool:
        """Whether any huge value is smaller here than in the instance."""
        return min(self.costs.huge, self.prizes.huge) < np.inf

    @cached_property
    def mean_edge_and_prize(self) -> tuple[float, float]:
        """The mean edge of a nearest-neighbour tour, and the mean prize; 0 where there is none."""
        city = self.instance.depot - 1
        edges = []
        barred = np.zeros(len(self.instance))  # It is infinite for the cities already visited.
        for _ in range(min(len(barred) - 1, _EDGES_SAMPLED)):
            barred[city] = np.inf
            onward = self.instance.distances[city] + barred
            city = int(onward.argmin() if onward.min() < np.inf else barred.argmin())
            if onward[city] < self.costs.huge:
                edges.append(onward[city])
        prizes = self.prizes.values.ravel() if self.prizes.values.any() else self.instance.prizes
        mean_edge = math.fsum(edges) / max(len(edges), 1)
        return mean_edge, prizes.sum() / max(np.count_nonzero(prizes), 1)

    def tours(self, archive: Archive) -> list[Tour]:
        """Return the archive's feasible routes, evaluated afresh with the instance's own numbers.

        If two costs, or two prizes, differ only by rounding, the other objective decides.
        """
        instance = self.instance
        distances = self.costs.scaled(instance.distances)
        prizes = self.prizes.scaled(instance.prizes)
        distances.flags.writeable = prizes.flags.writeable = False
        last_edges = np.full(len(instance), -1), np.zeros(len(instance))
        tours, prize_to_beat = [], -np.inf
        for visits in map(self._route, archive.tours_below(self.big_m)):
            cost, prize = _totals(distances, prizes, visits, instance.closed, last_edges)
            cost, prize = self.costs.reported(cost), self.prizes.reported(prize)
            if prize > prize_to_beat:
                prize_to_beat = prize * (1 + self.prizes.slack)
                names = instance.city_names
                tours.append(Tour(visits, cost, prize, names, instance, instance.closed))
        # Going down from the highest cost, each tour is compared with one that is sure to stay.
        kept = tours[-1:]
        for tour in reversed(tours[:-1]):
            if tour.cost * (1 + self.costs.slack) < kept[-1].cost:
                kept.append(tour)
        return kept[::-1]

    def scores(self, archive: Archive) -> np.ndarray:
        """Return a row of (cost, prize) for each feasible route of the archive."""
        is_scaled = self.has_shrunk_values or max(self.costs.scale, self.prizes.scale) > 1
        if self.big_m == math.inf and self.instance.end is None and not is_scaled:
            return archive.scores()
        return np.array([(tour.cost, tour.prize) for tour in self.tours(archive)], float)

    def search_prize(self, tour: Tour) -> float:
        """Return the prize of `tour` as the kernels count it."""
        return float(self.problem.prizes[np.array(tour.cities) - 1].sum())

    def check_front(self, tours: list[Tour], solver_tolerance: float) -> tuple[float, bool]:
        """Give notices of what a front may hide, and return `Arithmetic.tolerance` for it.

        The tolerance is the wider of the two objectives'.
        """
        first, last = tours[0], tours[-1]
        if last.cost >= self.costs.huge:
            notice(
                f"the most expensive routes use a leg of cost {self.costs.huge:g} or more; "
                "if that stands for a missing leg, write inf instead"
            )
        # No tour can beat a cost of 0, however the costs were rounded.
        least_cost = next((tour.cost for tour in tours if tour.cost), math.inf)
        on_cost, costs_suffice = self.costs.tolerance(least_cost, last.cost, solver_tolerance)
        on_prize, prizes_suffice = self.prizes.tolerance(first.prize, last.prize, solver_tolerance)
        if self.big_m < math.inf and self.instance.distances.max() == np.inf:
            self._warn_of_unvisited(tours)
        return max(on_cost, on_prize), costs_suffice and prizes_suffice

    def _warn_of_unvisited(self, tours: list[Tour]) -> None:
        unvisited = set((np.flatnonzero(self.prizes.values) + 1).tolist())
        for tour in reversed(tours):
            unvisited.difference_update(tour.cities)
            if not unvisited:
                return
        names = listed(self.instance.names_of(sorted(unvisited)))
        notice(f"no route of the front visits {names}; a route passes no city twice")

    def _costs_with_free_return(self) -> np.ndarray:
        """Let the arc back to the depot cost nothing, or as much as the arc to the end does."""
        instance, depot = self.instance, self.instance.depot - 1
        if instance.closed:
            return instance.distances
        costs = instance.distances.copy()
        costs[:, depot] = costs[:, instance.end - 1] if instance.end else 0
        if instance.end:  # A tour may list the end too, but only as its last city.
            costs[instance.end - 1] = np.inf
            costs[instance.end - 1, [depot, instance.end - 1]] = 0
        return costs

    def _costs_with_dummy(self) -> np.ndarray:
        """Add a required dummy city whose only edges, both free, go to the depot and to the end.

        If the route may stop anywhere, an end is added first, to which every edge is free.
        """
        instance = self.instance
        costs = np.pad(instance.distances, (0, 1 if instance.end else 2))
        end, dummy = self._end_and_dummy(len(costs))
        others = np.setdiff1d(np.arange(dummy), [instance.depot - 1, end])
        costs[dummy, others] = costs[others, dummy] = np.inf
        return costs

    def _end_and_dummy(self, city_count: int) -> list[int]:
        return [self.instance.end - 1 if self.instance.end else city_count - 2, city_count - 1]

    def _prizes_on_offer(self, city_count: int) -> np.ndarray:
        """Leave out the prizes that every route collects, and those that no route can."""
        instance = self.instance
        prizes = np.zeros(city_count)
        prizes[: len(instance)] = instance.prizes * instance.reachable
        prizes[self.required] = 0
        if instance.end:
            prizes[instance.end - 1] = 0
        return prizes

    def _big_m_and_largest_sum(self) -> tuple[float, float]:
        """Return M, and a bound on the cost of any tour with all its penalties."""
        most_feasible = largest_total(self.costs.values)
        if not self.required and self.costs.values.max() < np.inf:
            return math.inf, most_feasible
        # A power of two can be added and halved without rounding.
        _, exponent = math.frexp(1.001 * most_feasible or 1)
        big_m = math.ldexp(1, exponent)
        most_missing = (self.instance.distances.max(axis=1) == np.inf).sum() + 2  # 2 at the end
        return big_m, most_feasible + big_m * (most_missing + 2 * len(self.required))

    def _rounded_costs(self) -> np.ndarray:
        """Give the missing edges the cost M, and round the costs to their grid."""
        costs = self.costs.values
        if self.costs.grid or self.big_m < math.inf:
            if costs is self.instance.distances:  # A copy may take 800 MB, so make only one.
                costs = costs.copy()
            np.minimum(costs, self.big_m, out=costs)
            self.costs.round(costs)
        return costs

    def _with_required(self, costs: np.ndarray) -> np.ndarray:
        """Charge M at the depot for each required city, and refund it at that city.

        Half is charged on the way in and half on the way out, which keeps the costs symmetric.
        """
        if not self.required:
            return costs
        halves = np.zeros(len(costs))
        halves[self.required] = -self.big_m / 2
        halves[self.instance.depot - 1] = len(self.required) * self.big_m / 2
        charged = costs + halves
        charged += halves[:, None]
        return charged

    def _route(self, tour: np.ndarray) -> np.ndarray:
        """Return the instance's cities on one of the kernels' tours, from the depot to the last."""
        if self._has_dummy:
            if tour[1] == self.required[-1]:  # It leaves by the dummy, so it runs backwards.
                tour = np.roll(tour[::-1], 1)
            return tour[tour < len(self.instance)]
        end = self.instance.end
        if end and tour[-1] != end - 1:
            return np.append(tour, CITY(end - 1))
        return tour


@kernel
def _totals(
    distances: np.ndarray,
    prizes: np.ndarray,
    tour: np.ndarray,
    closed: bool,
    last_edges: tuple[np.ndarray, np.ndarray],
) -> tuple[float, float]:
    """Return the cost and the prize of a tour.

    `last_edges` caches the origin and the cost of the last edge into each city. The tours of a
    front share most of their edges, and a large matrix is slow to read.
    """
    origins, edge_costs = last_edges
    cost = prize = 0.0
    for position, city in enumerate(tour):
        origin = tour[position - 1]
        if origins[city] != origin:
            origins[city], edge_costs[city] = origin, distances[origin, city]
        if position > 0 or closed:
            cost += edge_costs[city]
        prize += prizes[city]
    return cost, prize
