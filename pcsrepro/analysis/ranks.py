"""The rank test of two independent sets of gaps, with the effect size A12.

The test is from Mann and Whitney (1947), and A12 from Vargha and Delaney (2000); see
notebooks/bibliography.md.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

_ROUNDING_ERROR = 1e-12  # Closer gaps are the same gap, summed in another order.
_MOST_RUNS = 100  # With more runs in all, the normal approximation is good.
_MOST_SPLITS = 200_000  # Ten runs against ten have 184,756, which take about two seconds.
_SPLITS_AT_A_TIME = 20_000  # This limits the memory.


def rank_test(gaps: pd.Series, baseline: pd.Series) -> dict[str, float]:
    """Return A12, the two-sided p value, and the smallest p that so many runs can give."""
    ranks = _dense_ranks(np.concatenate([baseline, gaps]))
    least_p = 2 / math.comb(len(ranks), len(gaps))  # One method wins every pair of runs.
    if not ranks.any():  # All the runs tie, so there is no need to list the splits.
        return {"a12": 0.5, "p": 1.0, "least_p": least_p}
    # Sorted, the same runs give the same p in whatever order they came.
    theirs, ours = np.sort(ranks[: len(baseline)]), np.sort(ranks[len(baseline) :])
    test = stats.mannwhitneyu(theirs, ours, method=_method(ranks))
    a12 = test.statistic / (len(gaps) * len(baseline))
    return {"a12": a12, "p": max(test.pvalue, least_p), "least_p": least_p}


def _method(ranks: np.ndarray) -> Any:
    """Choose how SciPy finds p. By itself, it would approximate from nine runs a side on."""
    if len(ranks) > _MOST_RUNS:
        return "asymptotic"
    if len(set(ranks)) == len(ranks):
        return "exact"
    # SciPy's "exact" ignores ties. This lists every split of the runs, or else a sample.
    return stats.PermutationMethod(_MOST_SPLITS, batch=_SPLITS_AT_A_TIME, rng=0)


def _dense_ranks(gaps: np.ndarray) -> np.ndarray:
    """Return 0 for the smallest gap, 1 for the next, and so on. Equal gaps share a rank."""
    order = gaps.argsort()
    ranks = np.zeros(len(gaps), int)
    ranks[order[1:]] = np.cumsum(np.diff(gaps[order]) > _ROUNDING_ERROR)
    return ranks
