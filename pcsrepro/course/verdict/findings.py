"""The study's tests, as tables for people and as one figure."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure

from pcsrepro._display import indicator_text
from pcsrepro.analysis import Comparison
from pcsrepro.analysis.paired import ratio_test
from pcsrepro.course.verdict import design
from pcsrepro.plots.runs import plot_ratios

_POOLED = " and ".join(design.PAPERS_MAPS)


def against_psa(runs: pd.DataFrame) -> pd.DataFrame:
    """Claim 1: a test for each map and budget."""
    return _pcs_against(_contest(runs), ["PSA"], ["map", "budget"]).droplevel("rival")


def against_rivals(runs: pd.DataFrame) -> pd.DataFrame:
    """Claim 4: a test for each rival and budget, on the paper's maps and on the larger one."""
    pooled = _contest(runs).replace({"map": dict.fromkeys(design.PAPERS_MAPS, _POOLED)})
    return _pcs_against(pooled, list(design.RIVALS), ["map", "budget"])


def against_ablations(runs: pd.DataFrame) -> pd.DataFrame:
    papers = _contest(runs)[lambda own: own["map"].isin(design.PAPERS_MAPS)]
    return _pcs_against(papers, list(design.ABLATIONS), ["budget"])


def sensitivity(runs: pd.DataFrame) -> pd.DataFrame:
    """Claim 1 under each choice. Where PSA has no such setting, it runs with its defaults."""
    varied = runs[runs["budget"] == design.CHOICE_BUDGET[0]]
    plain = varied[(varied["method"] == "PSA") & (varied["choice"] == design.DEFAULTS)]
    both = pd.concat([varied, *(plain.assign(choice=name) for name in design.CHOICES_OF_PCS)])
    return _pcs_against(both, ["PSA"], ["choice"]).droplevel("rival")


def eighth_of_the_time(runs: pd.DataFrame) -> pd.DataFrame:
    """Claim 2: PCS's short runs on the clock against PSA's long ones."""
    chosen = (runs["method"] + " " + runs["budget"]).isin(["PCS 1 s", "PSA 8 s"])
    return _pcs_against(runs[chosen], ["PSA"], ["map"]).droplevel("rival")


def table(tests: pd.DataFrame) -> pd.DataFrame:
    """Any of the above, as text."""
    shown = pd.DataFrame(index=tests.index)
    shown["PCS's gap"] = tests["median_gap"].apply(indicator_text, decimals=3)
    shown["rival's gap"] = tests["rivals_gap"].apply(indicator_text, decimals=3)
    shown["ratio (95% interval)"] = tests.apply(_ratio_text, axis=1)
    shown["PCS wins"] = [f"{test.wins:.0f} of {test.runs}" for test in tests.itertuples()]
    shown["p (Holm)"] = tests["p"].map("{:.2g}".format)
    shown["PCS is"] = tests["verdict"].replace("no clear difference", "not clearly different")
    return shown.reset_index()


def time_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Claim 2: the seconds that each method needs for the longer budget of evaluations."""
    counted = runs[runs["budget"] == "160 M evaluations"]
    seconds = counted.pivot(index=["map", "seed"], columns="method", values="seconds")
    rows = []
    for name, own in seconds.groupby("map"):
        for rival in ("PSA", *design.RIVALS):
            row = {"map": name, "rival": rival}
            row |= {"PCS's seconds": f"{own['PCS'].median():.1f}"}
            row |= {"rival's seconds": f"{own[rival].median():.1f}"}
            ratio = pd.Series(ratio_test(own["PCS"] / own[rival]))
            rows.append(row | {"ratio (95% interval)": _ratio_text(ratio)})
    return pd.DataFrame(rows)


def efficiency_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Claim 3: medians over the lists whose fronts are proven, at the longer time."""
    chosen = runs["map"].isin(design.PAPERS_MAPS) & runs["method"].isin(design.PAPERS_METHODS)
    groups = runs[chosen & (runs["budget"] == "8 s")].groupby(["map", "method"], sort=False)
    shown = groups[["share_efficient", "share_found"]].median().map(indicator_text, decimals=0)
    shown.columns = ["returned points that are efficient", "efficient points that are returned"]
    shown["runs with only efficient points"] = groups["share_efficient"].apply(
        lambda shares: f"{(shares == 1).sum()} of {len(shares)}"
    )
    return shown.reset_index()


def effects_figure(runs: pd.DataFrame) -> Figure:
    """Every test of claims 1 and 4 on the paper's maps, and claim 1 on the larger one."""
    first, rivals, ablations = against_psa(runs), against_rivals(runs), against_ablations(runs)
    rows = [
        {f"against PSA, on {name}": first.loc[name] for name in design.LISTS},
        {f"against {name}": rivals.loc[name].loc[_POOLED] for name in design.RIVALS},
        {f"against {name}": ablations.loc[name] for name in design.ABLATIONS},
    ]
    larger = list(design.RIVALS)[-1]
    rows[1]["the same, on kroA100"] = rivals.loc[larger].loc[design.LARGER_MAP]
    figure, axes = plt.subplots(
        3, 3, figsize=(10, 5.6), sharex=True, sharey=True, layout="constrained"
    )
    for panels, row in zip(rows, axes, strict=True):
        for (title, tests), ax in zip(panels.items(), row, strict=True):
            plot_ratios(tests, "", ax=ax).set_title(title, size=10)
            ax.autoscale(axis="x")
    figure.supxlabel(
        "PCS's gap ÷ its rival's, with the 95% interval. Left of 1, PCS is ahead.\n"
        "A filled mark is significant after Holm's correction.",
        size=10,
    )
    return figure


def _contest(runs: pd.DataFrame) -> pd.DataFrame:
    return runs[runs["budget"].isin(design.BUDGETS)]


def _pcs_against(runs: pd.DataFrame, rivals: list[str], by: list[str]) -> pd.DataFrame:
    """One family of tests, corrected together: a row for each rival and each value of `by`."""
    pcs = runs[runs["method"] == "PCS"]
    sides = [pcs.assign(rival=name) for name in rivals]
    sides += [runs[runs["method"] == name].assign(rival=name, method="rival") for name in rivals]
    pairs = pd.concat(sides, ignore_index=True)
    groups = pairs.groupby(["rival", *by], sort=False)
    both = Comparison(pairs.assign(test=groups.ngroup()), "rival", paired=True, by="test").table
    tests, baselines = (
        both[both["method"] == side].set_index("instance").sort_index() for side in ("PCS", "rival")
    )
    return tests.assign(rivals_gap=baselines["median_gap"]).set_index(groups.size().index)


def _ratio_text(test: pd.Series) -> str:
    return f"{test['ratio']:.2f} ({test['ratio_low']:.2f} to {test['ratio_high']:.2f})"
