"""Kernels run as plain Python: an inner one when it is called, and all with NUMBA_DISABLE_JIT."""

import importlib
import inspect
import json
import os
import pkgutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracles import random_instance

import pcsrepro
from pcsrepro import parts
from pcsrepro.beyond.plus import three_opt
from pcsrepro.engine import archive, compiler, route
from pcsrepro.paper import moves


def inner_functions():
    for folder in ("engine", "paper", "beyond"):
        package = importlib.import_module(f"pcsrepro.{folder}")
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for value in vars(importlib.import_module(found.name)).values():
                if isinstance(value, compiler._InnerFunction) and value.__module__ == found.name:
                    yield value


def test_an_inner_function_gives_its_value():
    run = parts.Run("figure3")
    work, distances = run.workspace, run.instance.distances
    work.load(run.evaluate([0, 2, 3]))
    detour = distances[0, 1] + distances[1, 2] - distances[0, 2]
    assert moves.insertion_cost(distances, work.route, position=1, city=1) == detour
    assert three_opt.next_city(work.route, 0, -1) == 3
    assert archive.admits(work.archive, 1.0, 1.0) and not archive.admits(work.archive, 1.0, 0.0)
    moves.remove(work.problem, work.route, 1)
    assert work.route.solution().cost == run.evaluate([0, 3]).cost


def test_an_inner_function_checks_its_indices():
    with pytest.raises(IndexError):
        route.place(route.new_route(5), 10**9, 1)


def test_no_inner_function_crashes_on_wrong_arguments():
    functions, refusals = list(inner_functions()), 0
    for function in functions:
        try:
            function(*[1] * len(inspect.signature(function.py_func).parameters))
        except (AttributeError, TypeError):
            refusals += 1
    assert len(functions) > refusals > 50


def reverse_the_end(tour, unvisited):
    start = np.random.randint(1, len(tour) + 1)
    tour[start:] = tour[start:][::-1].copy()
    return tour


def half_the_time(cost_change, prize_change, cost_weight, prize_weight, temperature):
    return 0.5


EAGER = {"clustering_interval": 20, "volume_limit": 2, "max_inefficacy": 1}
CASES = {
    "psa": (6, True, {"method": "psa", "evaluations": 4000, "max_points": 5}),
    "pcs": (8, False, {"method": "pcs", "evaluations": 8000, **EAGER}),
    "pcs+": (20, True, {"method": "pcs+", "evaluations": 40_000}),
    "asymmetric pcs+": (9, False, {"method": "pcs+", "evaluations": 20_000}),
    "subsets": (7, False, {"method": "exact"}),
    "highs": (4, True, {"method": "exact", "solver": "highs"}),
}
OWN_PARTS = {"moves": ["insert", "remove", reverse_the_end], "acceptance": half_the_time}
CASES["own parts"] = (6, True, {"method": "psa", "evaluations": 2000, **OWN_PARTS})


def outcomes():
    described = {}
    for name, (size, symmetric, options) in CASES.items():
        result = pcsrepro.solve(random_instance(1, size, symmetric), seed=1, **options)
        tours = [[tour.cost, tour.prize, list(tour.cities)] for tour in result.front]
        described[name] = [tours, result.evaluations, result.counters]
    return described


def run_without_jit(script, **variables):
    folders = os.pathsep.join([str(Path(__file__).parent), *sys.path])
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": folders} | variables
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_every_method_repeats_its_compiled_run_bit_for_bit():
    compiled = outcomes()  # This also fills the cache, which plain Python must not use.
    script = "import json, test_plain_python as test; print(json.dumps(test.outcomes()))"
    assert json.loads(run_without_jit(script)) == compiled
    assert min(compiled["pcs"][2].values()) > 0 and compiled["pcs+"][2]["assimilations"] > 0


WATCHING_CALLS = """
import sys, pcsrepro.solver
called = set()
sys.setprofile(lambda frame, *_: called.add(frame.f_code.co_name))
for method in ("psa", "pcs", "pcs+"):
    pcsrepro.solve("figure3", method, evaluations=500)
pcsrepro.solve("figure3", "exact")
print(*called)
"""


@pytest.mark.slow
def test_a_debugger_sees_the_kernels_and_an_empty_cache_stays_empty(tmp_path):
    called = run_without_jit(WATCHING_CALLS, NUMBA_CACHE_DIR=str(tmp_path)).split()
    assert {"_anneal", "_walk", "three_opt_at", "evaluate_subsets"} <= set(called)
    assert not list(tmp_path.iterdir())
