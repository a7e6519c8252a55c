import json
from fractions import Fraction
from itertools import permutations

import highspy
import numpy as np
import pytest
from oracles import assert_sound, brute_force_front, cost_and_prize, pairs, random_instance

import pcsrepro
from pcsrepro import Front, InputError, Instance
from pcsrepro.beyond.exact import method, tree
from pcsrepro.beyond.exact.blossoms import violated_blossoms
from pcsrepro.beyond.exact.model import Constraints, Model
from pcsrepro.beyond.exact.proof import Proof
from pcsrepro.beyond.exact.subtours import violated_subtours
from pcsrepro.beyond.symmetric_routes import SymmetricFormulation


@pytest.fixture
def no_warm_start(monkeypatch):
    """Make HiGHS find every point itself, and not only confirm the heuristic's."""
    monkeypatch.setattr(method, "pcs_plus", lambda run, context, jobs: None)


@pytest.mark.parametrize(
    ("name", "size"), [("burma14", 59), ("ulysses16", 102), ("ulysses22", 130)]
)
@pytest.mark.slow
def test_subsets_give_the_published_sizes_and_the_bundled_fronts(name, size):
    front = pcsrepro.solve(name, "exact").front
    assert front.exact and len(front) == size
    assert pairs(front) == pairs(pcsrepro.reference_front(name))


@pytest.mark.parametrize("seed", range(6))
def test_both_solvers_agree(no_warm_start, seed):
    instance = random_instance(seed, 10, symmetric=seed % 2 == 0, depot=1 + seed)
    by_model = pcsrepro.solve(instance, "exact", solver="highs", jobs=1 + seed % 3).front
    assert by_model.exact
    assert_sound(instance, by_model)
    assert pairs(by_model) == pairs(pcsrepro.solve(instance, "exact", solver="subsets").front)


def test_both_solvers_agree_on_burma14(burma14):
    front = pcsrepro.solve(burma14, "exact", solver="highs", jobs=2).front
    assert front.exact and pairs(front) == pairs(pcsrepro.reference_front(burma14))


@pytest.mark.parametrize("size", [1, 2, 3])
def test_highs_on_the_smallest_instances(no_warm_start, size):
    instance = random_instance(1, size)
    front = pcsrepro.solve(instance, "exact", solver="highs").front
    assert front.exact and pairs(front) == brute_force_front(instance)


@pytest.mark.parametrize(("on_costs", "on_prizes"), [(0.01, 0.25), (1e9, 1e6)])
def test_highs_proves_decimal_and_huge_values(no_warm_start, on_costs, on_prizes):
    whole = random_instance(0, 7)
    scaled = Instance.from_matrix(whole.distances * on_costs, whole.prizes * on_prizes)
    front = pcsrepro.solve(scaled, "exact", solver="highs").front
    assert front.exact
    assert front.points == pytest.approx(np.array(brute_force_front(whole)) * [on_costs, on_prizes])


