"""The committed runs of the paper's protocol take hours to remake, so they must stay readable."""

import shutil
from itertools import product

import pytest
from oracles import ROOT, assert_sound
from redrawing import run_saving_part

import pcsrepro
from pcsrepro._cli import main
from pcsrepro.analysis import store
from pcsrepro.course import runner

PROTOCOL = ROOT / "figures" / "paper-protocol"
INSTANCES = ["burma14", "att48", "berlin52"]
HASH_OF_THE_RUNS = "f5bbf9d569edff330187"


@pytest.mark.slow
def test_every_run_is_there_and_evaluated_correctly():
    runs = pcsrepro.stored_runs(PROTOCOL / "runs", seconds=300)
    assert len(list((PROTOCOL / "runs").iterdir())) == 60  # so none was run twice and picked
    assert set(zip(runs["instance"], runs["method"], runs["seed"], strict=True)) == set(
        product(INSTANCES, ["psa", "pcs"], range(10))
    )
    assert runs["seconds"].min() >= 300
    assert all(result.settings["as_written"] for result in runs["result"])
    instances = {name: pcsrepro.load(name) for name in INSTANCES}
    for run in runs.itertuples():
        assert_sound(instances[run.instance], run.result.front)


@pytest.mark.slow
def test_redrawing_gives_the_committed_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "execute", run_saving_part)
    shutil.copytree(PROTOCOL / "runs", tmp_path / "runs")
    assert main(["reproduce", "--profile", "paper", "--redraw", "--out", str(tmp_path)]) == 0

    def names(folder):
        return {path.name for path in folder.glob("[ft]*.*")}

    assert names(tmp_path) == names(PROTOCOL)
    tables = list(tmp_path.glob("table*"))
    assert len(tables) == 9
    assert "berlin52, in the paper & 315.35 & 330.53" in (tmp_path / "table1-times.tex").read_text()
    for table in tables:
        assert table.read_text("utf-8") == (PROTOCOL / table.name).read_text("utf-8")


@pytest.fixture
def executed(monkeypatch):
    """The parameters of each notebook that would have been run."""
    calls = []
    monkeypatch.setattr(runner, "execute", lambda source, target, given: calls.append(given))
    return calls


@pytest.fixture
def clone(tmp_path):
    shutil.copytree(PROTOCOL / "runs", tmp_path / "runs")
    return tmp_path


def test_the_code_that_made_the_runs_resumes_them(cli, clone, executed, monkeypatch):
    monkeypatch.setattr(runner, "source_hash", lambda: HASH_OF_THE_RUNS)
    min((clone / "runs").iterdir()).unlink()
    status, _, said = cli("reproduce", "--profile", "paper", "--out", clone)
    assert status == 0 and "redraw" not in executed[0]
    assert "59 of 60 runs are stored" in said


@pytest.mark.parametrize("code", [HASH_OF_THE_RUNS, "later code"])
def test_in_a_clone_it_solves_nothing_and_names_the_runs_maker(
    cli, clone, executed, monkeypatch, code
):
    monkeypatch.setattr(runner, "source_hash", lambda: code)
    status, _, said = cli("reproduce", "--profile", "paper", "--out", clone)
    assert (status, [given["redraw"] for given in executed]) == (0, [True])
    assert "60 stored runs, made by pcsrepro 0.3.0 with source hash f5bbf9d5" in said


def test_it_adds_no_run_to_those_of_other_code(cli, clone, executed, monkeypatch):
    monkeypatch.setattr(runner, "source_hash", lambda: "later code")
    min((clone / "runs").iterdir()).unlink()
    status, _, said = cli("reproduce", "--profile", "paper", "--out", clone)
    assert (status, executed) == (2, [])
    assert "59 of 60 runs" in said and "another folder" in said


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--redraw"]])
def test_it_draws_no_mixture(cli, clone, executed, flags):
    document = store.read_document(path := min((clone / "runs").iterdir()))
    document["run"]["search_code"] = "another"
    store.write_document(path, document)
    status, _, said = cli("reproduce", "--profile", "paper", "--out", clone, *flags)
    assert (status, executed) == (2, [])
    assert "another and pcsrepro 0.3.0 with source hash f5bbf9d5" in said


def test_in_an_empty_folder_it_says_what_lies_ahead(cli, tmp_path, executed):
    _, _, said = cli("reproduce", "--profile", "paper", "--out", tmp_path)
    assert "0 of 60 runs are stored" in said
    assert executed[0]["seconds"] == 300 and "redraw" not in executed[0]
