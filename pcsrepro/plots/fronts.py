"""Plots of fronts in objective space, with the cost across and the prize up."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgb

from pcsrepro.common.errors import InputError
from pcsrepro.indicators.points import is_archive, points_of
from pcsrepro.model import Front
from pcsrepro.plots.archives import MANY_POINTS, layers_of, plot_archives
from pcsrepro.plots.shortfall import Shortfalls
from pcsrepro.plots.style import axes, draw_reference, method_label, styles


def plot_fronts(
    fronts: Mapping[str, Any], reference: Any = None, *, ax: Axes | None = None
) -> Axes:
    """Draw fronts as points, over a reference front in grey.

    Archives are drawn with their objectives' names and true signs: as a scatter plot for two
    objectives, in three dimensions for three, and in parallel coordinates for more.

    Parameters
    ----------
    fronts : mapping of str to Front, Archive, table or array_like
        The fronts by their labels. Later ones get smaller markers, so that none hides another.
    reference : Front, Archive or array_like, optional
        The exact or the best known front. Beside an archive, an array has every objective
        minimised, as the archive's ``points`` have. Any other array is drawn as it is.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, in place of a new figure. Three objectives need axes with
        ``projection="3d"``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If an archive is empty, the numbers of objectives differ, or the axes do not suit them.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import plots
    >>> exact = pcsrepro.reference_front("burma14")
    >>> ax = plots.plot_fronts({"every other point": exact[::2]}, exact)
    """
    given = [*fronts.values(), reference]
    if any(map(is_archive, given)) or not any(isinstance(each, Front) for each in given):
        return plot_archives(fronts, reference, ax)
    ax = axes(ax, xlabel="travel cost", ylabel="prize")
    if isinstance(reference, Front):
        draw_reference(ax, reference)
    elif reference is not None:
        fronts = {"reference": reference, **fronts}
    for layer in layers_of({label: points_of(front) for label, front in fronts.items()}):
        layer.draw(ax, usual_size=7 if len(layer.points) < MANY_POINTS else 4.5)
    for handle in ax.legend(loc="lower right", frameon=False).get_lines():
        handle.set_markersize(6)
    return ax


def plot_shortfall(fronts: Mapping[str, Any], reference: Any, *, ax: Axes | None = None) -> Axes:
    """Draw how much less prize each front collects than a reference front, at each cost limit.

    The area under a curve is the hypervolume that its front lacks. For a problem of your own, the
    first of its two objectives takes the place of the cost, and the second that of the prize.

    Parameters
    ----------
    fronts : mapping of str to Front, Archive or array_like
        The fronts by their labels. In an array, both objectives are minimised.
    reference : Front, Archive or array_like
        The exact or the best known front.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, in place of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import plots
    >>> exact = pcsrepro.reference_front("burma14")
    >>> ax = plots.plot_shortfall({"every other point": exact[::2]}, exact)
    """
    drawn = draw_shortfalls(ax, fronts, reference, styles(fronts))
    if ax is None:  # A panel of a larger figure shares that figure's legend.
        drawn.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return drawn


def draw_shortfalls(
    ax: Axes | None,
    fronts: Mapping[str, Any],
    reference: Any,
    style: Mapping[str, tuple[str, str]],
) -> Axes:
    """Draw `plot_shortfall` in given styles, so that a label keeps its colour in every panel."""
    measure = Shortfalls(reference, list(fronts.values()))
    ax = axes(ax, xlabel=measure.across, ylabel=measure.up)
    has_shortfall = False
    for label in fronts:
        colour, _ = style[label]
        limits = measure.corners(fronts[label])
        costs, shortfall = measure.sign * limits, measure.at(limits, fronts[label])
        ax.fill_between(costs, shortfall, step="post", color=colour, alpha=0.3, linewidth=0)
        ax.step(costs, shortfall, where="post", color=colour, lw=0.8, label=method_label(label))
        has_shortfall |= bool(shortfall.any())
    if not has_shortfall:
        ax.set_ylim(-0.05, 1)
        ax.text(0.5, 0.5, "no shortfall at any cost", transform=ax.transAxes, ha="center")
    return ax


def plot_attainment_difference(
    fronts: Mapping[str, Sequence[Any]], reference: Any, *, ax: Axes | None = None
) -> Axes:
    """Draw where one of two methods attains a point in more of its runs than the other does.

    This is the difference of their empirical attainment functions, and each region has the colour
    of the method that is ahead there. The vertical axis is the prize below the reference front,
    because good fronts would overlap at full scale.

    Parameters
    ----------
    fronts : mapping of str to sequence
        For each of two labels, the fronts of that method's runs, in a form that `plot_shortfall`
        takes.
    reference : Front, Archive or array_like
        The exact or the best known front.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, in place of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If there are not exactly two methods, and two objectives.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import plots
    >>> exact = pcsrepro.reference_front("burma14")
    >>> ax = plots.plot_attainment_difference({"a": [exact[::2]], "b": [exact]}, exact)
    """
    if len(fronts) != 2:
        raise InputError(f"an attainment difference needs two methods, not {len(fronts)}")
    measure = Shortfalls(reference, [front for runs in fronts.values() for front in runs])
    up = f"prize below the {reference.label}" if isinstance(reference, Front) else measure.up
    ax = axes(ax, xlabel=measure.across, ylabel=up)
    limits = np.linspace(*measure.ends, 1200)
    # For each method, an array with a row for each run and a column for each limit.
    shortfalls = [np.array([measure.at(limits, each) for each in runs]) for runs in fronts.values()]
    levels = np.linspace(0, max(each.max() for each in shortfalls) or 1, 300)
    # A run attains a point of the plot if its shortfall at that cost is at most that level.
    first, second = ((each <= levels[:, None, None]).mean(axis=1) for each in shortfalls)

    # Full colour at a difference of a half, and darker beyond, or a modest one would be too faint.
    low, high = (np.array(to_rgb(colour)) for colour, _ in styles(fronts).values())
    stops: list[Any] = [low / 2, low, "white", high, high / 2]
    colours = LinearSegmentedColormap.from_list("difference", stops)
    extent = (measure.sign * limits[0], measure.sign * limits[-1], 0, levels[-1])
    image = ax.imshow(second - first, colours, origin="lower", extent=extent, aspect="auto")
    image.set_clim(-1, 1)
    ax.set_xlim(*sorted(extent[:2]))  # A maximised objective would run from right to left.
    first_name, second_name = map(method_label, fronts)
    meaning = f"share of runs: {second_name} − {first_name}"
    ax.figure.colorbar(image, ax=ax, label=meaning)
    return ax
