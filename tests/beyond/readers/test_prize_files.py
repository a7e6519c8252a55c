"""Prizes from a file of their own, a Series or a mapping, and how they are joined to the cities."""

import io

import pandas as pd
import pytest

import pcsrepro
from pcsrepro import InputError, Instance

NAMES = ("Sao Jose", "Taubaté", "3 Rios")
PRIZES = [0, 10, 20.5]
CITIES = "name,x,y\nSao Jose,0,0\nTaubaté,3,4\n3 Rios,6,8\n"
CITIES_WITH_IDS = "id,name,x,y\n30,A,0,0\n10,B,1,0\n20,C,2,0"
CLEAN = "name,x,y,prize\nSão José,0,0,0\nAçu,1.5,2,1250\nBom Fim,-3,4.25,7.5\n"


@pytest.mark.parametrize(
    "content",
    [
        "0\n8\n9.5\n",
        "0\n8\n9,5\n",
        "0 8 9.5",
        "Prize\n0\n8\n9.5",
        "3 9.5\n1 0\n2 8",
        "name,score\nbom fim,9.5\nAçu,8\nSão José,0",
        "id;lucro\n2;8\n3;9,5\n1;0",
    ],
)
def test_prize_files(write, content):
    instance = pcsrepro.load(write(CLEAN), prizes=write(content, "prizes.txt"))
    assert instance.prizes.tolist() == [0, 8, 9.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0\n8\n", "2 prizes for 3 cities"),
        (
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\nEOF",
            "holds a whole instance",
        ),
        ("0\n-8\n1", "line 2: the prize is negative"),
        (
            "name,prize\nAcu,1\nBom Fim,2\nSão José,0",
            "line 2: unknown city 'Acu'; did you mean 'Açu'",
        ),
        ("name,prize\nAçu,1\nBom Fim,2", "no prize for city"),
    ],
)
def test_bad_prize_files(write, content, message):
    with pytest.raises(InputError, match=f"prizes.txt: .*{message}"):
        pcsrepro.load(write(CLEAN), prizes=write(content, "prizes.txt"))


@pytest.mark.parametrize("labels", [NAMES, None])
@pytest.mark.parametrize("title", [None, "stars", "prize"])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("suffix", [".csv", pytest.param(".xlsx", marks=pytest.mark.slow)])
@pytest.mark.parametrize("prizes", [PRIZES, [0, 10, 20]])
def test_prizes_as_pandas_writes_them(load, tmp_path, labels, title, index, header, suffix, prizes):
    series, path = pd.Series(prizes, labels, name=title), tmp_path / f"prizes{suffix}"
    series = series[::-1] if labels and index else series
    (series.to_csv if suffix == ".csv" else series.to_excel)(path, index=index, header=header)
    assert load(CITIES, path).prizes.tolist() == prizes


@pytest.mark.parametrize(
    "text",
    [
        '"x"\n"1" 0\n"2" 10\n"3" 20.5\n',
        '"","x"\n"3 Rios",20.5\n"Sao Jose",0\n"Taubaté",10\n',
        '"prize"\n"1",0\n"2",10\n"3",20.5\n',
        '"x"\n0\n10\n20,5\n',
        "3 Rios,Sao Jose,Taubaté\n20.5,0,10\n",
        "# made on 3 May\n0,\n10,\n20.5,\n",
        "0 pts\n10 pts\n20.5 pts\n",
        "R$ 0\nR$ 10\nR$ 20,50\n",
    ],
)
def test_prizes_as_r_and_people_write_them(load, caplog, text):
    assert load(CITIES, text).prizes.tolist() == PRIZES
    assert not caplog.text


def test_prizes_that_may_be_read_two_ways(load, caplog):
    with pytest.raises(InputError, match="if the commas mark decimals, say so with --decimal"):
        load(CITIES, "0,0\n10,0\n20,5\n")
    assert load(CITIES, "0,0\n10,0\n20,5\n", decimal=",").prizes.tolist() == PRIZES
    with pytest.raises(InputError, match="if they follow ids: line 3: unknown city '4'"):
        load(CITIES, "1,0\n2,10\n4,20\n")
    with pytest.raises(InputError, match="4 prizes for 3 cities"):
        load(CITIES, "0\n10\n20\n30\n")
    assert not caplog.text
    assert load(CITIES, "0\n0\n10\n20.5\n").prizes.tolist() == PRIZES
    assert "taken for pandas' title" in caplog.text
    with pytest.raises(InputError, match="give --decimal ',' for decimals"):
        load(CITIES, "prize\n1,0\n2,5\n3,5\n")
    assert load(CITIES, "prize\n1,0\n2,5\n3,5\n", decimal=",").prizes[1] == 2.5
    assert load(CITIES, "prize\n1,0\n2,5\n3,5\n", decimal=".").prizes[1] == 5


@pytest.mark.parametrize(
    "prizes",
    [
        "id,prize\n10,5\n20,7\n30,0",
        "010 5\n20.0 7\n30 0",
        ",prize\nC,7\nA,0\nB,5",
        '"","name","prize"\n"1","C",7\n"2","A",0\n"3","B",5',
        ",prize\n0,0\n1,5\n2,7",
        pd.Series({"C": 7, "A": 0, "B": 5}),
        pd.Series({10: 5, 20: 7, 30: 0}),
        pd.Series([0, 5, 7]),
        {"c": 7, "a": 0, "b": 5},
    ],
)
def test_prizes_join_by_any_label(load, prizes, caplog):
    assert load(CITIES_WITH_IDS, prizes).prizes.tolist() == [0, 5, 7]
    assert not caplog.text


@pytest.mark.parametrize(
    ("prizes", "message"),
    [
        (pd.Series({"C": 7, "A": 0, "E": 5}), "unknown city 'E'"),
        (pd.Series({"P": 7, "Q": 0, "R": 5}), "unknown city 'P'"),
        (pd.Series({10: 5, 20: 7}), "no prize for city '30'"),
        ("id,prize\n10,5\n20,7\n31,0", "line 4: unknown city '31'"),
        ("id,prize\n10,5\n10,7\n30,0", "line 3: city '10' is listed twice"),
        ("id,name,prize\n1,C,7\n2,A,0\n3,Bee,5", "line 4: unknown city 'Bee'"),
    ],
)
def test_labels_that_differ_are_an_error(load, prizes, message):
    with pytest.raises(InputError, match=message):
        load(CITIES_WITH_IDS, prizes)


@pytest.mark.parametrize("rows", [[0, 1, 2], [0, 2, 1], [0, 2]])
def test_a_column_of_the_same_frame_finds_its_rows(rows):
    text = "id,x,y,stars\n1,0,0,0\n2,1,0,9\n0,2,0,5"
    frame = pd.read_csv(io.StringIO(text)).loc[rows]
    stars, places = frame["stars"], frame[["x", "y"]]
    for instance in (
        pcsrepro.load(frame, prizes=stars),
        pcsrepro.load(frame, prizes=stars.sort_values()),
        Instance.from_coordinates(places, stars.sort_values()),
        Instance.from_coordinates(places.to_numpy(), stars),
    ):
        assert instance.prizes.tolist() == stars.tolist()


def test_a_column_of_another_title_may_hold_the_prizes(load, caplog):
    text = "name,x,y,stars,note\nA,0,0,0,n\nB,3,4,5,n"
    assert load(text, columns={"prize": "Stars"}).prizes[1] == load(text, [0, 5]).prizes[1] == 5
    assert load(text, "name,wish\nB,7\nA,0", columns={"prize": "wish"}).prizes[1] == 7
    assert not caplog.text
