import csv
import re

import nbformat
import pandas as pd
import papermill
import pytest
from oracles import ROOT

import pcsrepro
from pcsrepro import InputError, course
from pcsrepro._cli import main
from pcsrepro.course.runner import execute, reproduce

REPRODUCTION = ROOT / "notebooks" / "06-reproduction.ipynb"
FIGURES = ["fig1-dominance", "fig2-flowchart", "fig3-solution", "beyond-the-paper"]
FIGURES += ["fig4-burma14", "fig5-att48", "fig6-berlin52"]
one_worker = pytest.mark.xdist_group("smoke")  # or each would run the profile


@pytest.fixture(scope="module")
def smoke(tmp_path_factory):
    """The smoke profile's output, from copies of the notebooks that end in their solutions."""
    copies, out = tmp_path_factory.mktemp("course"), tmp_path_factory.mktemp("saída com espaços")
    for source in (ROOT / "notebooks").glob("*.ipynb"):
        notebook = nbformat.read(source, 4)
        for cell in list(notebook.cells):
            if "solution" in cell.metadata.get("tags", []):
                (code,) = re.findall(r"```python\n(.*?)```", cell.source, re.DOTALL)
                notebook.cells.append(nbformat.v4.new_code_cell(code))
        nbformat.write(notebook, copies / source.name)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pcsrepro.course.runner.NOTEBOOKS", copies)
        assert main(["reproduce", "--profile", "smoke", "--out", str(out), "--jobs", "2"]) == 0
    return out


@pytest.mark.slow
@one_worker
def test_smoke_writes_figures_and_tables(smoke):
    for stem in FIGURES:
        assert (smoke / f"{stem}.png").read_bytes().startswith(b"\x89PNG")
        assert (smoke / f"{stem}.pdf").read_bytes().startswith(b"%PDF")
    assert "200,000 evaluations" in (smoke / "table1-times.md").read_text()
    assert "paper-protocol/table1-times.md" in (smoke / "table1-times.md").read_text()
    assert "berlin52, in the paper & 315.35 & 330.53" in (smoke / "table1-times.tex").read_text()


@pytest.mark.slow
@one_worker
def test_the_tables_hold_the_runs_own_figures(smoke):
    runs = pcsrepro.stored_runs(smoke / "runs").query("instance == 'att48' and method == 'pcs'")
    times = pd.read_csv(smoke / "table1-times.csv", index_col=0)
    assert times.shape == (6, 4)
    expected = [runs["seconds"].min(), runs["seconds"].max(), 302.42, 319.401]
    of_pcs = times.loc[["att48", "att48, in the paper"], ["PCS shortest (s)", "PCS longest (s)"]]
    assert of_pcs.to_numpy().ravel() == pytest.approx(expected, abs=0.0051)

    fronts = [pcsrepro.solve("att48", "pcs", evaluations=200_000, seed=s).front for s in (0, 1)]
    gaps = [
        pcsrepro.indicators.hypervolume_gap(f, pcsrepro.reference_front("att48")) for f in fronts
    ]
    quality = pd.read_csv(smoke / "table2-quality.csv", index_col=[0, 1])
    assert quality.loc[("att48", "PCS"), "hypervolume gap"] == f"{sum(gaps) / 2:.3%}"
    assert course.median_fronts(runs, "att48")["pcs"] == fronts[gaps.index(max(gaps))]


@pytest.mark.slow
@one_worker
def test_every_notebook_and_solution_ran(smoke):
    for source in (ROOT / "notebooks").glob("*.ipynb"):
        cells = nbformat.read(smoke / "executed" / source.name, 4).cells
        assert all(cell.execution_count for cell in cells if cell.cell_type == "code")


@pytest.mark.slow
@one_worker
def test_redrawing_needs_no_runs(smoke):
    figure = smoke / "fig5-att48.png"
    drawn, stored = (
        figure.read_bytes(),
        {p: p.stat().st_mtime_ns for p in smoke.glob("runs/**/*.gz")},
    )
    figure.unlink()
    assert main(["reproduce", "--profile", "smoke", "--out", str(smoke), "--redraw"]) == 0
    assert figure.read_bytes() == drawn
    assert {p: p.stat().st_mtime_ns for p in smoke.glob("runs/**/*.gz")} == stored


@pytest.mark.slow
@pytest.mark.parametrize(("jobs", "each"), [(1, 1), (None, 2), (64, 2), (5000, 2)])
def test_notebooks_share_five_cores(jobs, each, tmp_path, monkeypatch):
    monkeypatch.setattr("pcsrepro.course.runner.cpu_count", lambda: 5)
    write_course(tmp_path, monkeypatch, "open(f'{name}.txt', 'w').write(str(jobs))")
    executed = reproduce("smoke", tmp_path / "out", jobs, None, False)
    assert [(executed / f"{name}.txt").read_text() for name in "ab"] == [str(each)] * 2


@pytest.mark.slow
def test_an_error_in_one_of_two_notebooks_reaches_the_caller(tmp_path, monkeypatch):
    write_course(tmp_path, monkeypatch, "assert name == 'a', 'the second is broken'")
    with pytest.raises(papermill.PapermillExecutionError, match="the second is broken"):
        reproduce("smoke", tmp_path / "out", 2, None, False)


