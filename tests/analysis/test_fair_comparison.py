"""Indicators and comparisons for any problem, and the slips that they must not let pass."""

import numpy as np
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import Comparison, InputError, indicators, textbook

EACH = (indicators.hypervolume_gap, indicators.igd_plus, indicators.share_found)


def archive(*points, evaluations=100):
    made = textbook.Archive()
    for point in points:
        made.offer(textbook.Candidate(point, np.array(point, float)))
    made.evaluations = evaluations
    return made


def test_three_objectives_by_hand():
    reference, found = [(0, 10, 10), (10, 0, 10), (10, 10, 0)], [(0, 10, 10), (10, 5, 10)]
    assert indicators.hypervolume(reference, (11, 11, 11)) == 1 + 3 * 10
    assert indicators.hypervolume_gap(found, reference) == pytest.approx(1 - (1 + 10 + 5) / 31)
    assert indicators.igd_plus(found, reference) == pytest.approx((0 + 0.5 + 1) / 3)
    assert indicators.share_found(found, reference) == pytest.approx(1 / 3)


@pytest.mark.parametrize("shift", [0, -1000])
def test_two_minimised_objectives_by_hand(shift):
    reference, found = np.array([(0, 10), (10, 0)]) + shift, np.array([(0, 10)]) + shift
    expected = pytest.approx([1 - 11 / 21, 0.5, 0.5])
    assert [each(found, reference, minimise=True) for each in EACH] == expected
    assert [each(archive(*found), reference) for each in EACH] == expected
    assert [each(found, archive(*reference)) for each in EACH] == expected


def test_a_salesmans_archive_scores_as_its_front_does(burma14):
    exact = pcsrepro.reference_front(burma14)
    found = textbook.psa(textbook.Salesman(burma14), 500)
    front = pcsrepro.Front(map(burma14.tour, found.solutions))
    assert [each(found, exact) for each in EACH] == [each(front, exact) for each in EACH]


@pytest.mark.parametrize("indicator", EACH)
def test_slips_with_an_indicator_are_named(indicator, burma14, caplog):
    exact = pcsrepro.reference_front(burma14)
    indicator(exact[::2], exact), indicator(exact, exact)
    assert not caplog.text
    indicator(exact, exact[::2])
    assert "the reference must be the second argument" in caplog.text
    indicator([(1, 9), (2, 7), (3, 5)], exact)
    assert "read as (cost, prize), one point dominates all the others" in caplog.text
    with pytest.raises(InputError, match="negative prizes; .* minimise=True"):
        indicator(exact[::2].points * [1, -1], exact.points * [1, -1])
    with pytest.raises(InputError, match="2 of the reference's 3 .* Set minimise=True"):
        indicator([(2, 9)], [(1, 9), (2, 7), (3, 5)])
    indicator([(9, 9, 9)], [(1, 2, 3), (2, 3, 4), (0, 5, 5)])
    assert "1 of the reference's 3 points are dominated" in caplog.text
    with pytest.raises(InputError, match="has 3 objectives, and the reference 2"):
        indicator([(1, 2, 3)], exact)
    with pytest.raises(InputError, match="NaN"):
        indicator([(1, np.nan)], exact)


@pytest.mark.parametrize("front", [archive((1, 2)), [(1, 2, 3)]])
def test_minimised_objectives_need_a_limit_each(front):
    with pytest.raises(InputError, match="a limit for each"):
        indicators.hypervolume(front, 10)


def test_archives_get_the_same_statistics():
    runs = {
        "far": [archive((0, 10), (10, 0), (8, 8 + k / 10)) for k in range(6)],
        "near": [archive((0, 10), (10, 0), (2, 2 + k / 10)) for k in range(6)],
    }
    comparison = Comparison(runs)
    near = comparison.table.iloc[1]
    assert (near["verdict"], near["a12"], near["low"], near["warning"]) == ("better", 1, 0, "")
    assert near["p"] == pytest.approx(2 / 924)
    assert comparison.conclusion() == "On the problem, “near” did better than “far”."
    assert Comparison(runs, reference=[(0, 10), (1, 1), (10, 0)]).table["low"][1] > 0
    as_arrays = Comparison(runs | {"near": [run.points for run in runs["near"]]}).table
    assert as_arrays.drop(columns="evaluations").equals(
        comparison.table.drop(columns="evaluations")
    )
    assert (
        "a seed of its own" in Comparison(runs | {"far": runs["far"][:1] * 6}).table["warning"][0]
    )
    with pytest.raises(InputError, match="negate what is maximised"):
        Comparison(runs, reference=[(0, 0), (1, 1)])
    runs["near"][0].evaluations = 300
    assert "3 times the evaluations" in Comparison(runs).table["warning"][1]


@pytest.mark.parametrize("runs", [{"a": archive((1, 2))}, {"a": []}, {}, [archive((1, 2))]])
def test_what_is_not_runs_is_refused(runs):
    with pytest.raises(InputError):
        Comparison(runs)


def test_solve_shows_a_textbook_problem_the_way(burma14):
    with pytest.raises(InputError, match="is for the methods of textbook, and for compare"):
        pcsrepro.solve(textbook.Salesman(burma14))


def test_an_overspent_budget_is_shown_and_warned_of(caplog):
    def heedless(run):
        for _ in range(15_000):
            run.random_solution()

    methods = {"psa": "psa", "heedless": heedless}
    shown = pcsrepro.compare("burma14", methods, runs=6, evaluations=500, jobs=1).summary()
    assert shown["evaluations"][1] == "15,000"
    assert shown["warning"].tolist() == ["", "not a fair test: it spent up to 30 times its budget"]
    assert "heedless on burma14: not a fair test" in caplog.text


@pytest.mark.parametrize(
    ("runs", "rivals", "too_few"), [(3, 1, True), (4, 1, False), (4, 2, True), (5, 2, False)]
)
def test_too_few_runs_are_warned_of(runs, rivals, too_few, caplog):
    """The runs of a method tie, where SciPy's estimate of p would be too small."""
    rows = [("x", f"m{k}", -k, 0) for k in range(rivals + 1) for _ in range(runs)]
    table = Comparison(
        pd.DataFrame(rows, columns=["instance", "method", "gap", "share_found"])
    ).table
    assert ("too few runs" in caplog.text) == ("too few runs" in table["warning"][1]) == too_few
    assert (table["verdict"][1] == "better") != too_few
