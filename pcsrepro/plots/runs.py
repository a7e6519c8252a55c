"""Plots of many runs at once, from the table that `experiment` returns."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from pcsrepro.common.errors import InputError, collecting_notices
from pcsrepro.indicators import gap_over_time, hypervolume_gap
from pcsrepro.indicators.points import is_archive
from pcsrepro.plots.style import BLUE, DARK, GREY, RED, axes, literal, method_label, styles

_QUARTILES = [0.25, 0.5, 0.75]
# An axis of gaps is logarithmic down to 0.001%, and linear from there so that 0 has a place.
_GAP_SCALE = {"linthresh": 1e-5, "linscale": 0.5}


def plot_gaps(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the hypervolume gap of each run as a point, and each method's median as a bar.

    Parameters
    ----------
    runs : pandas.DataFrame
        The table of `pcsrepro.experiment`, or any with the columns ``instance``, ``method`` and
        ``gap``. Each method on each instance gets a row of the plot.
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
    >>> runs = pcsrepro.experiment("burma14", ["psa", "pcs"], runs=2, evaluations=999, jobs=1)
    >>> ax = plots.plot_gaps(runs)
    """
    rows = runs["method"].map(method_label)
    if runs["instance"].nunique() > 1:
        rows = runs["instance"].map(literal) + ": " + rows
    ax = axes(ax, (6.8, 1 + 0.38 * rows.nunique()), ylabel="")
    style = styles(runs["method"].unique())
    medians = runs["gap"].groupby(rows, sort=False).median()
    for (row, method), gaps in runs["gap"].groupby([rows, runs["method"]], sort=False):
        colour, marker = style[method]
        ax.scatter(gaps, [row] * len(gaps), 49, colour, marker=marker, alpha=0.7, linewidths=0)
    ax.plot(medians.to_numpy(), range(len(medians)), "|", color=DARK, markersize=20, zorder=5)
    ax.set_xlabel("hypervolume gap (the bar is the median)")
    ax.set_ylim(len(medians) - 0.5, -0.5)
    if runs["gap"].max() > 50 * medians.min() > 0:  # a linear axis would hide the best method
        ax.set_xscale("symlog", **_GAP_SCALE)
        ax.set_xlim(_axis_start(runs["gap"].min()), 2 * runs["gap"].max())
    ax.xaxis.set_major_formatter(_percentage)
    return ax


