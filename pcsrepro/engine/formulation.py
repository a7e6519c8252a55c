"""Every instance as the one problem that the kernels know: a round trip on which all is allowed.

An open route becomes a round trip with a free way home. What is not allowed becomes dear: a
missing leg, or a required city left out, costs a penalty that is more than any true route. The
true front is then the part of the kernels' front that costs less than the penalty.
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

_LEGS_SAMPLED = 1000


class Formulation:
    """The kernels' `problem` for an instance, and the way back from its tours.

    :param keep_symmetry: close an open route by adding cities, so that a stretch may be reversed.
    :param for_proof: count in whole numbers wherever the data allow it, and leave it to the solver
        to visit the required cities, so that no penalty takes part in the cost of a true route.
    :ivar required: the cities that a tour must visit, in an order that it may.
    :ivar reordering_costs: those of `problem` without the required cities' part.
    :ivar prize_slack: prizes that differ by no more than this count as equal in the archive.
    """

    def __init__(
        self, instance: Instance, keep_symmetry: bool = False, for_proof: bool = False
    ) -> None:
        self.instance = instance
        self._linked = keep_symmetry and not instance.closed and instance.symmetric
        costs = self._with_link() if self._linked else self._with_way_home()
        self.costs = Arithmetic("costs", instance.distances, costs, for_proof)
        costs = self.costs.values
        self.required = [city - 1 for city in instance.required]
        if self._linked:
            self.required += self._end_and_link(len(costs))

        # A prize that every route collects, or that none can, takes no part in the search.
        on_offer = np.zeros(len(costs))
        on_offer[: len(instance)] = instance.prizes * instance.reachable
        on_offer[self.required + ([instance.end - 1] if instance.end else [])] = 0
        self.prizes = Arithmetic("prizes", instance.prizes[:, None], on_offer[:, None], for_proof)
        self.prizes.choose_grid(self.prizes.values.sum())
        self.prizes.round(prizes := self.prizes.values.flatten())
        self.prize_slack = 0.0 if for_proof else len(prizes) * self.prizes.grid

        self.penalty, largest_sum = math.inf, largest_total(costs)
        if self.required or costs.max() == np.inf:
            self.penalty = math.ldexp(1, math.frexp(1.001 * largest_sum or 1)[1])
            most_missing = (instance.distances.max(axis=1) == np.inf).sum() + 2  # 2 for the end
            largest_sum += self.penalty * (most_missing + 2 * len(self.required))
        self.costs.choose_grid(largest_sum)
        if self.costs.grid or self.penalty < math.inf:
            costs = costs.copy() if costs is instance.distances else costs  # a copy may be 800 MB
            self.costs.round(np.minimum(costs, self.penalty, out=costs))
        self.reordering_costs = costs
        distances = costs if for_proof else self._with_required(costs)
        for array in (distances, prizes, costs):
            array.flags.writeable = False  # one type, so that the kernels compile once
        self.problem = Problem(distances, prizes, instance.depot - 1)

    @property
    def symmetric(self) -> bool:
        return self.instance.symmetric and (self.instance.closed or self._linked)

    @property
    def shrunk(self) -> bool:
        """Whether any huge value is smaller here than in the instance."""
        return min(self.costs.huge, self.prizes.huge) < np.inf

    @cached_property
    def typical_step(self) -> tuple[float, float]:
        """What one more city costs and earns: the mean leg of a nearest-neighbour tour, and the
        mean prize. Either is 0 where there is none."""
        city, legs = self.instance.depot - 1, []
        barred = np.zeros(len(self.instance))
        for _ in range(min(len(barred) - 1, _LEGS_SAMPLED)):
            barred[city] = np.inf
            onward = self.instance.distances[city] + barred
            city = int(onward.argmin() if onward.min() < np.inf else barred.argmin())
            if onward[city] < self.costs.huge:
                legs.append(onward[city])
        prizes = self.prizes.values.ravel() if self.prizes.values.any() else self.instance.prizes
        return math.fsum(legs) / (len(legs) or 1), prizes.sum() / (np.count_nonzero(prizes) or 1)

    def tours(self, archive: Archive) -> list[Tour]:
        """The archive's true routes, evaluated afresh with the instance's own numbers. Of two whose
        costs or prizes differ only by rounding, the other objective decides."""
        instance, tours = self.instance, []
        distances, prizes = (
            self.costs.scaled(instance.distances),
            self.prizes.scaled(instance.prizes),
        )
        distances.flags.writeable = prizes.flags.writeable = False
        known = np.full(len(instance), -1), np.zeros(len(instance))
        to_beat = -np.inf
        for visits in map(self._route, archive.tours_below(self.penalty)):
            cost, prize = _totals(distances, prizes, visits, instance.closed, known)
            cost, prize = self.costs.reported(cost), self.prizes.reported(prize)
            if prize > to_beat:
                to_beat = prize * (1 + self.prizes.slack)
                names = instance.city_names
                tours.append(Tour(visits, cost, prize, names, instance, instance.closed))
        # From the dearest down, so that a tour is compared with one that stays.
        kept = tours[-1:]
        for tour in reversed(tours[:-1]):
            if tour.cost * (1 + self.costs.slack) < kept[-1].cost:
                kept.append(tour)
        return kept[::-1]

    def scores(self, archive: Archive) -> np.ndarray:
        """A row of (cost, prize) for each true route of the archive."""
        is_scaled = self.shrunk or max(self.costs.scale, self.prizes.scale) > 1
        if self.penalty == math.inf and self.instance.end is None and not is_scaled:
            return archive.scores()
        return np.array([(tour.cost, tour.prize) for tour in self.tours(archive)], float)

    def search_prize(self, tour: Tour) -> float:
        """The prize of `tour` as the kernels count it."""
        return float(self.problem.prizes[np.array(tour.cities) - 1].sum())

    def check_front(self, tours: list[Tour], of_solver: float) -> tuple[float, bool]:
        """Tell of what a front hides. Returns what `Arithmetic.tolerance` does, for both
        objectives together."""
        instance = self.instance
        if tours[-1].cost >= self.costs.huge:
            notice(
                f"the dearest routes use a leg of cost {self.costs.huge:g} or more; "
                "if that stands for a missing leg, write inf instead"
            )
        least_cost = next((tour.cost for tour in tours if tour.cost), math.inf)  # none beats 0
        on_cost, costs_do = self.costs.tolerance(least_cost, tours[-1].cost, of_solver)
        on_prize, prizes_do = self.prizes.tolerance(tours[0].prize, tours[-1].prize, of_solver)
        if self.penalty < math.inf and instance.distances.max() == np.inf:
            unvisited = set((np.flatnonzero(self.prizes.values) + 1).tolist())
            for tour in reversed(tours):
                unvisited.difference_update(tour.cities if unvisited else ())
            if unvisited:
                names = listed(instance.names_of(sorted(unvisited)))
                notice(f"no route of the front visits {names}; a route passes no city twice")
        return max(on_cost, on_prize), costs_do and prizes_do

    def _with_way_home(self) -> np.ndarray:
        """The leg back to the depot costs nothing, or what the leg to the end does."""
        instance, depot = self.instance, self.instance.depot - 1
        if instance.closed:
            return instance.distances
        costs = instance.distances.copy()
        costs[:, depot] = costs[:, instance.end - 1] if instance.end else 0
        if instance.end:  # a tour may list the end too, but only as its last city
            costs[instance.end - 1] = np.inf
            costs[instance.end - 1, [depot, instance.end - 1]] = 0
        return costs

    def _with_link(self) -> np.ndarray:
        """Add a required city whose only legs, both free, go to the depot and to the end. Where
        there is no end, add one first, to which every leg is free."""
        instance = self.instance
        costs = np.pad(instance.distances, (0, 1 if instance.end else 2))
        end, link = self._end_and_link(len(costs))
        closed_off = np.setdiff1d(np.arange(link), [instance.depot - 1, end])
        costs[link, closed_off] = costs[closed_off, link] = np.inf
        return costs

    def _end_and_link(self, count: int) -> list[int]:
        return [self.instance.end - 1 if self.instance.end else count - 2, count - 1]

    def _with_required(self, costs: np.ndarray) -> np.ndarray:
        """Every tour pays at the depot a penalty for each required city, and gets it back there:
        half on the way in and half on the way out, which keeps the costs symmetric."""
        if not self.required:
            return costs
        halves = np.zeros(len(costs))
        halves[self.required] = -self.penalty / 2
        halves[self.instance.depot - 1] = len(self.required) * self.penalty / 2
        charged = costs + halves
        charged += halves[:, None]
        return charged

    def _route(self, tour: np.ndarray) -> np.ndarray:
        """The instance's cities on one of the kernels' tours, from the depot to the last."""
        end = self.instance.end
        if self._linked:
            if tour[1] == self.required[-1]:  # it leaves by the link, so it runs backwards
                tour = np.roll(tour[::-1], 1)
            return tour[tour < len(self.instance)]
        return np.append(tour, CITY(end - 1)) if end and tour[-1] != end - 1 else tour


@kernel
def _totals(
    distances: np.ndarray,
    prizes: np.ndarray,
    tour: np.ndarray,
    closed: bool,
    known: tuple[np.ndarray, np.ndarray],
) -> tuple[float, float]:
    """Cost and prize. `known` keeps the last leg into each city: a front's tours share most of
    theirs, and a large matrix is slow to read."""
    origins, leg_costs = known
    cost = prize = 0.0
    for position, city in enumerate(tour):
        origin = tour[position - 1]
        if origins[city] != origin:
            origins[city], leg_costs[city] = origin, distances[origin, city]
        if position or closed:
            cost += leg_costs[city]
        prize += prizes[city]
    return cost, prize
