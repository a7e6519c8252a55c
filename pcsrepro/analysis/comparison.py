"""Whether one method is better than another, or only luckier."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from pcsrepro._display import html_table, html_text, indicator_text
from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.analysis.archives import OVERSPENT, table_of_archives
from pcsrepro.analysis.experiments import Instances, Methods, experiment
from pcsrepro.plots import plot_gaps

_LEVEL = 0.05
_FINDINGS = {
    "better": "did better than",
    "worse": "did worse than",
    "no clear difference": "did not clearly differ from",
}


class Comparison:
    """Each method's hypervolume gaps, tested against a baseline's on the same instance.

    :param runs: the table of `experiment`; or, for one problem of your own, a mapping from each
        method's label to its runs: `textbook` archives, or arrays of minimised points.
    :param baseline: a method's label; by default the first.
    :param reference: for archives, the front to measure against; by default the best of them all.
    :ivar table: the median gap with its 95% interval (from order statistics, so from six runs
        up); A12, the probability that a run beats a baseline run, ties counting half (Vargha and
        Delaney, 2000); and the two-sided Mann-Whitney p, Holm-corrected over the whole table.
        Its `warning` says where a budget was overspent, or the runs are too few to tell.

    >>> runs = pcsrepro.experiment("figure3", ["psa", "pcs"], runs=6, evaluations=9999, jobs=1)
    >>> pcsrepro.Comparison(runs).table["verdict"].tolist()
    ['baseline', 'no clear difference']
    """

    def __init__(
        self,
        runs: pd.DataFrame | Mapping[str, Iterable[Any]],
        baseline: str | None = None,
        *,
        reference: Any = None,
    ) -> None:
        if isinstance(runs, Mapping):
            runs = table_of_archives(runs, reference)
        elif reference is not None or not isinstance(runs, pd.DataFrame):
            raise InputError("give the table of an experiment alone, or {label: [archive, ...]}")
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
            row |= {"evaluations": own["evaluations"].median() if "evaluations" in own else np.nan}
            row |= {"least_p": np.nan, "warning": _warning(own)}
            rival = runs["gap"][(runs["instance"] == instance) & (runs["method"] == self.baseline)]
            if method != self.baseline and len(rival):
                test = stats.mannwhitneyu(rival, gaps)
                row["a12"] = test.statistic / (len(gaps) * len(rival))
                # No split is rarer than a complete one, whatever SciPy estimates where runs tie.
                row["least_p"] = 2 / math.comb(len(gaps) + len(rival), len(gaps))
                row["p"] = max(np.nan_to_num(test.pvalue, nan=1.0), row["least_p"])  # NaN: all tie
            rows.append(row)
        table = pd.DataFrame(rows)
        table["p"] = _holm(table["p"].dropna())
        cases = [table["p"].isna(), table["p"] >= _LEVEL, table["a12"] > 0.5]
        table["verdict"] = np.select(cases, ["baseline", "no clear difference", "better"], "worse")
        too_few = _holm(table.pop("least_p").dropna()).reindex(table.index) >= _LEVEL
        table.loc[too_few, "warning"] += "; too few runs for any difference to be significant"
        table["warning"] = table["warning"].str.removeprefix("; ")
        for row in table[table["warning"] != ""].itertuples():
            notice(f"{row.method} on {row.instance}: {row.warning}")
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
        summary["evaluations"] = shown("evaluations", "{:,.0f}".format)
        summary["median gap"] = shown("median_gap", gap)
        summary["95% interval"] = shown("low", lambda low: f"{gap(low)} to ") + shown("high", gap)
        summary["points found"] = shown("share_found", partial(indicator_text, decimals=0))
        summary["A12"] = shown("a12", "{:.2f}".format)
        summary["p (Holm)"] = shown("p", "{:.2g}".format)
        summary["verdict"] = self.table["verdict"]
        if (self.table["warning"] != "").any():
            summary["warning"] = self.table["warning"]
        return summary

    def conclusion(self) -> str:
        """The verdicts in words."""
        sentences = []
        for instance, rows in self.table.dropna(subset="p").groupby("instance", sort=False):
            for verdict, own in rows.groupby("verdict")["method"]:
                *others, last = (f"“{method}”" for method in own)
                methods = f"{', '.join(others)} and {last}" if others else last
                finding = _FINDINGS[str(verdict)]
                sentences.append(f"On {instance}, {methods} {finding} “{self.baseline}”.")
        if (self.table["warning"] != "").any():
            sentences.append("But see the warnings.")
        return " ".join(sentences)

    def __repr__(self) -> str:
        return self.summary().to_string(index=False)

    def _repr_html_(self) -> str:
        summary = self.summary()
        title = f"Hypervolume gap (lower is better), against {self.baseline}"
        table = html_table(title, summary.to_numpy().tolist(), list(summary.columns))
        return f"{table}<p>{html_text(self.conclusion())}</p>"


def compare(instances: Instances, methods: Methods, **options: Any) -> Comparison:
    """Run `experiment` with these arguments, and test each method against the first.

    :returns: the `Comparison` of `methods` on `instances`; `options` go to `experiment`.

    >>> pcsrepro.compare("figure3", ["psa", "pcs"], runs=6, evaluations=9999, jobs=1).baseline
    'psa'
    """
    return Comparison(experiment(instances, methods, **options))


def _warning(runs: pd.DataFrame) -> str:
    if "warning" in runs:
        return runs["warning"].iloc[0]
    shares = [0.0]
    for result in runs.get("result", ()):
        seconds, evaluations = result.settings["seconds"], result.settings["evaluations"]
        if evaluations:
            shares.append(result.evaluations / evaluations)
        elif seconds and result.seconds > seconds + 0.05:  # less may be the machine's hiccup
            shares.append(result.seconds / seconds)
    if max(shares) > OVERSPENT:
        return f"not a fair test: it spent up to {max(shares):.3g} times its budget"
    return ""


def _holm(p_values: pd.Series) -> pd.Series:
    ordered = p_values.sort_values()
    return (ordered * np.arange(len(ordered), 0, -1)).cummax().clip(upper=1)
