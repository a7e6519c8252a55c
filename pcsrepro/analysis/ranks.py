"""The Mann-Whitney test of two sets of gaps."""

import math

import numpy as np
import pandas as pd
from scipy import stats

NOISE = 1e-12  # gaps that differ by less than this are the same gap, summed in another order
MOST_FOR_EXACT = 100  # runs in both sets together; beyond, the normal approximation is good


def rank_test(gaps: pd.Series, baseline: pd.Series) -> dict[str, float]:
    """A12, the two-sided p, and the smallest p that so many runs could give."""
    levels = _levels(np.concatenate([baseline, gaps]))
    test = stats.mannwhitneyu(levels[: len(baseline)], levels[len(baseline) :])
    has_ties = levels.max() < len(levels) - 1
    # Where runs tie, SciPy approximates, or else lists every split, which takes seconds.
    is_countable = has_ties and len(levels) <= MOST_FOR_EXACT
    p = _exact_p(levels, len(baseline)) if is_countable else test.pvalue
    least_p = 2 / math.comb(len(levels), len(gaps))  # no split is rarer than a complete one
    p = max(np.nan_to_num(p, nan=1.0), least_p)  # NaN means that all runs tie
    return {"a12": test.statistic / (len(gaps) * len(baseline)), "p": p, "least_p": least_p}


def _levels(gaps: np.ndarray) -> np.ndarray:
    """0 for the smallest gap, 1 for the next, and so on."""
    order, levels = gaps.argsort(), np.zeros(len(gaps), int)
    levels[order[1:]] = np.cumsum(np.diff(gaps[order]) > NOISE)
    return levels


def _exact_p(levels: np.ndarray, first_count: int) -> float:
    """The permutation test of the first group's rank sum, by counting the splits with each sum."""
    ranks = (2 * stats.rankdata(levels)).astype(int)  # doubled, as tied runs share half ranks
    splits = np.zeros((first_count + 1, ranks.sum() + 1))  # by the group's size and its rank sum
    splits[0, 0] = 1
    for rank in ranks:
        splits[1:, rank:] += splits[:-1, :-rank].copy()
    counts, observed = splits[first_count], ranks[:first_count].sum()
    rarer_tail = min(counts[: observed + 1].sum(), counts[observed:].sum())
    return min(1.0, 2 * rarer_tail / counts.sum())
