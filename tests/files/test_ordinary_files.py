"""Files as R, pandas and spreadsheets write them: each is read, or the message names its cause.

The texts said to be R's have the form of its own output.
"""

import re

import openpyxl
import pandas as pd
import pytest
from openpyxl.styles import Font

import pcsrepro
from pcsrepro import InputError, Instance
from pcsrepro.files import workbooks

NAMES = ("Sao Jose", "Taubaté", "3 Rios")
COSTS = [[0, 5, 7.5], [6, 0, 3], [8, 4, 0]]
PRIZES = [0, 10, 20.5]
CITIES = "name,x,y\nSao Jose,0,0\nTaubaté,3,4\n3 Rios,6,8\n"
MATRIX = ",A,B,C\nA,0,5,7.5\nB,6,0,3\nC,8,4,0\n"


@pytest.fixture
def load(tmp_path):
    def load(source, prizes=None, saved_as="utf-8", **options):
        (tmp_path / "source").write_text(source, encoding=saved_as)
        if isinstance(prizes, str):
            (tmp_path / "prizes").write_text(prizes, encoding=saved_as)
            prizes = tmp_path / "prizes"
        return pcsrepro.load(tmp_path / "source", prizes=prizes, **options)

    return load


def with_column(text, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), cells, strict=True))


def with_unit(text, template):
    return re.sub(r"\d[\d.]*", template, text)


@pytest.mark.parametrize(
    ("text", "names", "is_told"),
    [
        ('"x" "y" "prize"\n"Sao Jose" 0 0 0\n"B" 3 4 10.5\n', ("Sao Jose", "B"), False),
        ('"name" "x" "y" "prize"\n"1" "A" 0 0 0\n"2" "B" 3 4 10,5\n', ("A", "B"), False),
        ('"x"\t"y"\t"prize"\n"7"\t0\t0\t0\n"3"\t3\t4\t10.5\n', ("7", "3"), False),
        ('"";"x";"y";"prize"\n"A";0;0;0\n"B";3;4;10,5\n', ("A", "B"), False),
        ("x y prize\n1 0 0 0\n2 3 4 10.5\n", None, True),
        ("x\ty\tprize\nSao Jose\t0\t0\t0\nB\t3\t4\t10.5\n", ("Sao Jose", "B"), True),
        ("name\tx\ty\tprize\n7\tA\t0\t0\t0\n3\tB\t3\t4\t10.5\n", ("A", "B"), True),
        ("x,y,prize\n0,0,0,A\n3,4,10.5,B\n", ("A", "B"), False),
        ("x,y,prize,\n0,0,0,A\n3,4,10.5,B\n", ("A", "B"), False),
        ("id,,x,y,prize\n7,A,0,0,0\n3,B,3,4,10.5\n", ("A", "B"), False),
        (",id,x,y,prize\nA,7,0,0,0\nB,3,3,4,10.5\n", ("A", "B"), False),
        ("x,y,prize,\n0,0,0,open\n3,4,10.5,open\n", None, False),
        ("x,y,prize\n0,0,$0\n3 km,4 km,$10.50\n", None, False),
        ("x;y;prize\n0;0;0%\n3;4;10,5 %\n", None, False),
        ("x,y,prize\n# home\n0,0,0\n# far away\n3,4,10.5\n", None, False),
        ("name,x,y,prize\n#1,0,0,0\n#2,3,4,10.5\nSource: an atlas\n", ("#1", "#2"), False),
        ("```\n|x|y|prize|\n|---|---|---|\n|0|0|0|\n|3|4|10.5|\n```", None, False),
    ],
)
def test_tables_of_cities(load, caplog, text, names, is_told):
    instance = load(text)
    assert (instance.coordinates.tolist(), instance.prizes[1]) == ([[0, 0], [3, 4]], 10.5)
    assert instance.city_names == names
    assert ("taken for row names" in caplog.text) == bool(caplog.text) == is_told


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


