"""The archives of `textbook` in objective space, for any number of objectives."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pcsrepro._errors import InputError
from pcsrepro._points import minimised
from pcsrepro.files.archives import objective_names, true_signs
from pcsrepro.plots.style import BLUE, DARK, GREY, axes, literal, method_label, styles

# A label, the points with their true signs, a colour, a marker, and a size relative to the usual.
Layer = tuple[str, np.ndarray, str, str, float]


def plot_archives(fronts: Mapping[str, Any], reference: Any, ax: Axes | None) -> Axes:
    """A scatter plot for two or three objectives, and parallel coordinates for more."""
    archive = next(each for each in [*fronts.values(), reference] if hasattr(each, "solutions"))
    names, signs = list(map(literal, objective_names(archive))), true_signs(archive)

    def true_values(label: str, front: Any) -> np.ndarray:
        if hasattr(front, "solutions") and not len(front):
            raise InputError(f"{label or 'the archive'} holds no feasible solution to draw")
        points = minimised(front, minimise=True)
        if points.shape[1] != len(names):
            raise InputError(f"{label} has {points.shape[1]} objectives, and not {len(names)}")
        return points * signs + 0.0  # adding zero turns -0.0 into 0.0

    layers: list[Layer] = []
    if reference is not None:
        layers.append(("reference", true_values("the reference", reference), GREY, "o", 1.4))
    for order, (label, (colour, marker)) in enumerate(styles(fronts).items()):
        # Later fronts are drawn smaller, so that a point shared by all shows all.
        size = 0.55 ** (order / max(1, len(fronts) - 1))
        colour, marker = (colour, marker) if label else (BLUE, "o")
        points = true_values(label, fronts[label])
        layers.append((method_label(label), points, colour, marker, size))
    draw = _scatter if len(names) <= 3 else _parallel_coordinates
    ax = draw(layers, names, ax)
    if any(fronts):
        beside = {"loc": "center left", "bbox_to_anchor": (1, 0.5)}
        place: dict[str, Any] = {"loc": "upper left"} if len(names) == 3 else beside
        legend = ax.legend(frameon=False, **place)
        visible = {"markersize": 6} if len(names) <= 3 else {"linewidth": 2, "alpha": 1}
        for handle in filter(None, legend.legend_handles):
            handle.set(**visible)
    return ax


def _scatter(layers: list[Layer], names: list[str], ax: Axes | None) -> Axes:
    is_3d = len(names) == 3
    if ax is not None and is_3d != (ax.name == "3d"):
        raise InputError('axes with projection="3d" suit three objectives, and only three')
    labels = dict(zip(("xlabel", "ylabel", "zlabel"), names, strict=False))
    ax = axes(ax, (6.4, 5.2 if is_3d else 4.2), is_3d=is_3d, **labels)
    usual = 6 if max(len(points) for _, points, *_ in layers) < 100 else 3.5
    for label, points, colour, marker, size in layers:
        style: dict[str, Any] = {"color": colour, "markersize": usual * size, "markeredgewidth": 0}
        ax.plot(*points.T, marker, label=label, **style)
    if is_3d:
        ax.set_box_aspect(None, zoom=0.85)  # type: ignore[call-arg]  # or a label is cut off
        ax.locator_params(nbins=5)
        for axis in (ax.xaxis, ax.yaxis, ax.zaxis):  # type: ignore[attr-defined]
            axis.labelpad = 16
    return ax


def _parallel_coordinates(layers: list[Layer], names: list[str], ax: Axes | None) -> Axes:
    """Each solution is a line, and each objective runs from its lowest to its highest value."""
    everything = np.vstack([points for _, points, *_ in layers])
    lowest, highest, places = everything.min(axis=0), everything.max(axis=0), range(len(names))
    ax = axes(ax, (max(6.4, 1.0 * len(names)), 4.2), ylim=(-0.1, 1.1), yticks=[])
    for label, points, colour, _, size in layers:
        heights = (points - lowest) / np.where(highest > lowest, highest - lowest, 1)
        lines = [np.column_stack([places, row]) for row in heights]
        alpha = float(np.clip(5 / np.sqrt(len(points)), 0.03, 0.8))
        ax.add_collection(LineCollection(lines, color=colour, lw=size, alpha=alpha, label=label))
    ax.vlines(places, 0, 1, color=DARK, linewidth=1)
    for place in places:
        ax.text(place, -0.02, f"{lowest[place]:.5g}", ha="center", va="top")
        ax.text(place, 1.02, f"{highest[place]:.5g}", ha="center", va="bottom")
    ax.set_xticks(places, names)
    ax.set_xlim(-0.3, len(names) - 0.7)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    return ax
