"""The examples in CONTRIBUTING.md work as they are written."""

import re
import sys
import textwrap
import types

import numpy as np
import pytest
from oracles import ROOT, brute_force_front, cost_and_prize, pairs, random_instance

import pcsrepro
from pcsrepro import parts, solver
from pcsrepro.common import extras

PAGE = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
EXAMPLES = [textwrap.dedent(code) for code in re.findall(r"```python\n(.*?) *```", PAGE, re.DOTALL)]


def names_defined_by(words):
    (code,) = [code for code in EXAMPLES if words in code]
    names = {"__name__": __name__}
    exec(code, names)
    return names


@pytest.mark.slow
def test_the_neighbourhood_is_compared_with_pcs(capsys):
    names_defined_by("def vnd_with_two_opt")
    assert "with 2-opt" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("symmetric", [True, False])
def test_the_kernel_makes_the_first_reversal_that_improves(symmetric):
    two_opt = names_defined_by("@kernel")["two_opt"]
    instance = random_instance(0, 9, symmetric)
    run, rng = parts.Run(instance), np.random.default_rng(0)
    for length in rng.integers(0, 9, 200):
        tour = [0, *rng.permutation(range(1, 9))[:length].tolist()]
        neighbours = [
            tour[:start] + tour[start:end][::-1] + tour[end:]
            for start in range(1, len(tour))
            for end in range(start + 2, len(tour) + 1)
        ]
        now = cost_and_prize(instance, tour)
        expected = next((n for n in neighbours if cost_and_prize(instance, n) < now), tour)
        found = two_opt(run, run.evaluate(tour), parts.Weights(0.5, 0.5))
        assert found.tour.tolist() == expected
        assert (found.cost, found.prize) == cost_and_prize(instance, expected)


def test_the_method_solves_a_tiny_instance_under_its_name(monkeypatch):
    module = types.ModuleType("pcsrepro.beyond.random_search")
    vars(module)["RANDOM"] = names_defined_by("def random_search")["RANDOM"]
    monkeypatch.setitem(sys.modules, module.__name__, module)
    (place,) = re.findall(r'`"random": "(.+?)"` to `_EXTRAS`', PAGE)
    monkeypatch.setitem(extras._EXTRAS, "random", place)
    monkeypatch.setattr(solver, "_OUR_METHODS", [*solver._OUR_METHODS, "random"])
    instance = random_instance(0, 4)
    front = pcsrepro.solve(instance, "random", evaluations=1000, batch=5).front
    assert pairs(front) == brute_force_front(instance)


def test_the_reader_reads_its_format_and_names_a_damaged_line():
    names = names_defined_by("def parse_stops")
    text = "STOPS\n0 0 0\n3 4 7\n"
    assert names["is_stops"](text)
    assert names["parse_stops"](text).prizes.tolist() == [0, 7]
    with pytest.raises(pcsrepro.InputError, match="line 4"):
        names["parse_stops"](text + "1 2")
