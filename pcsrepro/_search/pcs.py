"""Pareto Clustering Search: the flowchart of the paper's Fig. 2."""

from collections.abc import Iterable

from pcsrepro._errors import InputError
from pcsrepro._search.clusters import Cluster, Clusters
from pcsrepro._search.run import Run
from pcsrepro._search.solution import Solution


def pcs(run: Run) -> None:
    """Cluster the generator's solutions, and search the clusters that prove promising."""
    settings, clusters = run.settings, Clusters(run)
    for solution in _generated(run):
        clusters.follow_front()
        cluster = clusters.nearest(solution)
        cluster.volume += 1
        if settings.assimilation:
            centre = settings.assimilation(run, cluster.centre, solution, cluster.weights)
            clusters.move(cluster, centre)
            run.record("assimilations", cluster)
        if cluster.volume >= settings.volume_limit:
            cluster.volume = 0
            if cluster.inefficacy >= settings.max_inefficacy and settings.perturbation:
                _perturb(run, clusters, cluster)
            else:
                _search(run, clusters, cluster)
        if not run.proceed():
            break


def _generated(run: Run) -> Iterable[Solution]:
    solutions = run.settings.generator(run)
    if not isinstance(solutions, Iterable):
        raise InputError(
            f"the generator must yield solutions, not return {type(solutions).__name__}"
        )
    return solutions


def _perturb(run: Run, clusters: Clusters, cluster: Cluster) -> None:
    clusters.move(cluster, run.settings.perturbation(run, cluster.centre))
    cluster.inefficacy, cluster.perturbed = 0, True
    run.record("perturbations", cluster)


def _search(run: Run, clusters: Clusters, cluster: Cluster) -> None:
    """A success is a new point in the archive, or the cluster's best weighted value so far."""
    gains, weights = run.gains, cluster.weights
    cluster.inefficacy, cluster.perturbed = cluster.inefficacy + 1, False
    if not run.settings.local_search:
        return
    clusters.move(cluster, run.settings.local_search(run, cluster.centre, weights))
    is_best = weights.value(cluster.centre) < weights.value(cluster.best)
    if is_best:
        cluster.best = cluster.centre
    if is_best or run.gains > gains:
        cluster.inefficacy = 0
        run.record("successes", cluster)
    run.record("local_searches", cluster)
