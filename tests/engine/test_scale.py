"""Huge values beside small ones, and data in other units."""

import json

import numpy as np
import pytest
from oracles import brute_force_front, non_dominated, pairs, random_instance

import pcsrepro
from pcsrepro import InputError, Instance

METHODS = {
    "psa": {"method": "psa", "evaluations": 400_000},
    "pcs": {"method": "pcs", "evaluations": 400_000},
    "pcs+": {"method": "pcs+", "evaluations": 200_000},
    "subsets": {"method": "exact"},
    "highs": {"method": "exact", "solver": "highs"},
}
BIG_MS = [(1e9,), (1e14,), (1e16,), (2**63 - 1,), (1e99,), (1e15, 1e16, 2**63 - 1)]


def with_edges(instance, edges, values, divisor=1):
    costs = instance.distances / divisor
    for (one, other), value in zip(edges, values * len(edges), strict=False):
        costs[one, other] = costs[other, one] = value
    return Instance.from_matrix(costs, instance.prizes)


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("big_ms", BIG_MS)
@pytest.mark.parametrize("divisor", [1, 100])
def test_huge_edges_give_the_front_without_them(name, big_ms, divisor, caplog):
    whole, edges = random_instance(5, 7), [(0, 1), (2, 3), (1, 5)]
    front = pcsrepro.solve(with_edges(whole, edges, big_ms, divisor), **METHODS[name]).front
    expected = brute_force_front(with_edges(whole, edges, (np.inf,)))
    assert front.points * [divisor, 1] == pytest.approx(np.array(expected))
    assert front.exact == (METHODS[name]["method"] == "exact")
    assert "cannot tell" not in caplog.text


@pytest.mark.parametrize("big_m", [1e16, 2**63 - 1])
def test_burma14_keeps_its_59_points(burma14, big_m):
    front = pcsrepro.solve(with_edges(burma14, [(4, 9)], (big_m,)), "exact").front
    assert front.exact and pairs(front) == pairs(pcsrepro.reference_front(burma14))


@pytest.mark.parametrize(("big_m", "is_exact"), [(1e15, True), (2**63 - 1, False)])
def test_a_city_with_only_huge_edges(big_m, is_exact, caplog):
    instance = with_edges(random_instance(5, 6), [(5, city) for city in range(5)], (big_m,))
    front, truth = pcsrepro.solve(instance, "exact").front, brute_force_front(instance)
    assert [p for p in pairs(front) if p[0] < big_m] == [p for p in truth if p[0] < big_m]
    assert front.exact == is_exact == ("cannot tell apart costs" not in caplog.text)
    assert pairs(front) == truth or not is_exact
    assert "write inf instead" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(("prize", "can_tell"), [(1e15, True), (1e17, False), (2.0**63, False)])
def test_a_huge_prize_beside_small_ones(name, prize, can_tell, caplog):
    whole = random_instance(5, 7)
    instance = Instance.from_matrix(whole.distances, [*whole.prizes[:-1], prize])
    front = pcsrepro.solve(instance, **METHODS[name]).front
    assert ("cannot tell apart prizes" not in caplog.text) == can_tell
    assert front.exact == (can_tell and METHODS[name]["method"] == "exact")
    assert pairs(front) == brute_force_front(instance) or not can_tell


@pytest.mark.parametrize(
    ("costs", "prizes"),
    [(lambda c: c + 1e16, lambda p: p), (lambda c: c, lambda p: p + 4e15 + 0.5)],
)
def test_small_differences_between_huge_values_are_not_called_exact(costs, prizes, caplog):
    whole = random_instance(5, 6)
    instance = Instance.from_matrix(costs(whole.distances), prizes(whole.prizes))
    assert not pcsrepro.solve(instance, "exact").front.exact
    assert "cannot tell apart" in caplog.text


def test_halves_beside_huge_prizes_are_compared_exactly_while_their_sums_fit_a_float():
    whole = random_instance(5, 6)
    instance = Instance.from_matrix(whole.distances, whole.prizes + 1e13 + 0.5)
    result = pcsrepro.solve(instance, "exact")
    assert result.front.exact
    assert result.proof_tolerance == 0
    assert pairs(result.front) == brute_force_front(instance)


def test_a_far_city_keeps_its_true_distances():
    places = [(0, 0), (3, 4), (9, 1), (5, 8), (2e6, 1), (7, 3e6)]
    instance = Instance.from_coordinates(places, [0, 1, 2, 4, 8, 16])
    front = pcsrepro.solve(instance, "exact").front
    assert front.exact
    assert front.points == pytest.approx(np.array(brute_force_front(instance)), rel=1e-12)


def test_one_tiny_prize_does_not_make_big_ms_of_the_others():
    whole = random_instance(5, 7)
    instance = Instance.from_matrix(whole.distances, [0, 1e-9, 1e6, 2e6, 4e6, 8e6, 16e6])
    found = {(tour.cost, round(tour.prize)) for tour in pcsrepro.solve(instance, "exact").front}
    assert found >= set(non_dominated((c, round(p)) for c, p in brute_force_front(instance)))


def test_bounds_from_before_huge_values_were_shrunk_are_not_trusted(tmp_path, caplog):
    instance, path = with_edges(random_instance(5, 7), [(0, 1)], (1e16,)), tmp_path / "proof.json"
    old = {"fingerprint": instance.fingerprint, "bounds": [[0, 1e16]], "tours": [[1, 3]]}
    path.write_text(json.dumps({"format": "pcsrepro proof", "version": 1} | old))
    front = pcsrepro.solve(instance, "exact", solver="highs", checkpoint=path).front
    assert "proving afresh" in caplog.text
    assert front.exact and pairs(front) == brute_force_front(instance)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["psa", "pcs"])
@pytest.mark.parametrize("scale", [(2.0**-10, 1), (1, 2.0**10), (2.0**20, 2.0**-7)])
def test_normalised_runs_do_not_depend_on_the_scale(berlin52, name, scale, caplog):
    """Powers of two scale without rounding, so the very same tours must come back."""
    scaled = Instance.from_matrix(berlin52.distances * scale[0], berlin52.prizes * scale[1])
    options = {"evaluations": 300_000, "units": "normalised"}
    one, other = (pcsrepro.solve(data, name, **options).front for data in (berlin52, scaled))
    assert [tour.cities for tour in one] == [tour.cities for tour in other]
    assert not caplog.text
    pcsrepro.solve(scaled, name, evaluations=100)
    assert "--units normalised" in caplog.text


@pytest.mark.parametrize("name", pcsrepro.bundled_names())
def test_raw_units_suit_the_bundled_data(name, caplog):
    assert pcsrepro.solve(name, "psa", evaluations=100).settings["units"] == "raw"
    assert not caplog.text


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_an_experiment_gives_its_runs_notices_once(jobs, caplog):
    instance = pcsrepro.load("burma14", prizes="ones")
    pcsrepro.experiment(instance, "psa", runs=3, evaluations=100, jobs=jobs)
    assert caplog.text.count("raw units suit") == 1


def test_units_are_checked(cli):
    with pytest.raises(InputError, match="did you mean 'normalised'"):
        pcsrepro.solve("figure3", "psa", units="normalized")
    assert "units is a setting of psa and pcs" in cli("solve", "figure3", "--units", "raw")[2]
