"""Methods that are named as text, such as ``my_variant.py:fast_pcs``."""

import runpy
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from pcsrepro.common.errors import InputError, blaming, unknown
from pcsrepro.engine.user_parts import part_name

Method = str | Callable[..., Any]


def load_methods(methods: Iterable[Method]) -> dict[str, Method]:
    """Load the methods that are named as ``FILE.py:FUNCTION``, and give every method a label.

    Each call runs the file anew, so an edit to it takes effect. The file may import the modules
    that lie beside it.

    Parameters
    ----------
    methods : iterable of str or callable
        Each is a function in a file, or a method that `~pcsrepro.solve` takes.

    Returns
    -------
    dict
        The methods by their labels, as `~pcsrepro.compare` takes them. A label leaves out the
        file's folder.

    Raises
    ------
    InputError
        If a file cannot be run or lacks the function, or if two methods get the same label.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.load_methods(["psa", "pcs"])
    {'psa': 'psa', 'pcs': 'pcs'}
    """
    loaded = {}
    for method in methods:
        label = label_of(method)
        if label in loaded:
            raise InputError(f"two methods are called {label}; give them different names")
        if not callable(method) and (":" in label or label.lower().endswith(".py")):
            method = _from_file(str(method))
        loaded[label] = method
    return loaded


def label_of(method: Method) -> str:
    """Return the label under which a method's runs are stored and drawn."""
    return part_name(method) if callable(method) else Path(str(method)).name


def _from_file(text: str) -> Callable[..., Any]:
    file_name, _, name = text.rpartition(":")
    if not file_name.lower().endswith(".py"):
        raise InputError(f"{text}: name the file and the function, as in my_variant.py:fast_pcs")
    file = Path(file_name).expanduser().resolve()
    if not file.is_file():
        raise InputError(f"{file_name}: there is no such file in {file.parent}")
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    try:
        variables = runpy.run_path(str(file))
    except Exception as error:
        raise InputError(f"{file_name} fails with {type(error).__name__}: {error}") from error
    functions = {key: value for key, value in variables.items() if callable(value)}
    if name not in functions:
        with blaming(file_name):
            raise unknown("function", name, functions)
    return functions[name]