@pytest.mark.slow
def test_notebooks_keep_their_pictures_under_another_backend(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    write_course(tmp_path, monkeypatch, "import matplotlib.pyplot as plt\nplt.plot([1, 2]);")
    executed = reproduce("smoke", tmp_path / "out", 1, None, False)
    picture = nbformat.read(executed / "a.ipynb", 4).cells[-1].outputs[-1]
    assert "image/png" in picture.data


def write_course(folder, monkeypatch, code):
    """Two notebooks, named a and b, in place of the course."""
    for name in "ab":
        parameters = nbformat.v4.new_code_cell("jobs = None", metadata={"tags": ["parameters"]})
        cells = [parameters, nbformat.v4.new_code_cell(f"name = {name!r}\n{code}")]
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, folder / f"{name}.ipynb")
    monkeypatch.setattr("pcsrepro.course.runner.NOTEBOOKS", folder)


@pytest.mark.slow
def test_a_misspelt_parameter_fails_the_run(tmp_path):
    with pytest.raises(InputError, match="unknown parameter 'rnus'; did you mean 'runs'"):
        execute(REPRODUCTION, tmp_path / "out.ipynb", {"rnus": 1})


@pytest.mark.slow
def test_an_unattended_run_makes_no_output_widget(tmp_path):
    """papermill can hang on one."""
    code = "from pcsrepro import course\ndrawn = []\n"
    code += "course.sliders(lambda x: drawn.append(x), x=3)\ndrawn"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata["language_info"] = {"name": "python"}
    nbformat.write(notebook, tmp_path / "in.ipynb")
    execute(tmp_path / "in.ipynb", tmp_path / "out.ipynb", {})
    (output,) = nbformat.read(tmp_path / "out.ipynb", 4).cells[0].outputs
    assert output.data["text/plain"] == "[]"


@pytest.mark.slow
def test_a_list_may_arrive_as_text(tmp_path):
    """This is what `papermill -p instances ulysses16,burma14` hands over."""
    parameters = {"instances": "ulysses16,burma14", "runs": 1, "evaluations": 1e4, "jobs": 1}
    execute(REPRODUCTION, tmp_path / "out.ipynb", parameters | {"equal_seconds": 0})
    drawn = {path.name for path in (tmp_path / "output").glob("*.png")}
    assert drawn == {"ulysses16.png", "fig4-burma14.png"}


@pytest.mark.parametrize("text", ["a,b", "[a, b]", '["a", "b"]', "'a','b'", " a , b "])
def test_spellings_of_a_list(text):
    assert course.notebook._as_list(text) == ["a", "b"]


def test_a_users_text_stays_text_in_tables(tmp_path):
    table = pd.DataFrame({"name": ["=1+1", r"a|b_c \x 5% <i>"], "value": ["-1.5", "2"]})
    course.save_table(table, tmp_path / "t", "R&D")
    assert (tmp_path / "t.csv").read_text().splitlines()[1] == "'=1+1,-1.5"
    assert r"| a\|b\_c \\x 5% \<i\> | 2 |" in (tmp_path / "t.md").read_text()
    latex = (tmp_path / "t.tex").read_text()
    assert r"a\textbar{}b\_c \textbackslash{}x 5\% \textless{}i\textgreater{} & 2 \\" in latex
    assert r"\caption{R\&D}" in latex


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("text", ["x\r=1+1", "x\n=1+1", "x\t=1+1", "x;=1+1", "\r=1+1", " @A1"])
def test_no_spreadsheet_finds_a_formula_in_a_table(tmp_path, text, delimiter):
    course.save_table(pd.DataFrame({text: [text], "value": [1]}), tmp_path / "t")
    with (tmp_path / "t.csv").open(newline="") as file:
        rows = list(csv.reader(file, delimiter=delimiter))
    assert len(rows) == 2
    assert not [cell for row in rows for cell in row if cell.lstrip().startswith(("=", "@"))]


def test_a_method_keeps_its_colour_and_no_other_label_takes_it():
    labels = ["mine", "NSGA-II", "nsga2 (small)", "moead", "PLS", "optimise", "yours"]
    colours = course.colours(labels)
    assert colours["NSGA-II"] == colours["nsga2 (small)"] == course.colours(["nsga2"])["nsga2"]
    assert len(set(colours.values())) == len(set(course.markers(labels).values())) == 6


def test_an_animation_is_a_gif_whatever_its_name(tmp_path):
    result = pcsrepro.solve("figure3", "psa", evaluations=999, trace=True)
    course.save_animation({"psa": result}, pcsrepro.reference_front("figure3"), tmp_path / "film")
    assert (tmp_path / "film").read_bytes().startswith(b"GIF")


def test_a_front_is_whole_only_if_it_lacks_no_point():
    """Without its dearest tour a front still has a gap of 0."""
    shares = {"psa": [0.9999, 0.5, 0.9999], "pcs": [1, 0.9999, 1]}
    runs = pd.DataFrame(
        {"instance": "a", "method": method, "gap": 0.0, "igd_plus": 2e-7, "share_found": share}
        for method, own in shares.items()
        for share in own
    )
    assert course.quality_table(runs).to_numpy().tolist() == [
        ["a", "PSA", "0.000%", "0.0000002", "99.99%", "0 of 3"],
        ["a", "PCS", "0.000%", "0.0000002", "100.0%", "2 of 3"],
    ]
