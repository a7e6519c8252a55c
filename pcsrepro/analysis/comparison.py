"""Test whether one method is better than another, or was only luckier."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from pcsrepro.analysis.archives import table_of_archives
from pcsrepro.analysis.conditions import refuse_mixed_runs, unequal_budgets
from pcsrepro.analysis.experiments import experiment
from pcsrepro.analysis.joining import reconciled
from pcsrepro.analysis.overspending import UNFAIR, budget_warning, joined
from pcsrepro.analysis.paired import SIGNIFICANCE_LEVEL, holm, paired_test
from pcsrepro.analysis.ranks import rank_test
from pcsrepro.common.display import html_table, html_text, indicator_text
from pcsrepro.common.errors import InputError, notice, unknown
from pcsrepro.plots.runs import plot_gaps, plot_ratios

_VERDICTS_IN_WORDS = {
    "better": "did better than",
    "worse": "did worse than",
    "no clear difference": "did not differ significantly from",
}


class Comparison:
    """Tests of each method's hypervolume gaps against those of a baseline.

    By default, the runs on each instance get a two-sided Mann-Whitney test. Gaps that differ only
    by rounding error tie. SciPy gives the exact p for up to 100 runs in all, or with ties for up to
    ten runs against ten. With ties among more runs, it estimates p from 200,000 seeded
    permutations. Above 100 runs, it uses the normal approximation.

    A paired comparison divides each gap by the baseline's on the same instance and seed, and makes
    a two-sided t test on the logarithms of these ratios. A gap below 0.001% counts as 0.001%, and p
    is never below the chance of winning, or losing, every pair by luck.

    Either way, Holm's correction is applied over the whole table, and a difference is significant
    if the corrected p is below 0.05.

    Parameters
    ----------
    runs : pandas.DataFrame or mapping
        The table of `experiment`. For one problem of your own, map each method's label to a list
        of its runs: `textbook` archives, their tables, or arrays of minimised points.
    baseline : str, optional
        The label of the method that the others are tested against; by default the first.
    reference : array_like, archive or Front, optional
        For a mapping of runs, the front to measure them against. In an array, every objective must
        be minimised. By default it consists of the non-dominated points of all the runs.
    paired : bool, default False
        Whether to pair the runs and pool the instances. This suits one or a few runs on each of
        many instances.
    by : str, optional
        For paired runs, a column of the table. Each of its values then gets a test of its own.

    Attributes
    ----------
    runs : pandas.DataFrame
        A row for each run. In tables that were joined, instances that share a name but not their
        data are named apart, and the runs on each are measured against one reference front.
    baseline : str
        The label of the baseline.
    table : pandas.DataFrame
        A row for each ``instance`` and ``method``, with these columns.

        - ``runs`` is their number, and ``evaluations`` and ``share_found`` are medians.
        - ``median_gap`` has a 95% interval from ``low`` to ``high``. It comes from order
          statistics, and needs at least six runs.
        - ``a12`` is the probability that a run beats a run of the baseline, where a tie counts as
          half a win.
        - In a paired comparison, ``ratio`` replaces ``a12``. It is the geometric mean of the
          ratios, with a 95% interval from ``ratio_low`` to ``ratio_high``. ``wins`` counts the
          pairs in which the method has the smaller gap.
        - ``p`` is the corrected p value.
        - ``verdict`` is "better", "worse", "baseline", or "no clear difference" if the difference
          is not significant. It is "not tested" where the baseline has no runs, or has another
          budget. To compare budgets on purpose, drop the column ``budget`` from the runs.
        - ``warning`` says, for instance, that a run spent over a tenth more than its budget, or
          that the runs are too few for any result to be significant. Each warning is also given
          as a notice.

    Raises
    ------
    InputError
        If the baseline or the column is unknown, a gap is not finite, the reference does not fit
        the runs, runs that are to be paired do not match one for one, or one label stands for runs
        with different settings or budgets.

    References
    ----------
    Mann, H. B. and Whitney, D. R. (1947). On a test of whether one of two random variables is
    stochastically larger than the other. *The Annals of Mathematical Statistics* 18(1), 50–60.

    Holm, S. (1979). A simple sequentially rejective multiple test procedure. *Scandinavian Journal
    of Statistics* 6(2), 65–70.

    Vargha, A. and Delaney, H. D. (2000). A critique and improvement of the CL common language
    effect size statistics of McGraw and Wong. *Journal of Educational and Behavioral Statistics*
    25(2), 101–132.

    Examples
    --------
    >>> import pcsrepro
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
        self.runs = runs = reconciled(runs)
        self.baseline = runs["method"].iloc[0] if baseline is None else baseline
        if self.baseline not in set(runs["method"]):
            raise unknown("baseline", baseline, runs["method"].unique())
        self._paired = paired
        self.table = self._tests(_groups(runs, paired, by))
        for row in self.table[self.table["warning"] != ""].itertuples():
            notice(f"{row.method} on {row.instance}: {row.warning}")

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the gap of each run or, in a paired comparison, each ratio with its interval.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure is made.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the plot.
        """
        if not self._paired:
            return plot_gaps(self.runs, ax=ax)
        tests = self.table.dropna(subset="p")
        labels = tests["instance"].astype(str) + ": " + tests["method"]
        return plot_ratios(tests.set_index(labels), f"gap ÷ that of {self.baseline}", ax=ax)

    def summary(self) -> pd.DataFrame:
        """Format the table for readers.

        Returns
        -------
        pandas.DataFrame
            The rows of `table`, with readable titles and with the numbers as text.
        """

        def text(column: str, form: Callable[[float], str]) -> pd.Series:
            return self.table[column].map(lambda value: "" if np.isnan(value) else form(value))

        def interval(low: str, high: str, form: Callable[[float], str]) -> pd.Series:
            return text(low, lambda value: f"{form(value)} to ") + text(high, form)

        as_gap = partial(indicator_text, decimals=3)
        summary = self.table[["instance", "method"]].copy()
        summary["evaluations"] = text("evaluations", "{:,.0f}".format)
        summary["median gap"] = text("median_gap", as_gap)
        if self._paired:
            summary["ratio"] = text("ratio", "{:.2f}".format)
            summary["95% interval"] = interval("ratio_low", "ratio_high", "{:.2f}".format)
            summary["wins"] = text("wins", "{:.0f} of ".format) + self.table["runs"].astype(str)
            summary.loc[self.table["p"].isna(), "wins"] = ""
        else:
            summary["95% interval"] = interval("low", "high", as_gap)
            summary["points found"] = text("share_found", partial(indicator_text, decimals=0))
            summary["A12"] = text("a12", "{:.2f}".format)
        summary["p (Holm)"] = text("p", "{:.2g}".format)
        summary["verdict"] = self.table["verdict"]
        if (self.table["warning"] != "").any():
            summary["warning"] = self.table["warning"]
        return summary

    def conclusion(self) -> str:
        """Put the verdicts into words.

        Returns
        -------
        str
            A sentence for each instance and verdict, and one more if there are warnings.
        """
        sentences = []
        for instance, rows in self.table.dropna(subset="p").groupby("instance", sort=False):
            for verdict, labels in rows.groupby("verdict")["method"]:
                *others, last = (f"“{label}”" for label in labels)
                methods = f"{', '.join(others)} and {last}" if others else last
                finding = _VERDICTS_IN_WORDS[str(verdict)]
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

    def _tests(self, groups: pd.Series) -> pd.DataFrame:
        """Test each method against the baseline within each group of runs."""
        rows = []
        for (group, method), own in self.runs.groupby([groups, "method"], sort=False):
            refuse_mixed_runs(own)
            row = {"instance": group, "method": method} | _statistics(own, self._paired)
            baseline = self.runs[(groups == group) & (self.runs["method"] == self.baseline)]
            if budgets := unequal_budgets(own, baseline):
                row["warning"] = f"{UNFAIR}: {budgets}"
            elif method != self.baseline and self._paired:
                row |= paired_test(own, baseline)
            elif method != self.baseline and len(baseline):
                row |= rank_test(own["gap"], baseline["gap"])
            rows.append(row)
        table = pd.DataFrame(rows)
        table["p"] = holm(table["p"].dropna())
        verdicts = {  # The first that applies is given.
            "baseline": table["method"] == self.baseline,
            "not tested": table["p"].isna(),
            "no clear difference": table["p"] >= SIGNIFICANCE_LEVEL,
            "better": table["ratio"] < 1 if self._paired else table["a12"] > 0.5,
        }
        table["verdict"] = np.select(list(verdicts.values()), list(verdicts), "worse")
        least_p = holm(table.pop("least_p").dropna())
        for number in least_p.index[least_p >= SIGNIFICANCE_LEVEL]:
            too_few = "too few runs for any difference to be significant"
            table.loc[number, "warning"] = joined(table.loc[number, "warning"], too_few)
        return table


def compare(instances: Any, methods: Any, *, paired: bool = False, **options: Any) -> Comparison:
    """Run each method with several seeds, and test each against the first.

    Parameters
    ----------
    instances : instances of the salesman, or problems of your own
        What `experiment` takes.
    methods : mapping or list
        The methods, as for `experiment`.
    paired : bool, default False
        Whether to pair each run with the baseline's run on the same instance and seed.
    **options
        The other keywords of `experiment`, such as ``runs``, ``evaluations`` and ``seconds``.

    Returns
    -------
    Comparison
        The gaps and the tests. For your problem, the column ``result`` of its ``runs`` holds what
        each run returned.

    Raises
    ------
    InputError
        If an instance, the problem, a method or an option cannot be used. Any error that comes
        after some runs were made holds them, as its attribute ``runs``.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import textbook
    >>> pcsrepro.compare("figure3", ["psa", "pcs"], runs=6, evaluations=9999, jobs=1).baseline
    'psa'
    >>> problem = textbook.Salesman(pcsrepro.load("burma14"))
    >>> methods = {"annealing": textbook.psa, "ours": textbook.optimise}
    >>> pcsrepro.compare(problem, methods, runs=6, evaluations=1000, jobs=1).conclusion()
    'On Salesman, “ours” did better than “annealing”.'
    """
    return Comparison(experiment(instances, methods, **options), paired=paired)


def _groups(runs: pd.DataFrame, paired: bool, by: str | None) -> pd.Series:
    """Return, for each run, the name of the group within which it is tested."""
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


def _statistics(runs: pd.DataFrame, paired: bool) -> dict[str, Any]:
    """Describe one method's runs, and leave blank the entries that a test fills in."""
    gaps = runs["gap"].to_numpy()
    low, high = stats.quantile_test(gaps).confidence_interval(1 - SIGNIFICANCE_LEVEL)
    effect_size = ["ratio", "ratio_low", "ratio_high", "wins"] if paired else ["a12"]
    if "warning" in runs:  # Runs on a user's own problem come with theirs.
        warning = runs["warning"].iloc[0]
    else:
        warning = budget_warning((result, result.settings) for result in runs.get("result", ()))
    return {
        "runs": len(gaps),
        "median_gap": np.median(gaps),
        "low": low,
        "high": high,
        "share_found": runs["share_found"].median(),
        **dict.fromkeys([*effect_size, "p", "least_p"], np.nan),
        "evaluations": runs["evaluations"].median() if "evaluations" in runs else np.nan,
        "warning": warning,
    }
