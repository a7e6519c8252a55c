"""The pieces of PSA and PCS, to call, combine or replace. docs/variants.md has the contracts."""

from pcsrepro._kernels.annealing import sl_rule
from pcsrepro._search.clusters import Cluster, Clusters, hamming_distance, objective_distance
from pcsrepro._search.operators import (
    add_step,
    drop_step,
    path_relinking,
    random_neighbour,
    random_perturbation,
    relinking_path,
    vnd,
    vnd_heuristic,
)
from pcsrepro._search.psa import psa_solutions, temperatures
from pcsrepro._search.run import Run
from pcsrepro._search.settings import PcsSettings, PsaSettings
from pcsrepro._search.solution import Solution, Weights
from pcsrepro._search.user_parts import compiled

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
