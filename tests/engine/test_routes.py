"""Open routes, required cities and missing edges, alone and together, against brute force."""

import json
from itertools import product

import numpy as np
import pytest
from oracles import assert_sound, brute_force_front, pairs, random_instance

import pcsrepro
from pcsrepro import Front, InputError, Instance, indicators, parts, plots, textbook
from pcsrepro.beyond.exact import method

METHODS = {
    "psa": {"method": "psa", "evaluations": 400_000},
    "pcs": {"method": "pcs", "evaluations": 400_000},
    "pcs+": {"method": "pcs+", "evaluations": 200_000},
    "pcs+ on two cores": {"method": "pcs+", "evaluations": 400_000, "jobs": 2},
    "subsets": {"method": "exact"},
    "highs": {"method": "exact", "solver": "highs"},
}
ENDINGS = {"home": {}, "end": {"end": 5}, "open": {"open": True}}
inf = np.inf


@pytest.fixture(autouse=True)
def no_warm_start(monkeypatch):
    monkeypatch.setattr(method, "pcs_plus", lambda run, context, jobs: None)


def drawn(seed, symmetric, missing, divisor=1, **route):
    """Seven cities. The edges 2-3-6-5-2 are always there, so a route meets every request."""
    whole = random_instance(seed, 7, symmetric, depot=2)
    gone = np.random.default_rng(seed).random((7, 7)) < missing
    gone[[1, 2, 5, 4], [2, 5, 4, 1]] = gone[[2, 5, 4, 1], [1, 2, 5, 4]] = False
    gone = np.triu(gone) | np.triu(gone).T if symmetric else gone
    costs = np.where(gone, inf, whole.distances / divisor)
    return Instance.from_matrix(costs, whole.prizes, depot=2, **route)


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("required", [(), (3, 6)])
@pytest.mark.parametrize("missing", [0, 0.45])
def test_every_method_finds_the_front_of_brute_force(name, ending, required, missing):
    for seed, symmetric in product(range(2), (True, False)):
        instance = drawn(seed, symmetric, missing, required=required, **ENDINGS[ending])
        front = pcsrepro.solve(instance, **METHODS[name]).front
        assert_sound(instance, front)
        assert pairs(front) == brute_force_front(instance)
        assert front.exact == (METHODS[name]["method"] == "exact")


@pytest.mark.parametrize("name", METHODS)
def test_the_same_with_fractional_costs(name):
    route = {"symmetric": True, "missing": 0.3, "required": [3], "end": 5}
    front = pcsrepro.solve(drawn(3, divisor=10, **route), **METHODS[name]).front
    assert front.points * [10, 1] == pytest.approx(np.array(brute_force_front(drawn(3, **route))))


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("ending", ENDINGS)
def test_with_every_city_required_the_front_is_the_shortest_tour(name, ending):
    instance = drawn(4, True, 0, required=range(1, 8), **ENDINGS[ending])
    assert pairs(pcsrepro.solve(instance, **METHODS[name]).front) == brute_force_front(instance)


@pytest.mark.parametrize("name", METHODS)
def test_two_cities_and_an_end(name):
    instance = Instance.from_matrix([[0, 4], [4, 0]], [0, 9], end=2)
    (tour,) = pcsrepro.solve(instance, **METHODS[name]).front
    assert (tour.cost, tour.prize, tour.itinerary) == (4, 9, "1 -> 2")


def test_a_route_that_costs_nearly_the_big_m_is_found():
    costs = [[0, 127, inf], [inf, 0, 0], [inf, inf, 0]]
    instance = Instance.from_matrix(costs, [0, 0, 1], end=3)
    assert pairs(pcsrepro.solve(instance, "exact", solver="highs").front) == [(127, 1)]


STAR = [[0, 1, 2, inf], [1, 0, inf, inf], [2, inf, 0, inf], [inf, inf, inf, 0]]


def test_a_city_out_of_reach_is_named(caplog):
    instance = Instance.from_matrix(STAR, "ones", city_names="ABCD")
    assert "no route can reach 'D'" in caplog.text
    front = pcsrepro.solve(instance, "exact").front
    assert front.exact and pairs(front) == [(0, 0), (2, 1)]
    assert "no route of the front visits 'C'" in caplog.text


