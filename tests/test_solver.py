import _thread
import copy
import dataclasses
import pickle
import signal
import threading
from dataclasses import replace

import numpy as np
import pytest
from oracles import assert_sound, brute_force_front, pairs, random_instance

import pcsrepro
from pcsrepro import InputError, Instance

HEURISTICS = ["psa", "pcs", "pcs+"]
METHODS = [*HEURISTICS, "exact"]


def solve(instance, method, evaluations=300_000, **options):
    budget = {} if method == "exact" else {"evaluations": evaluations}
    return pcsrepro.solve(instance, method, **budget, **options)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_small_instances_match_brute_force(method, symmetric, seed):
    instance = random_instance(seed, 7, symmetric, depot=1 + seed)
    front = solve(instance, method, seed=seed).front
    assert_sound(instance, front)
    assert pairs(front) == brute_force_front(instance)


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("name", pcsrepro.bundled_names())
@pytest.mark.slow
def test_every_returned_tour_is_evaluated_right(name, method):
    instance = pcsrepro.load(name)
    assert_sound(instance, solve(instance, method, 3_000_000).front)


@pytest.mark.slow
@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("symmetric", [True, False])
def test_larger_matrices_are_evaluated_right(method, symmetric):
    instance = random_instance(1, 70, symmetric, depot=33)
    assert_sound(instance, solve(instance, method, 3_000_000).front)


@pytest.mark.slow
@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_seed_and_evaluations_repeat_bit_for_bit(berlin52, method, jobs):
    first, other, again = (solve(berlin52, method, 1_000_000, seed=s, jobs=jobs) for s in (5, 6, 5))
    assert first.front == again.front != other.front
    assert (first.evaluations, first.counters) == (again.evaluations, again.counters)
    assert 1_000_000 <= first.evaluations < 1_300_000
    assert_sound(berlin52, first.front)


@pytest.mark.slow
@pytest.mark.parametrize("method", HEURISTICS)
def test_a_trace_records_the_run_without_changing_it(berlin52, method):
    plain, traced = (solve(berlin52, method, 2_000_000, trace=trace) for trace in (False, True))
    assert plain.trace is None
    assert plain.front == traced.front
    gaps = pcsrepro.indicators.gap_over_time(traced, pcsrepro.reference_front(berlin52))
    assert len(gaps) > 10
    assert (np.diff(gaps[:, 0]) >= 0).all() and (np.diff(gaps[:, 1]) <= 1e-12).all()
    assert np.array_equal(traced.trace.snapshots[-1].front, traced.front.points)


