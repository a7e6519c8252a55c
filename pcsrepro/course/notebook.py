"""A notebook's set-up: its parameters, its sliders and the style of its pictures."""

import ast
import linecache
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import matplotlib.pyplot as plt
from IPython import get_ipython
from ipywidgets import interact
from matplotlib.rcsetup import cycler

from pcsrepro.common.errors import unknown
from pcsrepro.course.mistakes import show_briefly
from pcsrepro.plots.style import BLUE, DARK, GREEN, ORANGE, PINK, RED, SKY, styles

_INJECTED = "# Parameters\n"  # how papermill begins the cell that it adds
_STYLE: dict[Any, Any] = {
    "figure.dpi": 84,
    "figure.figsize": (6.4, 4),
    "figure.constrained_layout.use": True,
    "axes.prop_cycle": cycler(color=[BLUE, ORANGE, GREEN, RED, PINK, SKY, DARK]),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


def start() -> None:
    """Set up a notebook. Call this in the cell after its ``parameters`` cell.

    It sets the style of the pictures, and shortens each later traceback to the error's message and
    your own lines of code. Under papermill it also checks the parameters, and turns
    ``-p instances burma14,att48``, which arrives as text, into a list if a list was declared.

    Raises
    ------
    InputError
        If papermill was given a parameter that the notebook does not declare. By itself, papermill
        would only warn.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.start()
    """
    plt.rcParams.update(_STYLE)
    shell = get_ipython()
    if shell is None:
        return
    shell.set_custom_exc((Exception,), show_briefly)
    variables = shell.user_ns
    for previous_cell, cell in pairwise(variables["In"]):
        if _is_injected(cell, shell):
            declared = _assignments(previous_cell)
            for name in _assignments(cell):
                if name not in declared and not _has_reader():
                    raise unknown("parameter", name, declared)
                is_declared_as_list = isinstance(declared.get(name), ast.List)
                if is_declared_as_list and not isinstance(variables[name], list):
                    variables[name] = _as_list(str(variables[name]))


def sliders(draw: Callable[..., object], **controls: Any) -> None:
    """Show sliders that redraw a picture, if somebody is there to move them.

    In JupyterLab this is ipywidgets' ``interact(draw, **controls)``. Under papermill it shows
    nothing, because the output widget of ``interact`` can make papermill hang. Use it to try any
    value of a parameter, and use `play` for a picture that also works without a kernel.

    Parameters
    ----------
    draw : callable
        It is called with the value of each control as a keyword, whenever one changes.
    **controls
        The controls, as ``interact`` takes them. For example, ``size=(1, 10)`` is a slider.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.sliders(lambda size: print(size), size=(1, 10))
    """
    if _has_reader():
        interact(draw, **controls)


def colours(labels: Iterable[str]) -> dict[str, str]:
    """Return the colour that each method has in every figure, as a ``palette`` for seaborn.

    Parameters
    ----------
    labels : iterable of str
        The methods' labels. Capitals and a remark in brackets do not change a method's colour.
        A label that names no method of the package gets a spare colour.

    Returns
    -------
    dict
        The colour of each label.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.colours(["PSA", "psa (frozen weights)"])
    {'PSA': '#E69F00', 'psa (frozen weights)': '#E69F00'}
    """
    return {label: colour for label, (colour, _) in styles(labels).items()}


def markers(labels: Iterable[str]) -> dict[str, str]:
    """Return the marker that each method has in every figure, as ``markers`` for seaborn.

    Parameters
    ----------
    labels : iterable of str
        The methods' labels, as for `colours`.

    Returns
    -------
    dict
        The Matplotlib marker of each label.

    Examples
    --------
    >>> from pcsrepro import course
    >>> course.markers(["PSA", "NSGA-II"])
    {'PSA': '^', 'NSGA-II': 's'}
    """
    return {label: marker for label, (_, marker) in styles(labels).items()}


def _has_reader() -> bool:
    """Return whether somebody is at the notebook, which shows in that it may ask for input."""
    kernel = getattr(get_ipython(), "kernel", None)
    return bool(kernel and kernel.get_parent()["content"].get("allow_stdin"))


def _is_injected(cell: str, shell: Any) -> bool:
    """Return whether papermill wrote this cell of the history.

    A kernel never sees a cell's tags, and a reader may type the same heading. But papermill also
    ends its cell with a line break. The history drops that, and the name of the cell's code, which
    is a hash, still shows it.
    """
    if not cell.startswith(_INJECTED):
        return False
    as_sent = f"{cell}\n"
    return shell.compile.get_code_name(as_sent, as_sent, 0) in linecache.cache


def _assignments(cell: str) -> dict[str, ast.expr]:
    """Return the expression that a cell assigns to each variable."""
    return {
        target.id: statement.value
        for statement in ast.parse(cell).body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
        if isinstance(target, ast.Name)
    }


def _as_list(text: str) -> list[object]:
    """Read a list that is written as ``[a, b]``, ``["a", "b"]`` or ``a,b``."""

    def parsed(word: str) -> object:
        try:
            return ast.literal_eval(word)
        except (ValueError, SyntaxError):
            return word

    whole = parsed(text)
    if isinstance(whole, list | tuple):
        return list(whole)
    words = [word.strip() for word in text.strip().strip("[]").split(",")]
    return [parsed(word) for word in words if word]
