"""The Markdown tables of a part, from the gaps of its runs. Give the part to print its tables."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from pcsrepro.analysis.paired import holm, ratio_test

RESULTS = Path(__file__).parent / "results"
BASELINES = ["pymoo NSGA-II", "pymoo MOEA/D", "SEMO"]
OFFSET = 1e-4  # added to both gaps of a ratio, since a gap may be 0


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|" + "---|" * len(header), *lines[1:]])


def geometric_mean(values: pd.Series) -> float:
    return float(np.exp(np.log(values).mean()))


def comparison_tables(runs: pd.DataFrame) -> list[str]:
    keys = ["tuned", "kind", "instance", "evaluations"]
    gaps = runs.pivot_table("gap", keys, "method", "median", sort=False)
    ratios = (gaps["optimise"] + OFFSET) / (gaps[BASELINES].min(axis=1) + OFFSET)
    return [_by_kind(ratios), _by_instance(gaps), _against_pymoo(gaps)]


def _by_kind(ratios: pd.Series) -> str:
    table = ratios.unstack("evaluations", sort=False).reset_index()
    budgets = sorted(ratios.index.unique("evaluations"))

    def cells(rows: pd.DataFrame) -> list[object]:
        return [len(rows), *(f"{geometric_mean(rows[budget]):.2f}" for budget in budgets)]

    lines = []
    for is_tuned, title in ((True, "The tuning kinds"), (False, "The other kinds")):
        half = table[table["tuned"] == is_tuned]
        lines += [[kind, *cells(own)] for kind, own in half.groupby("kind", sort=False)]
        lines.append([f"**{cell}**" for cell in (title, *cells(half))])
    lines.append([f"**{cell}**" for cell in ("All", *cells(table))])
    return markdown(["Kind", "Instances", *(f"{each:,} evaluations" for each in budgets)], lines)


def _by_instance(gaps: pd.DataFrame) -> str:
    methods, lines = ["optimise", *BASELINES], []
    for name, own in gaps.groupby("instance", sort=False):
        own = own.sort_index(level="evaluations")
        lines.append([name, *(" / ".join(f"{100 * g:.2f}" for g in own[m]) for m in methods)])
    return markdown(["Instance", "`optimise`", *BASELINES], lines)


def _against_pymoo(gaps: pd.DataFrame) -> str:
    lines = []
    for ours, theirs in (("nsga2", "pymoo NSGA-II"), ("moead", "pymoo MOEA/D")):
        ratios = ((gaps[ours] + OFFSET) / (gaps[theirs] + OFFSET)).dropna()
        for budget, own in ratios.groupby("evaluations"):
            spread = f"{own.min():.2f} to {own.max():.2f}"
            within = f"{(own <= 1.2).sum()} of {len(own)}"
            lines.append([f"`{ours}`", f"{budget:,}", f"{geometric_mean(own):.2f}", spread, within])
    return markdown(["Method", "Evaluations", "Gap ÷ pymoo's", "Range", "At most 1.2"], lines)


def ablation_tables(runs: pd.DataFrame) -> list[str]:
    keys = ["evaluations", "kind", "instance", "seed"]
    gaps = runs.pivot_table("gap", keys, "method", sort=False) + OFFSET
    ratios = gaps.drop(columns="optimise").div(gaps["optimise"], axis=0)
    tests = pd.DataFrame(
        {"part": part, "budget": budget} | ratio_test(own.dropna())
        for part in ratios
        for budget, own in ratios[part].groupby("evaluations")
    )
    tests["p"] = holm(tests["p"])
    lines = []
    for part, own in tests.groupby("part", sort=False):
        cells = [
            f"{row.ratio:.2f} ({row.ratio_low:.2f}–{row.ratio_high:.2f}), p = {row.p:.1g}"
            for row in own.itertuples()
        ]
        by_kind = ratios[part].dropna().loc[own["budget"].max()].groupby("kind").agg(geometric_mean)
        lines.append([part, *cells, f"{by_kind.idxmax()}, {by_kind.max():.1f}"])
    budgets = [f"{budget:,} evaluations" for budget in tests["budget"].unique()]
    return [markdown(["Without", *budgets, "The kind that suffers most"], lines)]


def head_to_head_tables(runs: pd.DataFrame) -> list[str]:
    """`optimise` against NSGA-II on each instance, and against itself without one part."""
    (part,) = set(runs["method"]) - {"optimise", "pymoo NSGA-II"}
    methods = ["optimise", "pymoo NSGA-II", part]
    lines, tests = [], []
    for kind, own in runs.groupby("kind", sort=False):
        by_run = own.pivot_table("gap", ["instance", "seed"], "method", sort=False)[methods]
        medians, worst = (
            by_run.groupby("instance", sort=False).agg(how) for how in ("median", "max")
        )
        ratios = (medians["optimise"] + OFFSET) / (medians["pymoo NSGA-II"] + OFFSET)
        for name, ratio in ratios.items():
            gaps = [
                f"{100 * medians.loc[name, m]:.2f} ({100 * worst.loc[name, m]:.2f})"
                for m in methods
            ]
            lines.append([name, *gaps, f"{ratio:.2f}"])
        lines.append([f"**{kind.capitalize()}**", "", "", "", f"**{geometric_mean(ratios):.2f}**"])
        for other, title in zip(methods[1:], ("pymoo NSGA-II", f"no {part}"), strict=True):
            paired = (by_run["optimise"] + OFFSET) / (by_run[other] + OFFSET)
            tests.append({"kind": kind.capitalize(), "other": title} | ratio_test(paired))
    table = pd.DataFrame(tests)
    table["p"] = holm(table["p"])
    rows = [
        [
            row.kind,
            row.other,
            f"{row.ratio:.2f} ({row.ratio_low:.2f}–{row.ratio_high:.2f})",
            f"{row.p:.1g}",
        ]
        for row in table.itertuples()
    ]
    header = ["Instance", "`optimise`", "pymoo NSGA-II", f"`optimise` with no {part}", "Ratio"]
    return [
        markdown(header, lines),
        markdown(["Runs", "`optimise` against", "Ratio (95% interval)", "p (Holm)"], rows),
    ]


TABLES = {
    "comparison": comparison_tables,
    "ablation": ablation_tables,
    "follow-up": ablation_tables,
    "design": head_to_head_tables,
    "flow-shops": head_to_head_tables,
}

if __name__ == "__main__":
    (part,) = sys.argv[1:]
    print(*TABLES[part](pd.read_csv(RESULTS / f"{part}.csv")), sep="\n\n")
