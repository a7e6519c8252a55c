"""Multiobjective methods in plain Python and NumPy, for any problem with two or more objectives.

Every method is a function on a `Search`, and returns an `Archive`. docs/textbook.md is the manual.

- The paper's methods are in ``annealing.py``, ``operators.py`` and ``clustering.py``, and its
  problem is in ``salesman.py``. Notebooks 3 to 5 build them cell by cell.
- The field's standard methods are in ``genetic.py`` (NSGA-II), ``decomposition.py`` (MOEA/D) and
  ``local_search.py``. Notebook 11 builds those.
- Our own method, `optimise`, is in the folder ``beyond/optimise``.
- All of them share ``search.py``, ``archive.py`` and ``settings.py``, and reach the user's problem
  through ``checks.py`` and ``copying.py``. An archive keeps its solutions in ``members.py``, and
  writes them with ``archive_files.py``.
"""

from typing import TYPE_CHECKING

from pcsrepro.common.extras import getattr_offering
from pcsrepro.textbook.annealing import anneal, psa
from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.checks import CheckedProblem
from pcsrepro.textbook.clustering import Cluster, direction, follow_front, nearest_cluster, pcs
from pcsrepro.textbook.decomposition import moead
from pcsrepro.textbook.genetic import nsga2
from pcsrepro.textbook.local_search import pareto_local_search
from pcsrepro.textbook.operators import path_relinking, perturb, vnd
from pcsrepro.textbook.salesman import BasicSalesman, Salesman
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, Settings, checked_settings

if TYPE_CHECKING:
    from pcsrepro.beyond.optimise.portfolio import optimise
else:  # A type checker that saw this would accept any misspelt name.
    __getattr__ = getattr_offering("optimise", __name__)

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


def __dir__() -> list[str]:
    return __all__
