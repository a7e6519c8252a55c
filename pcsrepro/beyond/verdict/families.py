"""Select runs of the study, and test them in pairs.

Each family of tests is a table with a row for each test. A ratio is one method's hypervolume gap
divided by another's on the same prize vector.
"""

from typing import Any

import numpy as np
import pandas as pd

from pcsrepro.analysis.paired import LEAST_GAP, SIGNIFICANCE_LEVEL, holm, paired_test, ratio_test
from pcsrepro.beyond.verdict import design
from pcsrepro.beyond.verdict.study import KEY

POOLED = " and ".join(design.PAPERS_INSTANCES)
MARGIN = 3 / 2  # Two methods are equivalent if their ratio lies between 1 / MARGIN and MARGIN.

# For each test, its labels and the two sets of runs that it compares.
Pair = tuple[pd.DataFrame, pd.DataFrame]
Pairs = dict[tuple[str, ...], Pair]


def has_stage(runs: pd.DataFrame, stage: int) -> bool:
    """Return whether the runs include a stage. Evidence from an earlier version may lack it."""
    return bool((runs["stage"] == stage).any())


def select(
    runs: pd.DataFrame, method: str, name: str, budget: str, choice: str = design.DEFAULTS
) -> pd.DataFrame:
    """Return a method's runs on the random prize vectors of an instance, or of the pooled two."""
    instances = design.PAPERS_INSTANCES if name == POOLED else [name]
    own = runs[(runs["method"] == method) & (runs["budget"] == budget) & (runs["choice"] == choice)]
    chosen = own[own["map"].isin(instances) & own["prizes"].str.startswith("random:")]
    return chosen.drop_duplicates(KEY, keep="last")  # Two stages made some of PCS's runs.


def family(pairs: Pairs, labels: list[str]) -> pd.DataFrame:
    """Test each pair, and correct the p values together."""
    tests = indexed({label: _test(*pair) for label, pair in pairs.items()}, labels)
    for end in ("ratio_low", "ratio_high"):  # Two methods that always tie have no interval.
        tests[end] = tests[end].fillna(tests["ratio"])
    tests["p"] = holm(tests["p"])
    outcomes = [tests["p"] >= SIGNIFICANCE_LEVEL, tests["ratio"] < 1]
    tests["verdict"] = np.select(outcomes, ["not significantly different", "better"], "worse")
    return tests


def is_within_margin(tests: pd.DataFrame) -> pd.Series:
    """Return whether each interval lies wholly inside the margin of equivalence."""
    return (tests["ratio_low"] >= 1 / MARGIN) & (tests["ratio_high"] <= MARGIN)


def is_beyond_margin(tests: pd.DataFrame) -> pd.Series:
    """Return whether each interval lies wholly outside the margin of equivalence."""
    return (tests["ratio_high"] < 1 / MARGIN) | (tests["ratio_low"] > MARGIN)


def gaps(runs: pd.DataFrame) -> pd.Series:
    """Return the gaps as the tests count them."""
    return runs["gap"].clip(LEAST_GAP)


def mean_gap(runs: pd.DataFrame) -> tuple[float, float, float]:
    """Return the geometric mean of the gaps, and the two ends of its 95% interval."""
    summary = ratio_test(gaps(runs))
    return summary["ratio"], summary["ratio_low"], summary["ratio_high"]


def indexed(rows: dict, labels: list[str]) -> pd.DataFrame:
    """Make a table of rows whose keys are tuples, with these names for the parts of a key."""
    return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=labels))


def _test(own: pd.DataFrame, other: pd.DataFrame) -> dict[str, object]:
    """Make one paired test, and describe the runs of both sides."""
    test = paired_test(own, other) | {"runs": len(own)}
    for prefix, side in ("", own), ("other_", other):
        test[f"{prefix}median_gap"] = side["gap"].median()
        test[f"{prefix}mean_gap"] = np.exp(np.log(gaps(side).to_numpy()).mean())
        for count in side.columns.intersection(["evaluations", "local_searches", "perturbations"]):
            test[f"{prefix}{count}"] = side[count].median()
    if own["map"].nunique() > 1:  # Pooling may hide a difference between the instances.
        for name in design.PAPERS_INSTANCES:
            test[name] = paired_test(own[own["map"] == name], other[other["map"] == name])
    return test


def time_ratio(own: pd.DataFrame, other: pd.DataFrame) -> dict[str, Any]:
    """Divide one method's seconds by another's on each prize vector, and give both medians."""
    seconds, other_seconds = (side.set_index("seed")["seconds"] for side in (own, other))
    medians = {"seconds": seconds.median(), "other_seconds": other_seconds.median()}
    return medians | ratio_test(seconds / other_seconds)
