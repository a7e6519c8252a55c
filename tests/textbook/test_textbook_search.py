"""What every method gets from `Search`, and what an archive gives."""

import ast
import csv
import pickle
from types import SimpleNamespace

import matplotlib.pyplot as plt
import moocore
import numpy as np
import pytest
from problems import Knapsack, Subsets, altered, as_set, each_method

from pcsrepro import InputError, _point_index, plots, textbook
from pcsrepro.textbook import annealing, search


def offered(points):
    archive = textbook.Archive()
    for number, point in enumerate(points):
        archive.offer(textbook.Candidate(number, np.array(point, float)))
    return archive


@each_method
def test_the_answer_is_feasible_and_has_the_true_signs(method):
    problem = Knapsack()
    archive = method(problem, 3000)
    assert max(map(sum, archive.solutions)) <= 3 and archive.least_infeasible is None
    assert np.array_equal(archive.points, archive.solutions @ problem.values * [1, -1])
    assert len(as_set(archive.points) & as_set(problem.exact())) >= 0.7 * len(problem.exact())
    table = archive.table()
    assert (
        list(table) == ["weight", "value", "solution"] and table["weight"].is_monotonic_increasing
    )
    assert np.array_equal(table[["weight", "value"]], table["solution"].tolist() @ problem.values)
    assert table["solution"].tolist() == [archive.solutions[row] for row in table.index]


@each_method
def test_it_finds_its_way_to_a_rare_feasible_solution(method):
    """One random solution in a million is feasible."""
    assert len(method(Knapsack(items=40, most=5), 5000))


@each_method
def test_it_says_when_nothing_is_feasible(method, caplog, tmp_path):
    archive = method(altered(violation=lambda self, bits: 1 + sum(bits)), 3000)
    assert not archive.solutions and archive.points.shape == (0, 2) and archive.table().empty
    assert "no feasible solution was found; the smallest violation was 1" in caplog.text
    assert archive.least_infeasible.solution == [0] * 14 and "no feasible" in repr(archive)
    with pytest.raises(InputError, match="no feasible solution to draw"):
        archive.plot()


@each_method
@pytest.mark.parametrize("evaluations", [{}, {"evaluations": 100_000}, {"evaluations": 120}])
def test_the_first_limit_ends_it(method, evaluations, monkeypatch):
    """On this clock an evaluation takes a second."""
    problem = Subsets(3, items=40)
    monkeypatch.setattr(search, "time", SimpleNamespace(perf_counter=lambda: problem.calls))
    spent = method(problem, seconds=300, **evaluations).evaluations
    assert spent == min([300, *evaluations.values()])


def test_seconds_alone_set_no_limit_on_the_evaluations():
    for given, share in (({}, 0), ({"evaluations": 100_000}, 2)):
        run = textbook.Search(Subsets(), seconds=1e9, **given)
        run.archive.evaluations = 200_000
        assert run.progress == pytest.approx(share, abs=1e-3)


@each_method
def test_it_starts_from_the_given_solutions(method):
    seen = []

    def objectives(self, bits):
        seen.append(bits)
        return sum(bits), sum(bits) - bits[0]

    problem = altered(
        objectives=objectives, __init__=lambda self: Subsets.__init__(self, items=400)
    )
    start = [[1] * 3 + [0] * 397, [0] * 396 + [1] * 4]  # a random solution has about 200 ones
    method(problem, 300, start=start)
    assert seen[:2] == start and any(sum(bits) < 10 for bits in seen[2:])


@each_method
def test_a_run_goes_on_from_an_archive(method):
    first = textbook.optimise(Subsets(3), 2000)
    assert len(first) > 12 and as_set(method(Subsets(3), len(first), start=first).points) == as_set(
        first.points
    )


def test_a_bad_start_is_named():
    with pytest.raises(ValueError) as caught:
        textbook.optimise(Subsets(), start=[0] * 14)
    assert "start, which must be a list of solutions" in caught.value.__notes__[0]
    with pytest.raises(InputError, match="before all of start was evaluated"):
        textbook.optimise(Subsets(), 2, start=[[0] * 14] * 3)


