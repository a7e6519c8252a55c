"""Fronts in objective space: cost across, prize up."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgb

from pcsrepro._errors import InputError
from pcsrepro.indicators import prize_within
from pcsrepro.plots.archives import plot_archives
from pcsrepro.plots.style import axes, draw_reference, method_label, styles

if TYPE_CHECKING:
    from pcsrepro.model import Front


def plot_fronts(
    fronts: Mapping[str, Any], reference: Any = None, *, ax: Axes | None = None
) -> Axes:
    """Draw `fronts`, by their labels, as points over the `reference` front in grey.

    Archives are drawn with their objectives' names and true signs: as a scatter plot for two
    objectives, in three dimensions for three, and in parallel coordinates for more.

    Parameters
    ----------
    fronts : mapping
        A label for each `Front`, or for each `textbook.Archive`.
    reference : Front, Archive or array, optional
        An array goes with archives, and has every objective minimised, as their `points` have.
    ax : Axes, optional
        Where to draw. Three objectives need axes with `projection="3d"`.

    Returns
    -------
    Axes
        `ax`, or the axes of a new figure if none is given.

    Examples
    --------
    >>> ax = plots.plot_fronts({"exact": pcsrepro.reference_front("burma14")})
    """
    if any(hasattr(front, "solutions") for front in [*fronts.values(), reference]):
        return plot_archives(fronts, reference, ax)
    ax = axes(ax, xlabel="travel cost", ylabel="prize")
    if reference:
        draw_reference(ax, reference)
    for order, (label, (colour, marker)) in enumerate(styles(fronts).items()):
        # Later fronts are drawn smaller, so that a point shared by all shows all.
        size = (7 if len(fronts[label]) < 100 else 4.5) * 0.55 ** (order / max(1, len(fronts) - 1))
        style: dict[str, Any] = {"color": colour, "markersize": size, "markeredgewidth": 0}
        ax.plot(*fronts[label].points.T, marker, label=method_label(label), **style)
    for handle in ax.legend(loc="lower right", frameon=False).legend_handles:
        handle.set_markersize(6)  # type: ignore[union-attr]
    return ax


def plot_shortfall(
    fronts: Mapping[str, Front], reference: Front, *, ax: Axes | None = None
) -> Axes:
    """At each cost limit, how much less prize each of `fronts` collects than `reference`.

    The area under a curve is that front's missing hypervolume.

    :returns: `ax`, or the axes of a new figure if none is given.

    >>> exact = pcsrepro.reference_front("burma14")
    >>> ax = plots.plot_shortfall({"every other point": exact[::2]}, exact)
    """
    ax = axes(ax, xlabel="travel cost", ylabel=f"prize short of\nthe {reference.label}")
    most = 0.0
    for label, (colour, _) in styles(fronts).items():
        costs = np.union1d(reference.points[:, 0], fronts[label].points[:, 0])
        shortfall = prize_within(reference, costs) - prize_within(fronts[label], costs)
        ax.fill_between(costs, shortfall, step="post", color=colour, alpha=0.3, linewidth=0)
        ax.step(costs, shortfall, where="post", color=colour, lw=0.8, label=method_label(label))
        most = max(most, np.abs(shortfall).max())
    if not most:
        ax.set_ylim(-0.05, 1)
        ax.text(0.5, 0.5, "no shortfall at any cost", transform=ax.transAxes, ha="center")
    return ax


def plot_attainment_difference(
    fronts: Mapping[str, Sequence[Front]], reference: Front, *, ax: Axes | None = None
) -> Axes:
    """Where one of two methods attains a point in more of its runs than the other does.

    This is the difference of their empirical attainment functions. The vertical axis is prize
    below `reference`, as good fronts would overlap at full scale.

    :param fronts: for each of two labels, the fronts of its runs.
    :returns: `ax`, or the axes of a new figure if none is given.

    >>> exact = pcsrepro.reference_front("burma14")
    >>> ax = plots.plot_attainment_difference({"a": [exact[::2]], "b": [exact]}, exact)
    """
    if len(fronts) != 2:
        raise InputError(f"an attainment difference needs two methods, not {len(fronts)}")
    ax = axes(ax, xlabel="travel cost", ylabel=f"prize below the {reference.label}")
    costs = np.linspace(0, reference[-1].cost, 1200)
    depths = []  # for each method, how far below the reference each of its fronts runs
    for runs in fronts.values():
        attained = np.array([prize_within(front, costs) for front in runs])
        depths.append(prize_within(reference, costs) - attained)
    grid = np.linspace(0, max(depths[0].max(), depths[1].max()) or 1, 300)
    first, second = ((grid[:, None, None] >= depth).mean(axis=1) for depth in depths)

    (one, (one_colour, _)), (other, (other_colour, _)) = styles(fronts).items()
    # Full colour at a difference of a half, and darker beyond, or a modest one would be too faint.
    darkest = [0.5 * np.array(to_rgb(colour)) for colour in (one_colour, other_colour)]
    stops: list[Any] = [darkest[0], one_colour, "white", other_colour, darkest[1]]
    colours = LinearSegmentedColormap.from_list("difference", stops)
    extent = (0, costs[-1], 0, grid[-1])
    image = ax.imshow(
        second - first, colours, vmin=-1, vmax=1, origin="lower", extent=extent, aspect="auto"
    )
    meaning = f"share of runs: {method_label(other)} − {method_label(one)}"
    ax.figure.colorbar(image, ax=ax, label=meaning)
    return ax
