import numpy as np
import pytest
from oracles import assert_sound, cost_and_prize, non_dominated, pairs, random_instance

import pcsrepro
from pcsrepro import parts


@pytest.mark.parametrize("seed", range(12))
def test_the_archive_is_the_non_dominated_set_of_all_that_it_was_offered(seed):
    instance = random_instance(seed, 4 + seed, symmetric=seed % 2 == 0)
    run = parts.Run(instance, seed=seed)
    seen = [(0, 0)]
    for _ in range(400):
        seen.append(cost_and_prize(instance, run.random_solution().tour))
        seen = non_dominated(seen)
        assert pairs(run.front()) == seen
    assert [cost_and_prize(instance, solution.tour) for solution in run.front()] == seen


@pytest.mark.slow
def test_a_full_archive_keeps_a_spread_subset_and_says_so(berlin52, caplog):
    front = pcsrepro.solve(berlin52, "pcs", evaluations=5_000_000, max_points=20).front
    assert_sound(berlin52, front)
    assert 15 <= len(front) <= 20
    assert front[-1].prize == berlin52.prizes.sum()
    assert np.diff(front.points[:, 1]).max() < berlin52.prizes.sum() / 5
    assert "max_points=20" in caplog.text
