"""What a reader meets in a running notebook: the stop button, and cells of their own."""

import re

import pytest
from fast_sources import FAST
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpecManager

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("live kernel")]

SECONDS = 300  # This only ends a test that hangs. It leaves ample time to compile.
SET_UP = """
import sys
import pcsrepro
from pcsrepro import course, parts, textbook

def announcing(run):
    for number, solution in enumerate(parts.psa_solutions(run)):
        if number == 100:
            print("searching", flush=True)
        yield solution

def announce(archive):
    if archive.evaluations == 100:
        print("searching", flush=True)

pcsrepro.solve("berlin52", "pcs", evaluations=2_000_000)
problem = textbook.Salesman(pcsrepro.load("berlin52"))
"""


@pytest.fixture(scope="module")
def kernel():
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel()
    client = manager.client()
    client.start_channels()
    try:
        client.wait_for_ready(SECONDS)
        assert run_cell(client, SET_UP)["status"] == "ok"
        yield manager, client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def run_cell(client, code):
    return client.execute(code, reply=True, timeout=SECONDS)["content"]


@pytest.mark.parametrize(
    ("search", "attribute"),
    [
        ("pcsrepro.solve('berlin52', 'pcs', seconds=999, generator=announcing)", "result"),
        ("textbook.psa(problem, 10**9, callback=announce)", "archive"),
    ],
)
def test_the_stop_button_fails_the_cell_and_cancels_those_in_the_queue(kernel, search, attribute):
    manager, client = kernel
    client.execute(f"went_on = False\nfor _ in range(2):\n    {search}\n    went_on = True")
    client.execute("went_on = True")
    while "searching" not in client.get_iopub_msg(timeout=SECONDS)["content"].get("text", ""):
        pass
    manager.interrupt_kernel()
    stopped, queued = (client.get_shell_msg(timeout=SECONDS)["content"] for _ in range(2))
    assert (stopped["status"], stopped["ename"]) == ("error", "KeyboardInterrupt")
    assert f"sys.last_value.{attribute}" in "".join(stopped["traceback"])
    assert queued["status"] == "aborted"

    work = f"sys.last_value.{attribute}"
    check = f"assert not went_on and {work}.interrupted and {work}.evaluations >= 100"
    # For a moment, the kernel goes on cancelling the cells that arrive.
    replies = (run_cell(client, check)["status"] for _ in range(1000))
    assert next(status for status in replies if status != "aborted") == "ok"


@pytest.mark.parametrize("cell", ["# Parameters\nalpha = 0.9", "# Parameters\nalpha = 0.9\n"])
def test_a_reader_may_call_a_cell_parameters(kernel, cell):
    _, client = kernel
    assert [run_cell(client, code)["status"] for code in (cell, "course.start()")] == ["ok", "ok"]


RULE = "def rule(cost, prize, cost_weight, prize_weight, temperature):\n    "
SOLVE = "\npcsrepro.solve('burma14', 'pcs', evaluations=999_999, "
COMPARE = (
    "\npcsrepro.compare('burma14', dict(a='pcs', b=dict(local_search=mine)), evaluations=999_999)"
)
HELPER = "@parts.compiled\ndef helper(tour):\n    return {}\n"
MINE = "def mine(run, centre, weights):\n    "
USES_HELPER = f"{MINE}return run.evaluate(helper(centre.tour)){SOLVE}local_search=mine)"


@pytest.mark.parametrize(
    ("cell", "hint", "place"),
    [
        (f"{RULE}np.exp(-cost){SOLVE}acceptance=rule)", "acceptance rule: is its `return`", "cell"),
        (f"{RULE}return np.epx(-cost){SOLVE}acceptance=rule)", "acceptance rule: .*'epx'", "cell"),
        (HELPER.format("toor") + USES_HELPER, "of mine: .*'toor'.* function helper", "cell"),
        (HELPER.format("np.epx(1)") + USES_HELPER, "of mine: .*'epx'.* function helper", "cell"),
        (f"{MINE}centre{SOLVE}local_search=mine)", "Is a `return` missing", "cell"),
        (
            f"{MINE}return np.epx(1){COMPARE}",
            "no attribute 'epx'",
            "In mine, line 2",
        ),
        ("textbook.psa(problem, 999, acceptance=lambda *_: None)", "Is a `return`", "cell"),
        (
            "def dominates(a, b, senses):\n    a != b\nchecks.archive.dominates(dominates)",
            "^AssertionError: Your function returns None. Is a `return` missing",
            "In the cell, line 3",
        ),
    ],
)
def test_a_mistake_ends_in_a_short_message_with_the_hint_first(kernel, cell, hint, place):
    _, client = kernel
    run_cell(client, "import numpy as np\ncourse.start()\nchecks = course.assignment_checks()")
    reply = client.execute(cell, reply=True, timeout=SECONDS, stop_on_error=False)["content"]
    lines = "\n".join(reply["traceback"]).splitlines()
    assert len(lines) <= 12 and re.search(hint, lines[0]), lines
    assert re.search(place, "\n".join(lines[1:-1])), lines


def test_an_edit_to_one_fast_cell_reaches_every_kind_of_run(kernel, tmp_path):
    _, client = kernel

    def run(*cells):
        for cell in cells:
            reply = run_cell(client, cell)
            assert reply["status"] == "ok", reply.get("evalue")

    (rule,) = (cell for cell in FAST if "def accepts" in cell)
    set_up = f"""
from pathlib import Path
folder = Path({str(tmp_path)!r})

def front(method, **options):
    options = dict(runs=1, evaluations=99_999, jobs=1) | options
    return pcsrepro.experiment("att48", dict(own=method), **options)["result"][0].front

def saved():
    course.save_cells(folder / "mine.py", fast_psa)
    return course.load_methods([f"{{folder}}/mine.py:fast_psa"])["mine.py:fast_psa"]
"""
    run(*FAST, set_up, "old = front(fast_psa, store=folder)")
    run(rule.replace("return loss <= 0 or", "return loss <= 99 or"))
    run("new = front(fast_psa, store=folder)", "assert new != old")
    run("assert new == front(saved())")  # The file's kernels are compiled afresh.
    run("assert new == front(fast_psa, store=folder) == front(fast_psa, jobs=2)")
    run(rule, "assert old == front(fast_psa) == front(fast_psa, store=folder)")
    assert len(list(tmp_path.glob("*.gz"))) == 2
