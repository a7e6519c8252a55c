"""Instances: their costs and prizes, the evaluation of a tour, and the checks on input."""

import math

import numpy as np
import pytest

import pcsrepro
from pcsrepro import InputError, Instance


@pytest.mark.parametrize(
    ("name", "optimum"), [("burma14", 3323), ("att48", 10628), ("berlin52", 7542)]
)
def test_the_full_tours_cost_tsplibs_optimum(name, optimum):
    instance = pcsrepro.load(name)
    cities = pcsrepro.reference_front(instance)[-1].cities
    assert len(cities) == len(instance)
    assert instance.tour(cities).cost == optimum


@pytest.mark.parametrize("name", sorted(set(pcsrepro.bundled_names()) - {"figure3", "teaching12"}))
def test_bundled_prizes_follow_the_rule(name):
    prizes = pcsrepro.load(name).prizes
    assert prizes.tolist() == [0] + [1 + (7141 * i + 73) % 100 for i in range(2, len(prizes) + 1)]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("bundled", [0, 56, 97, 38]),
        ("gen2", [0, 15, 56, 97]),
        ("gen3", [0, 10, 50, 100]),
        ("ones", [0, 1, 1, 1]),
    ],
)
def test_prize_rules(rule, expected):
    assert (
        Instance.from_coordinates([(0, 0), (1, 0), (5, 0), (10, 0)], rule).prizes.tolist()
        == expected
    )


def test_random_prizes_follow_their_seed():
    first, other, again = (
        pcsrepro.load("att48", prizes=f"random:{s}").prizes[1:] for s in (1, 2, 1)
    )
    assert first.tolist() == again.tolist() != other.tolist()
    assert 1 <= first.min() < first.max() <= 100


def test_notices_about_prizes(caplog):
    assert Instance.from_matrix([[0, 1], [1, 0]]).prizes.tolist() == [0, 56]
    assert "no prizes" in caplog.text
    assert Instance.from_matrix([[0, 1], [1, 0]], [3, 4], depot=2).prizes.tolist() == [3, 0]
    assert "depot's prize of 4 is set to 0" in caplog.text


def test_great_circle_distances():
    places = [(0, 0), (90, 0), (0, 180), (0, -179)]
    distances = Instance.from_coordinates(places, "ones", geographic=True).distances
    degree = 6371.0088 * math.pi / 180
    assert [distances[0, 1], distances[0, 2], distances[2, 3]] == pytest.approx(
        [90 * degree, 180 * degree, degree]
    )
    assert np.array_equal(distances, distances.T)


def test_an_asymmetric_tour_is_evaluated_in_its_direction():
    instance = Instance.from_matrix([[9, 1, 10], [10, 9, 1], [1, 10, 9]], "ones", city_names="abc")
    assert [instance.tour(cities).cost for cities in ("abc", [1, 3, 2], [1])] == [3, 30, 0]


def test_the_callers_arrays_are_left_alone():
    distances, prizes = np.full((2, 2), 5.0), np.array([1.0, 2.0])
    Instance.from_matrix(distances, prizes)
    assert (distances[0, 0], prizes[0], distances.flags.writeable) == (5, 1, True)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Instance.from_matrix([[0, 1, 2], [1, 0, 2]]), "must be square"),
        (lambda: Instance.from_matrix([[0, 1], [1]]), "array of numbers"),
        (lambda: Instance.from_matrix([[0, -1], [1, 0]]), "from city 1 to city 2 is negative"),
        (lambda: Instance.from_matrix([[0, 1], [1, 0]], [0, np.nan]), "city 2 is not a number"),
        (lambda: Instance.from_matrix([[0, 1], [1, 0]], [0, np.inf]), "above the limit"),
        (lambda: Instance.from_matrix([[0, 1], [1, 0]], [0, -2]), "prize of city 2 is negative"),
        (lambda: Instance.from_matrix([[0, 1], [1, 0]], [0]), "2 cities need as many prizes"),
        (lambda: Instance.from_matrix([]), "no cities"),
        (lambda: Instance.from_matrix(np.broadcast_to(1.0, (10**6, 10**6))), "limit of 10,000"),
        (lambda: Instance.from_coordinates([(200, 0)], geographic=True), "city 1: latitude 200"),
        (lambda: Instance.from_coordinates([(0, np.nan)]), "city 1: coordinates"),
        (lambda: Instance.from_coordinates([(0, 0)] * 2, city_names="aa", depot="a"), "all named"),
        (lambda: pcsrepro.load("burma14").tour([2, 1]), "start at the depot"),
        (lambda: pcsrepro.load("burma14").tour([1, 2, 2]), "city 2 twice"),
        (lambda: pcsrepro.load(5), "cannot load"),
    ],
)
def test_bad_instances_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_zeros_that_may_be_missing_arcs_give_a_notice(caplog):
    Instance.from_matrix([[0, 0, 4], [0, 0, 4], [4, 4, 0]], "ones")  # two cities in one place
    assert not caplog.text
    Instance.from_matrix([[0, 1, 0], [1, 0, 4], [0, 4, 0]], "ones")
    assert "from city 1 to city 3 is free" in caplog.text


def test_one_way_arcs_are_not_taken_for_half_a_matrix():
    costs = [[0, 1, 2], [np.inf, 0, 3], [np.inf, np.inf, 0]]
    assert Instance.from_matrix(costs, "ones", open=True).distances.tolist() == costs
