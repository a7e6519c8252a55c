"""Pareto Clustering Search (PCS), by Fernandes, Poldi, Lorena and Chaves.

This follows section IV and Fig. 2 of their paper. Notebook 4 explains each function.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pcsrepro.textbook.annealing import anneal
from pcsrepro.textbook.archive import Archive, Candidate
from pcsrepro.textbook.operators import path_relinking, perturb, vnd
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET


@dataclass(eq=False)
class Cluster:
    """A cluster of PCS: the paper's centre, volume and inefficacy, and two records of ours.

    Parameters
    ----------
    centre : Candidate
        The solution that says where the cluster is.
    best : Candidate
        The best centre that a local search has left here. At first it is the centre.
    volume : int, default 0
        The number of arrivals since the cluster was last promising.
    inefficacy : int, default 0
        The number of local searches in a row that have failed.
    perturbed : bool, default False
        Whether the centre has been perturbed since its last local search.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> centre = textbook.Search(textbook.Salesman(pcsrepro.load("figure3"))).random_solution()
    >>> textbook.Cluster(centre, best=centre).volume
    0
    """

    centre: Candidate
    best: Candidate  # the best centre that a local search has left here
    volume: int = 0
    inefficacy: int = 0
    perturbed: bool = False  # then it is spared from deletion until its next local search


def extent(archive: Archive) -> np.ndarray:
    """Return the range of each objective on the front, or its size if it has no range yet."""
    ranges = np.ptp(archive.points, axis=0)
    sizes = abs(archive.points[0])
    sizes[sizes == 0] = 1
    return np.where(ranges > 0, ranges, sizes)


def distances(points: np.ndarray, point: Any, scale: np.ndarray) -> np.ndarray:
    """Return the distance from each of `points` to `point`, in units of `scale`."""
    return np.linalg.norm((points - point) / scale, axis=1)


def nearest_cluster(search: Search, clusters: list[Cluster], arrival: Candidate) -> Cluster:
    """Return the cluster whose centre is nearest in normalised objective space.

    Parameters
    ----------
    search : Search
        The run. Each objective is divided by its range in the run's archive.
    clusters : list of Cluster
        One or more clusters.
    arrival : Candidate
        The solution that needs a cluster.

    Returns
    -------
    Cluster
        The nearest cluster, or the first of several that are equally near.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> short, long = search.evaluate((1, 2)), search.evaluate((1, 2, 4, 6, 7, 10))
    >>> clusters = [textbook.Cluster(short, short), textbook.Cluster(long, long)]
    >>> arrival = search.evaluate((1, 2, 4, 6, 7))
    >>> textbook.nearest_cluster(search, clusters, arrival).centre.solution
    (1, 2, 4, 6, 7, 10)
    """
    centres = np.array([cluster.centre.point for cluster in clusters])
    return clusters[distances(centres, arrival.point, extent(search.archive)).argmin()]


def follow_front(search: Search, clusters: list[Cluster]) -> list[Cluster]:
    """Delete the dominated clusters, and found one wherever the front is far from all centres.

    Parameters
    ----------
    search : Search
        The run, with at least one solution in its archive. A point is far from a centre if
        their normalised distance exceeds the setting ``similarity_radius``.
    clusters : list of Cluster
        The clusters so far, oldest first. The list may be empty, and is not changed.

    Returns
    -------
    list of Cluster
        The clusters that stay, followed by the new ones.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("teaching12")))
    >>> short, long = search.evaluate((1, 2)), search.evaluate((1, 2, 4, 6, 7, 10))
    >>> [cluster.centre.solution for cluster in textbook.follow_front(search, [])]
    [(1, 2), (1, 2, 4, 6, 7, 10)]
    """
    archive = search.archive
    points, scale = archive.points, extent(archive)

    def far_from(centre: Any, rows: np.ndarray) -> np.ndarray:
        return rows[distances(points[rows], centre, scale) > search.settings.similarity_radius]

    kept: dict[tuple[float, ...], Cluster] = {}  # by point: of two clusters on one, the older stays
    for cluster in clusters:
        if cluster.perturbed or not archive.dominates(cluster.centre.point):
            kept.setdefault(tuple(cluster.centre.point), cluster)
    uncovered = np.arange(len(points))  # the rows of the archive that no centre is near
    for centre in kept:
        uncovered = far_from(centre, uncovered)
    while len(uncovered):
        founder = Candidate(archive.solutions[uncovered[0]], points[uncovered[0]])
        kept[tuple(founder.point)] = Cluster(centre=founder, best=founder)
        uncovered = far_from(founder.point, uncovered)
    return list(kept.values())


def direction(search: Search, centre: Candidate) -> np.ndarray:
    """Return weights at right angles to the front near `centre`, along which it varies least.

    Parameters
    ----------
    search : Search
        The run, with at least one solution in its archive.
    centre : Candidate
        The centre of a cluster. The archive's points within ``similarity_radius`` of it count as
        near, and so do the nearest others if there are too few to fit a plane.

    Returns
    -------
    numpy.ndarray
        A positive weight for each objective in its raw units. They need not add up to 1.

    Examples
    --------
    Here 300 more cost buys 100 more prize.

    >>> import numpy as np
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> search = textbook.Search(textbook.Salesman(pcsrepro.load("figure3")))
    >>> for point in [(0, 0), (300, -100), (600, -200)]:
    ...     search.archive.offer(textbook.Candidate("a tour", np.array(point)))
    >>> weights = textbook.direction(search, textbook.Candidate("a tour", np.array([300, -100])))
    >>> (weights / weights.sum()).round(2)
    array([0.25, 0.75])
    """
    settings = search.settings
    points, scale = search.archive.points, extent(search.archive)
    from_centre = distances(points, centre.point, scale)
    within_radius = (from_centre <= settings.similarity_radius).sum()
    count = max(within_radius, len(centre.point) + 1)  # enough points to fit a plane
    near = points[from_centre.argsort()[:count]] / scale
    spread = near - near.mean(axis=0)
    _, axes = np.linalg.eigh(spread.T @ spread)  # the principal axes, least variance first
    return np.maximum(abs(axes[:, 0]), settings.least_weight) / scale


def receive(search: Search, cluster: Cluster, arrival: Candidate) -> None:
    """Assimilate an arrival. If that makes the cluster promising, search it or perturb it."""
    settings = search.settings
    outwards = direction(search, cluster.centre)
    weights = outwards * search.rng.dirichlet(np.full(len(outwards), 2))  # tilted at random
    cluster.volume += 1
    cluster.centre = path_relinking(search, cluster.centre, arrival, weights)
    if cluster.volume < settings.volume_limit:
        return
    cluster.volume = 0
    if cluster.inefficacy >= settings.max_inefficacy:
        cluster.centre = perturb(search, cluster.centre)
        cluster.perturbed = True
        cluster.inefficacy = 0
        return
    insertions = search.archive.gains
    cluster.centre = vnd(search, cluster.centre, weights)
    cluster.perturbed = False
    is_best = outwards @ cluster.centre.point < outwards @ cluster.best.point
    if is_best:
        cluster.best = cluster.centre
    if is_best or (settings.success == "archive" and search.archive.gains > insertions):
        cluster.inefficacy = 0
    else:
        cluster.inefficacy += 1


def pcs(problem: Any, evaluations: int = BUDGET, seed: int = 0, **settings: Any) -> Archive:
    """Run Pareto Clustering Search, and return the archive of all that it evaluates.

    Parameters
    ----------
    problem : ProblemLike
        A `Problem`, a problem of pymoo, or an object with the methods of `ProblemLike` and also
        ``neighbourhoods`` and ``steps_towards``.
    evaluations : int, default 100_000
        The budget in calls of ``objectives``. If only ``seconds`` is given, they have no limit.
    seed : int, default 0
        The seed of the random numbers.
    **settings
        Any other parameter of `Settings`, such as ``seconds`` or ``volume_limit``.

    Returns
    -------
    Archive
        The non-dominated solutions of all that were evaluated.

    Raises
    ------
    InputError
        If the problem lacks a method or gives an unusable answer, or a setting cannot be used.
    KeyboardInterrupt
        On Ctrl-C. Its attribute ``archive`` holds the archive so far.

    References
    ----------
    Fernandes, Poldi, Lorena and Chaves. Um Método Híbrido Multiobjetivo Aplicado ao Problema do
    Caixeiro Viajante com Lucro, sections IV and V.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> textbook.pcs(textbook.Salesman(pcsrepro.load("figure3")), evaluations=2000)
    <archive of 11 solutions after 2,000 evaluations>
    """
    with Search(problem, evaluations=evaluations, seed=seed, **settings) as search:
        search.problem.require("neighbourhoods", "steps_towards")
        archive = search.archive
        clusters: list[Cluster] = []
        spent_on_clusters = 0
        for sample in anneal(search):
            if archive.least_infeasible:
                continue  # there is no front yet
            clusters = follow_front(search, clusters)
            for member in search.rng.permutation(len(sample)):
                if spent_on_clusters >= search.settings.clustering_share * archive.evaluations:
                    break  # it is PSA's turn
                arrival = sample[member]
                spent_before = archive.evaluations
                receive(search, nearest_cluster(search, clusters, arrival), arrival)
                spent_on_clusters += archive.evaluations - spent_before
    return search.archive
