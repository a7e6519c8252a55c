"""The field's methods against their definitions and against pymoo, and `optimise` against both."""

import itertools
import runpy

import moocore
import numpy as np
import pytest
from oracles import ROOT
from problems import Subsets, altered, as_set
from pymoo.operators.survival.rank_and_crowding.metrics import calc_crowding_distance
from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting
from pymoo.util.ref_dirs import get_reference_directions

from pcsrepro import InputError, indicators, textbook
from pcsrepro.textbook import decomposition, genetic


@pytest.mark.parametrize("objectives", [2, 3, 5])
@pytest.mark.parametrize("seed", range(5))
def test_ranks_and_crowding_distances_equal_pymoos(objectives, seed):
    points = np.random.default_rng(seed).random((120, objectives))
    if seed % 2:
        points = points.round(1)  # which makes ties and duplicates
    ranks = genetic.non_dominated_ranks(points)
    assert np.array_equal(ranks, NonDominatedSorting().do(points, return_rank=True)[1])
    for front in (points[ranks == rank] for rank in range(3)):
        if len(front) > 2:  # pymoo takes the mean over the objectives, where Deb takes the sum
            theirs = calc_crowding_distance(front) * objectives
            assert genetic.crowding_distances(front) == pytest.approx(theirs)


@pytest.mark.parametrize(("objectives", "steps"), [(2, 99), (3, 12), (5, 4), (15, 1)])
def test_weight_vectors_equal_pymoos(objectives, steps):
    theirs = get_reference_directions("uniform", objectives, n_partitions=steps)
    assert as_set(decomposition.weight_vectors(objectives, 100).round(9)) == as_set(theirs.round(9))


class Items(Subsets):
    """Solutions are arrays, and there is a crossover."""

    def random_solution(self, rng):
        return rng.integers(2, size=len(self.values))

    def random_neighbour(self, bits, rng):
        return bits ^ (np.arange(len(bits)) == rng.integers(len(bits)))

    def crossover(self, a, b, rng):
        return np.where(rng.random(len(a)) < 0.5, a, b)

    def exact(self):
        front = np.zeros((1, 2))
        for item in self.values:
            front = moocore.filter_dominated(np.vstack([front, front + item]))
        return front


@pytest.mark.slow
def test_the_gap_is_within_a_fifth_of_pymoos_and_optimise_does_better():
    baselines = runpy.run_path(str(ROOT / "benchmarks" / "any_problem" / "baselines.py"))
    problem = Items(items=120)
    exact = problem.exact()

    def median_gap(method):
        fronts = [method(problem, 3000, seed) for seed in range(3)]
        return np.median([indicators.hypervolume_gap(run, exact, minimise=True) for run in fronts])

    optimise_gap = median_gap(textbook.optimise)
    for name in ("nsga2", "moead"):
        theirs = median_gap(baselines[f"pymoo_{name}"])
        assert median_gap(getattr(textbook, name)) < 1.2 * theirs, name
        assert optimise_gap < 0.8 * theirs, name


class Concave:
    """A weighted sum is least at one of the two ends of this front."""

    def random_solution(self, rng):
        return rng.random()

    def random_neighbour(self, x, rng):
        return min(max(x + rng.normal(0, 0.01), 0), 1)

    def objectives(self, x):
        self.last = [*getattr(self, "last", [])[-200:], x]
        return x, 1 - x**2


@pytest.mark.slow
@pytest.mark.parametrize(("scalarisation", "is_spread"), [("tchebycheff", 1), ("weighted sum", 0)])
def test_only_tchebycheff_holds_the_middle_of_a_non_convex_front(scalarisation, is_spread):
    textbook.moead(problem := Concave(), 3000, population_size=20, scalarisation=scalarisation)
    in_the_middle = np.mean([0.2 < x < 0.8 for x in problem.last])
    assert in_the_middle > 0.4 if is_spread else in_the_middle == 0


@pytest.mark.parametrize(
    ("method", "settings", "message"),
    [
        (textbook.nsga2, {"population_size": 1}, "population_size must be"),
        (textbook.nsga2, {"crossover_rate": 2}, "crossover_rate must be"),
        (textbook.moead, {"neighbourhood_size": 1}, "neighbourhood_size must be"),
        (textbook.moead, {"scalarisation": "chebycheff"}, "did you mean 'tchebycheff'"),
    ],
)
def test_a_bad_setting_gets_a_clear_error(method, settings, message):
    with pytest.raises(InputError, match=message):
        method(Subsets(), **settings)


def test_pareto_local_search_ends_in_a_pareto_local_optimum_set():
    problem = Subsets(3)
    archive = textbook.pareto_local_search(problem)
    assert archive.evaluations + archive.unspent == 100_000 > 2 * archive.evaluations
    for bits, item in itertools.product(archive.solutions, range(14)):
        assert (archive.points <= problem.flipped(bits, item) @ problem.values).all(axis=1).any()


def test_pareto_local_search_needs_no_list_of_neighbours():
    archive = textbook.pareto_local_search(altered(neighbourhoods=None), 3000)
    assert archive.evaluations == 3000 and as_set(archive.points) == as_set(Subsets().exact())