@each_method
def test_a_callback_sees_each_evaluation_and_can_end_the_search(method, capsys):
    seen = []

    def callback(archive):
        seen.append(archive.evaluations)
        return archive.evaluations == 150 or seen  # a list is not True

    assert method(Subsets(3, items=40), callback=callback, progress=True).evaluations == 150
    assert seen == list(range(1, 151)) and "0%|" in capsys.readouterr().err


@pytest.mark.parametrize("method", [textbook.psa, textbook.pcs])
def test_another_acceptance_rule(method):
    usual = method(Subsets(items=40), 1000).solutions
    assert method(Subsets(items=40), 1000, acceptance=annealing.sl_rule).solutions == usual
    assert method(Subsets(items=40), 1000, acceptance=lambda *_: 1.0).solutions != usual


@each_method
@pytest.mark.parametrize("items", [1, 4])
def test_it_ends_on_a_space_smaller_than_its_budget(method, items):
    problem = Subsets(items=items)
    assert as_set(method(problem, 1000).points) == as_set(problem.exact())


@each_method
def test_an_error_leaves_the_archive_within_reach(method):
    def objectives(self, bits):
        return Subsets.objectives(self, bits) if self.calls < 200 else 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        method(altered(objectives=objectives))
    archive = caught.value.archive
    assert archive.evaluations == 200 and "attribute `archive`" in caught.value.__notes__[0]
    assert np.array_equal(archive.points, archive.solutions @ Subsets().values)


@pytest.mark.parametrize("method", [textbook.nsga2, textbook.moead, textbook.optimise])
def test_a_setting_of_another_method_is_refused(method):
    with pytest.raises(InputError, match="unknown setting 'cooling'"):
        method(Subsets(), cooling=0.9)


def test_names_of_something_else_are_not_used(caplog):
    archive = textbook.psa(altered(names=["tent", "rope", "stove"]), 10)
    assert archive.names == ("objective 1", "objective 2") and "names are not used" in caplog.text


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_a_large_archive_holds_just_the_non_dominated_points(objectives, monkeypatch):
    monkeypatch.setattr(_point_index, "FEWEST_FOR_BOXES", 130)
    rng = np.random.default_rng(objectives)
    shares = rng.dirichlet(np.ones(objectives), 4000) * rng.uniform(1, 1.002, (4000, 1))
    points = (2000 * shares).round() * 10.0 ** np.arange(objectives)
    archive, is_kept = offered(points), moocore.is_nondominated(points)
    assert len(archive) > 300 and as_set(archive.points) == as_set(points[is_kept])
    assert archive.solutions == sorted(archive.solutions)
    assert np.array_equal(archive.points, points[archive.solutions])
    is_beaten = ~moocore.is_nondominated(points, keep_weakly=True)
    assert [archive.dominates(point) for point in points[::10]] == is_beaten[::10].tolist()


@pytest.mark.parametrize(
    ("points", "kept"),
    [
        ([(0.1 + 0.2, 0.3), (0.3, 0.1 + 0.2)], [0]),
        ([(0.3, 5), (0.1 + 0.2, 4)], [1]),
        ([(1, 9), (2, 5), (7, 0.1 + 0.2 - 0.3), (8, 0)], [0, 1, 2]),
        ([(2**52, 1), (2**52 + 1, 0)], [0, 1]),
        ([(k, 10.0**-k) for k in range(20)], list(range(20))),
        ([(0, 1e15), (1, 0.002), (2, 0.001)], [0, 1, 2]),
    ],
)
def test_only_rounding_error_is_taken_for_equality(points, kept):
    assert offered(points).solutions == kept


