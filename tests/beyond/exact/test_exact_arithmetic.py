"""Both exact solvers against brute force in exact arithmetic, on data that are hard on floats."""

from fractions import Fraction
from itertools import pairwise, permutations

import numpy as np
import pytest
from oracles import non_dominated, pairs

import pcsrepro
from pcsrepro import InputError, Instance
from pcsrepro.beyond.exact import method

SOLVERS = ["subsets", "highs"]


def wide(rng, shape):
    return 10 ** rng.uniform(0, 12, shape)


def near_ties(rng, shape):
    return 10.0**12 * rng.integers(1, 4, shape) + rng.integers(0, 4, shape)


# Those whose sums a float can hold, once they are multiplied to whole numbers.
REPRESENTABLE = {
    "whole numbers over twelve orders": lambda rng, shape: wide(rng, shape).round(),
    "decimals over twelve orders": lambda rng, shape: wide(rng, shape).round() / 10**5,
    "binary fractions over twelve orders": lambda rng, shape: wide(rng, shape).round() / 2**40,
    "whole near ties": near_ties,
    "decimal near ties": lambda rng, shape: near_ties(rng, shape) / 1000,
    "near the limit": lambda rng, shape: 100 * near_ties(rng, shape) + rng.integers(0, 4, shape),
    "two far orders": lambda rng, shape: rng.choice([1, 2, 3, 10**11, 5 * 10**11], shape) * 1.0,
    "tenths": lambda rng, shape: rng.integers(0, 6, shape) / 10,
}
UNROUNDED = {
    "ordinary": lambda rng, shape: rng.uniform(1, 100, shape),
    "twelve orders": lambda rng, shape: wide(rng, shape) / 10**6,
    "six orders": lambda rng, shape: np.sqrt(wide(rng, shape)),
    "near ties": lambda rng, shape: np.pi * (1 + rng.random(shape) * 10.0 ** -rng.integers(7, 15)),
    "thirds": lambda rng, shape: rng.integers(0, 6, shape) / 3,
    "beyond the limit": lambda rng, shape: 10**4 * near_ties(rng, shape),
    "two far orders": lambda rng, shape: rng.choice([1e-3, 1e9, 1.4e9], shape) * np.pi,
}


def drawn_instance(seed, draw_costs, draw_prizes):
    rng = np.random.default_rng(seed)
    size = rng.integers(4, 8)
    costs = draw_costs(rng, (size, size))
    if rng.random() < 0.5:
        costs[1:][rng.random((size - 1, size)) < 0.25] = np.inf
    if rng.random() < 0.5:
        costs = np.triu(costs) + np.triu(costs, 1).T
    route = [{}, {"open": True}, {"end": 2}][rng.integers(3)]
    required = [city for city in range(3, size + 1) if rng.random() < 0.2]
    return Instance.from_matrix(costs, [0, *draw_prizes(rng, size - 1)], required=required, **route)


def true_front(instance, number):
    """With each cost and prize taken as the exact `number` that it stands for."""
    points, others = [], range(1, len(instance))
    costs = [
        [number(cost) if cost < np.inf else None for cost in row] for row in instance.distances
    ]
    prizes = [number(prize) for prize in instance.prizes]
    for tour in ((0, *order) for n in range(len(instance)) for order in permutations(others, n)):
        edges = [costs[a][b] for a, b in pairwise(tour + (0,) * instance.closed)]
        ends_right = instance.end in (None, tour[-1] + 1)
        if ends_right and None not in edges and {c - 1 for c in instance.required} <= set(tour):
            points.append((sum(edges), sum(prizes[city] for city in tour)))
    return non_dominated(points)


def as_written(value):
    """A short decimal as it is printed, and a binary fraction as it is stored."""
    printed = Fraction(str(float(value)))
    return printed if printed.denominator <= 10**5 else Fraction(value)


