"""Many runs: making, storing and comparing them."""

from pcsrepro.analysis.comparison import Comparison, compare
from pcsrepro.analysis.experiments import experiment, stored_runs

__all__ = ["Comparison", "compare", "experiment", "stored_runs"]
