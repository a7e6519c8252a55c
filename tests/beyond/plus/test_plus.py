import numpy as np
import pytest
from oracles import assert_sound, pairs, price, random_instance

import pcsrepro
from pcsrepro import Instance, parts
from pcsrepro.beyond.plus import filling, stages, state
from pcsrepro.beyond.plus import method as plus
from pcsrepro.engine.compiler import kernel
from pcsrepro.indicators import hypervolume_gap


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_exact_front_of_random_instances(seed):
    rng = np.random.default_rng(seed)
    on_a_map = Instance.from_coordinates(rng.random((16, 2)), [0, *rng.random(15)])
    instance = (
        on_a_map if seed < 4 else random_instance(seed, 16, symmetric=seed % 2 == 0, depot=seed)
    )
    found = pcsrepro.solve(instance, evaluations=10_000_000, seed=seed)
    assert found.method == "pcs+"
    assert found.front.points == pytest.approx(pcsrepro.solve(instance, "exact").front.points)


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("size", [2, 3, 4, 5, 9, 40, 150])
def test_running_totals_equal_fresh_prices(size, symmetric, monkeypatch):
    """`solve` re-prices its tours, which would hide a move that misreports its saving."""
    workers = []
    monkeypatch.setattr(
        plus.Worker,
        "fill",
        lambda w, until, fill=plus.Worker.fill: workers.append(w) or fill(w, until),
    )
    instance = random_instance(size, size, symmetric, depot=2)
    run = parts.Run(
        instance, evaluations=3_000_000, settings=plus.PlusSettings(crossover_share=0.3)
    )
    plus.pcs_plus(run, 1)
    for index, point in enumerate(run.archive.scores()):
        assert price(instance, run.archive.solution(index).tour) == tuple(point)
    bands = workers[0].search.bands
    for centre, tour in zip(bands.centres, bands.tours, strict=True):
        if centre["length"]:
            assert price(instance, tour[: centre["length"]]) == (centre["cost"], centre["prize"])


def test_the_scale_of_the_data_does_not_matter(berlin52):
    scaled = Instance.from_matrix(berlin52.distances / 64, berlin52.prizes * 2**20)
    plain, other = (pcsrepro.solve(i, evaluations=3_000_000).front for i in (berlin52, scaled))
    assert [tour.cities for tour in plain] == [tour.cities for tour in other]


@pytest.mark.parametrize("jobs", [1, 3])
def test_it_all_but_closes_the_gap_on_berlin52(berlin52, jobs):
    front = pcsrepro.solve(berlin52, evaluations=40_000_000, jobs=jobs).front
    assert hypervolume_gap(front, pcsrepro.reference_front(berlin52)) < 1e-4


@pytest.mark.parametrize(
    "off", [{"kicks": False}, {"filling": False}, {"kicks": False, "filling": False}]
)
def test_parts_can_be_switched_off(berlin52, off):
    front = pcsrepro.solve(berlin52, evaluations=2_000_000, **off).front
    assert_sound(berlin52, front)
    assert pairs(front) != pairs(pcsrepro.solve(berlin52, evaluations=2_000_000).front)


def test_a_budget_of_one_evaluation_still_gives_both_ends(berlin52):
    front = pcsrepro.solve(berlin52, evaluations=1).front
    assert (front[0].prize, front[-1].prize) == (0, berlin52.prizes.sum())


def test_without_a_budget_it_goes_by_size(burma14):
    assert pcsrepro.solve(burma14).settings["seconds"] == 1


@pytest.mark.parametrize("name", ["near_miss", "graft_share", "tolerance"])
def test_a_deprecated_setting_is_still_accepted_but_does_nothing(burma14, name):
    with pytest.warns(DeprecationWarning, match=f"{name} has no effect") as caught:
        front = pcsrepro.solve(burma14, evaluations=50_000, **{name: 0.5}).front
    assert caught[0].filename == __file__
    assert front == pcsrepro.solve(burma14, evaluations=50_000).front


