"""The clusters of PCS, and the two distances that assign a solution to one (section IV).

They extend the clusters of Clustering Search (Chaves and Lorena, 2010) to two objectives.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pcsrepro.common.errors import InputError
from pcsrepro.engine.archive import admits, first_above_prize, first_with_prize
from pcsrepro.engine.compiler import kernel
from pcsrepro.engine.run import Run
from pcsrepro.engine.solution import Solution, Weights, require_solution
from pcsrepro.engine.workspace import Workspace

_NO_POINT = -1
_POINTS_BETWEEN_CHECKS = 256  # of the budget, while a large front is scanned for new clusters


@dataclass(eq=False, slots=True)
class Cluster:
    """A cluster: the paper's triple (c, v, r), and what two objectives add to it.

    `Clusters` makes them. The parameters are also its attributes.

    Parameters
    ----------
    number : int
        Its place in the order in which the clusters were founded, from 1.
    centre : Solution
        The paper's c, the solution that says where the cluster is.
    best : Solution
        The best centre that a local search has left in this cluster.
    weights : Weights
        Its direction, which was at right angles to the front when the centre last moved.
    volume : int, default 0
        The paper's v, the number of solutions that have arrived since it was last promising.
    inefficacy : int, default 0
        The paper's r, the number of local searches in a row that have failed.
    perturbed : bool, default False
        Whether it has been perturbed since its last local search, which spares it from deletion.

    Examples
    --------
    >>> from pcsrepro import parts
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
    """What a distance is given: arrays with a row for each cluster, and the size of the front."""

    costs: np.ndarray
    prizes: np.ndarray
    visited: np.ndarray  # whether each centre visits each city
    largest_cost: float = 1.0
    largest_prize: float = 1.0


def objective_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """Measure the Euclidean distance in objective space from a solution to each centre.

    Parameters
    ----------
    solution : Solution
        The solution that has arrived.
    centres : Centres
        The centres of the clusters, as `Clusters` keeps them in its attribute ``centres``.

    Returns
    -------
    numpy.ndarray
        One distance for each centre, with each objective divided by its largest value on the front.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> clusters = parts.Clusters(run)
    >>> parts.objective_distance(clusters.nearest(run.evaluate([0, 1])).centre, clusters.centres)
    array([1.41421356, 0.        ])
    """
    cost_gaps = (centres.costs - solution.cost) / centres.largest_cost
    prize_gaps = (centres.prizes - solution.prize) / centres.largest_prize
    return np.hypot(cost_gaps, prize_gaps)


def hamming_distance(solution: Solution, centres: Centres) -> np.ndarray:
    """Measure the Hamming distance from a solution to each centre.

    Parameters
    ----------
    solution : Solution
        The solution that has arrived.
    centres : Centres
        The centres of the clusters, as `Clusters` keeps them in its attribute ``centres``.

    Returns
    -------
    numpy.ndarray
        For each centre, the share of all cities that only one of the two tours visits.

    References
    ----------
    Hamming, R. W. (1950). Error detecting and error correcting codes. *Bell System Technical
    Journal* 29(2), 147–160.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> run = parts.Run("figure3")
    >>> clusters = parts.Clusters(run)
    >>> parts.hamming_distance(clusters.nearest(run.evaluate([0, 1])).centre, clusters.centres)
    array([0.2, 0. ])
    """
    return (centres.visited != solution.visited).sum(axis=1) / centres.visited.shape[1]


