import math

import pytest
from oracles import cost_and_prize, insertions, random_instance, removals

from pcsrepro import parts

pytestmark = pytest.mark.parametrize("seed", range(20))


@pytest.fixture
def case(seed):
    """A run, a direction, and the weighted value of a tour evaluated from scratch."""
    instance = random_instance(seed, 14, symmetric=seed % 2 == 0, depot=1 + seed % 3)
    run = parts.Run(instance, seed=seed)
    on_cost = run.rng.uniform(0.1, 0.6)

    def value(tour):
        cost, prize = cost_and_prize(instance, tour)
        return on_cost * cost - (1 - on_cost) * prize

    return run, parts.Weights(on_cost, 1 - on_cost), value


def additions(solution):
    return [t for city in solution.unvisited for t in insertions(list(solution.tour), city)]


def test_add_and_drop_steps_take_the_best_saving(case):
    run, weights, value = case
    start = run.random_solution()
    for step, options in (
        (parts.add_step, additions(start)),
        (parts.drop_step, removals(list(start.tour))),
    ):
        best = min(map(value, options), default=value(start.tour))
        assert value(step(run, start, weights, forced=True).tour) == pytest.approx(best)
        assert value(step(run, start, weights).tour) == pytest.approx(min(best, value(start.tour)))


def test_add_step_counts_every_place_that_it_evaluates(case):
    run, weights, _ = case
    start = run.random_solution()
    before = run.evaluations
    parts.add_step(run, start, weights)
    assert run.evaluations - before == len(additions(start))


def test_vnd_ends_where_no_add_drop_or_drop_and_add_pays(case):
    run, weights, value = case
    start = run.random_solution()
    end = parts.vnd(run, start, weights)
    assert cost_and_prize(run.instance, end.tour) == (end.cost, end.prize)
    assert value(end.tour) <= value(start.tour)
    shorter = removals(list(end.tour))
    exchanges = [t for tour in shorter for t in additions(run.evaluate(tour))]
    assert min(map(value, additions(end) + shorter + exchanges)) >= value(end.tour) - 1e-9
    assert all(parts.vnd_heuristic(run, end, weights, number) is end for number in (1, 2, 3))


def test_a_path_closes_the_symmetric_difference_greedily(case):
    run, weights, value = case
    centre, guide = run.random_solution(), run.random_solution()
    path = parts.relinking_path(run, centre, guide, weights)
    assert set(path[-1].tour) == set(guide.tour)
    assert len(path) - 1 == len(set(centre.tour) ^ set(guide.tour))
    for here, there in zip(path, path[1:], strict=False):
        left = set(here.tour) ^ set(guide.tour)
        options = [
            t
            for t in additions(here) + removals(list(here.tour))
            if set(t) ^ set(here.tour) <= left
        ]
        assert value(there.tour) == pytest.approx(min(map(value, options)))
        assert cost_and_prize(run.instance, there.tour) == (there.cost, there.prize)


def test_relinking_returns_the_best_of_the_first_30_percent(case):
    run, weights, value = case
    centre, guide = run.random_solution(), run.random_solution()
    path = parts.relinking_path(run, centre, guide, weights)
    steps = math.ceil(3 * (len(path) - 1) / 10)
    met = path[: steps + 1] + [guide] * (steps == len(path) - 1)
    best = parts.path_relinking(run, centre, guide, weights)
    assert value(best.tour) == pytest.approx(min(value(solution.tour) for solution in met))


def test_a_perturbation_is_a_valid_tour_a_few_moves_away(case):
    run, _, _ = case
    centre = run.evaluate(run.workspace.route.cities[:10].copy())
    shaken = [parts.random_perturbation(run, centre) for _ in range(20)]
    moves = math.ceil(run.settings.perturbation_share * 10)
    assert all(cost_and_prize(run.instance, s.tour) == (s.cost, s.prize) for s in shaken)
    assert 0 < max(len(set(s.tour) ^ set(centre.tour)) for s in shaken) <= moves
