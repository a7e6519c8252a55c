"""The indicators on minimised points and archives, and the mistakes that they must not let pass."""

import numpy as np
import pytest

import pcsrepro
from pcsrepro import InputError, indicators, textbook

FRONT = np.array([[1, 5], [2, 3], [4, 1]], float)
EACH = (indicators.hypervolume_gap, indicators.igd_plus, indicators.share_found)


def archive(*points, evaluations=100):
    made = textbook.Archive()
    for point in points:
        made.offer(textbook.Candidate(point, np.array(point, float)))
    made.evaluations = evaluations
    return made


def sphere(count, objectives, seed=0):
    points = abs(np.random.default_rng(seed).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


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
def test_mistakes_with_an_indicator_are_named(indicator, burma14, caplog):
    exact = pcsrepro.reference_front(burma14)
    indicator(exact[::2], exact), indicator(exact, exact)
    assert not caplog.text
    indicator(exact, exact[::2])
    assert "the reference must be the second argument" in caplog.text
    with pytest.raises(InputError, match="each of these points dominates the next. Set minimise"):
        indicator([(1, 9), (2, 7), (3, 5)], exact)
    indicator([(1, 9), (2, 5), (3, 7)], exact)
    assert "read as (cost, prize), one point dominates all the others" in caplog.text
    with pytest.raises(InputError, match="negative prizes; .* minimise=True"):
        indicator(exact[::2].points * [1, -1], exact.points * [1, -1])
    with pytest.raises(InputError, match="2 of the reference's 3 .* Set minimise=True"):
        indicator([(2, 9)], [(1, 9), (2, 5), (3, 7)])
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


def test_an_objective_that_is_constant_but_for_rounding_adds_nothing():
    found = np.array([[1, 2, 0.1 + 0.2], [2, 1, 0.1 + 0.2]])
    reference = np.array([[1, 2, 0.3], [2, 1, 0.3], [1.5, 1.5, 0.1 + 0.2]])
    for each in EACH:
        on_two = each(found[:, :2], reference[:, :2], minimise=True)
        assert 0 < on_two < 1 and each(found, reference) == pytest.approx(on_two)
    assert indicators.hypervolume_gap(found + [0, 0, 1e-3], reference) == 1


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_a_reference_of_one_point_does_not_depend_on_the_units(unit, caplog):
    reference = np.array([[2, 3]]) * unit
    gaps = [indicators.hypervolume_gap(reference * k, reference, minimise=True) for k in (1, 1.01)]
    assert gaps == [0, 1] and "a single point" in caplog.text
    assert indicators.igd_plus(reference * [1, 1.5], reference, minimise=True) == pytest.approx(0.5)


def test_a_reference_of_round_numbers_is_taken_as_exact():
    assert indicators.share_found(FRONT + 1e-6, FRONT, minimise=True) == 0


def test_a_limit_that_holds_no_point_or_is_no_number(caplog):
    assert indicators.hypervolume(FRONT, [0.5, 0.5]) == 0 and "no point lies within" in caplog.text
    for limit in (np.nan, [9, np.nan], [9, np.inf]):
        with pytest.raises(InputError, match="must be a finite number"):
            indicators.hypervolume(FRONT, limit)


def test_the_limit_on_the_objectives_is_named():
    with pytest.raises(InputError, match="at most 31 objectives, not 32"):
        indicators.hypervolume(sphere(5, 32), [2] * 32)
    assert indicators.igd_plus(sphere(5, 32), sphere(5, 32)) == 0


@pytest.mark.parametrize("count", [31, 32, 48, 255])
def test_igd_plus_with_very_many_objectives(count):
    found, reference = np.random.default_rng(0).random((2, 20, count))
    shortfalls = np.maximum(found - reference[:, None], 0) / np.ptp(reference, axis=0)
    expected = np.linalg.norm(shortfalls, axis=2).min(axis=1).mean()
    assert indicators.igd_plus(found, reference) == pytest.approx(expected)


def test_more_objectives_than_moocore_takes_are_refused():
    with pytest.raises(InputError, match="at most 255 objectives, not 256"):
        indicators.igd_plus(np.eye(256), np.eye(256))
