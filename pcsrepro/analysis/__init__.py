"""Experiments: making many runs, storing them, and testing whether the methods differ.

`experiments` makes the runs on instances, with `workers` and `store`. `own_problem` and `archives`
do the same for a user's own problem. `comparison` tests the resulting table, with the rank test in
`ranks` or the paired test in `paired`, and `overspending` warns of an unfair test.
"""

from pcsrepro.analysis.comparison import Comparison, compare
from pcsrepro.analysis.experiments import experiment, stored_runs

__all__ = ["Comparison", "compare", "experiment", "stored_runs"]