def plot_convergence(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw each method's median gap against time, and shade the range between its quartiles.

    Parameters
    ----------
    runs : pandas.DataFrame
        The table of `pcsrepro.experiment` on one instance. For the salesman it needs
        ``trace=True``. Archives are drawn against evaluations, unless they had a time limit.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on, in place of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    InputError
        If the runs are not all of one instance, or have no traces.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import plots
    >>> runs = pcsrepro.experiment("burma14", "psa", runs=2, evaluations=999, jobs=1, trace=True)
    >>> ax = plots.plot_convergence(runs)
    """
    if runs["instance"].nunique() != 1:
        raise InputError("a convergence plot shows the runs of one instance")
    by_evaluations = all(
        is_archive(result) and " s" not in str(result.budget) for result in runs["result"]
    )
    across = "evaluations" if by_evaluations else "seconds"
    ax = axes(ax, xlabel=across, title=literal(runs["instance"].iloc[0]))
    for method, (colour, marker) in styles(runs["method"].unique()).items():
        own = runs[runs["method"] == method]
        curves = [_curve(run.result, run.reference, by_evaluations) for run in own.itertuples()]
        end = max(curve[-1, 0] for curve in curves)
        times = np.geomspace(end / 200, end, 400)
        low, median, high = np.quantile([_gaps_at(times, each) for each in curves], _QUARTILES, 0)
        ax.fill_between(times, low, high, step="post", color=colour, alpha=0.2, linewidth=0)
        (line,) = ax.step(times, median, where="post", color=colour, label=method_label(method))
        line.set(marker=marker, markevery=[-1])
    return _time_and_gap_axes(ax, runs["gap"].min())


def plot_gap_by_budget(tables: Sequence[pd.DataFrame], *, ax: Axes | None = None) -> Axes:
    """Draw each method's median final gap against the time taken, for several budgets.

    This is fairer than `plot_convergence` to a method that spreads its cooling schedule over its
    whole budget. The range between the quartiles is shaded.

    Parameters
    ----------
    tables : sequence of pandas.DataFrame
        A table of `pcsrepro.experiment` for each budget, in rising order. All have the same
        methods and the same single instance.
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
    >>> tables = [
    ...     pcsrepro.experiment("burma14", "psa", runs=2, evaluations=budget, jobs=1)
    ...     for budget in (99, 999)
    ... ]
    >>> ax = plots.plot_gap_by_budget(tables)
    """
    ax = axes(ax, xlabel="seconds a run", title=literal(tables[0]["instance"].iloc[0]))
    for method, (colour, marker) in styles(tables[0]["method"].unique()).items():
        own = [table[table["method"] == method] for table in tables]
        times = [runs["seconds"].median() for runs in own]
        low, median, high = np.transpose([runs["gap"].quantile(_QUARTILES) for runs in own])
        ax.fill_between(times, low, high, color=colour, alpha=0.2, linewidth=0)
        ax.plot(times, median, color=colour, marker=marker, label=method_label(method))
    return _time_and_gap_axes(ax, min(table["gap"].min() for table in tables))


def plot_ratios(tests: pd.DataFrame, meaning: str, *, ax: Axes | None = None) -> Axes:
    """Draw each row's ratio and its interval, from the table of a paired `Comparison`.

    A marker is filled where the difference is significant. `meaning` labels the axis.
    """
    ax = axes(ax, (6.8, 1 + 0.3 * len(tests)), xlabel=literal(meaning), xscale="log")
    ax.axvline(1, color=GREY, linewidth=1)
    for row, test in enumerate(tests.itertuples()):
        colour = {"better": BLUE, "worse": RED}.get(test.verdict, DARK)
        ax.plot([test.ratio_low, test.ratio_high], [row, row], color=colour)
        face = "white" if colour == DARK else colour
        ax.plot(test.ratio, row, "o", color=colour, markerfacecolor=face, markersize=5)
    ax.set_yticks(range(len(tests)), map(literal, tests.index))
    ax.set_ylim(len(tests) - 0.5, -0.5)
    log_ticks(ax, (1, 2, 5), lambda ratio, _: f"{ratio:g}")
    ax.update_datalim([(0.5, 0), (2, 0)])  # so that a small effect looks small
    return ax


def log_ticks(ax: Axes, multiples: tuple[int, ...], text: Callable[[float, float], str]) -> None:
    """Label the x axis only at these multiples of each power of ten."""
    ax.xaxis.set_major_locator(LogLocator(subs=multiples))
    ax.xaxis.set_major_formatter(text)
    ax.xaxis.set_minor_formatter(NullFormatter())


def _time_and_gap_axes(ax: Axes, least_gap: float) -> Axes:
    """Put time across and the gap up, both on logarithmic scales, and add the legend."""
    ax.set(xscale="log", ylabel="hypervolume gap")
    ax.set_yscale("symlog", **_GAP_SCALE)
    log_ticks(ax, (1, 3), lambda seconds, _: f"{seconds:g}")
    ax.yaxis.set_major_formatter(_percentage)
    ax.set_ylim(_axis_start(least_gap), 1.3)
    ax.legend(frameon=False)
    return ax


def _curve(result: Any, reference: Any, by_evaluations: bool) -> np.ndarray:
    """Return a row for each snapshot of a run: the time or the evaluations, and the gap."""
    if hasattr(result, "trace"):
        return gap_over_time(result, reference)
    if not getattr(result, "history", ()):
        raise InputError("a convergence plot needs the archives of runs, and not only their points")
    rows = []
    with collecting_notices():  # Those for an early front would only mislead.
        for seconds, evaluations, points in result.history:
            gap = hypervolume_gap(points, reference, minimise=True) if len(points) else 1
            rows.append((evaluations if by_evaluations else seconds, gap))
    return np.array(rows)


def _gaps_at(times: np.ndarray, curve: np.ndarray) -> np.ndarray:
    """Return the gap of the latest snapshot at each time. Before the first, the gap is 1."""
    seconds, gaps = curve.T
    return np.append(1, gaps)[seconds.searchsorted(times, side="right")]


def _percentage(gap: float, _position: float) -> str:
    return f"{100 * gap:g}%"


def _axis_start(least_gap: float) -> float:
    """Return where an axis of gaps starts. A front that beats its reference is below 0."""
    return least_gap / 2 if least_gap > 1e-4 else min(-3e-6, 2 * least_gap)
