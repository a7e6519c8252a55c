"""Multiobjective methods in plain Python and NumPy, for any problem with two or more objectives.

Every method is a function on a `Search`, and returns an `Archive`. docs/textbook.md is the manual.

- The paper's methods are in ``annealing.py``, ``operators.py`` and ``clustering.py``, and its
  problem is in ``salesman.py``. Notebooks 3 to 5 build them cell by cell.
- The field's standard methods are in ``genetic.py`` (NSGA-II), ``decomposition.py`` (MOEA/D) and
  ``local_search.py``. Notebook 11 builds those.
- Our own method, `optimise`, is in the folder ``beyond/optimise``.
- All of them share ``search.py``, ``archive.py`` and ``settings.py``.
- ``interface.py`` says what a problem must have. ``problem.py`` makes one of a function and one of
  the ``encodings.py``, whose operators are in ``variation.py``.

The other files only protect a run from the ways of a user's problem, starting from ``checks.py``,
or hold and write an archive.
"""

from typing import TYPE_CHECKING

from pcsrepro.common.extras import getattr_offering
from pcsrepro.textbook.annealing import anneal, move_sizes, psa
from pcsrepro.textbook.archive import Archive, Candidate, dominates
from pcsrepro.textbook.checks import CheckedProblem
from pcsrepro.textbook.clustering import Cluster, direction, follow_front, nearest_cluster, pcs
from pcsrepro.textbook.decomposition import moead
from pcsrepro.textbook.encodings import Bits, Integers, Permutations, Reals
from pcsrepro.textbook.genetic import nsga2
from pcsrepro.textbook.interface import FullProblem, ProblemLike
from pcsrepro.textbook.local_search import pareto_local_search
from pcsrepro.textbook.operators import path_length, path_relinking, perturb, vnd
from pcsrepro.textbook.problem import Problem
from pcsrepro.textbook.salesman import BasicSalesman, Salesman, prizes_and_costs
from pcsrepro.textbook.search import Search
from pcsrepro.textbook.settings import BUDGET, Settings, checked_settings

if TYPE_CHECKING:
    from pcsrepro.beyond.optimise.portfolio import optimise
else:  # A type checker that saw this would accept any misspelt name.
    __getattr__ = getattr_offering("optimise", __name__)

__all__ = [
    "Archive",
    "BasicSalesman",
    "Bits",
    "Candidate",
    "CheckedProblem",
    "Cluster",
    "BUDGET",
    "FullProblem",
    "Integers",
    "Permutations",
    "Problem",
    "ProblemLike",
    "Reals",
    "Salesman",
    "Search",
    "Settings",
    "anneal",
    "checked_settings",
    "direction",
    "dominates",
    "follow_front",
    "moead",
    "move_sizes",
    "nearest_cluster",
    "nsga2",
    "optimise",
    "pareto_local_search",
    "path_length",
    "path_relinking",
    "pcs",
    "perturb",
    "prizes_and_costs",
    "psa",
    "vnd",
]


def __dir__() -> list[str]:
    return __all__
