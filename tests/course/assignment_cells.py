"""Read the assignments' cells, and run their source in this process.

Cells are tagged: "given" sets up, "task" is the student's, "check" follows each task, and
"experiment" uses the answers.
"""

from contextlib import chdir
from functools import cache

import matplotlib.pyplot as plt
import nbformat
import numpy as np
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


@cache
def solved_up_to(number, task):
    """The variables of a student who has solved and checked so many tasks. Copy before use."""
    if task == 0:
        with chdir(FOLDER):
            return run(sources(number, "given"), {"__name__": "assignment"})
    answer, check = sources(number, "task")[task - 1], sources(number, "check")[task - 1]
    return run([answer, check], dict(solved_up_to(number, task - 1)))


def attempt(number, task, answer, **variables):
    """Run a task's check on `answer`, with the earlier tasks solved and NumPy imported."""
    check = sources(number, "check", solved=False)[task - 1]
    return run([answer, check], solved_up_to(number, task - 1) | {"np": np} | variables)
