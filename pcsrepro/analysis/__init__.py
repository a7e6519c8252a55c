"""Experiments: making many runs, storing them, and testing whether the methods differ.

`experiments` has the runs made by `workers`, and keeps them in a `store`. What is particular to the
salesman is in `salesman_runs`, and what is particular to a user's own problem is in `problem_runs`
and `archives`. `comparison` tests the resulting table, with the rank test in `ranks` or the paired
test in `paired`. `conditions` and `overspending` guard against an unfair test.
"""

from pcsrepro.analysis.comparison import Comparison, compare
from pcsrepro.analysis.experiments import experiment, stored_runs

__all__ = ["Comparison", "compare", "experiment", "stored_runs"]
