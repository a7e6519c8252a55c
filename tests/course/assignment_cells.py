"""Read the assignments' cells, and run their source in this process.

Cells are tagged: "given" sets up, "task" is the student's, "check" follows each task, and
"experiment" uses the answers.
"""

from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import cache
from io import StringIO

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from oracles import ROOT

FOLDER = ROOT / "notebooks" / "assignments"
NAMES = {
    1: "1-archive",
    2: "2-acceptance-and-weights",
    3: "3-path-relinking",
    4: "4-your-own-study",
    5: "5-nsga2-and-moead",
}
TASKS = {1: 5, 2: 4, 3: 5, 4: 5, 5: 5}


def path_of(number, solved):
    return (FOLDER / "solutions" if solved else FOLDER) / f"{NAMES[number]}.ipynb"


@cache
def cells(number, solved):
    return nbformat.read(path_of(number, solved), as_version=4).cells


def sources(number, *tags, solved=True):
    return [c.source for c in cells(number, solved) if set(tags) & set(c.metadata.get("tags", []))]


def run(cell_sources, variables):
    with plt.rc_context():
        for source in cell_sources:
            exec(source, variables)
    plt.close("all")
    return variables


def with_its_assignment(number):
    """A mark that keeps one assignment's tests on one worker, so that it is solved only once."""
    return pytest.mark.xdist_group(f"assignment-{number}")


@cache
def solve_task(number, task):
    """Run a task's solution and its check. Returns the variables, the output and the errors."""
    answer, check = sources(number, "task")[task - 1], sources(number, "check")[task - 1]
    variables = dict(solved_up_to(number, task - 1))
    with redirect_stdout(StringIO()) as output, redirect_stderr(StringIO()) as errors:
        run([answer, check], variables)
    return variables, output.getvalue(), errors.getvalue()


@cache
def solved_up_to(number, task):
    """The variables of a student who has solved and checked so many tasks. Copy before use."""
    if task == 0:
        with chdir(FOLDER):
            return run(sources(number, "given"), {"__name__": "assignment"})
    variables, _, _ = solve_task(number, task)
    return variables


def attempt(number, task, answer, **variables):
    """Run a task's check on `answer`, with the earlier tasks solved and NumPy imported."""
    check = sources(number, "check", solved=False)[task - 1]
    return run([answer, check], solved_up_to(number, task - 1) | {"np": np} | variables)
