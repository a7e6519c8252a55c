"""Whether one method is better than another, or only luckier."""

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
from pcsrepro.analysis.experiments import experiment
from pcsrepro.analysis.own_problem import experiment_on_problem
from pcsrepro.analysis.paired import LEVEL, holm, paired_gaps
from pcsrepro.analysis.ranks import rank_test
from pcsrepro.plots.runs import plot_gaps, plot_ratios

_PAIRED_EFFECT = ["ratio", "ratio_low", "ratio_high", "wins"]
_FINDINGS = {
    "better": "did better than",
    "worse": "did worse than",
    "no clear difference": "did not differ significantly from",
}


class Comparison:
    """Each method's hypervolume gaps, tested against a baseline's on the same instance.

    :param runs: the table of `experiment`; or, for one problem of your own, a mapping from each
        method's label to its runs: `textbook` archives, their tables, or minimised points.
    :param baseline: a method's label; by default the first.
    :param reference: for archives, the front to measure against; by default the best of them all.
    :param paired: set each run against the baseline's on the same instance and seed, and pool the
        instances. This suits a few runs on each of many instances.
    :param by: for paired runs, a column whose values each get a test of their own.
    :ivar table: the median gap with its 95% interval (from order statistics, so from six runs
        up); A12, the probability that a run beats a baseline run, ties counting half (Vargha and
        Delaney, 2000); and the two-sided Mann-Whitney p, Holm-corrected over the whole table.
        Its `warning` says where a budget was overspent, or the runs are too few to tell.
        Paired, `ratio` (to the baseline's gap, as a geometric mean), `ratio_low`, `ratio_high` and
        `wins` replace A12, and p is that of a t test on the ratios' logarithms.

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
        paired: bool = False,
        by: str | None = None,
    ) -> None:
        if isinstance(runs, Mapping):
            runs = table_of_archives(runs, reference)
        elif reference is not None or not isinstance(runs, pd.DataFrame):
            raise InputError("give the table of an experiment alone, or {label: [archive, ...]}")
        if not np.isfinite(runs["gap"]).all():
            run = runs[~np.isfinite(runs["gap"])].iloc[0]
            raise InputError(f"{run['method']}: the gap in row {run.name} is {run['gap']}")
        self.runs, self._paired = runs, paired
        self.baseline = runs["method"].iloc[0] if baseline is None else baseline
        if self.baseline not in set(runs["method"]):
            raise unknown("baseline", baseline, runs["method"].unique())
        rows, groups = [], _groups(runs, paired, by)
        for (group, method), own in runs.groupby([groups, "method"], sort=False):
            gaps = own["gap"].to_numpy()
            low, high = stats.quantile_test(gaps).confidence_interval(1 - LEVEL)
            row = {"instance": group, "method": method, "runs": len(gaps)}
            row |= {"median_gap": np.median(gaps), "low": low, "high": high}
            row |= {"share_found": own["share_found"].median()}
            row |= dict.fromkeys([*(_PAIRED_EFFECT if paired else ["a12"]), "p"], np.nan)
            row |= {"evaluations": own["evaluations"].median() if "evaluations" in own else np.nan}
            row |= {"least_p": np.nan, "warning": _warning(own)}
            rival = runs[(groups == group) & (runs["method"] == self.baseline)]
            if method != self.baseline and (paired or len(rival)):
                row |= paired_gaps(own, rival) if paired else rank_test(own["gap"], rival["gap"])
            rows.append(row)
        table = pd.DataFrame(rows)
        table["p"] = holm(table["p"].dropna())
        ahead = table["ratio"] < 1 if paired else table["a12"] > 0.5
        cases = [table["p"].isna(), table["p"] >= LEVEL, ahead]
        table["verdict"] = np.select(cases, ["baseline", "no clear difference", "better"], "worse")
        too_few = holm(table.pop("least_p").dropna()).reindex(table.index) >= LEVEL
        table.loc[too_few, "warning"] += "; too few runs for any difference to be significant"
        table["warning"] = table["warning"].str.removeprefix("; ")
        for row in table[table["warning"] != ""].itertuples():
            notice(f"{row.method} on {row.instance}: {row.warning}")
        self.table = table

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the runs by `plots.plot_gaps`; or, if paired, each ratio with its interval."""
        if not self._paired:
            return plot_gaps(self.runs, ax=ax)
        tests = self.table.dropna(subset="p")
        labels = tests["instance"].astype(str) + ": " + tests["method"]
        return plot_ratios(tests.set_index(labels), f"gap ÷ that of {self.baseline}", ax=ax)

    def summary(self) -> pd.DataFrame:
        """`table` as text for people."""

        def shown(column: str, text: Callable[[float], str]) -> pd.Series:
            return self.table[column].map(lambda v: "" if np.isnan(v) else text(v))

        def interval(low: str, high: str, text: Callable[[float], str]) -> pd.Series:
            return shown(low, lambda value: f"{text(value)} to ") + shown(high, text)

        gap = partial(indicator_text, decimals=3)
        summary = self.table[["instance", "method"]].copy()
        summary["evaluations"] = shown("evaluations", "{:,.0f}".format)
        summary["median gap"] = shown("median_gap", gap)
        if self._paired:
            ratio = "{:.2f}".format
            summary["ratio"] = shown("ratio", ratio)
            summary["95% interval"] = interval("ratio_low", "ratio_high", ratio)
            summary["wins"] = shown("wins", "{:.0f} of ".format) + self.table["runs"].astype(str)
            summary.loc[self.table["p"].isna(), "wins"] = ""
        else:
            summary["95% interval"] = interval("low", "high", gap)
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


