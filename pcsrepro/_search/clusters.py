"""Clusters, and the two distances that say which one a solution belongs to (section IV)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro._search.run import Run
from pcsrepro._search.solution import Solution, Weights, require_solution


@dataclass(eq=False, slots=True)
class Cluster:
    number: int
    centre: Solution
    best: Solution
    """The best centre that a local search has left here."""
    weights: Weights
    """The cluster's direction: at right angles to the front when the centre last moved."""
    volume: int = 0
    inefficacy: int = 0
    perturbed: bool = False
    """A perturbed centre is spared from deletion until its next local search."""


class Centres:
    """What a distance is given: the centres as arrays, with one row a cluster."""

    def __init__(self, solutions: list[Solution], dearest: tuple[float, float]) -> None:
        self._solutions = solutions
        self.costs = np.array([solution.cost for solution in solutions])
        self.prizes = np.array([solution.prize for solution in solutions])
        self.largest_cost, self.largest_prize = (extent or 1.0 for extent in dearest)

    @cached_property
    def visited(self) -> np.ndarray:
        """Whether each centre visits each city."""
        return np.array([solution.visited for solution in self._solutions])


def objective_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """Euclidean, with each objective divided by its largest value on the front."""
    return np.hypot(
        (centres.costs - solution.cost) / centres.largest_cost,
        (centres.prizes - solution.prize) / centres.largest_prize,
    )


def hamming_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """The share of all cities that one of the two visits and the other does not."""
    return (centres.visited != solution.visited).mean(axis=1)


class Clusters:
    """A run's clusters. Their centres are points of the archive's front, spaced apart."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._clusters: list[Cluster] = []
        self._founded = 0
        self._gains_seen = -1
        self._index_centres()
        run._archive.points["fresh"] = True
        run._probes["centres"] = lambda: np.array(
            [(c.centre.cost, c.centre.prize, c.volume, c.inefficacy) for c in self]
        ).reshape(-1, 4)

    def __len__(self) -> int:
        return len(self._clusters)

    def __iter__(self) -> Iterator[Cluster]:
        return iter(self._clusters)

    def follow_front(self) -> None:
        """Delete the dominated clusters. Then let each point that dominated one, and each new
        point of the front, found a cluster unless it is similar to a centre."""
        run = self._run
        if run.gains == self._gains_seen:
            return
        self._gains_seen = run.gains
        points = run._archive.points[: run._archive.state["count"]]
        self._index_centres()
        self._delete_dominated(points)
        for index in np.flatnonzero(points["fresh"]).tolist():
            solution = run._archived(index)
            if not self or self._distances(solution).min() > run.settings.similarity_radius:
                self._found(solution)
                if len(self) % 100 == 0 and not run.proceed():
                    break
        points["fresh"] = False

    def nearest(self, solution: Solution) -> Cluster:
        if not self:
            self.follow_front()
        return self._clusters[self._distances(require_solution(solution, "the generator")).argmin()]

    def move(self, cluster: Cluster, centre: Solution) -> None:
        """Give the cluster a new centre. `follow_front` takes notice of it."""
        if centre is not cluster.centre:
            cluster.centre = require_solution(
                centre, "an assimilation, local search or perturbation"
            )
            cluster.weights = self._run.direction(centre)
            self._gains_seen = -1

    def _found(self, solution: Solution) -> None:
        self._founded += 1
        cluster = Cluster(self._founded, solution, solution, self._run.direction(solution))
        self._clusters.append(cluster)
        self._index_centres()
        self._run.record("clusters_founded", cluster)

    def _delete_dominated(self, points: np.ndarray) -> None:
        costs, prizes = self._centres.costs, self._centres.prizes
        slack = self._run._archive.state["prize_slack"]
        rivals = np.minimum(points["prize"].searchsorted(prizes - slack), len(points) - 1)
        rival_costs = points["cost"][rivals]
        richer = points["prize"][rivals] > prizes + slack
        dominated = (rival_costs < costs) | ((rival_costs == costs) & richer)
        if not dominated.any():
            return
        kept = []
        for cluster, beaten, rival in zip(self, dominated.tolist(), rivals.tolist(), strict=True):
            if beaten and not cluster.perturbed:
                points["fresh"][rival] = True
                self._run.record("clusters_deleted", cluster)
            else:
                kept.append(cluster)
        if len(kept) < len(self):
            self._clusters = kept
            self._index_centres()

    def _index_centres(self) -> None:
        archive = self._run._archive
        dearest = archive.points[archive.state["count"] - 1].item()[:2]
        self._centres = Centres([cluster.centre for cluster in self._clusters], dearest)

    def _distances(self, solution: Solution) -> np.ndarray:
        distances = self._run.settings.distance(solution, self._centres)
        if getattr(distances, "shape", None) != (len(self._clusters),):
            raise InputError("the distance must return an array with one number for each centre")
        if not distances[distances.argmin()] >= 0:
            raise InputError("the distance returned NaN or a negative number")
        return distances
