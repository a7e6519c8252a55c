"""Fronts: the choice of a tour, their files, and the bundled exact ones."""

import json

import numpy as np
import pytest
from oracles import ROOT, pairs

import pcsrepro
from pcsrepro import Front, InputError, Instance


@pytest.fixture(scope="module")
def triangle():
    names = ["Home", "=SUM(A1)", "<b>São $x$</b>"]
    return Instance.from_coordinates([(0, 0), (3, 0), (3, 4)], [0, 9, 10.5], city_names=names)


@pytest.fixture(scope="module")
def front(triangle):
    return pcsrepro.solve(triangle, "pcs", evaluations=10_000, seed=4).front


def test_orienteering_quota_and_profitable_tour(front):
    assert pairs(front) == [(0, 0), (6, 9), (10, 10.5), (12, 19.5)]
    limits = (0, 5.9, 6, 11, np.inf)
    assert [front.best_within(limit).prize for limit in limits] == [0, 0, 9, 10.5, 19.5]
    assert [front.cheapest_with(quota).cost for quota in (0, 9, 9.1, 19.5)] == [0, 6, 10, 12]
    assert (front.most_profitable().cost, front.most_profitable(0.5).cost) == (12, 0)
    with pytest.raises(InputError, match="the most is 19.5"):
        front.cheapest_with(20)
    with pytest.raises(InputError, match="at least 0"):
        front.best_within(-1)


def test_csv_layout(front, tmp_path):
    front[:3].save(tmp_path / "front.csv")
    assert (tmp_path / "front.csv").read_text() == "cost,prize,tour\n0,0,1\n6,9,1 2\n10,10.5,1 3\n"


@pytest.mark.parametrize("name", ["front.csv", "front.json"])
def test_files_load_again(front, triangle, tmp_path, name):
    front.save(tmp_path / name)
    assert Front.load(tmp_path / name) == Front.load(tmp_path / name, triangle) == front
    other = Instance.from_coordinates([(0, 0), (3, 0), (3, 5)], [0, 9, 10.5])
    with pytest.raises(InputError, match="the file says cost 10 "):
        Front.load(tmp_path / name, other)


def test_json_keeps_names_settings_and_seed(front, tmp_path):
    front.save(tmp_path / "a.json")
    loaded = Front.load(tmp_path / "a.json")
    assert loaded[2].names == ("Home", "<b>São $x$</b>")
    loaded.save(tmp_path / "b.json")
    document = json.loads((tmp_path / "b.json").read_text(encoding="utf-8"))
    assert (document["version"], document["seed"], document["settings"]["cooling"]) == (1, 4, 0.95)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n", "header is cost,prize,tour"),
        ("cost,prize,tour\n0,0,1\n6,9", "line 3: a cell is missing"),
        ("cost,prize,tour\n6,9,1 2 2\n", "line 2: a tour must list distinct"),
        ("cost,prize,tour\n-6,9,1 2\n", "line 2: the cost is negative"),
        ('{"format": "pcsrepro front", "version": 1, "tou', "truncated"),
        ('{"format": "pcsrepro front", "version": 1}', "damaged"),
        ('{"format": "pcsrepro front", "version": 3}', "version 3 needs a later release"),
        ("[1]", "not a saved front"),
    ],
)
def test_bad_files_are_refused(tmp_path, text, message):
    (tmp_path / "front.txt").write_text(text)
    with pytest.raises(InputError, match=f"front.txt: .*{message}"):
        Front.load(tmp_path / "front.txt")


def test_a_failed_write_leaves_the_old_file(front, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "front.csv").write_text("precious")
    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        front.save(tmp_path / "front.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_names_stay_text_in_html_and_plots(front, triangle):
    for shown in (front, front[2], Instance.from_matrix([[0]], [0], name="<b>São $x$</b>")):
        assert "&lt;b&gt;São <span>$</span>x<span>$</span>" in shown._repr_html_()
    broken_maths = Instance.from_coordinates([(0, 0)], [0], city_names=[r"$\nosuch{$"], name="$^^$")
    ax = broken_maths.plot()
    ax.figure.canvas.draw()  # raises if either is read as mathematics
    assert ax.texts[0].get_text() == r"\$\nosuch{\$"


@pytest.mark.parametrize(
    ("name", "size"),
    [("burma14", 59), ("ulysses16", 102), ("ulysses22", 130), ("att48", 435), ("berlin52", 406)],
)
def test_bundled_exact_fronts(name, size):
    front = pcsrepro.reference_front(name)  # This evaluates every tour again.
    assert front.exact
    assert (
        len(front)
        == size
        == len((ROOT / f"data/fronts/exact/{name}.csv").read_text().splitlines()) - 1
    )


def test_other_prizes_have_no_reference_front():
    assert pcsrepro.reference_front(pcsrepro.load("burma14", prizes="ones")) is None
