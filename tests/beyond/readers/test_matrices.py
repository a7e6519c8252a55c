"""Distance matrices as people and programs write them, and layouts that are refused.

The texts that are said to be R's have the form of its own output.
"""

import re

import numpy as np
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import InputError, Instance

NAMES = ("Sao Jose", "Taubaté", "3 Rios")
COSTS = [[0, 5, 7.5], [6, 0, 3], [8, 4, 0]]
PRIZES = [0, 10, 20.5]
MATRIX = ",A,B,C\nA,0,5,7.5\nB,6,0,3\nC,8,4,0\n"
FOUR_COSTS = [[0, 5, 7, 50], [5, 0, 3, 48], [7, 3, 0, 46], [50, 48, 46, 0]]
inf = np.inf


def with_column(text, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


def with_unit(text, template):
    return re.sub(r"\d[\d.]*", template, text)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("0,1,2.5\n3,0,4\n5,6,0\n", None),
        ("  0 1 2.5\n3   0 4\n5 6 0", None),
        ("0;1;2,5\n3;0;4\n5;6;0\n", None),
        ("-,1,2.5\n3,-,4\n5,6,-\n", None),
        (",0,1,2\n0,0,1,2.5\n1,3,0,4\n2,5,6,0\n", tuple("012")),
        ("0,1,2\n0,1,2.5\n3,0,4\n5,6,0\n", tuple("012")),
        (",c,a,b\na,2.5,0,1\nb,4,3,0.0\nc,0,5,6\n", tuple("abc")),
        ("a,b,c\n0,1,2.5\n3,0,4\n5,6,0\n", tuple("abc")),
        ("a,0,1,2.5\nb,3,0,4\nc,5,6,0\n", tuple("abc")),
        ("Minutes by road\nfrom,a,b,c\na,,1,2.5\nb,3,,4\nc,5,6,\n", tuple("abc")),
    ],
)
def test_matrix_files(write, content, names):
    instance = pcsrepro.load(write(content), prizes="ones")
    assert instance.distances.tolist() == [[0, 1, 2.5], [3, 0, 4], [5, 6, 0]]
    assert instance.city_names == names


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
def test_labels_and_half_matrices(load, text, names):
    instance = load(text, [0, 1, 2, 3])
    assert instance.distances.tolist() == FOUR_COSTS
    assert instance.city_names == (tuple(names.split()) or None)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (with_column(MATRIX, "remarks", "start", "", "steep"), "column holds remarks"),
        (with_column(MATRIX, "", "start", "", ""), "column holds remarks"),
        (with_column(MATRIX, "Total", 12.5, 9, 12), "column holds totals"),
        (MATRIX + "Total,14,9,10.5\n", "line 5 is a row of totals"),
        (with_column(MATRIX + "All,14,9,10.5", "All", 12.5, 9, 12, ""), "row of totals"),
        (MATRIX.replace("C", "Soma"), ""),
        ("," + MATRIX.replace("\n", ",\n,"), ""),
        (",city,A,B,C\n0,A,0,5,7.5\n1,B,6,0,3\n2,C,8,4,0\n", ""),
        (MATRIX.replace("\nB", "\n# by road\nB") + "# end\n", ""),
        ("3 cities" + MATRIX, ""),
        ("A B C prize\nA 0 5 7.5 0\nB 6 0 3 1\nC 8 4 0 1\n", ""),
        *((with_unit(MATRIX, form), "") for form in (r"\g<0> km", r"\g<0>km", r"€ \g<0>")),
        (with_unit(MATRIX, r"\g<0> minutos").replace(",", "\t"), ""),
        (with_unit(MATRIX, r"\g<0> km").replace(",", "   "), ""),
        (with_unit(MATRIX, r"\g<0> mins").replace("0 mins", "0").replace("3 mins", "3 min"), ""),
    ],
)
def test_remarks_totals_and_units(load, caplog, text, notice):
    instance = load(text, PRIZES)
    assert (instance.distances.tolist(), instance.city_names[:2]) == (COSTS, ("A", "B"))
    assert notice in caplog.text and bool(notice) == bool(caplog.text)


@pytest.mark.parametrize(
    ("names", "titles"),
    [
        (NAMES, ("Sao.Jose", "Taubaté", "X3.Rios")),
        (NAMES, ("Sao.Jose", "Taubat..", "X3.Rios")),
        (NAMES, ("Sao.Jose", "Taubat.U.00E9.", "X3.Rios")),
        (("7", "3", "12"), ("X7", "X3", "X12")),
        (("A b", "A-b", "if"), ("A.b", "A.b.1", "if.")),
        (("Mill", "Mill", "_x"), ("Mill", "Mill.1", "X_x")),
    ],
)
@pytest.mark.parametrize("order", [[0, 1, 2], [2, 0, 1]])
@pytest.mark.parametrize("form", [{}, {"sep": " ", "index_label": False, "quoting": 2}])
def test_titles_that_r_has_changed_find_their_rows(load, caplog, names, titles, order, form):
    frame = pd.DataFrame(COSTS, names, titles).iloc[:, order]
    for instance in load(frame.to_csv(**form), PRIZES), Instance.from_matrix(frame, PRIZES):
        assert (instance.distances.tolist(), instance.city_names) == (COSTS, names)
    assert not caplog.text


