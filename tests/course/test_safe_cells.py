"""A reader may run any cell again, after the whole notebook. smoke.py does so with the pictures."""

import ast
import symtable
from collections import defaultdict

import nbformat
import pytest
from oracles import ROOT

from pcsrepro.engine.fingerprint import global_names

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
FOR_DRAWING = {"_", "figure", "ax", "axes", "left", "right", "style"}


def names_in(source):
    """The global names that a cell binds, the temporary ones among them, and those it reads."""
    symbols = symtable.symtable(source, "a cell", "exec").get_symbols()
    bound = {symbol.get_name() for symbol in symbols if symbol.is_assigned()}
    loops = [ast.unparse(node) for node in ast.parse(source).body if isinstance(node, ast.For)]
    in_loops = symtable.symtable("\n".join(loops), "loops", "exec").get_symbols()
    temporary = {symbol.get_name() for symbol in in_loops if symbol.is_assigned()} | FOR_DRAWING
    return bound, bound & temporary, set(global_names(compile(source, "a cell", "exec")))


def reused(sources):
    """The names that two cells bind, unless each needs them only for its own loop or figure."""
    cells = [names_in(source) for source in sources]
    binders = defaultdict(list)
    for bound, temporary, _ in cells:
        for name in bound:
            binders[name].append(name in temporary)
    borrowed = {name for bound, _, read in cells for name in read - bound}
    return {
        name
        for name, are_temporary in binders.items()
        if len(are_temporary) > 1 and (name in borrowed or not all(are_temporary))
    }


def test_a_reused_name_is_noticed():
    assert reused(["search = 1", "def draw(): return search", "search = 2"]) == {"search"}
    assert reused(["for row in x: pass", "print(row)", "for row in y: pass"]) == {"row"}
    assert reused(["for row in x: ax = row", "for row in y: ax = row"]) == set()


@each_notebook
def test_no_name_is_used_for_two_things(path):
    cells = nbformat.read(path, 4).cells
    assert reused(cell.source for cell in cells if cell.cell_type == "code") == set()


def pictures(cell):
    """A moving picture's HTML has all its frames."""
    return [
        (output.data["image/png"], output.data.get("text/html"))
        for output in cell.outputs
        if "image/png" in output.get("data", {})
    ]


@pytest.mark.slow
@pytest.mark.xdist_group("smoke")
@each_notebook
def test_each_picture_is_the_same_when_its_cell_is_run_again(path, smoke):
    cells = nbformat.read(smoke / "executed" / path.name, 4).cells
    first = {c.source: c for c in reversed(cells) if c.cell_type == "code"}
    repeats = [cell for cell in cells if "again" in cell.metadata.get("tags", [])]
    assert repeats
    for cell in repeats:
        is_same = pictures(cell) == pictures(first[cell.source])
        assert pictures(cell) and is_same, cell.source
