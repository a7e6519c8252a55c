"""The assignments, their self-checks and their solutions.

Cells are tagged: "given" sets up, "task" is the student's, "check" follows each task, and
"experiment" uses the answers. The tests run the cells' source in this process.
"""

import re
from functools import cache

import matplotlib.pyplot as plt
import nbformat
import pandas as pd
import pytest
from oracles import ROOT

import pcsrepro

FOLDER = ROOT / "notebooks" / "assignments"
NAMES = {
    1: "1-archive",
    2: "2-acceptance-and-weights",
    3: "3-path-relinking",
    4: "4-your-own-study",
}
TASKS = {1: 5, 2: 4, 3: 5, 4: 5}

# For each assignment and task: a piece of the solution, what a student might write in its place,
# and words that the check's message must then hold.
MISTAKES = {
    (1, 1): [
        ("a != b and ", "", "Equal points"),
        ("x <= y", "x < y", "A tie on one objective"),
        ("x <= y", "x >= y", "wrong way round"),
        ("all(x <= y for x, y in zip(a, b, strict=True))", "a < b", "no worse on all"),
        ('-value if sense == "max" else value', "value", "ignore the senses"),
        ("return a != b", "a != b", "`return` missing"),
    ],
    (1, 2): [
        ("member == point or ", "", "equal to a member"),
        (" if not dominates(point, member, senses)", "", "Drop every member"),
        ("return [member", "archive.append(point); return [member", "in place"),
    ],
    (1, 3): [
        ("left >= 0 and ", "front and ", "no member to its left"),
        ("left >= 0 and ", "", "index runs off the end"),
        ("[1] <= f2", "[1] < f2", "ties on f2"),
        ("end = bisect_left", "end = bisect_right", "ties on f1"),
        ("while end", "if end", "several members"),
        ("front[start:end] = [point]", "front = [point]", "in place"),
        ("return True", "return front", "Return True"),
        ("    return True", "    front.sort()\n    return True", "Use bisection"),
    ],
    (1, 4): [
        ("ceiling = f2", "pass", "overlap"),
        ("f1 < right and ", "", "beyond the reference point"),
    ],
    (1, 5): [("front[i - 1][1] if i > 0 else ", "", "whole strips")],
    (2, 1): [
        ("subtract(new, old)", "subtract(old, new)", "sign is reversed"),
        (" * signs", "", "ignore the senses"),
        ("-delta / temperature", "-delta * temperature", "Divide the weighted loss"),
        ("1.0 if delta <= 0 else ", "", "above 1"),
        ("1.0 if delta <= 0 else math", "1.0 if math.exp(-delta) > 1 else math", "overflows"),
    ],
    (2, 2): [
        ("np.max", "np.sum", "That is the SL rule"),
        ("after - before", "max(weights * losses(old, new, senses))", "change of the maximum"),
        ("losses(ideal,", "losses(0,", "from the ideal point"),
    ],
    (2, 3): [
        ("(loss > 0).any() and (loss < 0).any()", "True", "its own rival"),
        ("(loss > 0).any() and (loss < 0).any()", "(loss > 0).any()", "both directions"),
        ("(loss > 0).any() and (loss < 0).any()", "(loss < 0).any()", "dominates the member"),
        ("loss / ranges", "loss", "range"),
        ("default=None", "default=0", "return None"),
    ],
    (2, 4): [
        ("losses(point, rival,", "losses(rival, point,", "towards its rival"),
        (" / changed.sum()", "", "add up to 1"),
        ("np.sign(lead)", "np.where(lead > 0, 1, -1)", "On a tie"),
        ("changed = weights *", "weights[:] = changed = weights *", "in place"),
    ],
    (3, 1): [
        ("tuple(sorted((place, order.index(job))))", "(place, order.index(job))", "comes twice"),
        ("order[place] != job", "True", "already in place|comes twice"),
        ("in sorted(swaps)", "in sorted(swaps)[:1]", "every misplaced job"),
        ("yield swapped(order, i, j)", "yield list(swapped(order, i, j))", "into a tuple"),
        ("swapped(order, i, j)", "(*order[:i], order[j], *order[i + 1 :])", "overwritten"),
        ("yield swapped(order, i, j)", "yield (order := swapped(order, i, j))", "fresh copy"),
        ("yield swapped(order, i, j)", "while True: yield swapped(order, i, j)", "never ends"),
    ],
    (3, 2): [
        ("len(order) - cycles", "sum(a != b for a, b in displaces.items())", "Hamming"),
        ("len(order) - cycles", "max(0, sum(a != b for a, b in displaces.items()) - 1)", "several"),
    ],
    (3, 3): [
        (
            "min(steps_towards(order, guide), key=value)",
            "next(steps_towards(order, guide))",
            "first",
        ),
        ("math.ceil", "int", "rounded up"),
        ("return path", "return path[1:]", "begin with the start"),
        ("return path", "[value(s) for s in steps_towards(path[-1], guide)]; return path", "cut"),
    ],
    (3, 4): [
        ("moving, waiting = waiting, moving", "pass", "take turns"),
        ("backward[:-1][::-1]", "backward[::-1]", "only once|listed twice"),
        ("backward[:-1][::-1]", "backward[:-1]", "back to front"),
    ],
    (3, 5): [
        ("[adjacent_swaps, insertions]", "[insertions, adjacent_swaps]", "smaller neighbourhood"),
        ("[adjacent_swaps, insertions]", "[insertions(()), insertions(())]", "do not call"),
        ("new in range(len(order))", "new in range(len(rest))", "both ends"),
        ("(*rest[:new], job, *rest[new:])", "(*rest[:new], job)", "lost"),
    ],
    (4, 1): [
        ("list(range(12))", "[0, 1, 2]", "Too few runs"),
        ("list(range(12))", "[7] * 12", "repeated seed"),
        ("list(range(12))", "12", "not their count"),
        ('prediction="better"', 'prediction="the same"', "cannot show a tie"),
        ("textbook.psa", '"psa"', "the function itself"),
        ("2_000", "50", "shorter run"),
    ],
    (4, 2): [
        ("def move(", "def moves(", "misspelt"),
        ("(*tour[:place], city, *tour[place:])", "(city, *tour)", "depot must stay first"),
        ("(*tour[:place], city, *tour[place:])", "[*tour, city]", "is a tuple"),
        ("self.unvisited(tour)", "list(self.prizes)", "visited twice"),
        ("rng.integers", "np.random.default_rng().integers", "all chance from `rng`"),
        ("def move(", "def objectives(self, tour): return 0, 1\n    def move(", "another problem"),
        ("def move(", "def neighbourhoods(self): return []\n    def moves(", "PSA never uses"),
    ],
    (4, 3): [
        (", seed=seed", "", "seed is not passed on"),
        ("in plan.seeds", "in plan.seeds[:2]", "every planned seed"),
        ("=plan.evaluations", "=plan.evaluations // 2", "budgets must be equal"),
        ('("variant", Variant)', '("variant", textbook.Salesman)', "not those of the plan"),
    ],
    (4, 4): [
        ('baseline="baseline"', 'baseline="variant"', "name the baseline"),
        ("list(by_seed.values())", "list(by_seed.values())[1:]", "every run"),
        ("reference=exact)", "reference=exact).table", "not its table"),
    ],
    (4, 5): [("Conclusion(outcome, text)", 'Conclusion(outcome, "It works.")', "its limits")],
}


