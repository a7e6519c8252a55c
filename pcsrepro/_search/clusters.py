"""Clusters, and the two distances that say which one a solution belongs to (section IV)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro._kernels.archive import is_efficient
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
    """What a distance is given: the centres as arrays with one row a cluster, and the extent of
    the front. `visited` says whether each centre visits each city."""

    def __init__(self, city_count: int) -> None:
        self.costs, self.prizes = np.empty(0), np.empty(0)
        self.visited = np.empty((0, city_count), dtype=bool)
        self.largest_cost = self.largest_prize = 1.0

    def _append(self, centre: Solution) -> None:
        self.costs = np.concatenate([self.costs, [centre.cost]])
        self.prizes = np.concatenate([self.prizes, [centre.prize]])
        self.visited = np.concatenate([self.visited, centre.visited[None]])

    def _set(self, row: int, centre: Solution) -> None:
        self.costs[row], self.prizes[row], self.visited[row] = (
            centre.cost,
            centre.prize,
            centre.visited,
        )

    def _keep(self, rows: np.ndarray) -> None:
        self.costs, self.prizes, self.visited = (
            self.costs[rows],
            self.prizes[rows],
            self.visited[rows],
        )


def objective_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """Euclidean, with each objective divided by its largest value on the front."""
    return np.hypot(
        (centres.costs - solution.cost) / centres.largest_cost,
        (centres.prizes - solution.prize) / centres.largest_prize,
    )


def hamming_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """The share of all cities that one of the two visits and the other does not."""
    return (centres.visited != solution.visited).sum(axis=1) / centres.visited.shape[1]


class Clusters:
    """A run's clusters. Their centres are points of the archive's front, unless just perturbed."""

    def __init__(self, run: Run) -> None:
        self.centres = Centres(len(run.instance))
        self._run = run
        self._clusters: list[Cluster] = []
        self._founded = 0
        self._gains_seen = -1
        run._archive.points["fresh"][: run._archive.state["count"]] = True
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
        run, centres = self._run, self.centres
        if run.gains == self._gains_seen:
            return
        self._gains_seen = run.gains
        points = run._archive.points[: run._archive.state["count"]]
        centres.largest_cost, centres.largest_prize = (e or 1.0 for e in points[-1].item()[:2])
        self._delete_dominated(points)
        for seen, index in enumerate(points["fresh"].nonzero()[0].tolist(), start=1):
            solution = run._archived(index)
            if not self or self._nearest_row(solution)[1] > run.settings.similarity_radius:
                self._found(solution)
            if seen % 256 == 0 and not run.proceed():
                break
        points["fresh"] = False

    def nearest(self, solution: Solution) -> Cluster:
        """The solution's cluster: a new one, if it is non-dominated and similar to no centre."""
        if not self:
            self.follow_front()
        row, distance = self._nearest_row(require_solution(solution, "the generator"))
        if distance > self._run.settings.similarity_radius and is_efficient(
            self._run._archive, solution.cost, solution.prize
        ):
            self._found(solution)
            row = -1
        return self._clusters[row]

    def move(self, cluster: Cluster, centre: Solution) -> None:
        """Give the cluster a new centre. `follow_front` takes notice of it."""
        if centre is not cluster.centre:
            cluster.centre = require_solution(
                centre, "an assimilation, local search or perturbation"
            )
            cluster.weights = self._run.direction(centre)
            self.centres._set(self._clusters.index(cluster), centre)
            self._gains_seen = -1

    def _found(self, solution: Solution) -> None:
        self._founded += 1
        cluster = Cluster(self._founded, solution, solution, self._run.direction(solution))
        self._clusters.append(cluster)
        self.centres._append(solution)
        self._run.record("clusters_founded", cluster)

    def _delete_dominated(self, points: np.ndarray) -> None:
        """A centre that has moved onto an older cluster's counts as dominated by it."""
        costs, prizes = self.centres.costs, self.centres.prizes
        slack = self._run._archive.state["prize_slack"]
        rivals = np.minimum(points["prize"].searchsorted(prizes - slack), len(points) - 1)
        rival_costs = points["cost"][rivals]
        richer = points["prize"][rivals] > prizes + slack
        doomed = (rival_costs < costs) | ((rival_costs == costs) & richer)
        (efficient,) = (~doomed).nonzero()
        by_point = efficient[rivals[efficient].argsort(kind="stable")]
        doomed[by_point[1:][rivals[by_point[1:]] == rivals[by_point[:-1]]]] = True
        for row in doomed.nonzero()[0].tolist()[::-1]:
            if self._clusters[row].perturbed:
                doomed[row] = False
            else:
                points["fresh"][rivals[row]] = True
                self._run.record("clusters_deleted", self._clusters.pop(row))
        if len(self) < len(doomed):
            self.centres._keep(~doomed)

    def _nearest_row(self, solution: Solution) -> tuple[int, float]:
        distances = self._run.settings.distance(solution, self.centres)
        if getattr(distances, "shape", None) != (len(self._clusters),):
            raise InputError("the distance must return an array with one number for each centre")
        row = distances.argmin()
        if not distances[row] >= 0:
            raise InputError("the distance returned NaN or a negative number")
        return row, distances[row]
