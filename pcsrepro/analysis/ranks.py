"""The rank test of two independent sets of gaps, with the effect size A12.

The test is from Mann and Whitney (1947), and A12 from Vargha and Delaney (2000); see
notebooks/bibliography.md.
"""

import math

import numpy as np
import pandas as pd
from scipy import stats

_ROUNDING_ERROR = 1e-12  # Closer gaps are the same gap, summed in another order.
_MOST_FOR_EXACT_TEST = 100  # With more runs in all, the normal approximation is good.


def rank_test(gaps: pd.Series, baseline: pd.Series) -> dict[str, float]:
    """Return A12, the two-sided p value, and the smallest p that so many runs can give."""
    ranks = _dense_ranks(np.concatenate([baseline, gaps]))
    test = stats.mannwhitneyu(ranks[: len(baseline)], ranks[len(baseline) :])
    has_ties = len(set(ranks)) < len(ranks)
    # With ties, SciPy either approximates or lists every split, which takes seconds.
    if has_ties and len(ranks) <= _MOST_FOR_EXACT_TEST:
        p = _permutation_p(ranks, len(baseline))
    else:
        p = np.nan_to_num(test.pvalue, nan=1.0)  # SciPy gives NaN if all the runs tie.
    least_p = 2 / math.comb(len(ranks), len(gaps))  # One method wins every pair of runs.
    a12 = test.statistic / (len(gaps) * len(baseline))
    return {"a12": a12, "p": max(p, least_p), "least_p": least_p}


def _dense_ranks(gaps: np.ndarray) -> np.ndarray:
    """Return 0 for the smallest gap, 1 for the next, and so on. Equal gaps share a rank."""
    order = gaps.argsort()
    ranks = np.zeros(len(gaps), int)
    ranks[order[1:]] = np.cumsum(np.diff(gaps[order]) > _ROUNDING_ERROR)
    return ranks


def _permutation_p(values: np.ndarray, first_size: int) -> float:
    """Return the exact two-sided p value of the rank sum of the first `first_size` values."""
    ranks = (2 * stats.rankdata(values)).astype(int)  # Doubling makes the ranks of ties whole.
    # By dynamic programming, subsets[k, s] is the number of subsets of k ranks whose sum is s.
    subsets = np.zeros((first_size + 1, ranks.sum() + 1))
    subsets[0, 0] = 1
    for rank in ranks:
        subsets[1:, rank:] += subsets[:-1, :-rank].copy()
    counts = subsets[first_size]
    observed = ranks[:first_size].sum()
    smaller_tail = min(counts[: observed + 1].sum(), counts[observed:].sum())
    return min(1.0, 2 * smaller_tail / counts.sum())
