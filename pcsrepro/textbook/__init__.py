"""Multiobjective methods in plain Python and NumPy, for any problem with two or more objectives.

Every method is a function on a `Search`, and returns an `Archive`. docs/textbook.md is the manual.

- The paper's methods are in `annealing`, `operators` and `clustering`. Notebooks 3 to 5 build them
  cell by cell.
- The field's are in `genetic` (NSGA-II), `decomposition` (MOEA/D) and `local_search`.
  Notebook 11 builds those.
- Ours, `optimise`, is in `portfolio`.
"""

from pcsrepro.textbook.annealing import anneal, psa
from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.checks import CheckedProblem
from pcsrepro.textbook.clustering import Cluster, direction, follow_front, nearest_cluster, pcs
from pcsrepro.textbook.decomposition import moead
from pcsrepro.textbook.genetic import nsga2
from pcsrepro.textbook.local_search import pareto_local_search
from pcsrepro.textbook.operators import path_relinking, perturb, vnd
from pcsrepro.textbook.portfolio import optimise
from pcsrepro.textbook.salesman import BasicSalesman, Salesman
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, Settings, checked_settings

__all__ = [
    "Archive",
    "BasicSalesman",
    "Candidate",
    "CheckedProblem",
    "Cluster",
    "BUDGET",
    "Salesman",
    "Search",
    "Settings",
    "anneal",
    "checked_settings",
    "direction",
    "dominates",
    "follow_front",
    "moead",
    "nearest_cluster",
    "nsga2",
    "optimise",
    "pareto_local_search",
    "path_relinking",
    "pcs",
    "perturb",
    "psa",
    "vnd",
]
