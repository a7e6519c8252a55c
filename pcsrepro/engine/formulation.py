"""Every instance as the one problem that the kernels know: a round trip without constraints.

An open route becomes a round trip whose last edge is free. The constraints become penalties, by the
big-M method: a missing edge, or a required city that is left out, costs M, which is more than any
feasible route costs. The instance's front is then the part of the kernels' front that costs less
than M.
"""

import math
from functools import cached_property

import numpy as np

from pcsrepro.common.display import listed
from pcsrepro.common.errors import notice
from pcsrepro.engine.archive import Archive
from pcsrepro.engine.arithmetic import Arithmetic, largest_total
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.route import CITY, Problem
from pcsrepro.model import Instance, Tour

_EDGES_SAMPLED = 1000


class Formulation:
    """The kernels' `problem` for an instance, and the way back from its tours to the instance's.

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

    def __init__(self, instance: Instance, arithmetic: type[Arithmetic] = Arithmetic) -> None:
        self.instance = instance
        costs, self.required = self._as_round_trip()
        self.costs = arithmetic("costs", instance.distances, costs)

        on_offer = self._prizes_on_offer(len(costs))
        self.prizes = arithmetic("prizes", instance.prizes[:, None], on_offer[:, None])
        self.prizes.choose_grid(self.prizes.values.sum())
        prizes = self.prizes.values.flatten()
        self.prizes.round(prizes)
        self.prize_slack = len(prizes) * self.prizes.grid

        self.big_m, largest_sum = self._big_m_and_largest_sum()
        self.costs.choose_grid(largest_sum)
        self.edge_costs = self._rounded_costs()
        distances = self._with_required(self.edge_costs)
        for array in (distances, prizes, self.edge_costs):
            array.flags.writeable = False  # Numba would compile again for a writeable array.
        self.problem = Problem(distances, prizes, instance.depot - 1)

    @property
    def first_tour(self) -> list[int]:
        """The tour with which a run starts. It stays at the depot, unless cities are required."""
        return [self.problem.depot, *self.required]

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
        distances, prizes = self.costs.summands, self.prizes.summands.ravel()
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
        if self._archive_has_true_totals():
            return archive.scores()
        return np.array([(tour.cost, tour.prize) for tour in self.tours(archive)], float)

    @property
    def has_shrunk_values(self) -> bool:
        """Whether any huge value is smaller here than in the instance."""
        return min(self.costs.huge, self.prizes.huge) < np.inf

    def extents(self, tours: list[Tour]) -> list[tuple[Arithmetic, float, float]]:
        """Return each objective's arithmetic, with the two totals that its `error` takes."""
        # No tour can beat a cost of 0, however the costs were rounded.
        least_cost = next((tour.cost for tour in tours if tour.cost), math.inf)
        first, last = tours[0], tours[-1]
        return [(self.costs, least_cost, last.cost), (self.prizes, first.prize, last.prize)]

    def check_front(self, tours: list[Tour]) -> None:
        """Give notices of what a front may hide."""
        if tours[-1].cost >= self.costs.huge:
            notice(
                f"the most expensive routes use a leg of cost {self.costs.huge:g} or more; "
                "if that stands for a missing leg, write inf instead"
            )
        for arithmetic, least, most in self.extents(tours):
            _, lost = arithmetic.error(least, most)
            if lost:
                arithmetic.warn(lost, most)
        if self.big_m < math.inf and self.instance.distances.max() == np.inf:
            self._warn_of_unvisited(tours)

    def _archive_has_true_totals(self) -> bool:
        return self.big_m == math.inf and self.instance.end is None and not self.has_shrunk_values

    def _warn_of_unvisited(self, tours: list[Tour]) -> None:
        unvisited = set((np.flatnonzero(self.prizes.values) + 1).tolist())
        for tour in reversed(tours):
            unvisited.difference_update(tour.cities)
            if not unvisited:
                return
        names = listed(self.instance.names_of(sorted(unvisited)))
        notice(f"no route of the front visits {names}; a route passes no city twice")

    def _as_round_trip(self) -> tuple[np.ndarray, list[int]]:
        """Return the costs of the round trip, and the cities that it must visit."""
        return self._costs_with_free_return(), [city - 1 for city in self.instance.required]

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
