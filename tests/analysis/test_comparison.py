"""The statistics of `Comparison`, its verdicts and its warnings."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pcsrepro
from pcsrepro import Comparison


def test_statistics_by_hand():
    gaps = {
        "base": range(10, 16),
        "low": range(6),
        "mixed": [9, 10.5, 11.5, 12.5, 13.5, 16],
        "same": range(10, 16),
    }
    rows = [("x", method, gap, 0) for method, values in gaps.items() for gap in values]
    table = Comparison(
        pd.DataFrame(rows, columns=["instance", "method", "gap", "share_found"])
    ).table
    assert table["verdict"].tolist() == [
        "baseline",
        "better",
        "no clear difference",
        "no clear difference",
    ]
    assert table["a12"][1:].tolist() == pytest.approx([1, 20 / 36, 0.5])
    # Two of the 924 splits of twelve runs are this lopsided, and it is the least of three tests.
    assert table["p"][1] == pytest.approx(3 * 2 / 924)
    assert table.loc[1, ["low", "median_gap", "high"]].tolist() == [0, 2.5, 5]


@pytest.mark.parametrize(
    ("gap", "share", "shown"),
    [
        (4.4e-6, 0.9954, ["0.0004%", "99.5%"]),
        (-2e-7, 0.002, ["-0.00002%", "0.2%"]),
        (1e-16, 1, ["0.000%", "100%"]),
        (0.01234, 0.5, ["1.234%", "50%"]),
    ],
)
def test_rounding_never_makes_a_run_look_perfect(gap, share, shown):
    runs = pd.DataFrame({"instance": "a", "method": "pcs", "gap": [gap] * 6, "share_found": share})
    row = Comparison(runs).summary().iloc[0]
    assert [row["median gap"], row["points found"]] == shown
    assert row["95% interval"] == f"{shown[0]} to {shown[0]}"


@pytest.mark.parametrize("paired", [False, True])
def test_rounding_error_is_never_significant(paired):
    rows = [
        ("x", name, seed, 0.1 + noise, 0)
        for name, noise in (("a", 0), ("b", 2e-16))
        for seed in range(8)
    ]
    runs = pd.DataFrame(rows, columns=["instance", "method", "seed", "gap", "share_found"])
    assert Comparison(runs, paired=paired).table["p"][1] == 1


@pytest.mark.parametrize("seed", range(6))
def test_with_ties_p_is_that_of_the_permutation_test(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(3, size=5) / 10, rng.integers(1, 4, size=6) / 10
    ranks = stats.rankdata([*first, *second])
    sums = np.array([sum(split) for split in itertools.combinations(ranks, 5)])
    tail = min((sums <= ranks[:5].sum()).mean(), (sums >= ranks[:5].sum()).mean())
    runs = pd.DataFrame({"instance": "x", "method": list("aaaaabbbbbb"), "gap": [*first, *second]})
    assert Comparison(runs.assign(share_found=0)).table["p"][1] == pytest.approx(min(1, 2 * tail))


def p_of(first, second):
    methods = ["a"] * len(first) + ["b"] * len(second)
    runs = pd.DataFrame({"instance": "x", "method": methods, "gap": [*first, *second]})
    return Comparison(runs.assign(share_found=0)).table["p"][1]


@pytest.mark.parametrize(("first", "second"), [(10, 10), (9, 12), (30, 30)])
def test_without_ties_p_is_exact(first, second):
    splits = math.comb(first + second, first)
    assert p_of(range(first), range(first, first + second)) == pytest.approx(2 / splits)
    one_pair_lost = [*range(first - 1), first + 0.5]
    assert p_of(one_pair_lost, range(first, first + second)) == pytest.approx(4 / splits)


@pytest.mark.slow
def test_with_ties_p_is_exact_for_ten_runs_and_repeatable_for_more():
    assert p_of([0, *range(9)], range(10, 20)) == pytest.approx(2 / 184_756)
    # With only two values, the rank test is Fisher's exact test.
    first, second = [0] * 11 + [1] * 4, [0] * 5 + [1] * 10
    p = p_of(first, second)
    assert p == pytest.approx(stats.fisher_exact([[11, 4], [5, 10]]).pvalue, rel=0.05)
    assert p == p_of(first[::-1], second[::-1])


@pytest.mark.slow
def test_an_overspent_budget_is_shown_and_warned_of(caplog):
    def heedless(run):
        for _ in range(1_500):
            run.random_solution()

    methods = {"psa": "psa", "heedless": heedless}
    shown = pcsrepro.compare("burma14", methods, runs=6, evaluations=500, jobs=1).summary()
    assert shown["evaluations"][1] == "1,500"
    assert shown["warning"].tolist() == ["", "not a fair test: it spent up to 3 times its budget"]
    assert "heedless on burma14: not a fair test" in caplog.text


@pytest.mark.parametrize(
    ("runs", "others", "too_few"), [(3, 1, True), (4, 1, False), (4, 2, True), (5, 2, False)]
)
def test_too_few_runs_are_warned_of(runs, others, too_few, caplog):
    """The runs of a method tie, where SciPy's estimate of p would be too small."""
    rows = [("x", f"m{k}", -k, 0) for k in range(others + 1) for _ in range(runs)]
    table = Comparison(
        pd.DataFrame(rows, columns=["instance", "method", "gap", "share_found"])
    ).table
    assert ("too few runs" in caplog.text) == ("too few runs" in table["warning"][1]) == too_few
    assert (table["verdict"][1] == "better") != too_few


def test_a_method_is_not_tested_where_the_baseline_has_no_runs():
    cases = [("x", "psa"), ("x", "pcs"), ("y", "pcs")]
    rows = [(*case, gap, 0) for case in cases for gap in range(6)]
    table = Comparison(
        pd.DataFrame(rows, columns=["instance", "method", "gap", "share_found"])
    ).table
    assert table["verdict"].tolist() == ["baseline", "no clear difference", "not tested"]
