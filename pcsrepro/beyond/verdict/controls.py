"""The three controls for claim 4, which says that clusters direct local search rationally.

Each differs from PCS in how it decides where local search goes. They are not in the paper.
Notebook 9 shows the functions of this module, and a test keeps the two copies equal.
"""

from collections.abc import Callable, Iterator

from pcsrepro import parts
from pcsrepro.parts import Cluster, Clusters, Run, Solution, Weights

LocalSearch = Callable[[Run, Solution, Weights], Solution]


def sent_solutions(run: Run) -> Iterator[Solution]:
    """Yield the solutions that PSA sends, and stop as soon as the budget is spent."""
    for solution in parts.psa_solutions(run):
        yield solution
        if not run.proceed():
            break


def search_from(run: Run, start: Solution) -> None:
    """Run VND from `start`, with weights at right angles to the front, and count the search."""
    parts.vnd(run, start, run.direction(start))
    run.record("local_searches")


def arrivals(run: Run, clusters: Clusters) -> Iterator[tuple[Solution, Cluster]]:
    """Assimilate each of PSA's solutions as PCS does, and yield it with its cluster."""
    for solution in sent_solutions(run):
        clusters.follow_front()
        cluster = clusters.nearest(solution)
        cluster.volume += 1
        clusters.move(cluster, parts.path_relinking(run, cluster.centre, solution, cluster.weights))
        yield solution, cluster


def search_or_perturb(
    run: Run, clusters: Clusters, cluster: Cluster, local_search: LocalSearch = parts.vnd
) -> None:
    """Treat a cluster as PCS treats a promising one."""
    cluster.perturbed = cluster.inefficacy >= run.settings.max_inefficacy
    if cluster.perturbed:
        clusters.move(cluster, parts.random_perturbation(run, cluster.centre))
        cluster.inefficacy = 0
        run.record("perturbations")
        return
    weights = cluster.weights
    insertions_before = run.gains
    clusters.move(cluster, local_search(run, cluster.centre, weights))
    is_best = weights.value(cluster.centre) < weights.value(cluster.best)
    if is_best:
        cluster.best = cluster.centre
    archive_counts = run.settings.success == "archive"
    is_success = is_best or (archive_counts and run.gains > insertions_before)
    cluster.inefficacy = 0 if is_success else cluster.inefficacy + 1
    run.record("local_searches")


def random_cluster(run: Run) -> None:
    """When a cluster becomes promising, treat a random cluster instead."""
    clusters = parts.Clusters(run)
    for _, cluster in arrivals(run, clusters):
        if cluster.volume >= run.settings.volume_limit:
            cluster.volume = 0
            search_or_perturb(run, clusters, list(clusters)[run.rng.integers(len(clusters))])


def promising_by_chance(run: Run, chance: float = 1 / 16) -> None:
    """Ignore the volume, and call a cluster promising by chance when a solution arrives."""
    clusters = parts.Clusters(run)
    for _, cluster in arrivals(run, clusters):
        if run.rng.random() < chance:
            search_or_perturb(run, clusters, cluster)


def no_clusters(run: Run, chance: float = 1 / 15) -> None:
    """Now and then, perturb a random archived tour and run VND on it."""
    for _ in sent_solutions(run):
        if run.rng.random() < chance:
            search_from(run, parts.random_perturbation(run, run.random_archived_solution()))
            run.record("perturbations")
