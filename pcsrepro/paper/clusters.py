"""Clusters, and the two distances that say which one a solution belongs to (section IV)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.engine.archive import admits, first_with_prize
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution, Weights, require_solution
from pcsrepro.engine.workspace import Workspace


@dataclass(eq=False, slots=True)
class Cluster:
    """The paper's (c, v, r), and what two objectives add to it. `Clusters` makes them.

    :param centre: c, the solution that says where the cluster is.
    :param best: the best centre that a local search has left here.
    :param weights: its direction: at right angles to the front when the centre last moved.
    :param volume: v, the solutions that have arrived since it was last promising.
    :param inefficacy: r, the local searches in a row that have failed.
    :param perturbed: spares it from deletion until its next local search.

    >>> run = parts.Run("figure3")
    >>> parts.Clusters(run).nearest(run.evaluate([0, 1])).centre.cost
    306.0
    """

    number: int
    centre: Solution
    best: Solution
    weights: Weights
    volume: int = 0
    inefficacy: int = 0
    perturbed: bool = False


@dataclass
class Centres:
    """What a distance is given: arrays with one row a cluster, and the extent of the front."""

    costs: np.ndarray
    prizes: np.ndarray
    visited: np.ndarray  # whether each centre visits each city
    largest_cost: float = 1.0
    largest_prize: float = 1.0


def objective_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """The Euclidean distance, with each objective divided by its largest value on the front.

    :returns: the distance from `solution` to each of the `centres`.

    >>> run = parts.Run("figure3")
    >>> clusters = parts.Clusters(run)
    >>> parts.objective_distance(clusters.nearest(run.evaluate([0, 1])).centre, clusters.centres)
    array([1.41421356, 0.        ])
    """
    cost_gaps = (centres.costs - solution.cost) / centres.largest_cost
    prize_gaps = (centres.prizes - solution.prize) / centres.largest_prize
    return np.hypot(cost_gaps, prize_gaps)


def hamming_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """The share of all cities that one of two tours visits and the other does not.

    :returns: the distance from `solution` to each of the `centres`.

    >>> run = parts.Run("figure3")
    >>> clusters = parts.Clusters(run)
    >>> parts.hamming_distance(clusters.nearest(run.evaluate([0, 1])).centre, clusters.centres)
    array([0.2, 0. ])
    """
    return (centres.visited != solution.visited).sum(axis=1) / centres.visited.shape[1]


class Clusters:
    """The clusters of `run`. Their centres are points of its front, unless just perturbed.

    >>> clusters = parts.Clusters(parts.Run("figure3"))
    >>> clusters.follow_front()
    >>> [cluster.centre.prize for cluster in clusters]  # so far, only staying at home is known
    [0.0]
    """

    def __init__(self, run: Run) -> None:
        self.centres = Centres(np.empty(0), np.empty(0), np.empty((0, len(run.instance)), bool))
        self._run = run
        self._clusters: list[Cluster] = []
        self._founded = 0
        self._gains_seen = -1
        run.archive.front()["fresh"] = True
        run.recorder.watch("centres", self._states)

    def __len__(self) -> int:
        return len(self._clusters)

    def __iter__(self) -> Iterator[Cluster]:
        return iter(self._clusters)

    def nearest(self, solution: Solution) -> Cluster:
        """The cluster of `solution`: a new one, if it is non-dominated and similar to no centre."""
        if not self._clusters:
            self.follow_front()
        row, distance = self._nearest_row(require_solution(solution, "the generator"))
        is_similar = distance <= self._run.settings.similarity_radius
        if not is_similar and _is_efficient(self._run.workspace, solution.cost, solution.prize):
            return self._create(solution)
        return self._clusters[row]

    def move(self, cluster: Cluster, centre: Solution) -> None:
        """Give `cluster` a new `centre`, and the weights that go with it."""
        if centre is cluster.centre:
            return
        cluster.centre = require_solution(centre, "an assimilation, local search or perturbation")
        cluster.weights = self._run.direction(centre)
        row = self._clusters.index(cluster)
        self.centres.costs[row] = centre.cost
        self.centres.prizes[row] = centre.prize
        self.centres.visited[row] = centre.visited
        self._gains_seen = -1

    def follow_front(self) -> None:
        """Delete the dominated clusters. Then let each point that dominated one, and each new
        point of the front, found a cluster unless it is similar to a centre."""
        run = self._run
        if run.gains == self._gains_seen:  # neither the front nor a centre has moved
            return
        self._gains_seen = run.gains
        front = run.archive.front()
        self.centres.largest_cost = float(front["cost"][-1]) or 1.0
        self.centres.largest_prize = float(front["prize"][-1]) or 1.0
        self._delete_dominated(front)
        for seen, index in enumerate(front["fresh"].nonzero()[0].tolist(), start=1):
            solution = run.archive.solution(index)
            if (
                not self._clusters
                or self._nearest_row(solution)[1] > run.settings.similarity_radius
            ):
                self._create(solution)
            if seen % 256 == 0 and not run.proceed():
                break
        front["fresh"] = False

    def _create(self, solution: Solution) -> Cluster:
        self._founded += 1
        cluster = Cluster(self._founded, solution, solution, self._run.direction(solution))
        self._clusters.append(cluster)
        centres = self.centres
        centres.costs = np.concatenate([centres.costs, [solution.cost]])
        centres.prizes = np.concatenate([centres.prizes, [solution.prize]])
        centres.visited = np.concatenate([centres.visited, [solution.visited]])
        self._run.record("clusters_founded", cluster)
        return cluster

    def _delete_dominated(self, front: np.ndarray) -> None:
        centres, clusters = self.centres, self._clusters
        rivals, taken = np.empty(len(clusters), int), np.zeros(len(front), bool)
        _find_rivals(self._run.workspace, centres.costs, centres.prizes, rivals, taken)
        for row in reversed((rivals >= 0).nonzero()[0].tolist()):
            if clusters[row].perturbed:
                rivals[row] = -1
            else:
                front["fresh"][rivals[row]] = True
                self._run.record("clusters_deleted", clusters.pop(row))
        if len(clusters) < len(rivals):
            kept = rivals < 0
            centres.costs, centres.prizes = centres.costs[kept], centres.prizes[kept]
            centres.visited = centres.visited.compress(kept, axis=0)

    def _nearest_row(self, solution: Solution) -> tuple[int, float]:
        distance, centres = self._run.settings.distance, self.centres
        if distance is objective_distance:
            extent = centres.largest_cost, centres.largest_prize
            return _nearest_centre(
                centres.costs, centres.prizes, solution.cost, solution.prize, extent
            )
        distances = distance(solution, centres)
        if getattr(distances, "shape", None) != (len(self._clusters),):
            raise InputError("the distance must return an array with one number for each centre")
        row = distances.argmin()
        if not distances[row] >= 0:
            raise InputError("the distance returned NaN or a negative number")
        return row, distances[row]

    def _states(self) -> np.ndarray:
        rows = [(c.centre.cost, c.centre.prize, c.volume, c.inefficacy) for c in self]
        return np.array(rows).reshape(-1, 4)


@kernel
def _nearest_centre(
    costs: np.ndarray, prizes: np.ndarray, cost: float, prize: float, extent: tuple[float, float]
) -> tuple[int, float]:
    """The row and the value of the least `objective_distance`, in a tenth of NumPy's time."""
    nearest, least = 0, np.inf
    largest_cost, largest_prize = extent
    for row in range(len(costs)):
        cost_gap = (costs[row] - cost) / largest_cost
        prize_gap = (prizes[row] - prize) / largest_prize
        if max(abs(cost_gap), abs(prize_gap)) < least:  # spares most rows the slow hypot
            distance = math.hypot(cost_gap, prize_gap)
            if distance < least:
                nearest, least = row, distance
    return nearest, least


@kernel
def _is_efficient(work: Workspace, cost: float, prize: float) -> bool:
    """Whether no point of the archive dominates this one; it may equal one."""
    archive = work.archive
    richer = first_with_prize(archive, np.nextafter(prize + archive.state.prize_slack, np.inf))
    matched = richer < archive.state.count and archive.points[richer].cost <= cost
    return not matched and admits(archive, np.nextafter(cost, -np.inf), prize)


@kernel
def _find_rivals(
    work: Workspace, costs: np.ndarray, prizes: np.ndarray, rivals: np.ndarray, taken: np.ndarray
) -> None:
    """For each centre, the point that dominates it, or -1. Of two centres on one point, the later
    counts as dominated."""
    archive, slack = work.archive, work.archive.state.prize_slack
    for row, (cost, prize) in enumerate(zip(costs, prizes)):  # noqa: B905 (Numba has no strict)
        index = min(first_with_prize(archive, prize - slack), archive.state.count - 1)
        point = archive.points[index]
        dominated = point.cost < cost or (point.cost == cost and point.prize > prize + slack)
        if dominated or taken[index]:
            rivals[row] = index
        else:
            rivals[row], taken[index] = -1, True
