"""Draw the tests of `findings` as figures."""

from itertools import product
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pcsrepro.beyond.verdict import design, families, findings
from pcsrepro.plots.runs import log_ticks, plot_ratios
from pcsrepro.plots.style import BLUE, DARK, GREY, ORANGE, RED

_RATIO_KEY = "Left of 1, PCS is ahead. A filled mark is significant after Holm's correction."
_GRID: dict[str, Any] = {"sharex": True, "layout": "constrained"}
_STYLES = {"PSA": (ORANGE, "^"), "PCS": (BLUE, "o")}


def effects(runs: pd.DataFrame) -> Figure:
    """Draw the first stage's tests of claims 1 and 4, with a row of panels for each family."""
    psa = findings.against_psa(runs)
    baselines = findings.against_baselines(runs)
    ablations = findings.against_ablations(runs)
    cases = product(design.BASELINES, [families.POOLED, design.LARGER_INSTANCE])
    rows = [
        {f"PSA\n{name}": psa.loc[name] for name in design.VECTORS},
        {f"{method}\n{name}": baselines.loc[method].loc[name] for method, name in cases},
        {f"{name}\n{families.POOLED}": ablations.loc[name] for name in design.ABLATIONS},
    ]
    figure, axes = plt.subplots(3, 4, figsize=(10.5, 6), sharey=True, **_GRID)
    for panels, row in zip(rows, axes, strict=True):
        for (title, tests), ax in zip(panels.items(), row, strict=False):
            plot_ratios(tests, "", ax=ax).set_title(title, size=10)
            ax.tick_params(labelbottom=True)
        for ax in row[len(panels) :]:
            ax.remove()
    meaning = "PCS's gap ÷ that of the method named, with the 95% interval."
    figure.supxlabel(f"{meaning}\n{_RATIO_KEY}", size=10)
    return figure


def controls(runs: pd.DataFrame) -> Figure:
    """Draw every test of claim 4, with a row of panels for each choice of settings."""
    tests = findings.against_controls(runs)
    names = [families.POOLED, *design.VECTORS]
    row_counts = tests.xs(families.POOLED, level="instance").groupby("settings", sort=False).size()
    figure = plt.figure(figsize=(11, 6.8), layout="constrained")
    axes = figure.subplots(
        len(row_counts), len(names), sharex=True, sharey="row", height_ratios=row_counts
    )
    for (choice, name), ax in zip(product(row_counts.index, names), axes.flat, strict=True):
        own = tests.xs((choice, name), level=["settings", "instance"])
        plot_ratios(own.set_axis(own.index.map(", ".join)), "", ax=ax)
        ax.axvspan(1 / families.MARGIN, families.MARGIN, color=GREY, alpha=0.25, linewidth=0)
        ax.set_title(f"{name}\n{choice}", size=10)
    meaning = "PCS's gap ÷ the control's, with the 95% interval. Grey is the margin of equivalence."
    figure.supxlabel(f"{meaning}\n{_RATIO_KEY}", size=10)
    return figure


def ingredients(runs: pd.DataFrame) -> Figure:
    """Draw the gap at each step from PSA to PCS, and without each ingredient of PCS."""
    built = {"PSA": "PSA"} | {f"+ {step.name}": step.added for step in design.INGREDIENTS}
    reduced = {"PCS": "PCS"} | {f"− {step.name}": step.removed for step in design.INGREDIENTS}
    halves = [
        ("Add one at a time", built, findings.adding_ingredients(runs)),
        ("Remove one from PCS", reduced, findings.removing_ingredients(runs)),
    ]
    figure, axes = plt.subplots(2, 2, figsize=(13.33, 7.5), sharey="row", **_GRID)
    for (title, methods, tests), row in zip(halves, axes, strict=True):
        for budget, ax in zip(design.SECOND_BUDGETS, row, strict=True):
            _plot_gaps(ax, runs, methods, budget)
            _write_ratios(ax, tests.loc[budget])
            ax.set_title(f"{title}: {budget}", loc="left", size=14)
    figure.suptitle("Why does tuned PCS beat tuned PSA?", size=19, weight="bold")
    figure.supxlabel(
        f"Hypervolume gap on {families.POOLED} (lower is better): each run, and the geometric mean "
        "with its 95% interval.\nThe factor by which a change multiplies the gap has a paired 95% "
        "interval. Bold is significant after Holm's correction, and in colour if the gap rises.",
        size=12,
    )
    return figure


def _plot_gaps(ax: Axes, runs: pd.DataFrame, methods: dict[str, str], budget: str) -> None:
    """Draw a row for each method, with its runs and their geometric mean."""
    labels = []
    for row, (label, method) in enumerate(methods.items()):
        own = families.select(runs, method, families.POOLED, budget)
        mean, low, high = families.mean_gap(own)
        colour, marker = _STYLES.get(method, (DARK, "s"))
        spread = np.linspace(-0.22, 0.22, len(own))  # This keeps runs with equal gaps apart.
        ax.plot(families.gaps(own), row + spread, ".", color=GREY, markersize=3, alpha=0.6)
        ax.plot([low, high], [row, row], color=colour, linewidth=3)
        ax.plot(mean, row, marker, color=colour, markersize=8)
        _write_beside(ax, row, f"{mean:.3%}", indent=6)
        if row == 0:
            ax.axvline(mean, color=colour, linewidth=1, linestyle=":")
        labels.append(f"{label} = PCS" if row > 0 and method == "PCS" else label)
    ax.set(xscale="log", ylim=(len(methods) - 0.5, -0.5))
    ax.set_yticks(range(len(methods)), labels)
    log_ticks(ax, (1,), lambda gap, _: f"{100 * gap:g}%")
    ax.tick_params(labelsize=13, labelbottom=True)
    ax.spines[["top", "right"]].set_visible(False)


def _write_ratios(ax: Axes, tests: pd.DataFrame) -> None:
    for row, test in enumerate(tests.itertuples(), start=1):
        text = f"×{test.ratio:.2f} ({test.ratio_low:.2f}–{test.ratio_high:.2f})"
        weight = "bold" if test.verdict in ("better", "worse") else "normal"
        colour = RED if test.verdict == "worse" else DARK
        _write_beside(ax, row, text, indent=62, weight=weight, color=colour)


def _write_beside(ax: Axes, row: int, text: str, indent: int, **style: Any) -> None:
    """Write `text` level with a row, `indent` points to the right of the axes."""
    edge = ax.get_yaxis_transform()  # x as a share of the width, and y in rows
    ax.annotate(text, (1, row), (indent, 0), edge, "offset points", va="center", size=12, **style)
