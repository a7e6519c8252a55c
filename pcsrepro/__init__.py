"""Pareto Clustering Search for the travelling salesman problem with profits.

Public are the names in `__all__`, here and in `parts`, `indicators`, `plots` and `course`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from pcsrepro._errors import InputError

if TYPE_CHECKING:
    from pcsrepro import course, indicators, parts, plots
    from pcsrepro._analysis.comparison import Comparison, compare
    from pcsrepro._analysis.experiment import experiment, stored_runs
    from pcsrepro._instances.instance import Instance
    from pcsrepro._instances.load import bundled_names, load
    from pcsrepro._instances.tour import Tour
    from pcsrepro._results.front import Front
    from pcsrepro._results.result import Result
    from pcsrepro._results.solve import solve
    from pcsrepro._results.storage import reference_front

__version__ = "0.1.0"
__all__ = [
    "Comparison",
    "Front",
    "InputError",
    "Instance",
    "Result",
    "Tour",
    "bundled_names",
    "compare",
    "course",
    "experiment",
    "indicators",
    "load",
    "parts",
    "plots",
    "reference_front",
    "solve",
    "stored_runs",
]

# Imported on first use: Numba and pandas take a second, which `pcsrepro --help` need not wait.
_HOMES = {
    "Comparison": "_analysis.comparison",
    "compare": "_analysis.comparison",
    "experiment": "_analysis.experiment",
    "stored_runs": "_analysis.experiment",
    "Instance": "_instances.instance",
    "bundled_names": "_instances.load",
    "load": "_instances.load",
    "Tour": "_instances.tour",
    "Front": "_results.front",
    "Result": "_results.result",
    "solve": "_results.solve",
    "reference_front": "_results.storage",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(_import_module(f"pcsrepro.{_HOMES[name]}"), name)
    if name in __all__:
        return _import_module(f"pcsrepro.{name}")
    raise AttributeError(f"module 'pcsrepro' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