def cases(kinds_of_costs, kinds_of_prizes, seeds, number, monkeypatch, solver):
    """Each instance's true front, and what the solver makes of it."""
    for seed in seeds:
        rng = np.random.default_rng([seed, 1])
        try:
            instance = drawn_instance(seed, rng.choice(kinds_of_costs), rng.choice(kinds_of_prizes))
        except InputError:
            continue  # its missing edges have cut off a city that it needs
        with monkeypatch.context() as patch:
            if seed % 2:  # HiGHS must then find every point itself
                patch.setattr(method, "pcs_plus", lambda run, context, jobs: None)
            if truth := true_front(instance, number):
                yield truth, pcsrepro.solve(instance, "exact", solver=solver)
            else:
                with pytest.raises(InputError, match="there is no route"):
                    pcsrepro.solve(instance, "exact", solver=solver)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", REPRESENTABLE)
@pytest.mark.slow
def test_representable_data_give_the_very_front(kind, solver, monkeypatch):
    one, every = [REPRESENTABLE[kind]], list(REPRESENTABLE.values())
    for costs, prizes, seeds in ((one, every, range(10)), (every, one, range(10, 20))):
        for truth, result in cases(costs, prizes, seeds, as_written, monkeypatch, solver):
            assert result.front.exact and result.proof_tolerance == 0
            assert pairs(result.front) == [(float(cost), float(prize)) for cost, prize in truth]


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", UNROUNDED)
@pytest.mark.slow
def test_no_tour_beats_a_front_by_more_than_its_tolerance(kind, solver, monkeypatch):
    one, every = [UNROUNDED[kind]], [*UNROUNDED.values(), REPRESENTABLE["whole near ties"]]
    for costs, prizes, seeds in ((one, every, range(10)), (every, one, range(10, 20))):
        for truth, result in cases(costs, prizes, seeds, Fraction, monkeypatch, solver):
            share = 1 - Fraction(result.proof_tolerance)
            assert result.proof_tolerance < 1.2e-6 or not result.front.exact
            for cost, prize in truth:
                assert any(
                    Fraction(tour.cost) * share <= cost and tour.prize >= prize * share
                    for tour in result.front
                )


@pytest.mark.parametrize(("solver", "tolerance"), [("subsets", 1.2e-11), ("highs", 1.1e-9)])
def test_ordinary_unrounded_data_are_exact_within_a_narrow_tolerance(solver, tolerance):
    instance = Instance.from_coordinates(np.random.default_rng(0).random((9, 2)), "ones")
    result = pcsrepro.solve(instance, "exact", solver=solver)
    assert result.front.exact and result.proof_tolerance == tolerance
    assert f"relative tolerance of {tolerance:g}" in repr(result)


def test_the_tolerance_includes_what_a_big_m_adds():
    places = np.random.default_rng(0).random((12, 2))
    places[1] = places[0] + 1e-6
    plain, with_big_m = (
        pcsrepro.solve(Instance.from_coordinates(places, "ones", required=required), "exact")
        for required in ([], [2])
    )
    assert with_big_m.proof_tolerance >= 4 * plain.proof_tolerance > 1e-8


@pytest.mark.slow
@pytest.mark.parametrize("options", [{"solver": s} for s in SOLVERS] + [{"method": "pcs+"}])
def test_two_small_prizes_are_told_apart_beside_a_large_one(options):
    places = [(x, 0) for x in (0, 10, -11, 100, 200, 300, 400, 500, 600)]
    instance = Instance.from_coordinates(places, [0, 0.001, 0.00104, 0.1, 10, 1000, 5e4, 2e6, 5e7])
    front = pcsrepro.solve(instance, **{"method": "exact"} | options).front
    assert front.cheapest_with(0.00104).cost == 22


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_missing_edge_does_not_blur_large_whole_costs(solver):
    costs = np.random.default_rng(1).integers(10**13, 2 * 10**13, (8, 8)).astype(float)
    costs[[0, 1, 0, 2, 5, 6], [1, 0, 2, 0, 6, 7]] = 4e12, 5e12, 3e12, 6e12 + 50, np.inf, np.inf
    instance = Instance.from_matrix(costs, [0, 10, 11, 1, 1, 1, 1, 1])
    result = pcsrepro.solve(instance, "exact", solver=solver)
    assert result.front.exact and result.proof_tolerance == 0
    assert result.front.best_within(9e12).prize == 10
