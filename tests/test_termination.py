"""Every search ends, and gives true tours, however the rounding falls.

The searches run in child processes, because nothing can stop a kernel that loops for ever.
"""

import subprocess
import sys

import numpy as np
import pytest
from oracles import ROOT, assert_sound, brute_force_front, pairs

import pcsrepro
from pcsrepro import Instance, parts

SECONDS = 600  # This only ends a child that hangs. It leaves ample time to compile.
FREE_RING = [[0, 0, 0, 9], [9, 0, 9, 0], [9, 9, 0, 0], [0, 9, 9, 0]]


def in_a_child(*arguments):
    command = [sys.executable, *arguments]
    done = subprocess.run(
        command, cwd=ROOT / "tests", capture_output=True, text=True, timeout=SECONDS
    )
    assert done.returncode == 0, done.stdout[-20:] + done.stderr


@pytest.mark.slow
def test_every_method_ends_on_awkward_instances():
    in_a_child("awkward_instances.py", "0", "80")


@pytest.mark.slow
def test_cities_of_equal_prize_do_not_replace_each_other_for_ever():
    in_a_child(
        "-c", "import test_termination; test_termination.solve_instances_with_equal_prizes()"
    )


def solve_instances_with_equal_prizes():
    places = np.array([divmod(city, 3) for city in range(9)])
    blocks = abs(places - places[:, None]).sum(axis=2)
    streets = Instance.from_matrix(np.where(blocks == 1, 1, 99999), "ones")
    ring = Instance.from_matrix(FREE_RING, [0, 1, 1, 1])
    for instance, size in ((streets, 6), (ring, 2)):
        front = pcsrepro.solve(instance, evaluations=2_000_000).front
        assert len(front) == size and pairs(front) == brute_force_front(instance)
    costs = np.pad(FREE_RING, (0, 19), constant_values=9)
    larger = Instance.from_matrix(costs, "ones")
    assert_sound(larger, pcsrepro.solve(larger, "exact", seconds=1).front)


@pytest.mark.parametrize("seed", [918, 3820])
def test_vnd_does_not_cycle_between_tours_that_tie(seed):
    """Rounding made its heuristics undo each other on these two, until the budget was spent."""
    rng = np.random.default_rng(seed)
    size = rng.integers(4, 15)
    costs = rng.integers(1, rng.choice([4, 10, 30]), (size, size))
    prizes = rng.integers(1, rng.choice([2, 4, 10]), size)
    instance = Instance.from_matrix(costs + costs.T if seed % 4 else costs, prizes)
    run = parts.Run(instance, seed=seed, evaluations=1_000_000)
    for _ in range(20):
        start = run.random_solution()
        parts.vnd(run, start, run.direction(start))
        start = run.random_solution()
        slope = run.rng.integers(1, 10) / run.rng.integers(1, 10)
        parts.vnd(run, start, parts.Weights(1 / (1 + slope), slope / (1 + slope)))
    assert run.progress < 1
