"""Read the paper's experiment (its section VI), choose the runs to draw, and make its tables."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from pcsrepro.analysis import store as stores
from pcsrepro.analysis import stored_runs
from pcsrepro.common.display import indicator_text
from pcsrepro.common.errors import InputError
from pcsrepro.common.paths import DATA, PROTOCOL_RUNS, PathLike
from pcsrepro.course.method_files import Method, label_of
from pcsrepro.model.front import Front

_METHOD_LABELS = {"psa": "PSA", "pcs": "PCS"}


def protocol_runs() -> pd.DataFrame:
    """Read the runs of the paper's experiment at full length, which come with pcsrepro.

    Returns
    -------
    pandas.DataFrame
        A row for each run, as in the table of `experiment`. The runs have traces.

    Examples
    --------
    >>> from pcsrepro import course
    >>> len(course.protocol_runs())  # 3 instances, 2 methods, 10 runs of 300 s
    60
    """
    return stored_runs(PROTOCOL_RUNS)


def runs_to_redraw(
    store: PathLike,
    methods: Iterable[Method] = (),
    *,
    seconds: float | None = None,
    evaluations: int | None = None,
) -> pd.DataFrame:
    """Read the stored runs of one budget, whichever that is.

    It is the given budget if all the methods have runs with it. Otherwise it is the most recently
    used budget with which they all have runs.

    Parameters
    ----------
    store : path
        The folder in which `~pcsrepro.experiment` stored the runs.
    methods : iterable of str or callable, default ()
        The methods, as for `load_methods`. Their files are not read. By default, all are taken.
    seconds : float, optional
        The time limit to prefer.
    evaluations : int, optional
        The budget of evaluations to prefer.

    Returns
    -------
    pandas.DataFrame
        A row for each run, as in the table of `experiment`, with the methods in the given order.

    Raises
    ------
    InputError
        If there is no budget with which all the methods have stored runs.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> _ = pcsrepro.experiment("figure3", "psa", runs=2, evaluations=99, jobs=1, store="drawn")
    >>> course.runs_to_redraw("drawn", ["psa"], seconds=1)["budget"].tolist()
    ['99 evaluations', '99 evaluations']
    """
    labels = [label_of(method) for method in methods]
    labels_by_budget: dict[tuple[Any, Any], set[str]] = {}
    documents = stores.read_folder(store, None, None)
    for run in sorted(documents, key=lambda run: run["run"]["finished"], reverse=True):
        budget = run["settings"]["seconds"], run["settings"]["evaluations"]
        labels_by_budget.setdefault(budget, set()).add(run["run"]["label"])
    budgets = [budget for budget, stored in labels_by_budget.items() if stored.issuperset(labels)]
    if not budgets:
        wanted = f" of {', '.join(labels)} with one budget" if labels else ""
        raise InputError(f"{store}: there are no stored runs{wanted}")
    if (seconds, evaluations) not in budgets:
        seconds, evaluations = budgets[0]
    runs = stored_runs(store, seconds=seconds, evaluations=evaluations)
    # A label is extended, in brackets, if its runs differ in their settings or their code.
    chosen = [runs[(runs["method"] + " (").str.startswith(f"{label} (")] for label in labels]
    return pd.concat(chosen or [runs], ignore_index=True)


def median_fronts(runs: pd.DataFrame, instance: str) -> dict[str, Front]:
    """Return the front of each method's median run on an instance.

    The runs are ranked by their hypervolume gaps. Of two middle runs, the worse is taken.

    Parameters
    ----------
    runs : pandas.DataFrame
        The table of `experiment`.
    instance : str
        The name of the instance.

    Returns
    -------
    dict of str to Front
        The front of each method that ran on the instance, by its label.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> runs = pcsrepro.experiment("figure3", "psa", runs=2, evaluations=9999, jobs=1)
    >>> course.median_fronts(runs, "figure3")
    {'psa': <front of 11 tours: (cost, prize) (0, 0) to (1533, 757)>}
    """
    ranked = runs[runs["instance"] == instance].sort_values(["gap", "seed"])
    fronts = {}
    for method in runs["method"].unique():
        results = ranked.loc[ranked["method"] == method, "result"]
        if len(results):
            fronts[method] = results.iloc[len(results) // 2].front
    return fronts


def time_table(
    runs: pd.DataFrame, *, papers_layout: bool = False, papers_times: bool = True
) -> pd.DataFrame:
    """Make Table I: the seconds of the shortest and the longest run, beside the paper's.

    Parameters
    ----------
    runs : pandas.DataFrame
        The table of `experiment`.
    papers_layout : bool, default False
        Give each instance a row and each method two columns, as the paper does, with the paper's
        own times in the last rows. Otherwise each instance and method has a row.
    papers_times : bool, default True
        Whether to show the paper's own times. They mean nothing beside runs of another length.

    Returns
    -------
    pandas.DataFrame
        The table as text, ready for `show_table` or `save_table`.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> runs = pcsrepro.experiment("burma14", "psa", runs=2, evaluations=9999, jobs=1)
    >>> course.time_table(runs, papers_layout=True)["instance"].tolist()
    ['burma14', 'burma14, in the paper']
    """
    groups = runs.groupby(["instance", "method"], sort=False)["seconds"]
    ours = groups.agg(shortest="min", longest="max").map("{:.2f}".format)
    papers = pd.read_csv(DATA / "paper-table-1.csv", dtype=str, index_col=["instance", "method"])
    if not papers_layout:
        shown = ours.join(papers.add_prefix("paper's ")) if papers_times else ours
        return _labelled(shown.add_suffix(" (s)"))
    papers = papers.loc[[case for case in ours.index if papers_times and case in papers.index]]
    papers = papers.rename(index="{}, in the paper".format, level="instance")
    rows: dict[str, dict[str, str]] = {}
    for (instance, method), times in pd.concat([ours, papers]).iterrows():
        label = _METHOD_LABELS.get(method, method)
        row = rows.setdefault(instance, {"instance": instance})
        row |= times.add_prefix(f"{label} ").add_suffix(" (s)").to_dict()
    return pd.DataFrame(rows.values())


def quality_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Make a table of each indicator's median, for each instance and method.

    The last column counts the runs that found every point of the reference front.

    Parameters
    ----------
    runs : pandas.DataFrame
        The table of `experiment`.

    Returns
    -------
    pandas.DataFrame
        The table as text, ready for `show_table` or `save_table`.

    Examples
    --------
    >>> import pcsrepro
    >>> from pcsrepro import course
    >>> runs = pcsrepro.experiment("figure3", "psa", runs=2, evaluations=9999, jobs=1)
    >>> course.quality_table(runs)["runs that find all"].item()
    '2 of 2'
    """
    groups = runs.groupby(["instance", "method"], sort=False)
    medians = groups[["gap", "igd_plus", "share_found"]].median()
    table = pd.DataFrame(index=medians.index)
    table["hypervolume gap"] = medians["gap"].apply(indicator_text, decimals=3)
    table["IGD+"] = medians["igd_plus"].apply(indicator_text, decimals=5, style="f")
    table["reference points found"] = medians["share_found"].apply(indicator_text, decimals=1)
    shares = groups["share_found"]
    table["runs that find all"] = shares.apply(lambda own: f"{(own == 1).sum()} of {len(own)}")
    return _labelled(table)


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=_METHOD_LABELS, level="method").reset_index()