AWKWARD = {
    "one city": ([(0, 0)], [0], [(0, 0)]),
    "two cities": ([(0, 0), (3, 4)], [0, 7], [(0, 0), (10, 7)]),
    "three cities": ([(0, 0), (3, 0), (3, 4)], [0, 1, 2], [(0, 0), (6, 1), (10, 2), (12, 3)]),
    "one spot": ([(1, 1)] * 6, [0, 1, 2, 3, 4, 5], [(0, 15)]),
    "two spots": ([(0, 0), (0, 0), (5, 0), (5, 0)], [0, 1, 2, 3], [(0, 1), (10, 6)]),
    "no prizes": ([(0, 0), (1, 0), (2, 5), (4, 4)], [0, 0, 0, 0], [(0, 0)]),
    "huge": (
        [(0, 0), (3e40, 0), (3e40, 4e40)],
        [0, 1e60, 2e60],
        [(0, 0), (6e40, 1e60), (1e41, 2e60), (1.2e41, 3e60)],
    ),
    "tiny": ([(0, 0), (3e-40, 4e-40)], [0, 1e-60], [(0, 0), (1e-39, 1e-60)]),
    # On a line, passing a city is free; and 0.1 + 0.2 must not beat 0.3.
    "diagonal": (
        [(0.1 * i, 0.1 * i) for i in range(7)],
        [0] + [0.1] * 6,
        [(0.2 * i * 2**0.5, 0.1 * i) for i in range(7)],
    ),
    "thirds": (
        [(0, 0), (1, 0), (-2, 0), (-2, 0)],
        [0, 0.3, 0.1, 0.2],
        [(0, 0), (2, 0.3), (6, 0.6)],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_instances_just_work(case, method):
    coordinates, prizes, expected = AWKWARD[case]
    front = solve(Instance.from_coordinates(coordinates, prizes), method).front
    assert front.points.shape == np.shape(expected)
    assert front.points == pytest.approx(np.array(expected), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((method, {"evaluations": 1_000_000}) for method in HEURISTICS),
        ("exact", {"solver": "subsets"}),
        ("exact", {"solver": "highs"}),
    ],
)
def test_each_method_finds_a_known_front(method, options):
    """CI runs this one on the newest Python too."""
    instance = random_instance(2, 7)
    assert pairs(pcsrepro.solve(instance, method, **options).front) == brute_force_front(instance)


@pytest.mark.parametrize("method", HEURISTICS)
def test_decimal_costs_give_the_front_of_their_whole_multiples(method):
    whole = random_instance(2, 7)
    tenths = Instance.from_matrix(whole.distances / 10, whole.prizes / 10)
    expected = [(cost / 10, prize / 10) for cost, prize in brute_force_front(whole)]
    assert pairs(solve(tenths, method, 1_000_000).front) == expected


@pytest.mark.parametrize("method", HEURISTICS)
@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.slow
def test_an_interrupt_is_raised_with_the_front_so_far(berlin52, method, jobs):
    solve(berlin52, method, 2_000_000, jobs=jobs)  # compile first
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt, match="sys.last_value.result") as stop:
        pcsrepro.solve(berlin52, method, evaluations=10**11, jobs=jobs)
    result = stop.value.result
    assert result.interrupted and "interrupted" in repr(result)
    assert 0 < result.evaluations < 10**11
    assert len(result.front) > 10
    assert_sound(berlin52, result.front)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cooling": 1}, r"cooling must be a number in \(0, 1\), not 1"),
        ({"cooling": 0}, "cooling must be"),
        ({"seconds": 0}, "seconds must be a number above 0"),
        ({"seconds": float("nan")}, "seconds must be"),
        ({"evaluations": 0}, "evaluations must be a whole number"),
        ({"seconds": 1, "evaluations": 1}, "not both"),
        ({"seed": -1}, "seed"),
        ({"jobs": 0}, "jobs"),
        ({"volume_limt": 3}, "did you mean 'volume_limit'"),
        ({"distance": "haming"}, "did you mean 'hamming'"),
        ({"method": "psa", "volume_limit": 3}, "setting of pcs, not of psa"),
        ({"method": "psc"}, "unknown method"),
        ({"final_temperature": 1e9}, "above initial_temperature"),
    ],
)
def test_bad_requests_are_named(burma14, options, message):
    with pytest.raises(InputError, match=message):
        pcsrepro.solve(burma14, **{"method": "pcs"} | options)


COPIES = {
    "deep": copy.deepcopy,
    "unpickled": lambda instance: pickle.loads(pickle.dumps(instance)),
    "by columns": lambda instance: replace(instance, distances=instance.distances.copy(order="F")),
}


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("way", COPIES)
def test_a_copy_of_an_instance_is_solved_like_the_original(burma14, way, method):
    front, duplicate = solve(burma14, method).front, COPIES[way](burma14)
    assert solve(duplicate, method).front == front
    assert duplicate.fingerprint == burma14.fingerprint
    assert not duplicate.distances.flags.writeable and not duplicate.prizes.flags.writeable


def test_an_instance_that_was_built_unchecked_is_held_to_the_limit(burma14):
    too_large = dataclasses.replace(burma14, prizes=np.zeros(10_001))
    with pytest.raises(pcsrepro.InputError, match="10,001 cities are more than the limit"):
        pcsrepro.solve(too_large, "psa", evaluations=10)
