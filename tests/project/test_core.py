"""The core stands without `beyond/`, and reaches it only through the table of extras."""

import json
import os
import pydoc
import shutil
import subprocess
import sys

import nbformat
import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro.common import extras


@pytest.mark.parametrize("name", extras._EXTRAS)
def test_every_extra_resolves(name):
    found = extras.extra(name)
    assert getattr(found, "search", found).__module__.startswith("pcsrepro.beyond.")


@pytest.mark.parametrize(("module", "name"), [("textbook", "optimise"), ("course", "study_report")])
def test_help_shows_a_public_extra(module, name):
    module = getattr(pcsrepro, module)
    text = pydoc.render_doc(module, renderer=pydoc.plaintext)
    assert f"{name}(" in text and getattr(module, name).__doc__.splitlines()[0] in text


@pytest.mark.slow
def test_a_type_checker_sees_the_public_extras(tmp_path):
    pytest.importorskip("mypy")
    code = "from pcsrepro import course, textbook\n"
    code += "reveal_type(textbook.optimise)\nreveal_type(course.study_report)\ntextbook.optimize"
    command = [sys.executable, "-m", "mypy", "--config-file", "", "--ignore-missing-imports"]
    command += ["--follow-imports", "silent", "--no-site-packages", "--cache-dir", tmp_path]
    said = subprocess.run([*command, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout
    assert "-> pcsrepro.textbook.archive.Archive" in said
    assert "-> pcsrepro.beyond.verdict.report.Report" in said
    assert 'has no attribute "optimize"' in said


@pytest.mark.slow
def test_the_papers_experiment_loads_nothing_from_beyond():
    pcsrepro.solve("burma14", "pcs+", evaluations=999)  # Its classes are now in the kernels' cache.
    script = (
        "import sys, pcsrepro\n"
        "from pcsrepro import course, parts, plots, textbook\n"
        "pcsrepro.compare('burma14', ['psa', 'pcs'], runs=2, evaluations=999, jobs=1)\n"
        "print([name for name in sys.modules if name.startswith('pcsrepro.beyond')])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.fixture(scope="module")
def without_beyond(tmp_path_factory):
    """A function that runs a script with a copy of the project from which `beyond/` is deleted."""
    copy = tmp_path_factory.mktemp("core")
    for folder in ("pcsrepro", "data", "figures/paper-protocol/runs"):
        shutil.copytree(ROOT / folder, copy / folder)
    shutil.rmtree(copy / "pcsrepro" / "beyond")
    variables = {"PYTHONPATH": os.pathsep.join(map(str, [copy, ROOT / "tests"]))}
    variables["NUMBA_CACHE_DIR"] = str(copy / "cache")

    def run(script, *arguments):
        command = [sys.executable, "-c", script, *map(str, arguments)]
        done = subprocess.run(
            command, cwd=copy, env=os.environ | variables, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.slow
@pytest.mark.xdist_group("core")
def test_without_it_the_seeded_fronts_are_the_same(without_beyond):
    script = (
        "import json; from released import record\n"
        "print(json.dumps({case: record.seeded_run(case) for case in record.SEEDED_RUNS}))"
    )
    recorded = json.loads((ROOT / "tests" / "released" / "seeded-runs.json").read_text())
    assert json.loads(without_beyond(script)) == recorded


@pytest.mark.slow
@pytest.mark.xdist_group("core")
def test_without_it_notebooks_1_to_6_run(without_beyond, tmp_path):
    last_cell = "from importlib.util import find_spec\nprint(find_spec('pcsrepro.beyond'))"
    for source in ROOT.glob("notebooks/0[1-6]*.ipynb"):
        notebook = nbformat.read(source, 4)
        notebook.cells.append(nbformat.v4.new_code_cell(last_cell))
        nbformat.write(notebook, tmp_path / source.name)
    script = (
        "import pathlib, sys; from pcsrepro.course import runner\n"
        "runner.NOTEBOOKS = pathlib.Path(sys.argv[1])\n"
        "runner.reproduce('smoke', runner.NOTEBOOKS / 'out', 1, None, False)"
    )
    without_beyond(script, tmp_path)
    executed = [nbformat.read(path, 4) for path in tmp_path.glob("out/executed/*.ipynb")]
    assert [notebook.cells[-1].outputs[0].text for notebook in executed] == ["None\n"] * 6
    assert (tmp_path / "out" / "fig6-berlin52.png").exists()


@pytest.mark.slow
@pytest.mark.xdist_group("core")
def test_without_it_an_extra_is_refused_by_name_and_stored_files_open(without_beyond, tmp_path):
    (tmp_path / "cities.csv").write_text("x,y,prize\n0,0,0\n3,4,5\n")
    pcsrepro.experiment("figure3", "exact", runs=1, jobs=1, store=tmp_path)
    script = """
import pydoc, sys, pcsrepro
assert pcsrepro.stored_runs(sys.argv[1])["result"][0].front.exact
assert "nsga2(" in pydoc.render_doc(pcsrepro.textbook, renderer=pydoc.plaintext)
for attempt in (
    lambda: pcsrepro.solve("figure3"),
    lambda: pcsrepro.textbook.optimise,
    lambda: pcsrepro.load(sys.argv[1] + "/cities.csv"),
    lambda: pcsrepro.solve("figure3", "psa", volume_limit=3),
):
    try:
        attempt()
    except pcsrepro.InputError as error:
        print(error)
"""
    missing = "is in the folder pcsrepro/beyond, which is missing"
    assert without_beyond(script, tmp_path).splitlines() == [
        f"pcs+ {missing}",
        f"optimise {missing}",
        f"the reader of tables {missing}",
        "volume_limit is a setting of pcs, not of psa",
    ]
