"""Many runs at once, from the table of `experiment`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from pcsrepro._errors import InputError
from pcsrepro.indicators import gap_over_time
from pcsrepro.plots.style import BLUE, DARK, GREY, RED, axes, literal, method_label, styles

if TYPE_CHECKING:
    import pandas as pd


def plot_gaps(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the hypervolume gap of each of `runs` as a point, and each median as a bar.

    :returns: `ax`, or the axes of a new figure if none is given.

    >>> runs = pcsrepro.experiment("burma14", ["psa", "pcs"], runs=2, evaluations=999, jobs=1)
    >>> ax = plots.plot_gaps(runs)
    """
    several = runs["instance"].nunique() > 1
    rows = runs["method"].map(method_label)
    if several:
        rows = runs["instance"].map(literal) + ": " + rows
    ax = axes(ax, (6.8, 1 + 0.38 * rows.nunique()))
    style = styles(runs["method"].unique())
    medians = runs["gap"].groupby(rows, sort=False).median()
    for (row, method), gaps in runs["gap"].groupby([rows, runs["method"]], sort=False):
        colour, marker = style[method]
        ax.scatter(gaps, [row] * len(gaps), 49, colour, marker=marker, alpha=0.7, linewidths=0)
    ax.plot(medians.to_numpy(), range(len(medians)), "|", color=DARK, markersize=20, zorder=5)
    ax.set(xlabel="hypervolume gap (the bar is the median)", ylabel="")
    ax.set_ylim(len(medians) - 0.5, -0.5)
    if runs["gap"].max() > 50 * medians.min() > 0:
        ax.set_xscale("symlog", linthresh=1e-5, linscale=0.5)
        ax.set_xlim(_below(runs["gap"].min()), 2 * runs["gap"].max())
    ax.xaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:g}%"))
    return ax


def plot_convergence(runs: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the median gap against time, in the band of the middle half of `runs`.

    :param runs: of one instance, made with `trace=True`.
    :returns: `ax`, or the axes of a new figure if none is given.

    >>> runs = pcsrepro.experiment("burma14", "psa", runs=2, evaluations=999, jobs=1, trace=True)
    >>> ax = plots.plot_convergence(runs)
    """
    if runs["instance"].nunique() != 1:
        raise InputError("a convergence plot shows the runs of one instance")
    ax = axes(ax, xlabel="seconds", title=literal(runs["instance"].iloc[0]))
    for method, (colour, marker) in styles(runs["method"].unique()).items():
        own = runs[runs["method"] == method]
        curves = list(map(gap_over_time, own["result"], own["reference"]))
        end = max(curve[-1, 0] for curve in curves)
        times = np.geomspace(end / 200, end, 400)
        gaps = [np.append(1, c[:, 1])[c[:, 0].searchsorted(times, side="right")] for c in curves]
        low, median, high = np.quantile(gaps, [0.25, 0.5, 0.75], axis=0)
        ax.fill_between(times, low, high, step="post", color=colour, alpha=0.2, linewidth=0)
        line = ax.step(times, median, where="post", color=colour, label=method_label(method))[0]
        line.set(marker=marker, markevery=[-1])
    return _time_and_gap_axes(ax, runs["gap"].min())


def plot_gap_by_budget(tables: Sequence[pd.DataFrame], *, ax: Axes | None = None) -> Axes:
    """Draw the median final gap against the time taken. `tables` has one experiment a budget.

    Fairer than `plot_convergence` to a method that spreads a schedule over its whole budget.

    :returns: `ax`, or the axes of a new figure if none is given.

    >>> tables = [pcsrepro.experiment("burma14", "psa", evaluations=n, jobs=1) for n in (99, 999)]
    >>> ax = plots.plot_gap_by_budget(tables)
    """
    ax = axes(ax, xlabel="seconds a run", title=literal(tables[0]["instance"].iloc[0]))
    for method, (colour, marker) in styles(tables[0]["method"].unique()).items():
        own = [table[table["method"] == method] for table in tables]
        times = [runs["seconds"].median() for runs in own]
        low, median, high = np.transpose([runs["gap"].quantile([0.25, 0.5, 0.75]) for runs in own])
        ax.fill_between(times, low, high, color=colour, alpha=0.2, linewidth=0)
        ax.plot(times, median, color=colour, marker=marker, label=method_label(method))
    return _time_and_gap_axes(ax, min(table["gap"].min() for table in tables))


def plot_ratios(tests: pd.DataFrame, meaning: str, *, ax: Axes | None = None) -> Axes:
    """Draw each row's ratio and interval, from the table of a paired `Comparison`. A mark is filled
    where the verdict is clear."""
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


def log_ticks(ax: Axes, multiples: tuple[int, ...], text: Callable[[float, int], str]) -> None:
    """Label the x axis only at these multiples of each power of ten."""
    ax.xaxis.set_major_locator(LogLocator(subs=multiples))
    ax.xaxis.set_major_formatter(FuncFormatter(text))
    ax.xaxis.set_minor_formatter(NullFormatter())


def _time_and_gap_axes(ax: Axes, least_gap: float) -> Axes:
    """Logarithmic down to a gap of 0.001%, and linear from there so that 0 has a place."""
    ax.set(xscale="log", ylabel="hypervolume gap")
    ax.set_yscale("symlog", linthresh=1e-5, linscale=0.5)
    log_ticks(ax, (1, 3), lambda seconds, _: f"{seconds:g}")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:g}%"))
    ax.set_ylim(_below(least_gap), 1.3)
    ax.legend(frameon=False)
    return ax


def _below(least_gap: float) -> float:
    """Where a logarithmic axis of gaps starts. A front that beats its reference is below 0."""
    return least_gap / 2 if least_gap > 1e-4 else min(-3e-6, 2 * least_gap)
