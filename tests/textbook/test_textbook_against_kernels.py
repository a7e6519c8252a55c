"""Two implementations that share no code, on the paper's problem and with its settings."""

import numpy as np
import pytest

import pcsrepro
from pcsrepro import indicators, parts, textbook
from pcsrepro.engine.units import Scales
from pcsrepro.paper.psa import new_sample, update_weights
from pcsrepro.textbook import annealing, operators

PAPERS = {name: v for name, v in vars(parts.PsaSettings()).items() if isinstance(v, int | float)}
PAPERS |= {"normalise": False}


@pytest.fixture(params=range(20))
def case(request):
    """A search of each kind on costs that do not tie, two tours in each, and weights."""
    rng = np.random.default_rng(request.param)
    instance = pcsrepro.Instance.from_matrix(
        rng.integers(1, 10**6, (14, 14)), [0, *rng.integers(1, 10**6, 13)]
    )
    search = textbook.Search(textbook.Salesman(instance), seed=request.param, **PAPERS)
    run = parts.Run(instance)
    tours = [search.problem.random_solution(rng) for _ in range(2)]
    plain = [search.evaluate(tour) for tour in tours]
    compiled = [run.evaluate(np.array(tour) - 1) for tour in tours]
    return search, plain, run, compiled, rng.dirichlet([1, 1])


def same(candidate, solution):
    tour, point = tuple(solution.tour + 1), (solution.cost, -solution.prize)
    return candidate.solution == tour and tuple(candidate.point) == point


def test_the_sl_probability():
    rng = np.random.default_rng(0)
    for cost, prize, temperature in rng.uniform([-300, -100, 10], [300, 100, 500], (500, 3)):
        weights = rng.dirichlet([1, 1])
        plain = annealing.sl_rule(np.array([cost, -prize]), weights, temperature)
        assert plain == pytest.approx(parts.sl_rule(cost, prize, *weights, temperature), rel=1e-12)


def test_the_temperatures(burma14):
    settings = textbook.Search(textbook.Salesman(burma14), **PAPERS).settings
    schedule = parts.temperatures(parts.PsaSettings())
    shares = (np.arange(len(schedule)) + 0.5) / len(schedule)
    plain = [annealing.temperature_at(share, settings) for share in shares]
    assert plain == pytest.approx(schedule, rel=1e-12)


def test_the_weight_update(case):
    search, rng = case[0], case[0].rng
    sample = new_sample(16, 3)
    costs = rng.uniform(0, 5000, 16)
    prizes = costs / 3 + rng.uniform(0, 400, 16)  # some members dominate others
    sample.totals["cost"], sample.totals["prize"] = costs, prizes
    sample.cost_weights[:] = [0.001, 0.03, 0.97, 0.999, *rng.random(12)]
    weights = np.column_stack([sample.cost_weights, 1 - sample.cost_weights])
    plain = annealing.update_weights(search, np.column_stack([costs, -prizes]), weights)
    update_weights(sample, 1.05, 0.03, Scales(1.0, 1.0))
    assert plain[:, 0] == pytest.approx(sample.cost_weights, rel=1e-12)


@pytest.mark.parametrize(("number", "step"), [(0, parts.drop_step), (1, parts.add_step)])
def test_add_step_and_drop_step(case, number, step):
    search, (plain, _), run, (compiled, _), weights = case
    neighbours = search.problem.neighbourhoods()[number](plain.solution)
    best = operators.best_of(search, neighbours, weights) or plain
    assert same(best, step(run, compiled, parts.Weights(*weights), forced=True))
    if_it_pays = min(plain, best, key=lambda candidate: weights @ candidate.point)
    assert same(if_it_pays, step(run, compiled, parts.Weights(*weights)))


def test_a_relinking_path_and_its_best(case):
    search, plain, run, compiled, weights = case
    path = parts.relinking_path(run, *compiled, parts.Weights(*weights))
    length = operators.path_length(search, plain[0].solution, plain[1].solution)
    own = operators.relinking_path(search, *plain, weights, length)
    assert all(same(*pair) for pair in zip(own, path, strict=True))
    assert search.archive.evaluations == run.evaluations
    best = parts.path_relinking(run, *compiled, parts.Weights(*weights))
    assert same(textbook.path_relinking(search, *plain, weights), best)


@pytest.mark.slow
def test_the_two_psas_reach_the_same_quality(berlin52):
    """The margin: mean gaps within a fifth of each other, over 12 seeds of 16,000 evaluations."""
    exact, problem = pcsrepro.reference_front(berlin52), textbook.Salesman(berlin52)
    plain = [textbook.psa(problem, 16_000, seed, **PAPERS) for seed in range(12)]
    compiled = [pcsrepro.solve(berlin52, "psa", evaluations=16_000, seed=s) for s in range(12)]
    plain_gap = np.mean([indicators.hypervolume_gap(archive, exact) for archive in plain])
    compiled_gap = np.mean([indicators.hypervolume_gap(run.front, exact) for run in compiled])
    assert plain_gap == pytest.approx(compiled_gap, rel=0.2)
