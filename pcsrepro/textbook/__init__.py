"""PSA and PCS in plain Python and NumPy, for any problem with two or more objectives.

Notebooks 3 to 5 build this code cell by cell. To read it here, go in this order: `archive`,
`search`, `annealing`, `operators`, `clustering`. docs/textbook.md is the reference.
"""

from pcsrepro.textbook.annealing import anneal, psa
from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.checks import CheckedProblem, checked_settings
from pcsrepro.textbook.clustering import Cluster, direction, follow_front, nearest_cluster, pcs
from pcsrepro.textbook.operators import path_relinking, perturb, vnd
from pcsrepro.textbook.salesman import BasicSalesman, Salesman
from pcsrepro.textbook.search import Search

__all__ = [
    "Archive",
    "BasicSalesman",
    "Candidate",
    "CheckedProblem",
    "Cluster",
    "Salesman",
    "Search",
    "anneal",
    "checked_settings",
    "direction",
    "dominates",
    "follow_front",
    "nearest_cluster",
    "path_relinking",
    "pcs",
    "perturb",
    "psa",
    "vnd",
]
