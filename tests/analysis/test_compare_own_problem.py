"""`compare` on a user's problem, and the inputs that once gave a wrong comparison."""

import itertools
import subprocess
import sys
from functools import partial

import matplotlib.pyplot as plt
import moocore
import numpy as np
import pandas as pd
import pytest
from oracles import ROOT
from problems import Knapsack, Subsets, altered
from scipy import stats

from pcsrepro import Comparison, InputError, compare, indicators, textbook

FRONT = np.array([[1, 5], [2, 3], [4, 1]], float)
EACH = (indicators.hypervolume_gap, indicators.igd_plus, indicators.share_found)


def sphere(count, objectives, seed=0):
    points = abs(np.random.default_rng(seed).normal(size=(count, objectives)))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def sampling(problem, evaluations, seed):
    with textbook.Search(problem, evaluations=evaluations, seed=seed) as search:
        while True:
            search.random_solution()
    return search.archive


def test_it_runs_tests_and_draws_any_methods():
    problem = Knapsack(items=14, most=6)
    methods = {
        "mine": sampling,
        "points": lambda *a, **k: sampling(*a, **k).points,
        "b": "optimise",
    }
    options = {"runs": 6, "evaluations": 400, "seed": 3, "jobs": 1, "reference": problem.exact()}
    comparison = compare(problem, methods, **options)
    assert comparison.table["verdict"].tolist() == ["baseline", "no clear difference", "better"]
    assert not comparison.table["warning"].any() and "On Knapsack" in comparison.conclusion()
    for run in comparison.runs.query("method == 'b'").itertuples():
        again = textbook.optimise(problem, 400, run.seed)
        assert run.result.solutions == again.solutions
        assert run.gap == indicators.hypervolume_gap(again, problem.exact())
    assert len(comparison.plot().collections) == 3
    assert Comparison(comparison.runs, paired=True).table["ratio"][1] == 1
    plt.close("all")


