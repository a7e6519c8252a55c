import json

import numpy as np
import pytest
from oracles import assert_sound, brute_force_front, pairs, random_instance

import pcsrepro
from pcsrepro import InputError, Instance
from pcsrepro.beyond.exact import method, model
from pcsrepro.beyond.exact.proof import Proof


@pytest.fixture
def no_head_start(monkeypatch):
    """Make HiGHS find every point itself, and not only confirm the heuristic's."""
    monkeypatch.setattr(method, "pcs_plus", lambda run, jobs: None)


@pytest.mark.parametrize(
    ("name", "size"), [("burma14", 59), ("ulysses16", 102), ("ulysses22", 130)]
)
def test_subsets_give_the_published_sizes_and_the_bundled_fronts(name, size):
    front = pcsrepro.solve(name, "exact").front
    assert front.exact and len(front) == size
    assert pairs(front) == pairs(pcsrepro.reference_front(name))


@pytest.mark.parametrize("seed", range(6))
def test_both_solvers_agree(no_head_start, seed):
    instance = random_instance(seed, 10, symmetric=seed % 2 == 0, depot=1 + seed)
    by_model = pcsrepro.solve(instance, "exact", solver="highs", jobs=1 + seed % 3).front
    assert by_model.exact
    assert_sound(instance, by_model)
    assert pairs(by_model) == pairs(pcsrepro.solve(instance, "exact", solver="subsets").front)


@pytest.mark.slow
def test_both_solvers_agree_on_burma14(burma14):
    front = pcsrepro.solve(burma14, "exact", solver="highs", jobs=2).front
    assert front.exact and pairs(front) == pairs(pcsrepro.reference_front(burma14))


@pytest.mark.parametrize("size", [1, 2, 3])
def test_highs_on_the_smallest_instances(no_head_start, size):
    instance = random_instance(1, size)
    front = pcsrepro.solve(instance, "exact", solver="highs").front
    assert front.exact and pairs(front) == brute_force_front(instance)


@pytest.mark.parametrize(("on_costs", "on_prizes"), [(0.01, 0.25), (1e9, 1e6)])
def test_highs_proves_decimal_and_huge_values(no_head_start, on_costs, on_prizes):
    whole = random_instance(0, 7)
    scaled = Instance.from_matrix(whole.distances * on_costs, whole.prizes * on_prizes)
    front = pcsrepro.solve(scaled, "exact", solver="highs").front
    assert front.exact
    assert front.points == pytest.approx(np.array(brute_force_front(whole)) * [on_costs, on_prizes])


def test_steps_too_fine_for_highs_are_not_called_exact(caplog):
    whole = random_instance(0, 6)
    instance = Instance.from_matrix(whole.distances, np.sqrt(whole.prizes))
    result = pcsrepro.solve(instance, "exact", solver="highs")
    assert not result.front.exact and result.proven == ()
    assert "prizes have finer steps" in caplog.text


@pytest.mark.slow
def test_a_proof_cut_short_says_which_part_holds_and_resumes(burma14, tmp_path, monkeypatch):
    asked, cheapest = [], model.Model.cheapest

    def until_ten(self, quota, limit):
        asked.append(quota)
        if len(asked) == 11:
            raise model.OutOfTime
        return cheapest(self, quota, limit)

    monkeypatch.setattr(model.Model, "cheapest", until_ten)
    options = {"solver": "highs", "checkpoint": tmp_path / "proof.json"}
    exact = pcsrepro.reference_front(burma14)
    partial = pcsrepro.solve(burma14, "exact", **options)
    assert not partial.front.exact and "exact front" not in repr(partial)
    assert partial.proven == ((0, exact[9].prize),)
    assert f"only prizes 0 to {exact[9].prize}" in repr(partial)

    resumed = pcsrepro.solve(burma14, "exact", **options)
    assert resumed.front.exact and pairs(resumed.front) == pairs(exact)
    assert len(asked) == len(exact) - 1 + 1  # each gap once, and the one that was cut off
    with pytest.raises(InputError, match="for other costs"):
        pcsrepro.solve("ulysses16", "exact", **options)


@pytest.mark.parametrize("name", ["ulysses22", "berlin52"])
def test_without_the_time_nothing_is_called_exact(name):
    result = pcsrepro.solve(name, "exact", seconds=1e-6)
    assert not result.front.exact and result.proven == ()
    assert "nothing" in repr(result)


def test_a_thinned_front_is_not_called_exact(burma14):
    assert not pcsrepro.solve(burma14, "exact", max_points=10).front.exact


def test_a_point_is_proven_only_between_two_closed_gaps():
    points = np.array([(0, 0), (4, 1), (6, 3), (9, 5), (12, 8)], float)
    assert Proof([(0, 4), (1, 6), (3, 8), (5, 12)]).proven_ranges(points, 8) == ((0, 1), (8, 8))
    assert Proof([(0, 4), (1, 6), (3, 9), (5, 12)]).proven_ranges(points, 9) == ((0, 5),)


def test_another_file_is_never_taken_for_a_checkpoint(burma14, tmp_path):
    (path := tmp_path / "notes.json").write_text(json.dumps({"mine": 1}))
    with pytest.raises(InputError, match="not a checkpoint"):
        pcsrepro.solve(burma14, "exact", solver="highs", checkpoint=path)
    assert json.loads(path.read_text()) == {"mine": 1}


def test_impossible_requests(berlin52):
    with pytest.raises(InputError, match="not evaluations"):
        pcsrepro.solve(berlin52, "exact", evaluations=5)
    with pytest.raises(InputError, match="at most 22"):
        pcsrepro.solve(berlin52, "exact", solver="subsets")