class Clusters:
    """The clusters of a run. You can iterate over them, and take their ``len``.

    Their centres are points of the run's front, unless they have just been perturbed.

    Parameters
    ----------
    run : Run
        The search, whose settings are `PcsSettings`.

    Attributes
    ----------
    centres : Centres
        What a distance is given. Its arrays ``costs``, ``prizes`` and ``visited`` have a row for
        each cluster. Its ``largest_cost`` and ``largest_prize`` are those of the front.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> clusters = parts.Clusters(parts.Run("figure3"))
    >>> clusters.follow_front()
    >>> [cluster.centre.prize for cluster in clusters]  # so far, only staying at home is known
    [0.0]
    """

    def __init__(self, run: Run) -> None:
        self.centres = Centres(np.empty(0), np.empty(0), np.empty((0, len(run.instance)), bool))
        self._run, self._work = run, run.workspace
        self._clusters: list[Cluster] = []
        self._founded = 0
        self._buckets_per_prize = float(self._work.archive.state.buckets_per_prize)
        self._insertions_seen: int | None = None  # None says that the clusters must be checked.
        self._work.archive.front()["is_new"] = True
        run.watch("centres", self._states)

    def __len__(self) -> int:
        return len(self._clusters)

    def __iter__(self) -> Iterator[Cluster]:
        return iter(self._clusters)

    def nearest(self, solution: Solution) -> Cluster:
        """Find the cluster that a solution belongs to.

        Parameters
        ----------
        solution : Solution
            The solution that has arrived.

        Returns
        -------
        Cluster
            The nearest cluster; or a new one, if the solution is non-dominated and lies further
            than ``similarity_radius`` from every centre.
        """
        if not self._clusters:
            self.follow_front()
        row, distance = self._nearest_row(require_solution(solution, "the generator"))
        is_similar = distance <= self._run.settings.similarity_radius
        if is_similar or self._is_dominated(solution):
            return self._clusters[row]
        return self._create(solution)

    def move(self, cluster: Cluster, centre: Solution) -> None:
        """Give a cluster a new centre, and the weights that go with it.

        Parameters
        ----------
        cluster : Cluster
            One of these clusters.
        centre : Solution
            Its new centre.
        """
        if centre is cluster.centre:
            return
        cluster.centre = require_solution(centre, "an assimilation, local search or perturbation")
        cluster.weights = self._run.direction(centre)
        row = self._clusters.index(cluster)
        self.centres.costs[row] = centre.cost
        self.centres.prizes[row] = centre.prize
        self.centres.visited[row] = centre.visited
        self._insertions_seen = None

    def follow_front(self) -> None:
        """Delete the dominated clusters, and found new ones on the front.

        Each point that dominated a deleted cluster, and each new point of the front, founds a
        cluster unless it is similar to a centre.
        """
        if self._run.gains == self._insertions_seen:  # Neither the front nor a centre has moved.
            return
        run, archive = self._run, self._work.archive
        self._insertions_seen = run.gains
        front = archive.front()
        largest_cost, largest_prize, *_ = front.item(-1)
        self.centres.largest_cost = largest_cost or 1.0
        self.centres.largest_prize = largest_prize or 1.0
        is_new = front["is_new"]
        self._delete_dominated(is_new)
        for seen, index in enumerate(is_new.nonzero()[0].tolist(), start=1):
            solution = archive.solution(index)
            if not self._is_similar_to_a_centre(solution):
                self._create(solution)
            if seen % _POINTS_BETWEEN_CHECKS == 0 and not run.proceed():
                break
        is_new.fill(False)

    def _is_dominated(self, solution: Solution) -> bool:
        work, cost, prize = self._work, solution.cost, solution.prize
        # Most solutions fail the archive's first test, which costs far less than calling a kernel.
        if cost > work.archive.dominated_from.item(int(prize * self._buckets_per_prize)):
            return True
        return not _is_non_dominated(work, cost, prize)

    def _is_similar_to_a_centre(self, solution: Solution) -> bool:
        if not self._clusters:
            return False
        _, distance = self._nearest_row(solution)
        return distance <= self._run.settings.similarity_radius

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

    def _delete_dominated(self, is_new: np.ndarray) -> None:
        """Delete the dominated clusters, and mark the points that dominate them as new."""
        centres, clusters = self.centres, self._clusters
        dominating = np.empty(len(clusters), int)
        is_taken = np.zeros(len(is_new), bool)
        _find_dominating(self._work, centres.costs, centres.prizes, dominating, is_taken)
        for row in reversed((dominating != _NO_POINT).nonzero()[0].tolist()):
            if clusters[row].perturbed:
                dominating[row] = _NO_POINT
            else:
                is_new[dominating[row]] = True
                self._run.record("clusters_deleted", clusters.pop(row))
        if len(clusters) < len(dominating):
            kept = dominating == _NO_POINT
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
            raise InputError(
                "the distance must return an array with one number for each centre, not this "
                + type(distances).__name__
            )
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
    """Find the row and the value of the least `objective_distance`, far faster than NumPy does."""
    nearest, least = 0, np.inf
    largest_cost, largest_prize = extent
    for row in range(len(costs)):
        cost_gap = (costs[row] - cost) / largest_cost
        prize_gap = (prizes[row] - prize) / largest_prize
        if max(abs(cost_gap), abs(prize_gap)) < least:  # This spares most rows the slow hypot.
            distance = math.hypot(cost_gap, prize_gap)
            if distance < least:
                nearest, least = row, distance
    return nearest, least


@kernel
def _is_non_dominated(work: Workspace, cost: float, prize: float) -> bool:
    """Return whether no point of the archive dominates this one. It may equal one."""
    archive = work.archive
    index = first_above_prize(archive, prize)
    if index < archive.state.count and archive.points[index].cost <= cost:
        return False
    return admits(archive, np.nextafter(cost, -np.inf), prize)


@kernel
def _find_dominating(
    work: Workspace,
    costs: np.ndarray,
    prizes: np.ndarray,
    dominating: np.ndarray,
    is_taken: np.ndarray,
) -> None:
    """Note for each centre the index of a point that dominates it, or `_NO_POINT`.

    Of two centres on the same point, the later counts as dominated by that point.
    """
    archive, slack = work.archive, work.archive.state.prize_slack
    for row in range(len(costs)):
        cost, prize = costs[row], prizes[row]
        index = min(first_with_prize(archive, prize - slack), archive.state.count - 1)
        point = archive.points[index]
        is_dominated = point.cost < cost or (point.cost == cost and point.prize > prize + slack)
        if is_dominated or is_taken[index]:
            dominating[row] = index
        else:
            dominating[row] = _NO_POINT
            is_taken[index] = True
