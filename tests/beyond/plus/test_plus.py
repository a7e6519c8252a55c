import numpy as np
import pytest
from oracles import assert_sound, cost_and_prize, pairs, random_instance

import pcsrepro
from pcsrepro import Instance, parts
from pcsrepro.beyond.plus import method as plus
from pcsrepro.beyond.plus import pareto_search, stages, state
from pcsrepro.beyond.plus.neighbours import neighbour_lists
from pcsrepro.engine.budget import Budget
from pcsrepro.engine.context import new_context
from pcsrepro.indicators import hypervolume_gap


def new_run(instance, evaluations=1, **settings):
    context = new_context(instance, Budget(None, evaluations), plus.PlusSettings(**settings))
    return parts.Run.in_context(context, seed=0), context


def new_search(run, context):
    return state.new_search(run.workspace, neighbour_lists(context.formulation, context.budget))


@pytest.mark.parametrize("seed", range(8))
def test_it_finds_the_exact_front_of_random_instances(seed):
    rng = np.random.default_rng(seed)
    on_a_map = Instance.from_coordinates(rng.random((16, 2)), [0, *rng.random(15)])
    instance = (
        on_a_map if seed < 4 else random_instance(seed, 16, symmetric=seed % 2 == 0, depot=seed)
    )
    found = pcsrepro.solve(instance, evaluations=3_000_000, seed=seed)
    assert found.method == "pcs+"
    assert found.front.points == pytest.approx(pcsrepro.solve(instance, "exact").front.points)


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("size", [2, 3, 4, 5, 9, 40, 150])
def test_running_totals_equal_fresh_evaluations(size, symmetric, monkeypatch):
    """`solve` evaluates its tours afresh, which would hide a move that misreports its saving."""
    workers = []
    monkeypatch.setattr(
        plus.Worker,
        "fill_front",
        lambda w, until, fill=plus.Worker.fill_front: workers.append(w) or fill(w, until),
    )
    instance = random_instance(size, size, symmetric, depot=2)
    run, context = new_run(instance, 1_000_000, crossover_share=0.3)
    plus.pcs_plus(run, context, 1)
    for solution in run.front():
        assert cost_and_prize(instance, solution.tour) == (solution.cost, solution.prize)
    intervals = workers[0].search.intervals
    for centre, tour in zip(intervals.centres, intervals.tours, strict=True):
        if centre["length"]:
            assert cost_and_prize(instance, tour[: centre["length"]]) == (
                centre["cost"],
                centre["prize"],
            )


def test_the_scale_of_the_data_does_not_matter(berlin52):
    scaled = Instance.from_matrix(berlin52.distances / 64, berlin52.prizes * 2**20)
    plain, other = (pcsrepro.solve(i, evaluations=3_000_000).front for i in (berlin52, scaled))
    assert [tour.cities for tour in plain] == [tour.cities for tour in other]


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.slow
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


@pytest.mark.slow
def test_without_a_budget_it_goes_by_size(burma14):
    assert pcsrepro.solve(burma14).settings["seconds"] == 1


@pytest.mark.parametrize("name", ["near_miss", "graft_share", "tolerance"])
def test_a_removed_setting_is_refused_by_name(burma14, name):
    with pytest.raises(pcsrepro.InputError, match=f"unknown setting '{name}'"):
        pcsrepro.solve(burma14, evaluations=50_000, **{name: 0.5})


def test_effort_goes_to_the_many_long_tours_and_not_by_prize():
    """One city has nearly all the prize, so equal intervals would spend little on the others."""
    places = np.random.default_rng(0).random((30, 2))
    instance = Instance.from_coordinates([[0, 0], [0.01, 0], *places], [0, 1000, *[1] * 30])
    run, context = new_run(instance, 300_000)
    plus.pcs_plus(run, context, 1)
    intervals = state.new_intervals(1030, instance.prizes)
    first, middle, last = stages.intervals_at(run, intervals, np.array([0, 0.5, 1]))
    assert (first, last) == (0, 1030) and middle > 1015


@pytest.mark.parametrize("name", ["pcs+", "pcs"])
def test_a_budget_too_short_for_the_set_up_says_so(berlin52, name, caplog):
    pcsrepro.solve(berlin52, name, evaluations=1)
    assert not caplog.text
    pcsrepro.solve(berlin52, name, seconds=1e-9)
    assert "too short to set up a search of 52 cities" in caplog.text


@pytest.mark.slow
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
    run, context = new_run(instance)
    run.evaluate(range(7))
    search = new_search(run, context)
    search.intervals.centres["value"] = -np.inf  # so that only the archive wants a tour
    context.archive.front()["is_new"] = [False, True]
    pareto_search.explore(search, (0, 0), run.evaluations + 1)  # time for that one tour
    assert [40, 15] in context.archive.scores().tolist()


def test_a_restart_takes_no_centre_from_the_archive(berlin52):
    run, context = new_run(berlin52)
    run.evaluate(range(52))
    for from_archive, lengths in (False, [0, 0]), (True, [1, 52]):
        intervals = state.new_intervals(1, berlin52.prizes)
        state.update_centres(intervals, context.archive, 1.0, from_archive)
        assert intervals.centres["length"].tolist() == lengths


@pytest.mark.parametrize("prize", [0, 1])
@pytest.mark.parametrize("required", [[2], range(2, 9)])
def test_restarts_end_where_there_is_nothing_to_add_or_to_gain(prize, required):
    costs = random_instance(0, 8, symmetric=False).distances
    instance = Instance.from_matrix(costs, [0, *[prize] * 7], required=required)
    found = pcsrepro.solve(instance, evaluations=1_000_000).front
    assert pairs(found) == pairs(pcsrepro.solve(instance, "exact").front)


def test_a_dominated_tour_is_explored_only_within_the_margin_and_only_once():
    square = Instance.from_coordinates([[0, 0], [0, 10], [10, 10], [10, 0]], [0, 1, 1, 1])
    run, context = new_run(square)
    search = new_search(run, context)
    run.evaluate([0, 1, 2, 3])
    crossed = run.evaluate([0, 2, 1, 3])  # it costs 8.3 more, which is 0.69 of its mean edge

    def evaluations_with(margin):
        before = run.evaluations
        run.workspace.load(crossed)
        pareto_search.explore_near_front(search, margin)
        return run.evaluations - before

    assert evaluations_with(0.6) == 0
    assert evaluations_with(0.8) > 0
    assert context.archive.scores()[:, 1].tolist() == [0, 1, 2, 3]
    assert evaluations_with(4.0) == 0
