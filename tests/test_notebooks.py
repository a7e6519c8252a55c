"""The notebooks as committed. test_reproduce.py executes them, with their solutions."""

import re

import nbformat
import pytest
from oracles import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


@each_notebook
def test_it_is_executed_from_top_to_bottom_and_clean(path):
    code = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]
    texts = [str(o.get("text", "")) + str(o.get("data", {}).get("text/plain", "")) for o in outputs]
    assert not re.search(r"(?<![\w.])/\w+/\w+|[A-Z]:\\|Warning", " ".join(texts))
    assert path.stat().st_size < 10**6


@each_notebook
def test_it_has_parameters_exercises_and_a_way_on(path):
    cells = nbformat.read(path, 4).cells
    assert len(tagged(cells, "parameters")) == 1 and not tagged(cells, "injected-parameters")
    assert 2 <= len(tagged(cells, "solution")) <= 3
    assert "section" in cells[0].source
    following = NOTEBOOKS[(NOTEBOOKS.index(path) + 1) % len(NOTEBOOKS)]
    assert f"({following.name})" in cells[-1].source


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", *NOTEBOOKS]
    pages += [
        page for folder in ("docs", "data", "figures") for page in (ROOT / folder).glob("*.md")
    ]
    for page in pages:
        for target in re.findall(
            r"\]\(([\w./+-]+)(?:#[\w-]+)?\)", page.read_text(encoding="utf-8")
        ):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


def test_copying_the_course_never_overwrites_an_edit(cli, tmp_path):
    assert cli("notebooks", tmp_path)[0] == cli("notebooks", tmp_path)[0] == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == [path.name for path in NOTEBOOKS]
    (edited := tmp_path / NOTEBOOKS[2].name).write_text("mine")
    assert cli("notebooks", tmp_path)[0] == 2
    assert edited.read_text() == "mine"
