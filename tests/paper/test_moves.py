from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from oracles import cost_and_prize, insertions, random_instance, removals

from pcsrepro import parts
from pcsrepro.engine import draws
from pcsrepro.paper import moves


def test_the_draws_are_splitmix64s():
    """Its published outputs from the seed 0."""
    drawn = [draws.halves(draws.splitmix64(counter)) for counter in (1, 2)]
    assert drawn == [(0xE220A839, 0x7B1DCDAF), (0x6E789E6A, 0xA1B965F4)]


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_a_move_changes_the_totals_by_its_delta_evaluation(seed, symmetric):
    instance = random_instance(seed, 7, symmetric, depot=1 + seed)
    run = parts.Run(instance, seed=seed)
    problem, route = run.workspace.problem, run.workspace.route
    made = Counter()
    for kind in run.rng.integers(3, size=500).tolist():
        cost, prize, _ = route.totals.item()
        move = moves.draw_move(problem, route, kind, run.rng.integers(2**64, dtype=np.uint64))
        if move.position:
            moves.make_move(problem, route, move)
            made[kind] += 1
        fresh = cost_and_prize(instance, route.cities[: route.totals["length"]])
        assert fresh == (cost + move.cost_change, prize + move.prize_change)
        assert fresh == (route.totals["cost"], route.totals["prize"])
        assert route.positions[route.cities].tolist() == list(range(7))
    assert min(made[kind] for kind in range(3)) > 50


def test_random_neighbours_are_exactly_the_papers_neighbourhoods():
    run = parts.Run(random_instance(0, 6))
    tour = [0, 3, 1, 4]
    swaps = []
    for i, j in combinations(range(1, 4), 2):
        swaps.append(list(tour))
        swaps[-1][i], swaps[-1][j] = tour[j], tour[i]
    expected = {
        "insert": insertions(tour, 2) + insertions(tour, 5),
        "remove": removals(tour),
        "swap": swaps,
    }
    for move, neighbours in expected.items():
        start = run.evaluate(tour)
        drawn = Counter(tuple(parts.random_neighbour(run, start, move).tour) for _ in range(4000))
        assert set(drawn) == set(map(tuple, neighbours))
        assert np.allclose(list(drawn.values()), 4000 / len(neighbours), rtol=0.2)


def test_a_move_with_nothing_to_act_on_changes_nothing():
    run = parts.Run(random_instance(0, 2))
    home, full = run.evaluate([0]), run.evaluate([0, 1])
    assert parts.random_neighbour(run, home, "remove") is home
    assert parts.random_neighbour(run, full, "insert") is full
    assert parts.random_neighbour(run, full, "swap") is full
