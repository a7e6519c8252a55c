"""The pieces of PSA and PCS, to call, combine or replace. docs/variants.md has the contracts."""

from pcsrepro.engine import run as _engine
from pcsrepro.engine.solution import Solution, Weights
from pcsrepro.engine.user_parts import compiled
from pcsrepro.paper.clusters import Cluster, Clusters, hamming_distance, objective_distance
from pcsrepro.paper.moves import random_neighbour, random_perturbation
from pcsrepro.paper.pcs import PcsSettings
from pcsrepro.paper.psa import PsaSettings, psa_solutions, sl_rule, temperatures
from pcsrepro.paper.relinking import path_relinking, relinking_path
from pcsrepro.paper.vnd import add_step, drop_step, vnd, vnd_heuristic

__all__ = [
    "Cluster",
    "Clusters",
    "PcsSettings",
    "PsaSettings",
    "Run",
    "Solution",
    "Weights",
    "add_step",
    "compiled",
    "drop_step",
    "hamming_distance",
    "objective_distance",
    "path_relinking",
    "psa_solutions",
    "random_neighbour",
    "random_perturbation",
    "relinking_path",
    "sl_rule",
    "temperatures",
    "vnd",
    "vnd_heuristic",
]


class Run(_engine.Run):
    """What every part of a search is handed. `solve` makes one; make your own to try a part.

    :param instance: an `Instance`, or anything that `load` takes.
    :param seconds: this, or `evaluations`, is the budget. By default there is none.
    :param seed: seeds `rng`, the generator for parts that draw, and the kernels' own.
    :param settings: those of the method; by default `PcsSettings()`.

    >>> run = parts.Run("figure3", evaluations=2)
    >>> run.evaluate([0, 2, 3]).cost, run.progress, run.proceed()
    (1348.0, 0.5, True)
    """

    _default_settings = PcsSettings