def test_effort_goes_to_the_many_long_tours_and_not_by_prize():
    """One city has nearly all the prize, so equal bands of it would spend little on the others."""
    places = np.random.default_rng(0).random((30, 2))
    instance = Instance.from_coordinates([[0, 0], [0.01, 0], *places], [0, 1000, *[1] * 30])
    run = parts.Run(instance, evaluations=300_000, settings=plus.PlusSettings())
    plus.pcs_plus(run, 1)
    bands = state.new_bands(1030, instance.prizes)
    first, middle, last = stages.bands_at(run, bands, np.array([0, 0.5, 1]))
    assert (first, last) == (0, 1030) and middle > 1015


@pytest.mark.parametrize("name", ["pcs+", "pcs"])
def test_a_budget_too_short_for_the_set_up_says_so(berlin52, name, caplog):
    pcsrepro.solve(berlin52, name, evaluations=1)
    assert not caplog.text
    pcsrepro.solve(berlin52, name, seconds=1e-9)
    assert "too short to set up a search of 52 cities" in caplog.text


@pytest.mark.parametrize("seed", range(3))
def test_a_small_budget_spans_all_prizes_of_a_large_instance(seed):
    instance = Instance.from_coordinates(np.random.default_rng(0).random((2000, 2)), "ones")
    points = pcsrepro.solve(instance, evaluations=1_000_000, seed=seed).front.points
    assert points[-1, 1] == 1999 and len(points) > 1500
    # A step in prize alone is no hole: one good tour has replaced a run of poorer ones.
    steps = np.diff(points, axis=0) / points[-1]
    assert steps.min(axis=1).max() < 0.05


def test_exploring_drops_a_segment_whose_cities_are_not_worth_dropping_singly():
    """Three cities lie together far away, so only dropping all of them saves anything."""
    places = [[0, 0], [0, 10], [10, 10], [100, 5], [100, 5], [100, 5], [10, 0]]
    instance = Instance.from_coordinates(places, [0, 5, 5, 1, 1, 1, 5])
    run = parts.Run(instance, evaluations=1, settings=plus.PlusSettings())
    run.evaluate(range(7))
    search = stages.Worker(run, plus._neighbours(run), 0, 1).search
    search.bands.centres["value"] = -np.inf  # so that only the archive wants a tour
    run.archive.front()["fresh"] = [False, True]
    filling.explore(search, (0, 0), run.evaluations + 1)  # time for that one tour
    assert [40, 15] in run.archive.scores().tolist()


def test_a_restart_takes_no_centre_from_the_archive(berlin52):
    run = parts.Run(berlin52, evaluations=1, settings=plus.PlusSettings())
    run.evaluate(range(52))
    for from_archive, lengths in (False, [0, 0]), (True, [1, 52]):
        bands = state.new_bands(1, berlin52.prizes)
        state.seat_centres(bands, run.archive, 1.0, from_archive)
        assert bands.centres["length"].tolist() == lengths


@pytest.mark.parametrize("prize", [0, 1])
@pytest.mark.parametrize("required", [[2], range(2, 9)])
def test_restarts_end_where_there_is_nothing_to_add_or_to_gain(prize, required):
    costs = random_instance(0, 8, symmetric=False).distances
    instance = Instance.from_matrix(costs, [0, *[prize] * 7], required=required)
    found = pcsrepro.solve(instance, evaluations=1_000_000).front
    assert pairs(found) == pairs(pcsrepro.solve(instance, "exact").front)


@kernel
def explore_near_front(search, margin):
    filling.explore_near_front(search, margin)


def test_a_dominated_tour_is_explored_only_within_the_margin_and_only_once():
    square = Instance.from_coordinates([[0, 0], [0, 10], [10, 10], [10, 0]], [0, 1, 1, 1])
    run = parts.Run(square, evaluations=1, settings=plus.PlusSettings())
    search = stages.Worker(run, plus._neighbours(run), 0, 1).search
    run.evaluate([0, 1, 2, 3])
    crossed = run.evaluate([0, 2, 1, 3])  # it costs 8.3 more, which is 0.69 of its mean edge

    def evaluations_with(margin):
        before = run.evaluations
        run.workspace.load(crossed)
        explore_near_front(search, margin)
        return run.evaluations - before

    assert evaluations_with(0.6) == 0
    assert evaluations_with(0.8) > 0
    assert run.archive.scores()[:, 1].tolist() == [0, 1, 2, 3]
    assert evaluations_with(4.0) == 0
