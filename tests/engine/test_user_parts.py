import numba
import numpy as np
import pytest
from oracles import assert_sound

import pcsrepro
from pcsrepro import InputError, parts


def own_sl_rule(cost_change, prize_change, cost_weight, prize_weight, temperature):
    loss = cost_weight * cost_change - prize_weight * prize_change
    return 1 if loss <= 0 else np.exp(-loss / temperature)


def two_opt(tour, unvisited):
    start, end = np.sort(np.random.randint(1, len(tour) + 1, 2))
    tour[start:end] = tour[start:end][::-1].copy()
    return tour


def append(tour, unvisited):
    return np.append(tour, unvisited[:1])


def solve(instance, **settings):
    return pcsrepro.solve(instance, **{"method": "pcs", "evaluations": 500_000} | settings)


def test_a_rewritten_sl_rule_gives_the_same_front(berlin52):
    assert solve(berlin52, acceptance=own_sl_rule).front == solve(berlin52).front


@pytest.mark.slow
def test_each_of_several_own_moves_is_used(berlin52):
    front = solve(berlin52, method="psa", moves=[two_opt, append], evaluations=2_000_000).front
    assert_sound(berlin52, front)
    assert front[-1].prize == berlin52.prizes.sum()
    assert front[-1].cost < 9000  # appending alone leaves about 30,000


@pytest.mark.slow
def test_a_rule_is_compiled_again_when_a_value_that_it_reads_changes(berlin52):
    def constant(chance):
        return lambda cost_change, prize_change, cost_weight, prize_weight, temperature: chance

    fronts = [solve(berlin52, method="psa", acceptance=constant(c)).front for c in (0.1, 1.0, 0.1)]
    assert fronts[0] == fronts[2] != fronts[1]


def test_every_python_part_is_called(burma14):
    called = set()

    def spy(name):
        part = getattr(parts.PcsSettings(), name)
        return lambda *arguments: called.add(name) or part(*arguments)

    names = {"generator", "distance", "assimilation", "local_search", "perturbation"}
    spied = solve(burma14, evaluations=5_000_000, **{name: spy(name) for name in names})
    assert called == names
    assert spied.counters == solve(burma14, evaluations=5_000_000).counters


@pytest.mark.slow
def test_variants_give_the_same_fronts_in_workers(burma14):
    def local_rule(cost_change, prize_change, cost_weight, prize_weight, temperature):
        return 0.01

    variant = {"acceptance": local_rule, "moves": ["insert", "remove", two_opt]}
    table = pcsrepro.experiment(burma14, {"own": variant}, runs=2, evaluations=20_000, jobs=2)
    here = [solve(burma14, evaluations=20_000, seed=seed, **variant).front for seed in (0, 1)]
    assert [result.front for result in table["result"]] == here


def uses_a_file(cost_change, prize_change, cost_weight, prize_weight, temperature):
    return float(open("x").read())  # noqa: SIM115


@numba.njit
def reads_too_far(tour, unvisited):
    tour[10**9] = 1
    return tour


