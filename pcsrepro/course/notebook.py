"""A notebook's set-up: its parameters, its sliders and the style of its pictures."""

import ast
from collections.abc import Callable, Iterable
from typing import Any

import matplotlib.pyplot as plt
from IPython import get_ipython
from ipywidgets import interact
from matplotlib.rcsetup import cycler

from pcsrepro._errors import unknown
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
    """Call this after a notebook's `parameters` cell. It sets the style of the pictures.

    It fails on a parameter that the cell does not declare, where papermill only warns. It also
    turns `-p instances burma14,att48`, which arrives as text, into the list that was declared.

    >>> course.start()
    """
    plt.rcParams.update(_STYLE)
    if not (shell := get_ipython()):
        return
    variables, cells = shell.user_ns, shell.user_ns["In"]
    for declaring, injected in zip(cells, cells[1:], strict=False):
        if injected.startswith(_INJECTED):
            declared = _assignments(declaring)
            for name in _assignments(injected):
                if name not in declared:
                    raise unknown("parameter", name, declared)
                if isinstance(declared[name], ast.List) and not isinstance(variables[name], list):
                    variables[name] = _as_list(str(variables[name]))


def sliders(draw: Callable[..., object], **controls: Any) -> None:
    """ipywidgets' `interact(draw, **controls)`, wherever there is somebody to move them.

    Under papermill it shows nothing. Its client answers `interact`'s output widget on the socket
    where it awaits the cell's reply, now and then misses that reply, and then waits for ever.

    >>> course.sliders(lambda size: print(size), size=(1, 10))
    """
    kernel = getattr(get_ipython(), "kernel", None)
    if kernel and kernel.get_parent()["content"].get("allow_stdin"):
        interact(draw, **controls)


def colours(labels: Iterable[str]) -> dict[str, str]:
    """The colour that each method has in every figure, as a `palette` for seaborn.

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
    >>> course.colours(["PSA", "psa (frozen weights)"])
    {'PSA': '#E69F00', 'psa (frozen weights)': '#E69F00'}
    """
    return {label: colour for label, (colour, _) in styles(labels).items()}


def markers(labels: Iterable[str]) -> dict[str, str]:
    """The marker that each method has in every figure, as `markers` for seaborn.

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
    >>> course.markers(["PSA", "NSGA-II"])
    {'PSA': '^', 'NSGA-II': 's'}
    """
    return {label: marker for label, (_, marker) in styles(labels).items()}


def _assignments(cell: str) -> dict[str, ast.expr]:
    return {
        target.id: statement.value
        for statement in ast.parse(cell).body
        if isinstance(statement, ast.Assign)
        for target in statement.targets
        if isinstance(target, ast.Name)
    }


def _as_list(text: str) -> list[object]:
    """`[a, b]`, `["a", "b"]` or `a,b`."""

    def item(word: str) -> object:
        try:
            return ast.literal_eval(word)
        except (ValueError, SyntaxError):
            return word

    if isinstance(whole := item(text), list | tuple):
        return list(whole)
    return [item(word.strip()) for word in text.strip().strip("[]").split(",") if word.strip()]