def awkward_instance(seed, base):
    """Edges of nearly equal cost, with each mix of asymmetry, missing edges and ending in turn."""
    rng, symmetric, size = np.random.default_rng(seed), seed % 2 == 0, 6 + seed % 5
    costs = base + rng.integers(0, 12, (size, size)).astype(float)
    if seed // 2 % 2:
        costs[2:, 2:][rng.random((size - 2, size - 2)) < 0.4] = np.inf
    costs = np.triu(costs, 1) + np.triu(costs, 1).T if symmetric else costs
    np.fill_diagonal(costs, 0)
    route = [{}, {"open": True}, {"end": 2, "required": [4]}][seed // 4 % 3]
    return Instance.from_matrix(costs, [0, *rng.integers(0, 30, size - 1)], **route)


def assert_solvers_agree(instance, **options):
    result = pcsrepro.solve(instance, "exact", solver="highs", **options)
    assert result.front.exact and result.proof_tolerance == 0
    assert pairs(result.front) == pairs(pcsrepro.solve(instance, "exact", solver="subsets").front)


@pytest.mark.parametrize("base", [0, 10**7, 10**11])
@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_no_point_hides_in_the_tolerances(no_warm_start, seed, base):
    assert_solvers_agree(awkward_instance(seed, base))


@pytest.mark.parametrize("seed", range(4))
def test_large_prizes_that_differ_by_one(no_warm_start, seed):
    small = random_instance(seed, 8, symmetric=seed % 2 == 0)
    assert_solvers_agree(Instance.from_matrix(small.distances, [0, *small.prizes[1:] + 10**10]))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_a_damaged_warm_start_is_repaired(seed, monkeypatch):
    instance = random_instance(seed, 14, symmetric=seed % 2 == 0)
    truth, rng = pcsrepro.solve(instance, "exact").front, np.random.default_rng(seed)

    def lose_some_and_shuffle_some(run, context, jobs):
        for tour in truth:
            others, luck = np.array(tour.cities[1:], int) - 1, rng.random()
            if luck > 0.3:
                run.evaluate([0, *(rng.permutation(others) if luck < 0.6 else others)])

    monkeypatch.setattr(method, "pcs_plus", lose_some_and_shuffle_some)
    assert_solvers_agree(instance, jobs=1 + seed % 2)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_unrounded_data_are_proven_to_a_stated_tolerance(no_warm_start, seed, tmp_path):
    rng = np.random.default_rng(seed)
    prizes = rng.random(11) if seed % 2 else rng.integers(1, 9, 11)
    instance = Instance.from_coordinates(rng.random((12, 2)), [0, *prizes])
    result = pcsrepro.solve(instance, "exact", solver="highs")
    assert result.front.exact and "relative tolerance of 1.1e-09" in repr(result)
    assert result.front.points == pytest.approx(pcsrepro.solve(instance, "exact").front.points)
    result.front.save(tmp_path / "front.json")
    assert Front.load(tmp_path / "front.json").to_dict()["proof_tolerance"] == 1.1e-9


@pytest.mark.parametrize("symmetric", [True, False])
def test_the_bound_holds_for_any_duals(symmetric):
    instance, rng = random_instance(0, 6, symmetric), np.random.default_rng(0)
    model = Model(SymmetricFormulation(instance))
    cut, teeth = np.isin(np.arange(6), [2, 3, 5])[None], np.array([[-1, -1, 1, 4, -1, 4]])
    kinds = (
        model.degrees,
        Constraints.connectivity(cut, np.array([3])),
        Constraints.blossoms(cut, teeth, depot=0),
    )
    rows = Constraints(*map(np.concatenate, zip(*kinds, strict=True)))
    tours = [(0, *order) for n in range(1, 6) for order in permutations(range(1, 6), n)]
    costs, prizes = np.transpose([cost_and_prize(instance, tour) for tour in tours])
    matrix = model.coefficients(rows, np.arange(len(model.costs))).astype(int).astype(object)
    for size in np.repeat([1, 30, 1e17], 20):
        duals = size * rng.normal(size=len(rows.anchors) + 1)
        bound = model.safe_bound(rows, duals, model.lower, model.upper)
        assert (bound.at(prizes) <= costs).all()

        duals[[0, -2, -1]] = duals[[0, -2, -1]].clip(0)
        slope, *others = map(Fraction, duals)
        unrounded = model.costs.astype(int) - np.array(others) @ matrix
        unrounded[:6] -= slope * model.prizes.astype(int)
        assert (bound.reduced_costs.astype(object) <= unrounded).all()
        assert bound.reduced_costs == pytest.approx(unrounded.astype(float), abs=1e-9 * size)


def test_a_subtour_that_hangs_by_too_little_is_cut_off():
    edges = np.zeros((6, 6))
    edges[[0, 1, 3, 4], [1, 2, 4, 5]], edges[[0, 3], [2, 5]], edges[[0, 2], [3, 5]] = 1, 0.75, 0.25
    sets, anchors = violated_subtours(np.ones(6), edges + edges.T, depot=0)
    assert (np.flatnonzero(sets[0]).tolist(), anchors[0]) == ([3, 4, 5], 3)


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_blossom_cuts_off_two_half_triangles_and_no_tour(symmetric):
    edges = np.zeros((7, 7))
    edges[[1, 2, 1, 4, 5, 4], [2, 3, 3, 5, 6, 6]], edges[[1, 2, 3], [4, 5, 6]] = 0.5, 1
    handles, teeth = violated_blossoms(edges + edges.T, depot=0)
    assert teeth.tolist() == [[-1, 4, 5, 6, -1, -1, -1], [-1, -1, -1, -1, 1, 2, 3]]

    model = Model(SymmetricFormulation(random_instance(0, 7, symmetric)))
    matrix = model.coefficients(
        Constraints.blossoms(handles, teeth, 0), np.arange(len(model.costs))
    )

    def sides(edges):
        used = edges + edges.T if symmetric else edges
        return matrix @ (used + np.eye(7))[model.tails, model.heads]

    assert (sides((edges + edges.T) / 2) < 0).all()
    least = np.inf
    for order in (order for n in range(1, 7) for order in permutations(range(1, 7), n)):
        tour = np.zeros((7, 7))
        tour[[0, *order], [*order, 0]] = 1
        least = min(least, sides(tour).min())
    assert least == 0


@pytest.mark.parametrize("status", ["kUnknown", "kInfeasible"])
def test_a_false_answer_of_highs_closes_nothing(no_warm_start, status, monkeypatch, caplog):
    answer = getattr(highspy.HighsModelStatus, status)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda highs: answer)
    result = pcsrepro.solve(random_instance(0, 8), "exact", solver="highs")
    assert not result.front.exact and result.proven == ()
    assert "left unproven" in caplog.text