@parts.compiled
def uncompilable_helper(tour):
    return object()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"acceptance": lambda x: 1},
            r"acceptance must be a function of \(cost_change, .* takes \(x\)",
        ),
        (
            {"local_search": lambda run: 1},
            r"local_search must be a function of \(run, centre, weights\)",
        ),
        ({"generator": None}, "generator must be a function"),
        ({"acceptance": uses_a_file}, "cannot compile the acceptance uses_a_file.*open"),
        ({"acceptance": lambda a, b, c, d, e: "yes"}, "must return a number"),
        ({"acceptance": lambda a, b, c, d, e: np.nan}, "returned NaN"),
        ({"acceptance": lambda a, b, c, d, e: a / b}, "division by zero"),
        ({"moves": two_opt}, "moves must be a list"),
        ({"moves": [lambda tour, unvisited: None]}, "must return an array"),
        ({"moves": [lambda tour, unvisited: tour[::-1]]}, "does not start at the depot"),
        ({"moves": [lambda tour, unvisited: tour[:0]]}, "does not start at the depot"),
        ({"moves": [lambda tour, unvisited: np.array([0, 1, 1])]}, "repeats a city"),
        ({"moves": [lambda tour, unvisited: np.array([0, 65537])]}, "no city's"),
        ({"moves": [lambda tour, unvisited: np.array([0, 1.5])]}, "no city's"),
        ({"moves": [lambda tour, unvisited: np.arange(99)]}, "longer than"),
        ({"moves": [reads_too_far]}, "reads_too_far failed: index is out of bounds"),
        ({"distance": lambda solution, centres: 1.0}, "one number for each centre"),
        ({"distance": lambda solution, centres: centres.costs * np.nan}, "NaN"),
        ({"generator": lambda run: [[0, 1]]}, "must give a Solution, not list"),
        ({"generator": lambda run: None}, "must yield"),
        ({"assimilation": lambda run, centre, guide, weights: None}, "must give a Solution"),
        ({"assimilation": lambda run, *_: run.evaluate([0, 2, 2])}, "index 2 twice"),
        ({"assimilation": lambda run, *_: run.evaluate([0, -1])}, "index -1 is outside"),
        ({"assimilation": lambda run, *_: run.evaluate([1, 0])}, "start at the depot"),
        ({"assimilation": lambda run, *_: uncompilable_helper(1)}, "cannot compile"),
    ],
)
def test_a_faulty_part_gets_a_plain_message(burma14, settings, message):
    with pytest.raises(InputError, match=message) as caught:
        solve(burma14, **settings)
    assert len(str(caught.value)) < 500


def test_a_solution_of_another_instance_is_refused(burma14, berlin52):
    foreign, run = parts.Run(berlin52).evaluate([0, 51]), parts.Run(burma14)
    home, weights = run.evaluate([0]), parts.Weights(0.5, 0.5)
    with pytest.raises(InputError, match="outside 0 to 13"):
        parts.vnd(run, foreign, weights)
    with pytest.raises(InputError, match="another instance"):
        parts.path_relinking(run, home, foreign, weights)


def test_a_method_can_read_the_archive(burma14):
    seen = []

    def method(run):
        for _ in range(50):
            run.random_solution()
        seen.extend(run.front())

    front = solve(burma14, method=method).front
    assert [tuple(solution.tour + 1) for solution in seen] == [tour.cities for tour in front]


def draws(run, n, spare=None):
    for _ in range(n):
        run.random_solution()


def test_a_method_takes_settings_of_its_own(burma14, tmp_path):
    result = solve(burma14, method=draws, n=np.int64(10), spare={1: object}, cooling=0.5)
    assert (result.evaluations, result.settings["n"], result.settings["cooling"]) == (10, 10, 0.5)
    result.front.save(tmp_path / "front.json")
    assert solve(burma14, method=lambda run, **own: draws(run, **own), n=3).evaluations == 3
    for n in (5, 6):  # a stored run is not reused for another value
        variant = {"mine": {"method": draws, "n": n}}
        table = pcsrepro.experiment(burma14, variant, runs=1, evaluations=9, jobs=1, store=tmp_path)
        assert table["evaluations"].item() == n


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"method": draws}, r"draws takes \(run, n, spare\)"),
        ({"method": draws, "n": 1, "spar": 2}, "did you mean 'spare'"),
        ({"temperature": 100}, "did you mean 'initial_temperature' or 'final_temperature'"),
    ],
)
def test_a_missing_or_misspelt_setting_is_named(burma14, settings, message):
    with pytest.raises(InputError, match=message):
        solve(burma14, **settings)


@pytest.mark.slow
def test_a_failing_move_shows_its_tour(burma14):
    def needs_a_city(tour, unvisited):
        return tour[: np.random.randint(1, len(tour))]

    with pytest.raises(InputError, match=r"needs_a_city failed: .* given to a move was \[0\]"):
        solve(burma14, moves=["insert", needs_a_city])
