"""The study's methods between PSA and PCS, which add or remove one ingredient at a time.

They are not in the paper. The stored evidence knows them by the names of their functions.
"""

from functools import partial

from pcsrepro import parts
from pcsrepro.beyond.verdict.controls import (
    arrivals,
    search_from,
    search_or_perturb,
    sent_solutions,
)
from pcsrepro.parts import Run, Solution, Weights


def psa_with_vnd(run: Run, chance: float) -> None:
    """Run VND on each of PSA's solutions with this chance."""
    for solution in sent_solutions(run):
        if run.rng.random() < chance:
            search_from(run, solution)


def vnd_from_archive(run: Run, chance: float = 1 / 15) -> None:
    """Run `psa_with_vnd`, but start VND from a random archived tour."""
    for _ in sent_solutions(run):
        if run.rng.random() < chance:
            search_from(run, run.random_archived_solution())


def relinking_without_clusters(run: Run, chance: float = 1 / 15) -> None:
    """Run `no_clusters`, but also relink a random archived tour to each of PSA's solutions."""
    for solution in sent_solutions(run):
        start = run.random_archived_solution()
        parts.path_relinking(run, start, solution, run.direction(start))
        if run.rng.random() < chance:
            search_from(run, parts.random_perturbation(run, run.random_archived_solution()))
            run.record("perturbations")


def pcs_from_sample(run: Run) -> None:
    """Run PCS, but start VND from the solution that made a cluster promising."""
    clusters = parts.Clusters(run)
    for solution, cluster in arrivals(run, clusters):
        if cluster.volume >= run.settings.volume_limit:
            cluster.volume = 0
            search_or_perturb(run, clusters, cluster, partial(_vnd_from, solution))


def _vnd_from(start: Solution, run: Run, centre: Solution, weights: Weights) -> Solution:
    """Keep the centre unless VND beats it. A worse centre would be dominated at once."""
    return min(centre, parts.vnd(run, start, weights), key=weights.value)


def narrow_vnd(run: Run, centre: Solution, weights: Weights) -> Solution:
    """Run a VND that forces only the best city in or out, and not each city in turn."""
    while run.proceed():
        centre = parts.vnd_heuristic(run, centre, weights, 1)
        tried = parts.drop_step(run, parts.add_step(run, centre, weights, forced=True), weights)
        if weights.value(tried) >= weights.value(centre):
            tried = parts.add_step(run, parts.drop_step(run, centre, weights, forced=True), weights)
        if weights.value(tried) >= weights.value(centre):
            break
        centre = tried
    return centre
