"""Whether one method is better than another, or only luckier."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from pcsrepro._display import html_table, indicator_text
from pcsrepro._errors import unknown
from pcsrepro.analysis.experiments import Instances, Methods, experiment
from pcsrepro.plots import plot_gaps

_LEVEL = 0.05


class Comparison:
    """Each method's hypervolume gaps, tested against a baseline's on the same instance.

    :param runs: the table of `experiment`.
    :param baseline: a method's label; by default the first.
    :ivar table: the median gap with its 95% interval (from order statistics, so from six runs
        up); A12, the probability that a run beats a baseline run, ties counting half (Vargha and
        Delaney, 2000); and the two-sided Mann-Whitney p, Holm-corrected over the whole table.

    >>> runs = pcsrepro.experiment("figure3", ["psa", "pcs"], runs=6, evaluations=9999, jobs=1)
    >>> pcsrepro.Comparison(runs).table["verdict"].tolist()
    ['baseline', 'no clear difference']
    """

    def __init__(self, runs: pd.DataFrame, baseline: str | None = None) -> None:
        self.runs = runs
        self.baseline = runs["method"].iloc[0] if baseline is None else baseline
        if self.baseline not in set(runs["method"]):
            raise unknown("baseline", baseline, runs["method"].unique())
        rows = []
        for (instance, method), own in runs.groupby(["instance", "method"], sort=False):
            gaps = own["gap"].to_numpy()
            low, high = stats.quantile_test(gaps).confidence_interval(1 - _LEVEL)
            row = {"instance": instance, "method": method, "runs": len(gaps)}
            row |= {"median_gap": np.median(gaps), "low": low, "high": high}
            row |= {"share_found": own["share_found"].median(), "a12": np.nan, "p": np.nan}
            rival = runs["gap"][(runs["instance"] == instance) & (runs["method"] == self.baseline)]
            if method != self.baseline and len(rival):
                test = stats.mannwhitneyu(rival, gaps)
                row["a12"] = test.statistic / (len(gaps) * len(rival))
                row["p"] = np.nan_to_num(test.pvalue, nan=1.0)  # NaN when all runs tie
            rows.append(row)
        table = pd.DataFrame(rows)
        table["p"] = _holm(table["p"].dropna())
        cases = [table["p"].isna(), table["p"] >= _LEVEL, table["a12"] > 0.5]
        table["verdict"] = np.select(cases, ["baseline", "no clear difference", "better"], "worse")
        self.table = table

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the runs by `plots.plot_gaps`."""
        return plot_gaps(self.runs, ax=ax)

    def summary(self) -> pd.DataFrame:
        """`table` as text for people."""

        def shown(column: str, text: Callable[[float], str]) -> pd.Series:
            return self.table[column].map(lambda v: "" if np.isnan(v) else text(v))

        gap = partial(indicator_text, decimals=3)
        summary = self.table[["instance", "method"]].copy()
        summary["median gap"] = shown("median_gap", gap)
        summary["95% interval"] = shown("low", lambda low: f"{gap(low)} to ") + shown("high", gap)
        summary["points found"] = shown("share_found", partial(indicator_text, decimals=0))
        summary["A12"] = shown("a12", "{:.2f}".format)
        summary["p (Holm)"] = shown("p", "{:.2g}".format)
        return summary.assign(verdict=self.table["verdict"])

    def __repr__(self) -> str:
        return self.summary().to_string(index=False)

    def _repr_html_(self) -> str:
        summary = self.summary()
        title = f"Hypervolume gap (lower is better), against {self.baseline}"
        return html_table(title, summary.to_numpy().tolist(), list(summary.columns))


def compare(instances: Instances, methods: Methods, **options: Any) -> Comparison:
    """Run `experiment` with these arguments, and test each method against the first.

    :returns: the `Comparison` of `methods` on `instances`; `options` go to `experiment`.

    >>> pcsrepro.compare("figure3", ["psa", "pcs"], runs=6, evaluations=9999, jobs=1).baseline
    'psa'
    """
    return Comparison(experiment(instances, methods, **options))


def _holm(p_values: pd.Series) -> pd.Series:
    ordered = p_values.sort_values()
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1)