def compare(instances: Any, methods: Any, *, paired: bool = False, **options: Any) -> Comparison:
    """Run each method under several seeds, and test each against the first.

    Parameters
    ----------
    instances : instances of the salesman, or one problem of your own
        Instances are given as for `experiment`, and a problem as for `textbook.Search`.
    methods : mapping or list
        For the salesman, as for `experiment`. For your problem, functions or the names of those in
        `textbook`, or a mapping of labels to either. Each is called as
        `method(problem, evaluations=..., seed=...)`, and returns an archive or minimised points.
    paired : bool, default False
        Whether to set each run against the baseline's run with the same seed.
    **options
        For the salesman, those of `experiment`. For your problem, `runs` (default 10),
        `evaluations`, `seconds`, `seed`, `jobs` and `progress` mean the same as there, and
        `reference` is the front to measure against, with every objective minimised.

    Returns
    -------
    Comparison
        The gaps and the tests. For your problem, the column `result` of its `runs` holds each
        run's archive.

    Examples
    --------
    >>> pcsrepro.compare("figure3", ["psa", "pcs"], runs=6, evaluations=9999, jobs=1).baseline
    'psa'
    >>> problem = textbook.Salesman(pcsrepro.load("burma14"))
    >>> methods = {"annealing": textbook.psa, "ours": textbook.optimise}
    >>> pcsrepro.compare(problem, methods, runs=6, evaluations=1000, jobs=1).conclusion()
    'On Salesman, “ours” did better than “annealing”.'
    """
    is_own_problem = hasattr(instances, "objectives") and not isinstance(instances, pd.DataFrame)
    run = experiment_on_problem if is_own_problem else experiment
    return Comparison(run(instances, methods, **options), paired=paired)


def _groups(runs: pd.DataFrame, paired: bool, by: str | None) -> pd.Series:
    """For each run, the name of the test that it belongs to."""
    if not paired:
        if by is not None:
            raise InputError("by= needs paired=True; unpaired runs are tested by instance")
        return runs["instance"]
    if "seed" not in runs:
        raise InputError("runs are paired by instance and seed, so give the table of an experiment")
    if by is None:
        names = runs["instance"].unique()
        return pd.Series(names[0] if len(names) == 1 else f"{len(names)} instances", runs.index)
    if by not in runs:
        raise unknown("column", by, runs.columns)
    if runs[by].isna().any():
        raise InputError(f"some runs have no value in the column {by}")
    return runs[by]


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
