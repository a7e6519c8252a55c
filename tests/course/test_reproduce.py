"""`pcsrepro reproduce`, and how it runs notebooks. The smoke profile runs each of ours once."""

import shutil

import joblib
import nbformat
import pandas as pd
import papermill
import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro import InputError, course
from pcsrepro.course import runner

FIGURES = ["fig1-dominance", "fig2-flowchart", "fig3-solution", "beyond-the-paper"]
FIGURES += ["fig4-burma14", "fig5-att48", "fig6-berlin52"]
VERDICT = ROOT / "figures" / "verdict"


def runs_notebooks(test):
    """Mark a test as slow, and keep it in one process with the others that share its fixture."""
    return pytest.mark.slow(pytest.mark.xdist_group("smoke")(test))


@runs_notebooks
def test_smoke_writes_figures_and_tables(smoke):
    for stem in FIGURES:
        assert (smoke / f"{stem}.png").read_bytes().startswith(b"\x89PNG")
        assert (smoke / f"{stem}.pdf").read_bytes().startswith(b"%PDF")
    caption = "The shortest and longest of 2 runs of 200,000 evaluations, as written"
    assert (smoke / "table1-times.md").read_text().startswith(f"Table I. {caption}")
    assert f"\\caption{{{caption}" in (smoke / "table1-times.tex").read_text()


@runs_notebooks
def test_the_tables_hold_the_runs_own_figures(smoke):
    runs = pcsrepro.stored_runs(smoke / "runs", evaluations=200_000)
    runs = runs.query("instance == 'att48' and method == 'pcs'")
    times = pd.read_csv(smoke / "table1-times.csv", index_col=0)
    assert times.shape == (4, 4)  # The paper's times stand only beside runs of 300 s.
    expected = [runs["seconds"].min(), runs["seconds"].max()]
    of_pcs = times.loc["att48", ["PCS shortest (s)", "PCS longest (s)"]]
    assert of_pcs.tolist() == pytest.approx(expected, abs=0.0051)

    options = {"as_written": True, "evaluations": 200_000}
    fronts = [pcsrepro.solve("att48", "pcs", seed=seed, **options).front for seed in (0, 1)]
    gaps = [
        pcsrepro.indicators.hypervolume_gap(f, pcsrepro.reference_front("att48")) for f in fronts
    ]
    quality = pd.read_csv(smoke / "table2-quality.csv", index_col=[0, 1])
    assert quality.loc[("att48", "PCS"), "hypervolume gap"] == f"{sum(gaps) / 2:.3%}"
    assert course.median_fronts(runs, "att48")["pcs"] == fronts[gaps.index(max(gaps))]


@runs_notebooks
def test_every_notebook_and_solution_ran(smoke):
    for source in (ROOT / "notebooks").glob("*.ipynb"):
        cells = nbformat.read(smoke / "executed" / source.name, 4).cells
        assert all(cell.execution_count for cell in cells if cell.cell_type == "code")


@runs_notebooks
def test_a_list_may_arrive_as_text_and_name_instances_that_the_paper_lacks(smoke):
    assert pcsrepro.stored_runs(smoke / "runs", evaluations=200_000)["instance"].nunique() == 4
    assert (smoke / "figure3.png").read_bytes().startswith(b"\x89PNG")


@runs_notebooks
def test_notebook_9_remakes_the_committed_tables_and_figures(smoke):
    def names(folder):
        return {path.name for path in folder.glob("*.*")}

    of_other_notebooks = names(VERDICT.parent) | {"figure3.png", "figure3.pdf"}
    of_other_notebooks |= {f"your-variants.{suffix}" for suffix in ("csv", "md", "tex")}
    assert names(smoke) - of_other_notebooks == names(VERDICT)
    for suffix in ("md", "csv", "tex"):
        for table in VERDICT.glob(f"*.{suffix}"):
            assert (smoke / table.name).read_bytes() == table.read_bytes()


@runs_notebooks
def test_redrawing_needs_no_runs(smoke, installed, tmp_path):
    # Redrawing replaces executed notebooks, which other tests still read.
    out = shutil.copytree(smoke, tmp_path / smoke.name)

    def stored():
        return {path: path.stat().st_mtime_ns for path in out.glob("runs/**/*.gz")}

    figure = out / "fig5-att48.png"
    drawn, before = figure.read_bytes(), stored()
    figure.unlink()
    installed.run("-m", "pcsrepro", "reproduce", "--profile", "smoke", "--out", out, "--redraw")
    assert figure.read_bytes() == drawn
    assert stored() == before


