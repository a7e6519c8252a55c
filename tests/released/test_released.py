"""The two promises: programs that follow the docs keep working, and stored files open.

names.json, flags.json and notebooks.json hold what the latest release documents. The stored files
were written by the releases themselves: 0.1.0 (commit 99a932a, format 1), 0.2.0 (commit 7548abb,
format 2), 0.3.0 (commit 18ba97c), whose only new format is version 3 of the checkpoint, and 0.4.0,
which added the archive as JSON and the stored run of a problem.
"""

import gzip
import json
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
from oracles import pairs
from released import record

import pcsrepro


@pytest.fixture(params=["format-1", "format-2"])
def files(request):
    return record.HERE / request.param


def released(stem):
    return json.loads((record.HERE / f"{stem}.json").read_text())


def test_every_name_is_there_and_takes_the_same_calls():
    now = record.public_names()
    for name, before in released("names").items():
        assert name in now
        assert set(before) <= set(now[name]), name
        positional = [parameter for parameter in before if "POSITIONAL" in parameter]
        assert now[name][: len(positional)] == positional, name
        added = set(now[name]) - set(before)
        assert all(" = " in parameter or "VAR_" in parameter for parameter in added), name


@pytest.mark.parametrize(
    ("stem", "describe"), [("flags", record.flags), ("notebooks", record.notebook_parameters)]
)
def test_flags_and_notebook_parameters_are_there(stem, describe):
    now = describe()
    for name, before in released(stem).items():
        assert set(before) <= set(now[name]), name


def cases_of(stem):
    """List a record's cases, of which only those on burma14 are among the quick tests."""
    return [
        pytest.param(case, before, marks=[] if "burma14" in case else pytest.mark.slow)
        for case, before in released(stem).items()
    ]


@pytest.mark.parametrize(("case", "before"), cases_of("seeded-runs"))
def test_seeded_fronts_are_the_same_bit_for_bit(case, before):
    assert record.seeded_run(case) == before


@pytest.mark.parametrize(("case", "before"), cases_of("0.2.0/textbook-runs"))
def test_seeded_archives_are_the_same_bit_for_bit(case, before):
    assert record.textbook_run(case) == before


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_a_pickled_archive_opens_and_takes_more(release):
    archive = pickle.loads((record.HERE / release / "archive.pickle").read_bytes())
    assert len(archive) == len(archive.table()) == 11 and archive.evaluations == 5000
    assert pcsrepro.indicators.share_found(archive, pcsrepro.reference_front("figure3")) == 1
    salesman = pcsrepro.textbook.Salesman(pcsrepro.load("figure3"))
    assert np.array_equal(archive.points, list(map(salesman.objectives, archive.solutions)))
    archive.offer(pcsrepro.textbook.Candidate("free", np.array([0, -400])))
    assert len(archive) == 7 and archive.solutions[-1] == "free"


@pytest.mark.slow
def test_a_pickled_archive_opens_before_the_package_is_imported():
    script = "import pickle, sys; print(len(pickle.load(open(sys.argv[1], 'rb'))))"
    file = record.HERE / "0.3.0" / "archive.pickle"
    assert subprocess.check_output([sys.executable, "-c", script, file], text=True) == "11\n"


@pytest.mark.parametrize("name", ["front.csv", "front.json"])
def test_a_front_opens_and_is_written_back_whole(files, name, tmp_path):
    front = pcsrepro.Front.load(files / name)
    assert pairs(front) == pairs(pcsrepro.reference_front("figure3"))
    front.save(tmp_path / name)
    read = json.loads if name.endswith("json") else str
    assert read((tmp_path / name).read_text()) == read((files / name).read_text())


@pytest.mark.parametrize(
    ("folder", "seed"), [("format-1", 3), ("format-2", 3), ("0.1.0/timed-run", 2)]
)
def test_a_stored_run_opens_whole(folder, seed):
    (path,) = (record.HERE / folder).glob("*.json.gz")
    stored = json.loads(gzip.decompress(path.read_bytes()))
    result = pcsrepro.stored_runs(path.parent)["result"].item()
    assert [list(tour.cities) for tour in result.front] == [t["tour"] for t in stored["tours"]]
    assert (result.seed, result.settings) == (seed, stored["settings"])
    for field in ("seconds", "evaluations", "counters"):
        assert getattr(result, field) == stored["run"][field]
    history = [snapshot.front[:, 0].tolist() for snapshot in result.trace.snapshots]
    assert history == [snapshot["costs"] for snapshot in stored["run"]["history"]]


@pytest.mark.parametrize("folder", ["format-1", "format-2", "format-3"])
def test_a_checkpoint_resumes(folder, tmp_path):
    """There is no time to prove anything, so the proof must come from the file."""
    checkpoint = shutil.copy(record.HERE / folder / "proof.json", tmp_path)
    front = pcsrepro.solve(
        "figure3", "exact", solver="highs", checkpoint=checkpoint, seconds=1e-9
    ).front
    assert front.exact and pairs(front) == pairs(pcsrepro.reference_front("figure3"))


@pytest.mark.parametrize("name", ["archive.json", "archive.csv"])
def test_a_saved_archive_opens_whole(name):
    salesman = pcsrepro.textbook.Salesman(pcsrepro.load("figure3"))
    archive = pcsrepro.textbook.Archive.load(record.HERE / "0.4.0" / name, salesman)
    assert pcsrepro.indicators.share_found(archive, pcsrepro.reference_front("figure3")) == 1
    assert np.array_equal(archive.points, list(map(salesman.objectives, archive.solutions)))


def test_a_stored_run_of_a_problem_opens_whole():
    (path,) = (record.HERE / "0.4.0" / "run").glob("*.json.gz")
    stored = json.loads(gzip.decompress(path.read_bytes()))
    archive = pcsrepro.stored_runs(path.parent)["result"].item()
    assert archive.points.tolist() == stored["points"] and archive.evaluations == 5000
    salesman = pcsrepro.textbook.Salesman(pcsrepro.load("figure3"))
    assert np.array_equal(archive.points, list(map(salesman.objectives, archive.solutions)))
