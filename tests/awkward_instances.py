"""Solve small instances full of ties, free edges and huge costs, and check every front.

`test_termination.py` runs this as a program, because nothing in a process can stop a kernel that
loops for ever. To try more seeds: python tests/awkward_instances.py FIRST_SEED COUNT
"""

import faulthandler
import logging
import sys
import warnings

import numpy as np
from oracles import assert_sound, brute_force_front

import pcsrepro
from pcsrepro import parts
from pcsrepro.indicators import share_found

COSTS = [
    [0, 9],
    [0, 0, 1],
    [1, 99999],
    [1, 1, 2, np.inf],
    [0, 0.1, 0.2, 0.3],
    [0, 1, 1e15],
    [1 / 3, 1e9, np.inf],
    [0, 1e-6, 7, 1e100],
]
PRIZES = [[1], [0, 1], [0.1, 0.2, 0.3], [1, 3, 7], [1, 1e12], [1e-300], [0, 1e100]]
SECONDS_FOR_A_SEED = 120  # This leaves time to compile. A seed takes a fraction of a second.
MOST_CITIES_FOR_BRUTE_FORCE = 7


def awkward_instance(seed):
    rng = np.random.default_rng(seed)
    size = rng.choice([2, 3, 4, 5, 6, 7, 9, 12, 20, 24])
    costs = rng.choice(COSTS[rng.integers(len(COSTS))], (size, size)).astype(float)
    if rng.random() < 0.5:
        costs = np.minimum(costs, costs.T) if rng.random() < 0.5 else np.maximum(costs, costs.T)
    np.fill_diagonal(costs, 0)
    prizes = rng.choice(PRIZES[rng.integers(len(PRIZES))], size)
    depot, end, *others = (rng.permutation(size) + 1).tolist()
    prizes[depot - 1] = 0
    route = [{}, {"open": True}, {"end": end}][rng.integers(3)]
    required = tuple(sorted(others[: rng.choice([0, 0, 1, 3])]))
    # The class itself takes any costs, where `from_matrix` would refuse some as ambiguous.
    unused = {"city_names": None, "coordinates": None, "geographic": False, "cost_limit": None}
    data = {"distances": costs, "prizes": prizes, "depot": depot, "required": required}
    return pcsrepro.Instance(name=f"seed {seed}", **data, **route, **unused)


def front_of(instance, method, **options):
    """Return the checked front, or None if the method finds no route."""
    try:
        front = pcsrepro.solve(instance, method, **options).front
    except pcsrepro.InputError as error:
        assert "no route" in str(error)
        return None
    assert_sound(instance, front)
    return front


def check(seed):
    instance = awkward_instance(seed)
    front_of(instance, "pcs+", evaluations=200_000, seed=seed)
    front_of(instance, "psa", evaluations=20_000, seed=seed)
    front_of(instance, "pcs", evaluations=50_000, seed=seed, clustering_interval=20)
    run = parts.Run(instance, seed=seed)  # It has no budget, so VND must end by itself.
    for _ in range(10):
        start = run.random_solution()
        parts.vnd(run, start, run.direction(start))
    if len(instance) > MOST_CITIES_FOR_BRUTE_FORCE:
        front_of(instance, "exact", solver="highs", seconds=0.1)
        return
    expected = brute_force_front(instance)
    for solver in ("subsets", "highs"):
        front = front_of(instance, "exact", solver=solver)
        assert bool(front) == bool(expected)
        if front and front.exact:
            assert share_found(front, np.array(expected) * [1 + 1e-9, 1 - 1e-9]) == 1


if __name__ == "__main__":
    logging.disable()
    warnings.filterwarnings("error", "a kernel is faulty")
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        print(f"seed {seed}", flush=True)
        faulthandler.dump_traceback_later(SECONDS_FOR_A_SEED, exit=True)
        check(seed)
