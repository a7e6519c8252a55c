"""The committed runs of the paper's protocol take hours to remake, so they must stay readable."""

import shutil
from itertools import product

from oracles import ROOT, assert_sound

import pcsrepro
from pcsrepro._cli import main

PROTOCOL = ROOT / "figures" / "paper-protocol"
INSTANCES = ["burma14", "att48", "berlin52"]


def test_every_run_is_there_and_priced_right():
    runs = pcsrepro.stored_runs(PROTOCOL / "runs", seconds=300)
    assert len(list((PROTOCOL / "runs").iterdir())) == 60  # so none was run twice and picked
    assert set(zip(runs["instance"], runs["method"], runs["seed"], strict=True)) == set(
        product(INSTANCES, ["psa", "pcs"], range(10))
    )
    assert runs["seconds"].min() >= 300
    instances = {name: pcsrepro.load(name) for name in INSTANCES}
    for run in runs.itertuples():
        assert_sound(instances[run.instance], run.result.front)


def test_redrawing_gives_the_committed_tables(tmp_path):
    shutil.copytree(PROTOCOL / "runs", tmp_path / "runs")
    assert main(["reproduce", "--profile", "paper", "--redraw", "--out", str(tmp_path)]) == 0

    def names(folder):
        return {path.name for path in folder.glob("[ft]*.*")}

    assert names(tmp_path) == names(PROTOCOL)
    tables = list(tmp_path.glob("table*"))
    assert len(tables) == 9
    for table in tables:
        assert table.read_text("utf-8") == (PROTOCOL / table.name).read_text("utf-8")