@pytest.mark.parametrize("name", METHODS)
def test_a_request_that_no_route_meets_is_an_error(name):
    instance = Instance.from_matrix(STAR, "ones", required=[2, 3])
    certainty = "there is no" if METHODS[name]["method"] == "exact" else "found no"
    with pytest.raises(InputError, match=f"{certainty} route that visits the required cities"):
        pcsrepro.solve(instance, **METHODS[name])


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ({"required": ["D"]}, "no route can visit 'D'"),
        ({"end": "D"}, "no legs lead to the end, 'D'"),
        ({"end": "B", "required": "C"}, "no route can visit 'C'"),
        ({"end": "B", "open": True}, "either has an end or is open"),
        ({"open": "no"}, "True or False"),
        ({"required": ["Z"]}, "unknown city 'Z'"),
        ({"end": 9}, "no city 9"),
    ],
)
def test_impossible_requests_are_refused_at_once(route, message):
    with pytest.raises(InputError, match=message):
        Instance.from_matrix(STAR, "ones", city_names="ABCD", **route)


@pytest.mark.parametrize(
    ("cities", "message"),
    [([2, 3], "stop at the end"), ([2, 5], "leaves out city 3"), ([2, 3, 5], "no leg from city 3")],
)
def test_a_tour_by_hand_is_held_to_the_route(cities, message):
    costs = np.ones((5, 5))
    costs[2, 4] = inf
    with pytest.raises(InputError, match=message):
        Instance.from_matrix(costs, "ones", depot=2, end=5, required=[3]).tour(cities)


def test_ending_at_the_depot_is_a_round_trip(burma14):
    assert pcsrepro.load("burma14", end=1, required=[1]).fingerprint == burma14.fingerprint


@pytest.mark.parametrize("route", [{"end": 5}, {"open": True}, {"required": [5]}])
def test_the_round_trips_front_is_no_reference_and_the_textbook_declines(route):
    instance = pcsrepro.load("burma14", **route)
    assert pcsrepro.reference_front(instance) is None
    with pytest.raises(ValueError, match="round trips"):
        textbook.Salesman(instance)


@pytest.mark.parametrize("route", [{"end": 5, "required": [3]}, {"open": True}])
def test_open_fronts_are_saved_and_loaded(tmp_path, route):
    instance = pcsrepro.load("figure3", **route)
    front = pcsrepro.solve(instance, "exact").front
    itineraries = [" -> ".join(map(str, tour.cities)) for tour in front]
    front.save(tmp_path / "front.json")
    front.save(tmp_path / "front.csv")
    for name, given in [("front.json", None), ("front.json", instance), ("front.csv", instance)]:
        loaded = Front.load(tmp_path / name, given)
        assert loaded == front and [tour.itinerary for tour in loaded] == itineraries
    assert json.loads((tmp_path / "front.json").read_text())["version"] == 2
    with pytest.raises(InputError, match="the file says cost"):
        Front.load(tmp_path / "front.csv", pcsrepro.load("figure3"))


def test_stored_runs_and_traces_hold_only_feasible_routes(tmp_path):
    instance = drawn(0, True, 0.45, end=5, required=[3])
    options = {"runs": 1, "evaluations": 200_000, "jobs": 1, "trace": True, "store": tmp_path}
    pcsrepro.experiment(instance, ["psa", "pcs+"], **options)
    for result in pcsrepro.stored_runs(tmp_path)["result"]:
        assert not result.front[0].closed
        assert result.trace.snapshots[-1].front.tolist() == result.front.points.tolist()
        assert indicators.gap_over_time(result, brute_force_front(instance))[-1, 1] == 0


def test_a_worse_route_has_a_gap_against_a_front_of_one_point():
    assert indicators.hypervolume_gap([(12, 5)], [(10, 5)]) == 1


def test_a_proof_of_an_open_route_resumes(tmp_path):
    instance = drawn(1, True, 0.45, end=5, required=[3])
    options = {"solver": "highs", "checkpoint": tmp_path / "proof.json"}
    whole = pcsrepro.solve(instance, "exact", **options).front
    resumed = pcsrepro.solve(instance, "exact", seconds=1e-9, **options).front
    assert resumed.exact and pairs(resumed) == pairs(whole) == brute_force_front(instance)


def test_a_map_does_not_close_an_open_route():
    instance = pcsrepro.load("figure3", end=4)
    for tour in (instance.tour([1, 3, 4]), parts.Run(instance).evaluate([0, 2])):
        line = plots.plot_map(instance, tour).lines[0]
        assert line.get_xydata().tolist() == instance.coordinates[[0, 2, 3]].tolist()


def test_the_command(cli):
    flags = [
        "--method",
        "exact",
        "--end",
        "4",
        "--require",
        "3",
        "--require",
        "5",
        "--min-prize",
        "0",
    ]
    status, out, _ = cli("solve", "figure3", *flags)
    assert status == 0 and out.endswith("  1 -> 3 -> 5 -> 4\n")
    assert cli("solve", "figure3", "--method", "exact", "--open", "--max-cost", 200)[1].endswith(
        "cost 153 and prize 110:\n  1 -> 2\n"
    )
