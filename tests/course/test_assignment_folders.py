"""An assignment finds its checks from any working directory."""

import sys
from pathlib import Path

import nbformat
import pytest
from assignment_cells import FOLDER, path_of

from pcsrepro import course
from pcsrepro.course import runner


def folder_of(checks):
    return Path(checks.archive.__file__).parent


def test_the_bundled_checks_serve_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = course.assignment_checks()
    import checks

    assert checks is found and folder_of(found) == FOLDER / "checks"


@pytest.mark.parametrize("place", ["assignments", "assignments/solutions"])
def test_a_lecturers_edit_applies_in_a_copy_of_the_course(place, cli, tmp_path, monkeypatch):
    cli("notebooks", tmp_path, "--solutions")
    monkeypatch.chdir(tmp_path / place)
    assert course.assignment_checks().study.LEAST_SEEDS == 10
    with (tmp_path / "assignments" / "checks" / "study.py").open("a") as file:
        file.write("LEAST_SEEDS = 30\n")
    assert course.assignment_checks().study.LEAST_SEEDS == 30


@pytest.mark.parametrize("name", ["checks.py", "checks/__init__.py"])
def test_an_unrelated_module_named_checks_is_passed_over(name, tmp_path, monkeypatch):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("raise RuntimeError('this is not part of the course')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "checks", raising=False)
    assert folder_of(course.assignment_checks()) == FOLDER / "checks"


@pytest.mark.slow
def test_papermill_runs_a_notebook_that_was_moved_alone(tmp_path):
    notebook = nbformat.read(path_of(3, solved=True), as_version=4)
    # test_assignments.py runs the experiments.
    notebook.cells = [c for c in notebook.cells if "experiment" not in c.metadata.get("tags", [])]
    moved = tmp_path / "moved.ipynb"
    nbformat.write(notebook, moved)
    runner.execute(moved, tmp_path / "out.ipynb", {})
    cells = nbformat.read(tmp_path / "out.ipynb", as_version=4).cells
    checked = [cell for cell in cells if "check" in cell.metadata.get("tags", [])]
    assert checked[-1].outputs[0].text.startswith("Scheduling: valid")
