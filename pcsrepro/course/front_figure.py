"""Draw fronts as the paper's Figs. 4–6 do, and at scales where their differences can be seen."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from pcsrepro.indicators import prize_within, share_found
from pcsrepro.model.front import Front
from pcsrepro.plots.fronts import draw_shortfalls, plot_fronts
from pcsrepro.plots.style import DARK, literal, method_label, styles

_POINTS_IN_THE_ZOOM = 24  # of the reference front


def comparison_figure(fronts: Mapping[str, Front], reference: Front, title: str) -> Figure:
    """Draw fronts as in the paper's Figs. 4–6, with a zoom and a panel for the shortfall of each.

    The zoom shows the range of cost in which the fronts differ most. The shortfall is the prize
    that a front lacks of the reference, at each limit on the cost.

    Parameters
    ----------
    fronts : mapping of str to Front
        The fronts by their labels.
    reference : Front
        The exact or best known front.
    title : str
        The title of the figure. It may have several lines.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, whose lower panels share one scale. If every front has all the points of the
        reference, it says so, and has only the first panel.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> exact = pcsrepro.reference_front("burma14")
    >>> figure = course.comparison_figure({"half": exact[::2]}, exact, title="burma14")
    """
    if all(share_found(front, reference) == 1 for front in fronts.values()):
        figure, whole = plt.subplots(figsize=(8, 4.4), layout="constrained")
        plot_fronts(fronts, reference, ax=whole)
        names = " and ".join(map(method_label, fronts)) if len(fronts) <= 2 else "Each method"
        whole.set_title(f"{names} found every point of the {reference.label}", loc="left", size=10)
    else:
        figure = _with_zoom_and_shortfalls(fronts, reference)
    figure.suptitle("\n".join(map(literal, title.splitlines())))
    return figure


def _with_zoom_and_shortfalls(fronts: Mapping[str, Front], reference: Front) -> Figure:
    figure = plt.figure(figsize=(10, 4 + 1.15 * len(fronts)), layout="constrained")
    heights = [3] + [1] * len(fronts)
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[3, 2])
    whole = plot_fronts(fronts, reference, ax=figure.add_subplot(grid[0, 0]))
    whole.set_title("The whole fronts", loc="left", size=10)
    whole.label_outer()
    below = [figure.add_subplot(grid[row, 0], sharex=whole) for row in range(1, len(heights))]
    for ax, label in zip(below, fronts, strict=True):
        draw_shortfalls(ax, {label: fronts[label]}, reference, styles(fronts)).label_outer()
        ax.set_ylabel("shortfall\nin prize")
        heading = f"What {method_label(label)} lacks of the {reference.label}"
        ax.set_title(heading, loc="left", size=10)
    ranges = np.array([ax.get_ylim() for ax in below])
    plt.setp(below, ylim=(ranges.min(), ranges.max()))

    zoom = figure.add_subplot(grid[:, 1])
    _plot_zoom(zoom, fronts, reference)
    x, y, width, height = zoom.viewLim.bounds
    whole.add_artist(Rectangle((x, y), width, height, fill=False, edgecolor=DARK, zorder=3))
    return figure


def _plot_zoom(ax: Axes, fronts: Mapping[str, Front], reference: Front) -> None:
    plot_fronts(fronts, reference, ax=ax)
    ax.legend().remove()  # The first panel has the legend, and here it could hide a step.
    for line in ax.lines:  # Few points are in view, so there is room for larger markers.
        line.set_markersize(1.6 * line.get_markersize())
    for label, (colour, _) in styles(fronts).items():
        ax.step(*fronts[label].points.T, where="post", color=colour, linewidth=0.8)
    costs = _range_of_most_difference(fronts, reference)
    prizes = np.array([prize_within(front, costs) for front in (reference, *fronts.values())])
    ax.set(xlim=_with_margins(costs), ylim=_with_margins(prizes))
    ax.locator_params(axis="x", nbins=5)
    ax.set_title("Zoom on the box, where they differ most", loc="left", size=10)


def _range_of_most_difference(fronts: Mapping[str, Front], reference: Front) -> np.ndarray:
    """Return the two ends of the short range of cost with the most area between the fronts."""
    costs = np.unique(np.concatenate([each.points[:, 0] for each in (reference, *fronts.values())]))
    prizes = np.array([prize_within(front, costs) for front in fronts.values()])
    differences = np.ptp(prizes, axis=0)
    if not differences.any():  # The fronts are alike, so they are compared with the reference.
        differences = abs(prize_within(reference, costs) - prizes[0])
    area_up_to = np.append(0, np.cumsum(differences[:-1] * np.diff(costs)))

    ends = reference.points[:, 0]
    width = min(_POINTS_IN_THE_ZOOM, len(ends) // 3)
    areas = np.interp(ends, costs, area_up_to)
    first = int(np.argmax(areas[width:] - areas[: len(ends) - width]))
    last = first + width
    differing = first + np.flatnonzero(np.diff(areas[first : last + 1]))
    if len(differing) and np.ptp(differing) < width / 2:  # A lone difference is put in the middle.
        first, last = max(differing[0] - 2, 0), min(differing[-1] + 3, len(ends) - 1)
    return ends[[first, last]]


def _with_margins(values: np.ndarray) -> tuple[float, float]:
    margin = 0.06 * np.ptp(values) or 1
    return values.min() - margin, values.max() + margin