@each_method
def test_decimals_summed_in_another_order_give_the_same_front(method):
    class Schedule:
        def __init__(self, unit):
            self.times = (np.array([(1, 7), (2, 6), (3, 4), (7, 3), (6, 1)]) * unit).tolist()

        def random_solution(self, rng):
            return rng.permutation(5).tolist()

        def random_neighbour(self, order, rng):
            return rng.permutation(order).tolist()

        def neighbourhoods(self):
            return [lambda order: [order[1:] + order[:1], order[1::-1] + order[2:]]]

        def steps_towards(self, order, guide):
            return []

        def objectives(self, order):
            return [sum(self.times[job][k] for job in order[:3]) for k in (0, 1)]

    exact, found = textbook.optimise(Schedule(1)), method(Schedule(0.1), 1500)
    assert len(as_set(found.points.round(9))) == len(found) <= len(exact)


def test_a_point_may_be_a_tuple():
    archive = textbook.Archive()
    for point in [(3, 3), (1, 4), (4, 4), (2, 2)]:
        archive.offer(textbook.Candidate(point, point))
    assert archive.solutions == [(1, 4), (2, 2)] and archive.dominates((2, 3))


def test_a_thinned_archive_stays_thinned():
    archive = offered([(k, 9 - k) for k in range(10)])
    archive.solutions, archive.points = archive.solutions[::3], archive.points[::3]
    archive.offer(textbook.Candidate("again", np.array([1.0, 8.0])))
    assert archive.solutions == [0, 3, 6, 9, "again"] and len(archive.points) == 5


def test_an_archive_is_pickled_without_its_problem():
    archive = textbook.optimise(altered(names=("a", "b")), 300)  # this class cannot be pickled
    assert pickle.loads(pickle.dumps(archive)).table().equals(archive.table())


@pytest.mark.parametrize(
    "solution", [np.arange(2000) / 7, [np.int64(3), (1.5, "é,\r\n")], "=1+1", {"a": [1]}, -3]
)
def test_the_csv_file_holds_everything_and_no_formula(solution, tmp_path):
    problem = altered(
        names=("=cost", "x\r@y"),
        maximise=(False, True),
        objectives=lambda self, solution: (0.1 + 0.2, 2**53),
    )
    textbook.psa(problem, 1, start=[solution]).save(tmp_path / "front.csv")
    with open(tmp_path / "front.csv", newline="", encoding="utf-8") as file:
        header, row = csv.reader(file)
    assert header == ["'=cost", "x @y", "solution"]
    assert row[:2] == ["0.30000000000000004", str(2**53)] and row[2][0] != "="
    assert ast.literal_eval(row[2]) == (
        solution.tolist() if hasattr(solution, "shape") else solution
    )


def test_a_file_that_cannot_hold_the_archive_is_named(tmp_path, caplog):
    archive = textbook.psa(altered(objectives=lambda self, _: (1, 2)), 1, start=[Subsets()])
    with pytest.raises(InputError, match="must end in .csv"):
        archive.save(tmp_path / "front.json")
    archive.save(tmp_path / "front.csv")
    assert "give their class a __repr__" in caplog.text


def test_plots_suit_the_number_of_objectives():
    flat = textbook.optimise(Knapsack(), 500)
    ax = flat.plot()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("weight", "value")
    assert np.array_equal(ax.lines[0].get_xydata(), flat.points * [1, -1])
    ax = plots.plot_fronts({"a": flat, "$b": flat}, Knapsack().exact())
    assert [text.get_text() for text in ax.get_legend().texts] == ["reference", "a", r"\$b"]
    assert np.array_equal(ax.lines[0].get_xydata(), Knapsack().exact() * [1, -1])

    solid, many = (textbook.optimise(Subsets(count), 300) for count in (3, 5))
    assert np.array_equal(solid.plot().lines[0].get_data_3d(), solid.points.T)
    with pytest.raises(InputError, match='projection="3d"'):
        solid.plot(ax)
    with pytest.raises(InputError, match="b has 5 objectives, and not 3"):
        plots.plot_fronts({"a": solid, "b": many})
    heights = np.array(many.plot().collections[0].get_segments())[:, :, 1]
    assert heights * np.ptp(many.points, axis=0) + many.points.min(axis=0) == pytest.approx(
        many.points
    )
    plt.close("all")