@pytest.mark.slow
def test_an_error_in_one_of_two_notebooks_reaches_the_caller(tmp_path, monkeypatch):
    write_course(
        tmp_path, monkeypatch, "assert name == 'a' and jobs == 1, f'{name} has {jobs} job'"
    )
    with pytest.raises(papermill.PapermillExecutionError, match="b has 1 job"):
        runner.reproduce("smoke", tmp_path / "out", 2, None, False)


@pytest.fixture
def executed(monkeypatch):
    """The parameters of each notebook that would have been run, by its name."""
    calls = {}
    monkeypatch.setattr(
        runner, "execute", lambda source, _, given: calls.update({source.stem: given})
    )
    with joblib.parallel_config("threading"):  # Other processes would not see the patch.
        yield calls


@pytest.mark.parametrize(("jobs", "each"), [(1, 1), (None, 2), (64, 2), (5000, 2)])
def test_notebooks_share_five_cores(jobs, each, tmp_path, monkeypatch, executed):
    for module in ("course.runner", "analysis.workers"):
        monkeypatch.setattr(f"pcsrepro.{module}.cpu_count", lambda: 5)
    write_course(tmp_path, monkeypatch, "")
    runner.reproduce("smoke", tmp_path / "out", jobs, None, False)
    assert executed == {"a": {"jobs": each}, "b": {"jobs": each}}


def test_redrawing_the_verdict_only_publishes_notebook_9(cli, tmp_path, executed):
    assert (
        cli("reproduce", "--profile", "verdict", "--redraw", "--out", tmp_path, "--jobs", 1)[0] == 0
    )
    parameters = {"publish": True, "live": False, "output": str(tmp_path.resolve()), "jobs": 1}
    assert executed == {"09-verdict": parameters}


def write_notebook(path, *sources):
    """Write a notebook with the parameter `jobs`, and a cell for each source."""
    parameters = nbformat.v4.new_code_cell("jobs = None", metadata={"tags": ["parameters"]})
    cells = [parameters, *map(nbformat.v4.new_code_cell, sources)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def write_course(folder, monkeypatch, code):
    """Put two notebooks, named a and b, in place of the course."""
    for name in "ab":
        write_notebook(folder / f"{name}.ipynb", f"name = {name!r}\n{code}")
    monkeypatch.setattr(runner, "NOTEBOOKS", folder)


@pytest.fixture(scope="module")
def misspelt(tmp_path_factory):
    """The error, and the cells, of a notebook that runs until it checks its parameters."""
    path = tmp_path_factory.mktemp("notebook") / "in.ipynb"
    write_notebook(
        path,
        "import matplotlib.pyplot as plt\nplt.plot([1, 2]);",
        "from pcsrepro import course\ndrawn = []",
        "course.sliders(lambda x: drawn.append(x), x=3)\ndrawn",
        "course.start()",
    )
    with pytest.MonkeyPatch.context() as patch, pytest.raises(InputError) as caught:
        patch.setenv("MPLBACKEND", "Agg")
        runner.execute(path, path.with_name("out.ipynb"), {"jbos": 1})
    cells = nbformat.read(path.with_name("out.ipynb"), 4).cells
    return caught.value, [cell for cell in cells if cell.cell_type == "code"]


@runs_notebooks
def test_a_misspelt_parameter_fails_the_run(misspelt):
    error, _ = misspelt
    assert "unknown parameter 'jbos'; did you mean 'jobs'" in str(error)


@pytest.mark.slow
def test_braces_in_a_path_and_a_readers_own_heading_are_only_text(tmp_path, monkeypatch, cli):
    folder = tmp_path / "{t}"
    folder.mkdir()
    cells = "# Parameters\nalpha = 0.9", "from pcsrepro import course\ncourse.start()"
    write_notebook(folder / "a.ipynb", *cells)
    monkeypatch.setattr(runner, "NOTEBOOKS", folder)
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    assert cli("reproduce", "--profile", "smoke", "--out", folder / "}{", "--jobs", 1)[0] == 0
    assert nbformat.read(folder / "}{" / "executed" / "a.ipynb", 4).cells[-1].execution_count == 4


@runs_notebooks
def test_notebooks_keep_their_pictures_under_another_backend(misspelt):
    _, cells = misspelt
    assert "image/png" in cells[-4].outputs[-1].data


@runs_notebooks
def test_an_unattended_run_makes_no_output_widget(misspelt):
    """papermill can hang on one."""
    _, cells = misspelt
    (output,) = cells[-2].outputs
    assert output.data["text/plain"] == "[]"
