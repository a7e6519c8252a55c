"""Our own method for any problem. tests/textbook also runs it beside the other methods."""

import numpy as np
import pytest
from problems import Knapsack, altered, as_set

from pcsrepro import textbook


def test_optimise_evaluates_nothing_twice_and_ends_when_nothing_is_left():
    problem, seen = Knapsack(items=8), []
    problem.objectives = lambda bits: seen.append(tuple(bits)) or bits @ problem.values
    archive = textbook.optimise(problem, 10**9, start=[[0] * 8])
    assert len(seen) == len(set(seen)) == 2**8 and as_set(archive.points) == as_set(problem.exact())


def test_optimise_goes_on_where_moves_lead_nowhere():
    problem = altered(random_neighbour=lambda self, bits, rng: bits)
    assert textbook.optimise(problem, 300).evaluations == 300


@pytest.mark.slow
def test_optimise_leaves_a_local_optimum_that_a_greedy_search_keeps():
    """In each block of three bits, every step towards the best value 111 is a loss."""

    def objectives(self, bits):
        ones = np.reshape(bits[:30], (10, 3)).sum(axis=1)
        traps = -np.where(ones == 3, 3, 2 - ones).sum()
        return traps + bits[30], traps - bits[30]

    problem = altered(items=31, objectives=objectives)
    archive = textbook.optimise(problem, 20_000, callback=lambda found: found.points.min() == -31)
    assert archive.points.min() == -31
    assert textbook.pareto_local_search(problem, 20_000).points.min() > -31
