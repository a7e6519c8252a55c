"""The command `pcsrepro solve`, and `--help`."""

import _thread
import stat
import subprocess
import sys

import pytest
from oracles import assert_sound

from pcsrepro import Front, InputError, solver
from pcsrepro.engine.method import Method, in_each_thread
from pcsrepro.parts import PsaSettings


def test_solve_prints_a_summary_and_writes_the_front_and_a_plot(cli, burma14, tmp_path):
    out, plot = tmp_path / "new folder" / "front.csv", tmp_path / "front.png"
    status, printed, errors = cli(
        "solve", "burma14", "--evaluations", "1e6", "--out", out, "--plot", plot
    )
    assert (status, errors) == (0, "")
    front = Front.load(out)
    assert_sound(burma14, front)
    assert f"front of {len(front)} tours" in printed
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_the_progress_bar_shows_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in cli("solve", "burma14", "--evaluations", 1000)[2]


@pytest.mark.parametrize(
    ("question", "answer"),
    [
        (["--max-cost", 7], "Lar -> Açu -> Lar"),
        (["--min-prize", 10, "--depot", "açu"], "Açu -> Bom Fim -> Açu"),
    ],
)
def test_one_route_by_name(cli, tmp_path, question, answer):
    (tmp_path / "c.csv").write_text(
        "name,x,y,prize\nLar,0,0,0\nAçu,3,0,9\nBom Fim,3,4,10\n", "utf-8"
    )
    status, printed, _ = cli("solve", tmp_path / "c.csv", "--evaluations", 10_000, *question)
    assert (status, printed.splitlines()[-1].strip()) == (0, answer)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["berlin25"], "did you mean 'berlin52'"),
        (["missing.csv"], "missing.csv: there is no such file"),
        (["burma14", "--seconds", 0], "above 0"),
        (["burma14", "--seconds", "soon"], "invalid float"),
        (["burma14", "--seconds", 1, "--evaluations", 1], "not allowed with"),
        (["burma14", "--jobs", 5000], "jobs must be a whole number of at least 1 and at most"),
        (["c.csv", "--encoding", "gkb"], "unknown encoding 'gkb'"),
        (["burma14", "--depot", 15], "numbered 1 to 14"),
        (["burma14", "--prizes", "gen4"], "did you mean 'gen3'"),
        (["burma14", "--min-prize", 10**6], "--min-prize"),
        (["burma14", "--out", "file/front.csv"], "cannot write"),
        (["burma14", "--out", "front.xls"], ".csv or .json"),
        (["burma14", "--plot", "file/deeper/front.png"], "cannot write"),
        (["c.csv", "--out", "c.csv"], "overwrite an input"),
        (["burma14", "--out", "kept.csv"], "kept.csv: cannot write there: the file is read-only"),
    ],
)
def test_bad_input_is_one_line_before_any_search(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pcsrepro.solver.new_context", lambda *_, **__: pytest.fail("it searched"))
    (tmp_path / "file").write_text("not a folder")
    (tmp_path / "kept.csv").touch(0o444)
    (tmp_path / "c.csv").write_text("x,y,prize\n0,0,0\n")
    status, printed, errors = cli("solve", *arguments)
    assert (status, printed, errors.count("\n")) == (2, "", 1)
    assert message in errors


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_file_that_is_replaced_keeps_its_mode(cli, tmp_path, mode):
    files = out, plot = tmp_path / "front.csv", tmp_path / "front.svg"
    for file in files:
        file.touch()
        file.chmod(mode)
    assert cli("solve", "figure3", "--evaluations", 999, "--out", out, "--plot", plot)[0] == 0
    assert all(file.stat().st_size and stat.S_IMODE(file.stat().st_mode) == mode for file in files)


def test_an_output_that_fails_costs_no_other(cli, tmp_path, monkeypatch):
    def save(front, file):
        raise InputError(f"{file}: cannot write there: No space left on device")

    out, plot = tmp_path / "front.csv", tmp_path / "front.svg"
    flags = "--evaluations", 9999, "--out", out, "--plot", plot
    status, _, errors = cli("solve", "figure3", "--require", 3, "--max-cost", 1, *flags)
    assert status == 2 and errors.count("\n") == 1 and len(Front.load(out)) > 1
    plot.unlink()
    monkeypatch.setattr(Front, "save", save)
    status, printed, errors = cli("solve", "figure3", "--max-cost", 9999, *flags)
    assert status == 2 and "No space left" in errors
    assert "route of cost 1533 and prize 757" in printed and plot.exists()


def test_after_ctrl_c_the_front_so_far_is_written(cli, burma14, tmp_path, monkeypatch):
    def search_until_ctrl_c(run):
        for _ in range(50):
            run.random_solution()
        _thread.interrupt_main()
        while run.proceed():
            pass

    method = Method(PsaSettings, in_each_thread(search_until_ctrl_c))
    monkeypatch.setitem(solver._PAPERS_METHODS, "psa", method)
    flags = "--method", "psa", "--evaluations", 1e9, "--out", tmp_path / "front.json"
    status, printed, _ = cli("solve", "burma14", *flags)
    front = Front.load(tmp_path / "front.json")
    assert status == 130 and "interrupted" in printed and front.interrupted and len(front) > 3
    assert_sound(burma14, front)


@pytest.mark.slow
def test_more_jobs_than_cores_keep_their_front(cli, tmp_path):
    out = tmp_path / "front.json"
    assert cli("solve", "burma14", "--evaluations", 1e5, "--jobs", 64, "--out", out)[0] == 0
    assert Front.load(out).to_dict()["settings"]["jobs"] == 64


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pcsrepro", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in done.stdout
    assert "numpy" not in done.stderr