@pytest.mark.slow
def test_a_class_from_a_notebook_cell_runs_on_several_cores():
    """A class in `__main__` cannot be imported by a worker, just as in a notebook."""
    code = (ROOT / "tests" / "problems.py").read_text(encoding="utf-8")
    code += """
import pcsrepro
methods = {"mine": lambda problem, **budget: textbook.psa(problem, **budget), "b": textbook.nsga2}
one, two = (pcsrepro.compare(Knapsack(), methods, runs=5, evaluations=300, jobs=j) for j in (1, 2))
assert one.table.equals(two.table) and two.runs["result"][0].names == ("weight", "value")
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(
    ("methods", "options", "message"),
    [
        (["nsga-2"], {}, "did you mean 'nsga2'"),
        ([], {}, "one or more methods"),
        ([textbook.psa, partial(textbook.psa, cooling=0.5)], {}, "different labels"),
        ({"mine": lambda problem, budget, seed: 0}, {}, r"\(problem, evaluations, seed\)"),
        (
            {"mine": sampling},
            {"seconds": 1},
            r"mine must be a function of \(problem, seconds, seed",
        ),
        ({"mine": lambda problem, evaluations, seed: None}, {}, "must return an archive"),
        (["psa"], {"store": "runs"}, "takes no store="),
        (["psa"], {"evaluations": 0}, "evaluations must be"),
        (["psa"], {"evaluations": 200, "reference": Knapsack().exact()[2:] * [1, -1]}, "negate"),
    ],
)
def test_a_bad_call_gets_a_clear_error(methods, options, message):
    with pytest.raises(InputError, match=message):
        compare(Knapsack(), methods, jobs=1, runs=2, **options)


def test_the_runs_outlive_a_bad_reference():
    with pytest.raises(InputError, match="dominated") as caught:
        compare(Knapsack(), "psa", runs=2, evaluations=300, jobs=1, reference=[(1, 1), (2, 2)])
    assert Comparison(caught.value.runs).table["runs"].tolist() == [2]


def test_only_a_method_that_overspends_is_called_unfair():
    def greedy(problem, evaluations, seed):
        return sampling(problem, 2 * evaluations, seed)

    methods = [textbook.psa, textbook.optimise, greedy]  # on this space `optimise` ends early
    table = compare(Subsets(items=5), methods, runs=6, evaluations=300, jobs=1).table
    assert table["evaluations"].tolist() == [300, 32, 600]
    assert table["warning"].str.contains("not a fair test").tolist() == [False, False, True]


def test_runs_without_a_feasible_solution_lose_and_say_so():
    methods = {"ours": textbook.optimise, "sampling": sampling}
    table = compare(Knapsack(40, 5), methods, runs=5, evaluations=500, jobs=1).table
    assert (table["median_gap"][1], table["verdict"][1]) == (1, "worse")
    assert "5 of its runs found no feasible solution" in table["warning"][1]
    with pytest.raises(InputError, match="no run found a feasible solution"):
        compare(altered(violation=lambda self, bits: 1), "psa", evaluations=9, jobs=1)


@pytest.mark.parametrize("value", [np.inf, -np.inf, np.nan])
def test_a_value_that_is_not_finite_is_refused_by_run_and_row(value):
    with pytest.raises(InputError, match="b, run 0: row 3 is"):
        Comparison({"a": [FRONT] * 6, "b": [np.vstack([FRONT + 1, [0, value]])] * 6})
    for indicator in EACH:
        with pytest.raises(InputError, match="cannot hold"):
            indicator(FRONT, np.vstack([FRONT, [0, value]]), minimise=True)
    with pytest.raises(InputError, match="m: the gap in row 0 is"):
        Comparison(pd.DataFrame({"instance": "x", "method": "m", "gap": [value]}))


def test_an_objective_that_is_constant_but_for_rounding_adds_nothing():
    found = np.array([[1, 2, 0.1 + 0.2], [2, 1, 0.1 + 0.2]])
    reference = np.array([[1, 2, 0.3], [2, 1, 0.3], [1.5, 1.5, 0.1 + 0.2]])
    for each in EACH:
        on_two = each(found[:, :2], reference[:, :2], minimise=True)
        assert 0 < on_two < 1 and each(found, reference) == pytest.approx(on_two)
    assert indicators.hypervolume_gap(found + [0, 0, 1e-3], reference) == 1


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_a_reference_of_one_point_does_not_depend_on_the_units(unit, caplog):
    reference = np.array([[2, 3]]) * unit
    gaps = [indicators.hypervolume_gap(reference * k, reference, minimise=True) for k in (1, 1.01)]
    assert gaps == [0, 1] and "a single point" in caplog.text
    assert indicators.igd_plus(reference * [1, 1.5], reference, minimise=True) == pytest.approx(0.5)


@pytest.mark.parametrize("style", [".6g", ".6f", ".5e", ".8f"])
@pytest.mark.parametrize("scale", [1, 1234.5])
def test_a_reference_that_was_rounded_for_print_is_accepted(style, scale, caplog):
    angles = np.linspace(0, 1, 400) ** 2 * np.pi / 2  # near one end, rounding makes ties
    true = scale * np.column_stack([np.cos(angles), np.sin(angles)])[1:-1]
    printed = np.array([[float(format(value, style)) for value in row] for row in true])
    runs = Comparison({"whole": [true], "half": [true[::2]]}, reference=printed).runs
    assert runs["gap"][0] == pytest.approx(0, abs=1e-6) and runs["share_found"][0] > 0.99
    assert runs["gap"][1] > 1e-3 and "reference" not in caplog.text


def test_a_reference_of_round_numbers_is_taken_as_exact():
    assert indicators.share_found(FRONT + 1e-6, FRONT, minimise=True) == 0


@pytest.mark.parametrize("paired", [False, True])
def test_rounding_error_is_never_significant(paired):
    rows = [
        ("x", name, seed, 0.1 + noise, 0)
        for name, noise in (("a", 0), ("b", 2e-16))
        for seed in range(8)
    ]
    runs = pd.DataFrame(rows, columns=["instance", "method", "seed", "gap", "share_found"])
    assert Comparison(runs, paired=paired).table["p"][1] == 1


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_the_rows_changes_nothing(seed):
    whole = sphere(60, 5, seed)
    table = Comparison({"a": [whole[:40]] * 6, "b": [whole[39::-1]] * 6}, reference=whole).table
    assert (table["a12"][1], table["p"][1]) == (0.5, 1)


@pytest.mark.parametrize("seed", range(6))
def test_with_ties_p_is_that_of_the_permutation_test(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.integers(3, size=5) / 10, rng.integers(1, 4, size=6) / 10
    ranks = stats.rankdata([*first, *second])
    sums = np.array([sum(split) for split in itertools.combinations(ranks, 5)])
    tail = min((sums <= ranks[:5].sum()).mean(), (sums >= ranks[:5].sum()).mean())
    runs = pd.DataFrame({"instance": "x", "method": list("aaaaabbbbbb"), "gap": [*first, *second]})
    assert Comparison(runs.assign(share_found=0)).table["p"][1] == pytest.approx(min(1, 2 * tail))


def test_a_limit_that_holds_no_point_or_is_no_number(caplog):
    assert indicators.hypervolume(FRONT, [0.5, 0.5]) == 0 and "no point lies within" in caplog.text
    for limit in (np.nan, [9, np.nan], [9, np.inf]):
        with pytest.raises(InputError, match="must be a finite number"):
            indicators.hypervolume(FRONT, limit)


def test_runs_may_be_tables(tmp_path, caplog):
    runs = [textbook.psa(Knapsack(20, 8), 300, seed) for seed in range(3)]
    for number, run in enumerate(runs):
        run.save(tmp_path / f"{number}.csv")
    forms = {
        "archives": runs,
        "tables": [run.table() for run in runs],
        "files": [pd.read_csv(tmp_path / f"{number}.csv") for number in range(3)],
        "minimised": [pd.DataFrame(run.points, columns=["evaluations", "points"]) for run in runs],
    }
    gaps = Comparison(forms).runs["gap"].to_numpy().reshape(4, 3)
    assert gaps[0].all() and gaps == pytest.approx(np.tile(gaps[0], (4, 1)))
    assert Comparison({"a": forms["tables"]}).runs["gap"].to_numpy() == pytest.approx(gaps[0])
    assert "taken as minimised" not in caplog.text
    Comparison({"a": forms["files"]})
    assert "taken as minimised" in caplog.text
    with pytest.raises(InputError, match="a, run 0: .* the column 'note' is not an objective"):
        Comparison({"a": [forms["minimised"][0].assign(note="x")]})
    with pytest.raises(InputError, match="the same columns in different orders"):
        Comparison({"a": forms["minimised"], "b": [forms["minimised"][0].iloc[:, ::-1]]})


def test_many_objectives_get_an_estimate_that_says_so(caplog):
    whole = sphere(260, 7)
    comparison = Comparison({"a": [whole[:100]], "b": [whole[100:]]})
    assert comparison.table["warning"].str.contains("its gaps are estimates").all()
    assert caplog.text.count("the hypervolume is estimated") == 1
    unit = (whole - whole.min(axis=0)) / np.ptp(whole, axis=0)
    exact = moocore.hypervolume(unit, ref=1.1)
    assert comparison.runs["gap"][0] == pytest.approx(
        1 - moocore.hypervolume(unit[:100], ref=1.1) / exact, abs=0.005
    )
    scales = 10.0 ** np.arange(7)
    assert indicators.hypervolume(unit * scales, 1.1 * scales) == pytest.approx(
        exact * scales.prod(), rel=0.01
    )


def test_the_limit_on_the_objectives_is_named():
    with pytest.raises(InputError, match="at most 31 objectives, not 32"):
        indicators.hypervolume(sphere(5, 32), [2] * 32)
    assert indicators.igd_plus(sphere(5, 32), sphere(5, 32)) == 0