@pytest.mark.parametrize("word", ["inf", "Inf", "∞", "NA", "#N/A", "NaN", "", "-", "1.8e307"])
def test_spellings_of_a_missing_arc(load, word):
    instance = load(f",A,B,C\nA,0,1,{word}\nB,1,0,2\nC,{word},2,0\n", [0, 1, 1])
    assert instance.distances.tolist() == [[0, 1, inf], [1, 0, 2], [inf, 2, 0]]


@pytest.mark.parametrize("text", ["0,0,0\n0,0,0\n0,0,0\n", "x,y\n1,1\n1,1\n1,1\n"])
def test_costs_that_are_all_zero_give_a_notice(load, caplog, text):
    load(text, PRIZES)
    assert "all costs are 0" in caplog.text


def test_a_matrix_as_a_frame():
    frame = pd.DataFrame([[0, 1], [2, 0]], list("ab"), list("ab"))
    assert pcsrepro.load(frame).city_names == ("a", "b")
    assert pcsrepro.load(pd.DataFrame([[0, 1], [2, 0]])).distances.tolist() == [[0, 1], [2, 0]]


def test_frames_keep_their_labels():
    matrix = pd.DataFrame(FOUR_COSTS, [1, 31, 45, 52], [1, 31, 45, 52])[[45, 1, 52, 31]]
    prizes = pd.Series({52: 90, 1: 0, 45: 20, 31: 10})
    for instance in (pcsrepro.load(matrix, prizes=prizes), Instance.from_matrix(matrix, prizes)):
        assert instance.distances.tolist() == FOUR_COSTS
        assert instance.prizes.tolist() == [0, 10, 20, 90]
        assert instance.city_names == ("1", "31", "45", "52")
    gappy = pd.DataFrame([[0, None], [2, 0]], dtype="Int64")
    assert Instance.from_matrix(gappy, "ones").distances.tolist() == [[0, inf], [2, 0]]


def test_a_matrix_away_from_the_corner_of_its_sheet(tmp_path, caplog):
    frame = pd.DataFrame(COSTS, NAMES, NAMES).assign(Total=[12.5, 9, 12])
    frame.to_excel(tmp_path / "costs.xlsx", startrow=2, startcol=2)
    instance = pcsrepro.load(tmp_path / "costs.xlsx", prizes=PRIZES)
    assert (instance.distances.tolist(), instance.city_names) == (COSTS, NAMES)
    assert caplog.text.count("holds totals") == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_column(MATRIX, "people", 900, 20, 31), "is the column 'people' extra"),
        (MATRIX + ",14,9,10.5\n", "is line 5 a row of totals"),
        (with_column(MATRIX + ",14,9,10.5", "", 12.5, 9, 12, ""), "is line 5 a row of totals"),
        (MATRIX.replace("3", "3 m"), r"line 3: the cost to city 3 '3 m' .* of '5' \(line 2\)"),
        (with_unit(MATRIX, r"\g<0> km").replace("3 km", "3 m"), "'3 m' is not in the unit of '5 k"),
        ("x,y\n1 km,500 m\n2 km,700 m\n", "line 2: y '500 m' is not in the unit of '1 km'"),
        ("lat,lon\n23.5 S,45.2 W\n", "lat '23.5 S' is not a number"),
        (",A,B,上海\nA,0,1,2\nB,1,0,3\n北京,2,3,0\n", "only the rows have '北京'"),
        ("x,y,prize\n7,0,0,0\n3,4,10,5\n", "4 cells under 3 titles"),
        ('"name","x","y","prize"\n"A",0,0,0,0\n"B",3,4,10,5\n', "5 cells under 4 titles"),
        ("name x y prize\nSao Jose 0 0 0\nBom Fim 3 4 10\n", "5 cells under 4 titles"),
        ("prize\n0\n10\n", "neither a header"),
        (with_unit(MATRIX, r"\g<0> Std"), "no rows of numbers, and the last cell is '0 Std'"),
    ],
)
def test_an_ambiguous_layout_is_refused_with_its_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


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


@pytest.mark.parametrize("text", ["to do\nnothing", "a,b\na", ",A,B\nA\nB", "a;b;c\nb\nc"])
def test_words_without_a_number_are_no_matrix(load, text):
    with pytest.raises(InputError, match="nor a square distance matrix"):
        load(text)


@pytest.mark.parametrize(
    "text", ["Costs\n,0,2,3,4\n", "Costs\n,0,2,3,4\n,2,0,3,4\n", "prize,a\n7\n1,0,2,3,4\n"]
)
def test_a_row_that_is_left_empty_by_a_dropped_column_is_refused_cleanly(load, text):
    with pytest.raises(InputError, match="is a row missing, or is the column .* extra"):
        load(text)