@pytest.fixture(autouse=True)
def beside_the_checks(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    with plt.rc_context():
        yield
    plt.close("all")


def path_of(number, solved):
    return (FOLDER / "solutions" if solved else FOLDER) / f"{NAMES[number]}.ipynb"


def cells(number, solved):
    return nbformat.read(path_of(number, solved), as_version=4).cells


def sources(number, *tags, solved=True):
    return [c.source for c in cells(number, solved) if set(tags) & set(c.metadata.get("tags", []))]


@cache
def solved_up_to(number, task):
    """The variables of a student who has solved and checked so many tasks. Copy before use."""
    if task == 0:
        return run(sources(number, "given"), {"__name__": "assignment"})
    answer, check = sources(number, "task")[task - 1], sources(number, "check")[task - 1]
    return run([answer, check], dict(solved_up_to(number, task - 1)))


def run(cell_sources, variables):
    for source in cell_sources:
        exec(source, variables)
    return variables


def attempt(number, task, answer, **variables):
    """Run a task's check on `answer`, with the earlier tasks solved."""
    check = sources(number, "check", solved=False)[task - 1]
    return run([answer, check], solved_up_to(number, task - 1) | variables)


def case(number, task, *rest):
    """The later tasks of the study need its runs."""
    marks = [pytest.mark.slow] if number == 4 and task >= 3 else []
    return pytest.param(
        number, task, *rest, marks=marks, id="-".join(map(str, [number, task, *rest[-1:]]))
    )


EVERY_TASK = [case(number, task) for number in NAMES for task in range(1, TASKS[number] + 1)]


@pytest.mark.parametrize("number, task", EVERY_TASK)
def test_a_stub_is_not_written_yet(number, task):
    with pytest.raises(AssertionError, match="not written yet"):
        attempt(number, task, sources(number, "task", solved=False)[task - 1])


@pytest.mark.parametrize("number, task", EVERY_TASK)
def test_a_solution_passes_with_one_line(number, task, capsys):
    solved_up_to(number, task - 1)
    capsys.readouterr()
    attempt(number, task, sources(number, "task")[task - 1])
    printed = capsys.readouterr()
    assert len(printed.out.splitlines()) == 1 and not printed.err


@pytest.mark.parametrize(
    "number, task, right, wrong, words",
    [case(*place, *mistake) for place, mistakes in MISTAKES.items() for mistake in mistakes],
)
def test_a_mistake_is_named(number, task, right, wrong, words):
    solution = sources(number, "task")[task - 1]
    assert right in solution
    with pytest.raises(AssertionError, match=words):
        attempt(number, task, solution.replace(right, wrong))


def test_a_variant_that_only_draws_its_chance_differently_is_no_variant():
    answer = """
class Variant(textbook.Salesman):
    def random_neighbour(self, tour, rng):
        rng.random()
        return super().random_neighbour(tour, rng)
"""
    with pytest.raises(AssertionError, match="the same neighbours"):
        attempt(4, 2, answer)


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
        {"instance": "map", "method": label, "gap": 0.3 + offset + seed / 100, "share_found": 0.5}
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


@pytest.mark.slow
@pytest.mark.parametrize("number", NAMES)
def test_the_experiments_run_on_the_solutions(number):
    run(sources(number, "experiment"), dict(solved_up_to(number, TASKS[number])))


@pytest.mark.parametrize("number", NAMES)
def test_assignment_and_solution_differ_only_in_the_tasks(number):
    shared = ("given", "check", "experiment")
    assert sources(number, *shared, solved=False) == sources(number, *shared)
    for solved in (False, True):
        assert len(sources(number, "task", solved=solved)) == TASKS[number]
        assert len(sources(number, "check", solved=solved)) == TASKS[number]


@pytest.mark.parametrize("number", NAMES)
def test_an_assignment_is_unexecuted_and_never_points_to_its_solution(number):
    for cell in cells(number, solved=False):
        assert not cell.get("outputs") and not cell.get("execution_count")
        assert "solutions/" not in cell.source


@pytest.mark.parametrize("number", NAMES)
def test_a_solution_is_executed_in_order_and_clean(number):
    code = [cell for cell in cells(number, solved=True) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    for output in outputs:
        assert output.output_type != "error" and output.get("name") != "stderr"
        texts = [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
        for text in [*texts, output.get("text", "")]:
            assert not re.search(r"Warning|(^|\s)/\w+/|[A-Z]:\\", text)


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize("number", NAMES)
def test_cited_works_are_in_the_bibliography(number, solved):
    prose = "\n".join(c.source for c in cells(number, solved) if c.cell_type == "markdown")
    citations = re.findall(r"\]\(([./]*bibliography\.md)#([\w-]+)\)", prose)
    assert citations
    for page, anchor in citations:
        text = (path_of(number, solved).parent / page).read_text(encoding="utf-8")
        assert f"## {anchor.replace('-', ' ')}\n" in text.lower()