def test_an_unknown_status_is_solved_again(no_warm_start, monkeypatch):
    calls, status = [], highspy.Highs.getModelStatus

    def every_seventh_fails(highs):
        calls.append(None)
        return status(highs) if len(calls) % 7 else highspy.HighsModelStatus.kUnknown

    monkeypatch.setattr(highspy.Highs, "getModelStatus", every_seventh_fails)
    assert_solvers_agree(random_instance(0, 9))
    assert len(calls) > 7


@pytest.mark.slow
def test_a_generous_limit_adds_no_work(burma14):
    free, limited = (
        pcsrepro.solve(burma14, "exact", solver="highs", seconds=limit) for limit in (None, 200)
    )
    assert limited.front.exact and limited.evaluations == free.evaluations


@pytest.mark.slow
def test_a_proof_cut_short_says_which_part_holds_and_resumes(burma14, tmp_path, monkeypatch):
    batches, close = [], tree.Tree.close

    def stop_at_the_second(self, batch):
        batches.append(len(batch))
        if len(batches) == 2:
            monkeypatch.setattr(method, "_has_time", lambda budget: len(batches) != 2 or resuming)
        return close(self, batch)

    monkeypatch.setattr(tree.Tree, "close", stop_at_the_second)
    options, resuming = {"solver": "highs", "checkpoint": tmp_path / "proof.json"}, False
    exact = pcsrepro.reference_front(burma14)
    partial = pcsrepro.solve(burma14, "exact", **options)
    assert not partial.front.exact and "exact front" not in repr(partial)
    assert partial.proven == ((0, exact[batches[0] - 1].prize),)
    assert f"only prizes 0 to {exact[batches[0] - 1].prize}" in repr(partial)

    resuming = True
    resumed = pcsrepro.solve(burma14, "exact", **options)
    assert resumed.front.exact and pairs(resumed.front) == pairs(exact)
    assert sum(batches) - batches[1] == len(exact) - 1  # each interval once, but for those cut off
    with pytest.raises(InputError, match="for other costs"):
        pcsrepro.solve("ulysses16", "exact", **options)


def test_unchecked_bounds_on_fine_data_are_proven_again(tmp_path, caplog):
    instance, path = awkward_instance(0, 10**7), tmp_path / "proof.json"
    old = {"fingerprint": instance.fingerprint, "bounds": [[0, 1e9]], "tours": [[1, 3]]}
    path.write_text(json.dumps({"format": "pcsrepro proof", "version": 1} | old))
    assert_solvers_agree(instance, checkpoint=path)
    assert caplog.text.count("proving afresh") == 1
    assert_solvers_agree(instance, checkpoint=path, seconds=1e-9)


@pytest.mark.slow
def test_the_bundled_front_of_kroa100_is_exact():
    front = pcsrepro.reference_front("kroA100")
    assert (front.exact, front[-1].cost) == (True, 21282)


@pytest.mark.parametrize("name", ["ulysses22", "berlin52"])
def test_without_the_time_nothing_is_called_exact(name):
    result = pcsrepro.solve(name, "exact", seconds=1e-6)
    assert not result.front.exact and result.proven == ()
    assert "nothing" in repr(result)


def test_a_thinned_front_is_not_called_exact(burma14):
    for solver in ("subsets", "highs"):
        assert not pcsrepro.solve(burma14, "exact", solver=solver, max_points=10).front.exact


def test_a_point_is_proven_only_between_two_closed_intervals():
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
