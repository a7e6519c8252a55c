"""Pareto Clustering Search (section IV, Fig. 2). Notebook 4 explains each function."""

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
    """The paper's centre, volume and inefficacy, and two things to remember."""

    centre: Candidate
    best: Candidate  # the best centre that a local search has left here
    volume: int = 0
    inefficacy: int = 0
    perturbed: bool = False  # then it is spared from deletion until its next local search


def extent(archive: Archive) -> np.ndarray:
    """The range of each objective on the front, or its size where it has no range yet."""
    ranges, sizes = np.ptp(archive.points, axis=0), abs(archive.points[0])
    return np.where(ranges > 0, ranges, np.where(sizes > 0, sizes, 1.0))


def distances(points: np.ndarray, point: Any, scale: np.ndarray) -> np.ndarray:
    """From each of `points` to `point`, with each objective divided by its `scale`."""
    return np.linalg.norm((points - point) / scale, axis=1)


def nearest_cluster(search: Search, clusters: list[Cluster], arrival: Candidate) -> Cluster:
    """The cluster whose centre is nearest in objective space."""
    centres = np.array([cluster.centre.point for cluster in clusters])
    return clusters[distances(centres, arrival.point, extent(search.archive)).argmin()]


def follow_front(search: Search, clusters: list[Cluster]) -> list[Cluster]:
    """Delete the dominated clusters, and found one wherever the front is far from all centres."""
    archive, radius = search.archive, search.settings.similarity_radius
    kept: dict[tuple[float, ...], Cluster] = {}  # by point: of two clusters on one, the older stays
    for cluster in clusters:
        if cluster.perturbed or not archive.dominates(cluster.centre.point):
            kept.setdefault(tuple(cluster.centre.point), cluster)
    points, scale = archive.points, extent(archive)
    far = np.arange(len(points))  # the rows that no centre is near
    for centre in kept:
        far = far[distances(points[far], centre, scale) > radius]
    while len(far):
        founder = Candidate(archive.solutions[far[0]], points[far[0]])
        kept[tuple(founder.point)] = Cluster(centre=founder, best=founder)
        far = far[distances(points[far], founder.point, scale) > radius]
    return list(kept.values())


def direction(search: Search, centre: Candidate) -> np.ndarray:
    """Weights at right angles to the front near `centre`: the way in which it varies least."""
    points, scale, settings = search.archive.points, extent(search.archive), search.settings
    away = distances(points, centre.point, scale)
    count = max((away <= settings.similarity_radius).sum(), len(centre.point) + 1)
    near = points[away.argsort()[:count]] / scale
    spread = near - near.mean(axis=0)
    _, axes = np.linalg.eigh(spread.T @ spread)  # the principal axes, least variance first
    return np.maximum(abs(axes[:, 0]), settings.least_weight) / scale


def receive(search: Search, cluster: Cluster, arrival: Candidate) -> None:
    """Assimilate an arrival. If that makes the cluster promising, search it or perturb it."""
    settings, outwards = search.settings, direction(search, cluster.centre)
    weights = outwards * search.rng.dirichlet(np.full(len(outwards), 2))  # tilted at random
    cluster.volume += 1
    cluster.centre = path_relinking(search, cluster.centre, arrival, weights)
    if cluster.volume < settings.volume_limit:
        return
    cluster.volume = 0
    if cluster.inefficacy >= settings.max_inefficacy:
        cluster.centre = perturb(search, cluster.centre)
        cluster.perturbed, cluster.inefficacy = True, 0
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
    """Pareto Clustering Search. Returns the non-dominated solutions of all that it evaluates.

    >>> textbook.pcs(textbook.Salesman(pcsrepro.load("figure3")), evaluations=5000)
    <archive of 11 solutions after 5,000 evaluations>
    """
    with Search(problem, evaluations=evaluations, seed=seed, **settings) as search:
        search.problem.require("neighbourhoods", "steps_towards")
        archive, share = search.archive, search.settings.clustering_share
        clusters: list[Cluster] = []
        spent_on_clusters = 0
        for sample in anneal(search):
            if archive.least_infeasible:
                continue  # there is no front yet
            clusters = follow_front(search, clusters)
            for member in search.rng.permutation(len(sample)):
                if spent_on_clusters >= share * archive.evaluations:
                    break  # it is PSA's turn
                before, arrival = archive.evaluations, sample[member]
                receive(search, nearest_cluster(search, clusters, arrival), arrival)
                spent_on_clusters += archive.evaluations - before
    return search.archive
