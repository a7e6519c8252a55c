"""Pareto Clustering Search (section IV), which extends Clustering Search (Chaves and Lorena, 2010).

Comments in [brackets] name the boxes of the flowchart that `course.plot_flowchart` draws. It is the
paper's Fig. 2, with the one step added that the paper's text describes.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from pcsrepro.common.errors import InputError, unknown
from pcsrepro.engine.run import Run
from pcsrepro.engine.user_parts import Part, check_signature
from pcsrepro.paper.clusters import Cluster, Clusters, hamming_distance, objective_distance
from pcsrepro.paper.moves import random_perturbation
from pcsrepro.paper.psa import PsaSettings, psa_solutions
from pcsrepro.paper.relinking import path_relinking
from pcsrepro.paper.vnd import vnd

_DISTANCES = {"objective": objective_distance, "hamming": hamming_distance}
_SUCCESS_RULES = ("archive", "centre")


def pcs(run: Run) -> None:
    """Cluster the generator's solutions, and search the clusters that prove promising."""
    settings, clusters = run.settings, Clusters(run)
    solutions = settings.generator(run)
    if not isinstance(solutions, Iterable):
        raise InputError(f"the generator must yield solutions, not a {type(solutions).__name__}")
    for solution in solutions:  # [the metaheuristic (PSA) generates a solution]
        # The first time, PSA's random sample is in the archive: [create the first clusters]. Later,
        # this is the added step: [delete dominated clusters; found new ones on the front].
        clusters.follow_front()
        cluster = clusters.nearest(solution)  # [it joins the nearest cluster, or founds one]
        cluster.volume += 1  # [volume + 1]
        if settings.assimilation:  # [assimilation: path-relinking moves the centre]
            centre = settings.assimilation(run, cluster.centre, solution, cluster.weights)
            clusters.move(cluster, centre)
            run.record("assimilations", cluster)
        if cluster.volume >= settings.volume_limit:  # [volume ≥ λ ?]
            cluster.volume = 0  # [volume = 0]
            is_stuck = cluster.inefficacy >= settings.max_inefficacy  # [inefficacy ≥ r_max ?]
            if is_stuck and settings.perturbation:
                _perturb(run, clusters, cluster)
            else:
                _search(run, clusters, cluster)
        if not run.proceed():  # [is the budget spent?]
            break  # [return the front], which is the run's archive


def _perturb(run: Run, clusters: Clusters, cluster: Cluster) -> None:
    clusters.move(cluster, run.settings.perturbation(run, cluster.centre))  # [perturb the centre]
    cluster.inefficacy = 0
    cluster.perturbed = True
    run.record("perturbations", cluster)


def _search(run: Run, clusters: Clusters, cluster: Cluster) -> None:
    cluster.perturbed = False
    if not run.settings.local_search:
        cluster.inefficacy += 1
        return
    insertions_before, weights = run.gains, cluster.weights
    centre = run.settings.local_search(run, cluster.centre, weights)  # [local search (VND)]
    clusters.move(cluster, centre)
    is_best = weights.value(centre) < weights.value(cluster.best)
    if is_best:
        cluster.best = centre
    archive_counts = run.settings.success == "archive"  # This departs from the paper.
    if is_best or (archive_counts and run.gains > insertions_before):  # [success?]
        cluster.inefficacy = 0  # [inefficacy = 0]
        run.record("successes", cluster)
    else:
        cluster.inefficacy += 1  # [inefficacy + 1]
    run.record("local_searches", cluster)


@dataclass(frozen=True, kw_only=True)
class PcsSettings(PsaSettings):
    """The settings of PCS, which include those of `PsaSettings`.

    Each is a keyword of `~pcsrepro.solve`. The five that are functions can be replaced by your own:
    docs/variants.md gives their arguments.

    Parameters
    ----------
    volume_limit : int, default 15
        The paper's λ, the volume at which a cluster is promising.
    max_inefficacy : int, default 6
        The paper's r_max, the number of failed local searches after which a centre is perturbed.
    path_share : float, default 0.3
        The share of a relinking path that is walked. The value is the paper's.
    clustering_interval : int, default 2000
        The moves that a member of PSA's sample makes between two visits to the clusters. We tuned
        it, and it departs from the paper, which has 1.
    similarity_radius : float, default 0.01
        A solution within this `distance` of a centre founds no cluster. We tuned it.
    direction_reach : float, default 0.02
        A cluster's weights follow the front this far on each side of the centre, as a share of all
        prize. We tuned it.
    perturbation_share : float, default 0.2
        The number of random moves in a perturbation, for each city of the centre. We tuned it.
    success : {"archive", "centre"}, default "archive"
        With ``"centre"``, the paper's rule, a local search succeeds only if it finds the cluster's
        best centre so far. With ``"archive"``, which departs from the paper, it also succeeds if it
        inserts a point into the archive.
    generator : callable, default psa_solutions
        The metaheuristic that yields solutions to the clusters.
    distance : callable or {"objective", "hamming"}, default objective_distance
        The distance from a solution to each centre.
    assimilation : callable or None, default path_relinking
        The step that moves a centre towards a solution that has arrived. None switches it off.
    local_search : callable or None, default vnd
        The search from the centre of a promising cluster. None switches it off.
    perturbation : callable or None, default random_perturbation
        The step that moves a centre whose searches keep failing. None switches it off.

    Raises
    ------
    InputError
        If a number is out of its range, or a function does not take the arguments of its role.

    References
    ----------
    Fernandes, C. C. D., Poldi, K. C., Lorena, L. A. N. and Chaves, A. A. *Um Método Híbrido
    Multiobjetivo Aplicado ao Problema do Caixeiro Viajante com Lucro*.

    Examples
    --------
    >>> from pcsrepro import parts
    >>> parts.PcsSettings(distance="hamming").distance is parts.hamming_distance
    True
    """

    volume_limit: int = 15
    max_inefficacy: int = 6
    path_share: float = 0.3
    clustering_interval: int = 2000
    similarity_radius: float = 0.01
    direction_reach: float = 0.02
    perturbation_share: float = 0.2
    success: str = "archive"
    generator: Part = psa_solutions
    distance: Part | str = objective_distance
    assimilation: Part | None = path_relinking
    local_search: Part | None = vnd
    perturbation: Part | None = random_perturbation

    @classmethod
    def _papers_choices(cls) -> dict[str, Any]:
        return super()._papers_choices() | {"clustering_interval": 1, "success": "centre"}

    @classmethod
    def _tuned_as_written(cls) -> dict[str, Any]:
        return super()._tuned_as_written() | {"similarity_radius": 0.04}

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole("volume_limit", "max_inefficacy", "clustering_interval")
        self._require_within("similarity_radius", 0, ends=True)
        for share in ("path_share", "direction_reach", "perturbation_share"):
            self._require_within(share, 0, 1, ends=True)
        if self.success not in _SUCCESS_RULES:
            raise unknown("rule of success", self.success, _SUCCESS_RULES)
        if isinstance(self.distance, str):
            if self.distance not in _DISTANCES:
                raise unknown("distance", self.distance, _DISTANCES)
            object.__setattr__(self, "distance", _DISTANCES[self.distance])
        check_signature("generator", self.generator)
        check_signature("distance", self.distance)
        for role in ("assimilation", "local_search", "perturbation"):
            if getattr(self, role) is not None:
                check_signature(role, getattr(self, role))
