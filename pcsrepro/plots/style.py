"""What all plots share: each method's colour and marker, axes, plain text, and saving."""

from collections.abc import Iterable
from itertools import cycle
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcsrepro.common.display import one_line
from pcsrepro.common.paths import PathLike, replacing, writable_file
from pcsrepro.model import Front

# From Okabe and Ito's colour-blind-safe palette.
ORANGE, BLUE, GREEN = "#E69F00", "#0072B2", "#009E73"
RED, PINK, SKY = "#D55E00", "#CC79A7", "#56B4E9"
GREY, DARK, BROWN = "#B0B0B0", "#333333", "#8C6D31"
_OTHERS = [(PINK, "s"), (RED, "v"), (SKY, "P"), (DARK, "X"), (BROWN, "*"), ("#7F7F7F", "p")]
_METHODS = {
    "psa": (ORANGE, "^"),
    "pcs": (BLUE, "o"),
    "pcs+": (GREEN, "D"),
    "exact": (DARK, "s"),
    "optimise": (BROWN, "*"),
    **dict.fromkeys(["nsga2", "nsga-ii"], (PINK, "s")),
    **dict.fromkeys(["moead", "moea/d"], (RED, "v")),
    **dict.fromkeys(["pareto_local_search", "pareto local search", "pls"], (SKY, "P")),
}
FIGURE_SUFFIXES = (".png", ".pdf", ".svg", ".jpg")


def styles(labels: Iterable[str]) -> dict[str, tuple[str, str]]:
    """Return each label's colour and marker. A remark in brackets does not change a method's."""
    names = {label: label.lower().split(" (")[0].removesuffix(" front") for label in labels}
    fixed = {label: _METHODS[name] for label, name in names.items() if name in _METHODS}
    spare = cycle(style for style in _OTHERS if style not in fixed.values())
    return {label: fixed[label] if label in fixed else next(spare) for label in names}


def literal(text: object) -> str:
    """Return text that Matplotlib draws as it is, and neither typesets nor hides from a legend."""
    plain = one_line(str(text)).replace("$", r"\$")
    return f" {plain}" if plain.startswith("_") else plain


def method_label(label: str) -> str:
    """Return a method's name as a legend shows it."""
    return label.upper() if label in ("psa", "pcs") else literal(label)


def axes(
    ax: Axes | None, size: tuple[float, float] = (6.4, 4.2), *, is_3d: bool = False, **labels: Any
) -> Axes:
    """Set `labels` on `ax`, or on the axes of a new figure of this `size` in inches."""
    if ax is None:
        import matplotlib.pyplot as plt  # slow to import, and the command line does without it

        figure = plt.figure(figsize=size, layout="constrained")
        ax = figure.add_subplot(projection="3d" if is_3d else None)
    ax.set(**labels)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def draw_reference(ax: Axes, front: Front) -> None:
    """Draw a reference front as grey steps."""
    ax.step(*front.points.T, where="post", color=GREY, linewidth=3, label=front.label)


def save_figure(figure: Figure, *paths: PathLike) -> None:
    """Write a figure to one or more files. Each file is written whole, or not at all.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure, such as ``ax.figure`` for the axes that a plot returns.
    *paths : str or path-like
        The files, whose names end in ``.png``, ``.pdf``, ``.svg`` or ``.jpg``. Images have 150
        dots to the inch.

    Raises
    ------
    InputError
        If a name has another ending, or a file cannot be written.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import plots
    >>> plots.save_figure(pcsrepro.load("burma14").plot().figure, "map.png", "map.pdf")
    """
    for file in paths:
        kind = writable_file(file, FIGURE_SUFFIXES).suffix[1:].lower()
        # Without a date in it, a file does not change merely because it was saved again.
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
        with replacing(file) as scratch:
            figure.savefig(scratch, format=kind, dpi=150, metadata=undated)
