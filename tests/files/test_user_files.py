"""Files as other programs and people write them: the right answer, or the real reason for none."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from oracles import ROOT, pairs

import pcsrepro
from pcsrepro import InputError, Instance

COSTS = [[0, 5, 7, 50], [5, 0, 3, 48], [7, 3, 0, 46], [50, 48, 46, 0]]
FRONT = [(0, 0), (10, 10), (14, 20), (15, 30), (100, 90), (103, 110), (104, 120)]
inf = np.inf


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "files" / "user-files")


@pytest.fixture
def load(tmp_path):
    """Load a source, and perhaps its prizes, that are given as text or as sheets of rows."""

    def load(source, prizes=None, **options):
        if isinstance(source, dict):
            book = openpyxl.Workbook(write_only=True)
            for title, rows in source.items():
                page = book.create_sheet(title)
                for row in rows:
                    page.append(row)
            book.save(tmp_path / "source")
        else:
            (tmp_path / "source").write_text(source, encoding="utf-8")
        if isinstance(prizes, str):
            (tmp_path / "prizes").write_text(prizes, encoding="utf-8")
            prizes = tmp_path / "prizes"
        return pcsrepro.load(tmp_path / "source", prizes=prizes, **options)

    return load


@pytest.mark.parametrize(
    ("name", "prizes", "expected"),
    [
        ("matrix_forbidden_leg.csv", "prizes4.txt", FRONT),
        ("matrix_text_sorted_ids.csv", "prizes_by_id.csv", FRONT),
        ("matrix_half_zero.csv", "prizes4.txt", FRONT),
        ("matrix_half_blank.csv", "prizes4.txt", FRONT),
        ("r_write_csv_matrix.csv", "prizes4.txt", FRONT),
        ("matrix_with_prize_column.csv", None, FRONT),
        ("pandas_index_matrix.csv", "prizes_id_from_zero.csv", FRONT),
        ("matrix_unreachable_NA.csv", "prizes4.txt", [(0, 0), (238.7, 10), (593.3, 120)]),
        ("data_on_second_sheet.xlsx", None, [(0, 0), (10, 10), (20, 30)]),
        ("merged_two_row_header.xlsx", None, [(0, 0), (10, 10), (20, 30)]),
    ],
)
def test_fronts(name, prizes, expected):
    front = pcsrepro.solve(pcsrepro.load(name, prizes=prizes), "exact").front
    assert front.exact and pairs(front) == expected


@pytest.mark.parametrize(
    ("command", "route", "told"),
    [
        ("savetxt_header.txt --max-cost 20", "cost 13.16227766017 and prize 80", ""),
        ("controls_by_code.csv --max-cost 20", "prize 70:\n  S -> 45 -> 31 -> S", ""),
        ("id_from_zero.csv --max-cost 20", "0 -> 2 -> 0", ""),
        ("r_write_csv_cities.csv --max-cost 10", "Home -> Mill -> Home", ""),
        ("op_tmax_layout.txt --max-cost 20", "cost 14 and prize 30:\n  1 -> 3 -> 4 -> 2\n", ""),
        ("op_tmax_layout.txt --end 1 --max-cost 10", "1 -> 3 -> 1", ""),
        ("op_tmax_layout.txt --open --max-cost 9", "1 -> 3 -> 4\n", ""),
        ("pctsp_three_blocks.txt --max-cost 24", "cost 24 and prize 35", "penalties"),
        ("matrix_numbered_ids.csv --depot 31 --max-cost 6", "31 -> 45 -> 31", "no prizes"),
        ("depot_named_by_number.csv --depot 3 --max-cost 0", "45 -> 45", "say name:3"),
        ("depot_named_by_number.csv --depot name:3 --max-cost 20", "3 -> 31 -> 3", ""),
        ("qgis_xy_degrees.csv --min-prize 10", "North", "--column lon=X --column lat=Y"),
        ("qgis_xy_degrees.csv --column lon=X --column lat=Y --min-prize 10", "cost 20.0", ""),
        ("savetxt_header.txt --column prize=minutes --max-cost 10", "prize 30", ""),
        ("data_on_second_sheet.xlsx --sheet cities --max-cost 10", "Mill", ""),
    ],
)
def test_routes(cli, command, route, told):
    status, out, err = cli("solve", *command.split(), "--method", "exact")
    assert status == 0 and route in out
    assert told in err and bool(told) == bool(err)


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("formula_no_cached_value.xlsx", "row 3: the prize '=5*2' is a formula with no stored"),
        ("matrix_of_times.xlsx", "write the costs as minutes"),
        ("edge_list.csv", "a list of legs"),
        ("mymaps_wkt.csv", "WKT"),
        ("points.gpx", "GPX"),
        ("osrm_table.json", "JSON"),
        ("id_from_zero.csv --column prize=scores", "unknown column 'scores'; did you mean 'score'"),
        ("id_from_zero.csv --column prices=score", "did you mean 'prize'"),
        ("id_from_zero.csv --column score", "as in --column prize=stars"),
        ("burma14 --column prize=score", "unknown column"),
        ("id_from_zero.csv --sheet A", "no .xlsx workbook"),
        ("data_on_second_sheet.xlsx --sheet Towns", "choose from Sheet, Cities"),
    ],
)
def test_refusals(cli, command, reason):
    status, _, err = cli("solve", *command.split())
    assert status == 2 and reason in err


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (",X,Y,Z,Points\nX,0,5,7,50\nY,5,0,3,48\nZ,7,3,0,46\nPoints,50,48,46,0", "X Y Z Points"),
        (",9,4,7,2\n4,5,0,7,50\n9,0,5,3,48\n7,3,7,0,46\n2,48,50,46,0", "4 9 7 2"),
        ("4 9 7 2\n4 0 5 7 50\n9 5 0 3 48\n7 7 3 0 46\n2 50 48 46 0", "4 9 7 2"),
        ("4,9,7,2\n0,5,7,50\n5,0,3,48\n7,3,0,46\n50,48,46,0", "4 9 7 2"),
        ("4,0,5,7,50\n9,5,0,3,48\n7,7,3,0,46\n2,50,48,46,0", "4 9 7 2"),
        (",X4,X9,X7,X2\n4,0,5,7,50\n9,5,0,3,48\n7,7,3,0,46\n2,50,48,46,0", "4 9 7 2"),
        (",A,B,C,D\n0,0,5,7,50\n1,5,0,3,48\n2,7,3,0,46\n3,50,48,46,0", "A B C D"),
        (",A,Nan,C,D\nA,0,5,7,50\nNan,5,0,3,48\nC,7,3,0,46\nD,50,48,46,0", "A Nan C D"),
        (",A,B,C,D\nA,0\nB,5,0\nC,7,3,0\nD,50,48,46,0", "A B C D"),
        (",A,B,C,D\nA,,,,\nB,5,,,\nC,7,3,,\nD,50,48,46,", "A B C D"),
        (",A,B,C,D\nA,,5,7,50\nB,,,3,48\nC,,,,46\nD,,,,", "A B C D"),
        (",A,B,C,D\nA,NA,NA,NA,NA\nB,5,NA,NA,NA\nC,7,3,NA,NA\nD,50,48,46,NA", "A B C D"),
        ("V1,V2,V3,V4\n0,5,7,50\n5,0,3,48\n7,3,0,46\n50,48,46,0", ""),
        (",A,B,C,D\n,0,5,7,50\n,5,0,3,48\n,7,3,0,46\n,50,48,46,0", "A B C D"),
        ("0,5,7,50\n,0,3,48\n,,0,46\n,,,0", ""),
        ("0,0,0,0\n5,0,0,0\n7,3,0,0\n50,48,46,0", ""),
        ("inf,5,7,50\n5,inf,3,48\n7,3,inf,46\n50,48,46,inf", ""),
    ],
)
def test_matrices(load, text, names):
    instance = load(text, [0, 1, 2, 3])
    assert instance.distances.tolist() == COSTS
    assert instance.city_names == (tuple(names.split()) or None)


@pytest.mark.parametrize("word", ["inf", "Inf", "∞", "NA", "#N/A", "NaN", "", "-", "1.8e307"])
def test_spellings_of_a_missing_leg(load, word):
    instance = load(f",A,B,C\nA,0,1,{word}\nB,1,0,2\nC,{word},2,0\n", [0, 1, 1])
    assert instance.distances.tolist() == [[0, 1, inf], [1, 0, 2], [inf, 2, 0]]


def test_zeros_that_may_be_missing_legs_are_told_of(caplog):
    Instance.from_matrix([[0, 0, 4], [0, 0, 4], [4, 4, 0]], "ones")  # two cities in one place
    assert not caplog.text
    Instance.from_matrix([[0, 1, 0], [1, 0, 4], [0, 4, 0]], "ones")
    assert "from city 1 to city 3 is free" in caplog.text


def test_one_way_legs_are_not_taken_for_half_a_matrix():
    costs = [[0, 1, 2], [inf, 0, 3], [inf, inf, 0]]
    assert Instance.from_matrix(costs, "ones", open=True).distances.tolist() == costs


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2", "line 4: .*cut short"),
        (
            ",A,B,C\nA,0,1,2\nB,1,0,3\nE,2,3,0",
            "only the rows have 'E', and only the columns have 'C'",
        ),
        (",1,31,45\n1,0,1,2\n31,1,0,3\n46,2,3,0", "only the rows have '46'"),
        ("0,1,-1\n1,0,3\n2,3,0", "for a missing leg, write inf"),
        ("city name x y prize\nA 0 0 0\nB 1 1 5", "4 cells under 5 titles"),
        ("x (km) y (km) prize\n0 0 0\n1 1 5", "3 cells under 5 titles"),
        ("name x y score minutes\nA 0 0 0 0\n  3 4 10 30", "line 3: 4 cells under 5 titles"),
        ("id,x,y,score,minutes\n0,0,0,0\n3,4,10,30", "4 cells under 5 titles"),
        ("name\t\tx\ty\tscore\tmin\nA a\t\t0\t0\t0\t0\nB b b\t3\t4\t10\t30", "cells under"),
        ("# x y score\n0 0 0 0\n3 4 10 30", "4 cells under 3 titles"),
        ("20 2\n0 0 0\n9 0 0\n3 4 10", "for one vehicle"),
    ],
)
def test_what_cannot_be_matched_is_refused(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("% x y score minutes\n0 0 0 0\n3 4 10 30", None),
        ("#x y score minutes\n0 0 0 0\n3 4 10 30", None),
        ("name\t\tx\ty\tscore\tmin\nA\t\t0\t0\t0\t0\nLong\t3\t4\t10\t30", ("A", "Long")),
        ("# x,y,score\n0,0,0\n3,4,10", None),
        ("#\tx\ty\tscore\tminutes\n0\t0\t0\t0\n3\t4\t10\t30", None),
        ("# x y score\n1 0 0 0\n2 3 4 10", None),
        ("#,x,y,score\n7,0,0,0\n5,3,4,10", ("7", "5")),
        ("# id x y score\n7.00e+00 0 0 0\n5.00e+00 3 4 10", ("7", "5")),
        ("x,y,stop_id,score\n0,0,7,0\n3,4,5,10", ("7", "5")),
        ("minutes,x,y,score\n7,0,0,0\n5,3,4,10", None),
        ("Unnamed: 0,x,y,score\n7,0,0,0\n5,3,4,10", ("7", "5")),
        ("attraction,x,y,score\nZoo,0,0,0\nPark,3,4,10", ("Zoo", "Park")),
        ("id,name,x,y,score,note\n7,Zoo,0,0,0\n5,,3,4,10", ("Zoo", "5")),
    ],
)
def test_headers_and_ids(load, text, names):
    instance = load(text)
    assert (instance.distances[0, 1], instance.prizes.tolist()) == (5, [0, 10])
    assert instance.city_names == names


def test_made_up_prizes_name_the_columns_that_were_passed_over(load, caplog):
    text = "name,x,y,stars,note\nA,0,0,0,n\nB,3,4,5,n"
    assert load(text, columns={"prize": "Stars"}).prizes[1] == load(text, [0, 5]).prizes[1] == 5
    assert load(text, "name,wish\nB,7\nA,0", columns={"prize": "wish"}).prizes[1] == 7
    assert not caplog.text
    load(text)
    assert "the columns 'stars', give --column prize=TITLE" in caplog.text


CITIES = "id,name,x,y\n30,A,0,0\n10,B,1,0\n20,C,2,0"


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
    assert load(CITIES, prizes).prizes.tolist() == [0, 5, 7]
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
        load(CITIES, prizes)


def test_frames_keep_their_labels():
    matrix = pd.DataFrame(COSTS, [1, 31, 45, 52], [1, 31, 45, 52])[[45, 1, 52, 31]]
    prizes = pd.Series({52: 90, 1: 0, 45: 20, 31: 10})
    for instance in (pcsrepro.load(matrix, prizes=prizes), Instance.from_matrix(matrix, prizes)):
        assert (instance.distances.tolist(), instance.prizes.tolist()) == (COSTS, [0, 10, 20, 90])
        assert instance.city_names == ("1", "31", "45", "52")
    gappy = pd.DataFrame([[0, None], [2, 0]], dtype="Int64")
    assert Instance.from_matrix(gappy, "ones").distances.tolist() == [[0, inf], [2, 0]]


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


def test_a_city_is_found_by_its_id_too(load, caplog):
    instance = load(CITIES, [1, 0, 1], depot=10, end="c", required=["row:1"])
    assert (instance.depot, instance.end, instance.required) == (2, 3, (1,))
    assert not caplog.text


def test_which_sheet_is_read(load, caplog):
    first, second = ([["x", "y", "prize"], [0, 0, 0], [3, 4, prize]] for prize in (1, 2))
    assert load({"A": first, "B": second}).prizes[1] == 1
    assert "'A', 'B' could all be meant; choose with --sheet" in caplog.text
    assert load({"A": first, "B": second}, sheet="B").prizes[1] == 2
    with pytest.raises(InputError, match="choose with --sheet"):
        load({"Notes": [[2026]], "A": first, "B": second})
    with pytest.raises(InputError, match="'soon' is not a number"):
        load({"A": [*first, [1, 1, "soon"]], "B": second})


@pytest.mark.parametrize(("cell", "reason"), [("=1+1", "formula"), (datetime.time(0, 5), "times")])
def test_a_cell_that_cannot_be_read_is_no_missing_leg(load, cell, reason):
    with pytest.raises(InputError, match=reason):
        load({"A": [[None, "A", "B"], ["A", 0, cell], ["B", 2, 0]]})


@pytest.mark.parametrize(
    ("line", "is_harmless"),
    [
        ("TSPSOL : 8806", True),
        ("BEST_KNOWN: 7", True),
        ("CAPACITY : 9", False),
        ("END_NODE: 2", False),
    ],
)
def test_unknown_keywords(load, caplog, line, is_harmless):
    text = f"DIMENSION: 2\n{line}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
    if is_harmless:
        assert load(text).distances[0, 1] == 5 and "line 2: the keyword" in caplog.text
    else:
        with pytest.raises(InputError, match="line 2: .* is not supported"):
            load(text)


@pytest.mark.parametrize("text", ["to do\nnothing", "a,b\na", ",A,B\nA\nB", "a;b;c\nb\nc"])
def test_words_without_a_number_are_no_matrix(load, text):
    with pytest.raises(InputError, match="nor a square distance matrix"):
        load(text)