@pytest.mark.parametrize(
    ("text", "told"),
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
def test_matrices(load, caplog, text, told):
    instance = load(text, PRIZES)
    assert (instance.distances.tolist(), instance.city_names[:2]) == (COSTS, ("A", "B"))
    assert told in caplog.text and bool(told) == bool(caplog.text)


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
def test_what_is_in_doubt_is_refused_with_its_cause(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


@pytest.mark.parametrize("labels", [NAMES, None])
@pytest.mark.parametrize("title", [None, "stars", "prize"])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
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
    assert load(CITIES, "prize\n1,0\n2,5\n3,5\n").prizes[1] == 2.5
    assert "taken for decimal marks" in caplog.text
    assert load(CITIES, "prize\n1,0\n2,5\n3,5\n", decimal=".").prizes[1] == 5


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("gbk", ("北京", "上海")), ("shift_jis", ("東京", "大阪")), ("cp1251", ("Москва", "Тверь"))],
)
def test_an_encoding_holds_for_cities_and_prizes(load, caplog, encoding, names):
    cities, prizes = "name,x,y\n{},0,0\n{},3,4\n".format(*names), "{1},7\n{0},0\n".format(*names)
    instance = load(cities, prizes, saved_as=encoding, encoding=encoding)
    assert (instance.city_names, instance.prizes[1], caplog.text) == (names, 7, "")
    assert load(cities, prizes, saved_as="utf-8-sig", encoding=encoding).city_names == names
    load(cities, prizes, saved_as=encoding)
    assert "name its encoding with --encoding" in caplog.text


def test_the_command_takes_an_encoding(cli, tmp_path):
    (tmp_path / "c.csv").write_text("name,x,y,prize\n北京,0,0,0\n上海,3,4,1\n", encoding="gbk")
    flags = "--encoding", "gbk", "--method", "exact", "--max-cost", 10
    status, printed, errors = cli("solve", tmp_path / "c.csv", *flags)
    assert (status, errors) == (0, "") and "北京 -> 上海 -> 北京" in printed


@pytest.mark.parametrize("text", ["0,0,0\n0,0,0\n0,0,0\n", "x,y\n1,1\n1,1\n1,1\n"])
def test_costs_that_are_all_zero_are_told_of(load, caplog, text):
    load(text, PRIZES)
    assert "all costs are 0" in caplog.text


@pytest.mark.parametrize("kind", ["EUC_2D", "CEIL_2D", "ATT"])
@pytest.mark.parametrize(("scale", "is_told"), [(1, True), (1001, False)])
def test_distances_that_rounding_destroys_are_told_of(load, caplog, kind, scale, is_told):
    rows = "".join(f"{n} {scale * n / 4} {scale / n}\n" for n in (1, 2, 3))
    load(f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rows}", PRIZES)
    assert (f"{kind} rounds distances" in caplog.text) == is_told


def test_far_away_formats_are_never_walked_to(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in [["x", "y", "prize"], [0, 0, 0], [3, 4, 7]]:
        book.active.append(row)
    for row, column in [(2, 16_384), (900, 16_384), (1_048_576, 1)]:
        book.active.cell(row, column).font = Font(bold=True)
    book.save(tmp_path / "cities.xlsx")
    rows, new_row = [], workbooks.new_row
    monkeypatch.setattr(workbooks, "new_row", lambda *a: rows.append(new_row(*a)) or rows[-1])
    assert pcsrepro.load(tmp_path / "cities.xlsx").prizes[1] == 7
    assert [len(row.cells) for row in rows] == [3, 3, 3]


def test_a_matrix_away_from_the_corner_of_its_sheet(tmp_path, caplog):
    frame = pd.DataFrame(COSTS, NAMES, NAMES).assign(Total=[12.5, 9, 12])
    frame.to_excel(tmp_path / "costs.xlsx", startrow=2, startcol=2)
    instance = pcsrepro.load(tmp_path / "costs.xlsx", prizes=PRIZES)
    assert (instance.distances.tolist(), instance.city_names) == (COSTS, NAMES)
    assert caplog.text.count("holds totals") == 1
