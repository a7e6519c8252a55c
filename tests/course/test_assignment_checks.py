"""The assignments' checks accept right answers, and name the fault in wrong ones."""

import sys

import pandas as pd
import pytest
from assignment_alternatives import ALTERNATIVES
from assignment_cells import (
    NAMES,
    TASKS,
    attempt,
    run,
    solve_task,
    solved_up_to,
    sources,
    with_its_assignment,
)
from assignment_mistakes import MISTAKES

import pcsrepro


def case(number, task, *rest, name=None):
    marks = [with_its_assignment(number)]
    if number == 4 and task >= 3:  # the later tasks of the study need its runs
        marks.append(pytest.mark.slow)
    words = [number, task, name] if name else [number, task]
    return pytest.param(number, task, *rest, marks=marks, id="-".join(map(str, words)))


EVERY_TASK = [case(number, task) for number in NAMES for task in range(1, TASKS[number] + 1)]


@pytest.mark.parametrize("number, task", EVERY_TASK)
def test_a_stub_is_not_written_yet(number, task):
    with pytest.raises(AssertionError, match="not written yet"):
        attempt(number, task, sources(number, "task", solved=False)[task - 1])


@pytest.mark.parametrize("number, task", EVERY_TASK)
def test_a_solution_passes_with_one_line(number, task):
    _, output, errors = solve_task(number, task)
    assert len(output.splitlines()) == 1 and not errors


@pytest.mark.parametrize("number, task", [each for each in EVERY_TASK if each.values != (4, 2)])
def test_a_missing_return_is_the_only_hint(number, task):
    """The one task that is left out asks for a class."""
    stub = sources(number, "task", solved=False)[task - 1]
    with pytest.raises(AssertionError, match=r"^Your function returns None. Is a `return`"):
        attempt(number, task, stub.replace("raise NotImplementedError", "pass"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "number, task, right, wrong, words",
    [
        case(*place, *mistake, name=mistake[-1])
        for place, mistakes in MISTAKES.items()
        for mistake in mistakes
    ],
)
def test_a_mistake_is_named(number, task, right, wrong, words):
    solution = sources(number, "task")[task - 1]
    assert right in solution
    with pytest.raises(AssertionError, match=words):
        attempt(number, task, solution.replace(right, wrong))


@pytest.mark.slow
@pytest.mark.parametrize(
    "number, task, answer",
    [
        case(*place, answer, name=str(count))
        for place, answers in ALTERNATIVES.items()
        for count, answer in enumerate(answers)
    ],
)
def test_another_right_answer_passes(number, task, answer, capsys):
    attempt(number, task, answer)
    assert len(capsys.readouterr().out.splitlines()) == 1


@with_its_assignment(1)
def test_counting_operations_leaves_a_debugger_in_place():
    def debugger(frame, event, argument):
        return None

    earlier = sys.gettrace()
    sys.settrace(debugger)
    try:
        attempt(1, 5, sources(1, "task")[4])
        assert sys.gettrace() is debugger
    finally:
        sys.settrace(earlier)


def test_a_variant_that_only_draws_its_random_numbers_differently_is_no_variant():
    answer = """
class Variant(textbook.Salesman):
    def random_neighbour(self, tour, rng):
        rng.random()
        return super().random_neighbour(tour, rng)
"""
    with pytest.raises(AssertionError, match="the same neighbours"):
        attempt(4, 2, answer)


@pytest.mark.slow
@pytest.mark.parametrize(
    "method, override",
    [
        ("psa", "random_neighbour = lambda self, tour, rng: self.move(tour, 'insert', rng)"),
        ("pcs", "neighbourhoods = lambda self: [self.add_one, self.drop_one]"),
        ("pcs", "steps_towards = lambda self, tour, guide: [guide] if tour != guide else []"),
    ],
)
def test_other_kinds_of_variant_pass(method, override):
    variables = solved_up_to(4, 1)
    plan = variables["plan"]._replace(method=getattr(variables["textbook"], method))
    attempt(4, 2, f"class Variant(textbook.Salesman):\n    {override}", plan=plan)


@pytest.mark.parametrize(
    "prediction, shift, outcome",
    [
        ("better", -0.2, "supported"),
        ("better", 0.2, "contradicted"),
        ("better", -0.001, "undecided"),
        ("worse", 0.2, "supported"),
        ("worse", -0.2, "contradicted"),
    ],
)
def test_only_the_conclusion_of_the_test_passes(prediction, shift, outcome):
    variables = run(sources(4, "task")[4:], dict(solved_up_to(4, 1)))
    rows = [
        {"instance": "one", "method": label, "gap": 0.3 + offset + seed / 100, "share_found": 0.5}
        for label, offset in [("baseline", 0), ("variant", shift)]
        for seed in range(10)
    ]
    comparison = pcsrepro.Comparison(pd.DataFrame(rows))
    plan = variables["plan"]._replace(prediction=prediction)
    check = variables["checks"].study.conclusion
    conclusion = check(variables["conclude"], plan, comparison)
    assert conclusion.outcome == outcome
    for other in {"supported", "contradicted", "undecided"} - {outcome}:
        with pytest.raises(AssertionError, match=f"expected: +'{outcome}'"):
            check(lambda *_, other=other: conclusion._replace(outcome=other), plan, comparison)
