"""The paired test of `Comparison`."""

import math

import numpy as np
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import Comparison, InputError


def runs_of(**gaps):
    return pd.DataFrame(
        {"instance": f"vector {k}", "method": method, "seed": 0, "gap": gap, "share_found": 0.5}
        for method, own in gaps.items()
        for k, gap in enumerate(own)
    )


def test_the_ratio_and_its_interval_by_hand():
    ratios = np.array([1 / 8, 1 / 4, 1 / 4, 1 / 2, 1 / 2, 1 / 2, 1, 1])  # log2: mean -1.25
    base = np.geomspace(0.001, 0.3, 8)
    test = Comparison(runs_of(a=base, b=base * ratios), paired=True).table.iloc[1]
    margin = 2.3646 * math.sqrt(7.5 / 7 / 8)  # Student's t, with 7 degrees of freedom
    found = test[["ratio_low", "ratio", "ratio_high"]].tolist()
    assert found == pytest.approx(2 ** (-1.25 + np.array([-margin, 0, margin])), rel=1e-4)
    assert (test["wins"], test["verdict"], test["instance"]) == (6, "better", "8 instances")
    assert test["p"] == pytest.approx(0.0112, abs=1e-4)


def test_pairs_are_found_by_instance_and_not_by_row():
    base = np.geomspace(0.001, 0.3, 8)
    runs = runs_of(a=base, b=base * np.linspace(1.1, 1.2, 8)).sample(frac=1, random_state=0)
    test = Comparison(runs, "a", paired=True).table.set_index("method").loc["b"]
    assert 1.1 < test["ratio_low"] < test["ratio_high"] < 1.2
    assert test["verdict"] == "worse"


@pytest.mark.slow
def test_equal_methods_are_told_apart_one_time_in_twenty():
    rng = np.random.default_rng(0)
    runs = runs_of(a=rng.lognormal(-6, 1, 4000), b=rng.lognormal(-6, 1, 4000))
    table = Comparison(runs.assign(trial=runs.index % 200), paired=True, by="trial").table
    tests = table.dropna(subset="p")
    assert 4 <= ((tests["ratio_low"] > 1) | (tests["ratio_high"] < 1)).sum() <= 17
    assert set(tests["verdict"]) == {"no clear difference"}  # once corrected


def test_perfect_runs_tie():
    test = Comparison(runs_of(a=[0.0] * 8, b=[0.0] * 8), paired=True).table.iloc[1]
    assert (test["ratio"], test["p"], test["wins"]) == (1, 1, 0)


def test_three_pairs_prove_nothing_however_alike():
    test = Comparison(runs_of(a=[0.2, 0.4, 0.6], b=[0.1, 0.2, 0.3001]), paired=True).table.iloc[1]
    assert (test["p"], test["verdict"]) == (0.25, "no clear difference")
    assert "too few runs" in test["warning"]


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ([0, 1, 2], {"paired": True}, "one run each on vector 1 with seed 0"),
        ([0, 1, 2, 3, 3], {"paired": True}, "one run each on vector 1 with seed 0"),
        ([0, 1, 2, 3], {"paired": True, "by": "sede"}, "unknown column 'sede'"),
        ([0, 1, 2, 3], {"by": "seed"}, "needs paired=True"),
    ],
)
def test_runs_that_cannot_be_paired(rows, options, cause):
    runs = runs_of(a=[0.1, 0.2], b=[0.3, 0.4]).iloc[rows].reset_index(drop=True)
    with pytest.raises(InputError, match=cause):
        Comparison(runs, **options)


@pytest.mark.slow
def test_a_paired_experiment_in_words_and_as_a_picture():
    methods = {"psa": "psa", "frozen": {"method": "psa", "moves": ["swap"]}}
    found = pcsrepro.compare("burma14", methods, paired=True, runs=7, evaluations=99999, jobs=1)
    assert found.conclusion() == "On burma14, “frozen” did worse than “psa”."
    assert found.summary()["wins"].tolist() == ["", "0 of 7"]
    assert [label.get_text() for label in found.plot().get_yticklabels()] == ["burma14: frozen"]
