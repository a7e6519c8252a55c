"""Pareto Clustering Search for the travelling salesman problem with profits.

To use the package, start with `solve`. To read the paper's method, start with `pcsrepro.textbook`,
which is plain Python and takes any problem. ``pcsrepro.paper`` is the compiled form. Our own
methods, and the readers of tables, are in ``pcsrepro.beyond``.

The public names are those in ``__all__``, here and in `textbook`, `parts`, `indicators`, `plots`
and `course`. The examples assume that those modules, ``pcsrepro`` and NumPy (as ``np``) have been
imported.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

from pcsrepro._version import __version__ as __version__
from pcsrepro.common.errors import InputError
from pcsrepro.engine import source_hash as _source_hash  # noqa: F401 (it reads the sources now)

if TYPE_CHECKING:
    from pcsrepro import course, indicators, parts, plots, textbook
    from pcsrepro.analysis import Comparison, compare, experiment, stored_runs
    from pcsrepro.model import Front, Instance, Tour, bundled_names, load, reference_front
    from pcsrepro.solver import Result, solve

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
    "textbook",
]


def __getattr__(name: str) -> Any:
    """Import a name on its first use, so that the command's help need not wait for Numba."""
    if name in ("course", "indicators", "parts", "plots", "textbook"):
        return _import_module(f"pcsrepro.{name}")
    if name in __all__:
        for home in ("model", "solver", "analysis"):
            if hasattr(module := _import_module(f"pcsrepro.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module 'pcsrepro' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
