"""The paired test of two methods, and Holm's correction for making several tests.

Runs on the same instance and seed form a pair. The test is a t test on the logarithms of the
ratios of their gaps. The correction is from Holm (1979); see notebooks/bibliography.md.
"""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from pcsrepro.common.errors import InputError

SIGNIFICANCE_LEVEL = 0.05
LEAST_GAP = 1e-5  # A smaller gap counts as this, or a perfect run would give a ratio of 0.
_ROUNDING_ERROR = 1e-9  # in the logarithm of a ratio


def paired_test(own: pd.DataFrame, baseline: pd.DataFrame) -> dict[str, Any]:
    """Apply `ratio_test` to the gaps in two tables, whose runs must match one for one."""
    gaps, baseline_gaps = _gaps_by_pair(own), _gaps_by_pair(baseline)
    for instance, seed in gaps | baseline_gaps:
        if len(gaps[instance, seed]) != 1 or len(baseline_gaps[instance, seed]) != 1:
            raise InputError(
                f"to be paired, {own['method'].iloc[0]} and the baseline need one run each on "
                f"{instance} with seed {seed}"
            )
    return ratio_test([gaps[pair][0] / baseline_gaps[pair][0] for pair in gaps])


def _gaps_by_pair(runs: pd.DataFrame) -> dict[tuple[str, int], list[float]]:
    gaps = defaultdict(list)
    for instance, seed, gap in zip(runs["instance"], runs["seed"], runs["gap"], strict=True):
        gaps[instance, seed].append(max(gap, LEAST_GAP))
    return gaps


def ratio_test(ratios: pd.Series | list[float]) -> dict[str, Any]:
    """Return the geometric mean of the ratios, with its 95% interval and two-sided p value.

    ``wins`` counts the ratios below 1, and ``least_p`` is the smallest p that so many can give.
    """
    logs = np.log(np.array(ratios))
    logs[abs(logs) < _ROUNDING_ERROR] = 0
    if np.ptp(logs) > _ROUNDING_ERROR:
        test = stats.ttest_1samp(logs, 0)
        low, high = np.exp(test.confidence_interval(1 - SIGNIFICANCE_LEVEL))
        p = test.pvalue
    else:  # All the ratios are equal, so the t statistic is not defined.
        low = high = np.nan
        p = 0.0 if logs.any() else 1.0
    # However little the ratios vary, no outcome is rarer than winning or losing every pair.
    least_p = 2 * 0.5 ** len(ratios)
    return {
        "ratio": np.exp(logs.mean()),
        "ratio_low": low,
        "ratio_high": high,
        "wins": (logs < 0).sum(),
        "p": max(p, least_p),
        "least_p": least_p,
    }


def holm(p_values: pd.Series) -> pd.Series:
    """Apply Holm's correction to a family of p values. The result is in ascending order."""
    ordered = p_values.sort_values()
    factors = np.arange(len(ordered), 0, -1)
    return (ordered * factors).cummax().clip(upper=1)
