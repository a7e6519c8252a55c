"""Format the study's tests as tables of text."""

from typing import Any

import numpy as np
import pandas as pd

from pcsrepro.beyond.verdict import design, families
from pcsrepro.common.display import indicator_text


def tests_table(tests: pd.DataFrame, other: str) -> pd.DataFrame:
    """Format a family of tests of PCS. The column titles call the other method `other`."""
    gaps = {"median_gap": "PCS's gap", "other_median_gap": f"{other}'s gap"}
    return _formatted(tests, gaps, "PCS wins", "PCS is").reset_index()


def controls_table(tests: pd.DataFrame) -> pd.DataFrame:
    """Format the tests of claim 4, with their equivalence and the work that each side did."""
    shown = tests_table(tests, "control").set_index(tests.index.names)
    margins = [families.is_within_margin(tests), families.is_beyond_margin(tests)]
    shown["equivalent"] = np.select(margins, ["yes", "no"], "not shown")
    for count in ("local_searches", "perturbations", "evaluations"):
        for owner, column in ("PCS", count), ("control", f"other_{count}"):
            shown[f"{owner}'s {count.replace('_', ' ')}"] = tests[column].map("{:,.0f}".format)
    return shown.reset_index()


def any_methods_table(tests: pd.DataFrame) -> pd.DataFrame:
    """Format tests in which neither method need be PCS."""
    gaps = {"median_gap": "its gap", "other_median_gap": "the other's gap"}
    return _formatted(tests, gaps, "it wins", "it is").reset_index()


def ingredients_table(adding: pd.DataFrame, removing: pd.DataFrame) -> pd.DataFrame:
    """Format the tests of adding and of removing each ingredient."""
    tests = pd.concat({"add": adding, "remove": removing}, names=["change"])
    gaps = {"other_mean_gap": "gap before", "mean_gap": "gap after"}
    return _formatted(tests, gaps, "the change wins", "the result is").reset_index()


def times_table(times: pd.DataFrame, other: str) -> pd.DataFrame:
    """Format the running times of claim 2. The column titles call the other method `other`."""
    shown = times[["seconds", "other_seconds"]].map("{:.2f}".format)
    shown.columns = ["PCS's seconds", f"{other}'s seconds"]
    shown["ratio (95% interval)"] = times.apply(_ratio_text, axis=1)
    return shown.reset_index()


def efficiency_table(efficiency: pd.DataFrame) -> pd.DataFrame:
    """Format the shares of efficient points of claim 3."""
    shares = {
        "share_efficient": "returned points that are efficient",
        "least_share_efficient": "the same, in the worst run",
        "share_found": "efficient points that are returned",
    }
    shown = efficiency[list(shares)].map(indicator_text, decimals=0).rename(columns=shares)
    shown["runs with only efficient points"] = _out_of(efficiency, "wholly_efficient")
    return shown.reset_index()


def _formatted(tests: pd.DataFrame, gaps: dict[str, str], wins: str, verdict: str) -> pd.DataFrame:
    """Format the columns that all tests have. The other arguments give their titles."""
    shown = tests[list(gaps)].map(indicator_text, decimals=3).rename(columns=gaps)
    shown["ratio (95% interval)"] = tests.apply(_ratio_text, axis=1)
    for name in tests.columns.intersection(design.PAPERS_INSTANCES):
        shown[f"on {name}"] = tests[name].map(_ratio_text, na_action="ignore")
    shown[wins] = _out_of(tests, "wins")
    shown["p (Holm)"] = tests["p"].map("{:.2g}".format)
    shown[verdict] = tests["verdict"]
    return shown


def _out_of(table: pd.DataFrame, column: str) -> pd.Series:
    return table[column].astype(str) + " of " + table["runs"].astype(str)


def _ratio_text(test: Any) -> str:
    if not test["ratio_low"] < test["ratio_high"]:
        return f"{test['ratio']:.2f} in every pair"
    return f"{test['ratio']:.2f} ({test['ratio_low']:.2f}–{test['ratio_high']:.2f})"
