"""Tables of cities as people and programs write them: each is read, or refused with its cause."""

import csv
import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import InputError

CLEAN = "name,x,y,prize\nSão José,0,0,0\nAçu,1.5,2,1250\nBom Fim,-3,4.25,7.5\n"
CITIES_WITH_IDS = "id,name,x,y\n30,A,0,0\n10,B,1,0\n20,C,2,0"


def assert_clean(instance):
    assert instance.city_names == ("São José", "Açu", "Bom Fim")
    assert instance.coordinates.tolist() == [[0, 0], [1.5, 2], [-3, 4.25]]
    assert (instance.prizes.tolist(), instance.distances[0, 1]) == ([0, 1250, 7.5], 2.5)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        gzip.compress(CLEAN.encode()),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        CLEAN.replace("1250", '"1,250"'),
        CLEAN.replace("name,x,y,prize", " NOME , X (km) ,Y,PRÊMIO"),
        CLEAN.replace("prize", "Lucro").replace(",", " ,  "),
        "My cities, 2024\n\n" + CLEAN.replace("\n", "\n,,,\n\n"),
        CLEAN.replace("\n", ",note\n"),
        CLEAN + "Total,-1.5,6.25,1257.5\n",
        CLEAN.replace("-3", "\u22123").replace("ã", "a\u0303"),
        'prize,y,value,name,x\n0,0,1,São José,0\n1250,2,1,"Açu",1.5\n7.5,4.25,1,Bom Fim,-3',
    ],
)
def test_tables_as_people_save_them(write, content):
    assert_clean(pcsrepro.load(write(content)))


@pytest.mark.parametrize(
    ("text", "names", "has_notice"),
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
def test_row_names_units_and_remarks(load, caplog, text, names, has_notice):
    instance = load(text)
    assert (instance.coordinates.tolist(), instance.prizes[1]) == ([[0, 0], [3, 4]], 10.5)
    assert instance.city_names == names
    assert ("taken for row names" in caplog.text) == bool(caplog.text) == has_notice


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


def test_workbooks_and_frames(tmp_path):
    frame = pd.read_csv(io.StringIO(CLEAN))
    assert_clean(pcsrepro.load(frame))
    assert_clean(pcsrepro.load(frame.set_index("name")))
    assert_clean(pcsrepro.load(pcsrepro.load(frame).to_frame()))
    book = openpyxl.Workbook()
    for row in [["A title"], [], [None, *frame.columns], *([None, *r] for r in frame.to_numpy())]:
        book.active.append(row)
    book.save(tmp_path / "cities.xlsx")
    assert_clean(pcsrepro.load(tmp_path / "cities.xlsx"))


def test_latitudes_and_a_depot_by_name(write):
    path = write("City;Latitude;lng;score\nA;0;0;4\nB;1,000;0;2\n")
    instance = pcsrepro.load(path, depot="b")
    assert instance.distances[0, 1] == pytest.approx(111.195, abs=1e-3)
    assert (instance.depot, instance.prizes.tolist()) == (2, [4, 0])


def test_a_city_is_found_by_its_id_too(load, caplog):
    instance = load(CITIES_WITH_IDS, [1, 0, 1], depot=10, end="c", required=["row:1"])
    assert (instance.depot, instance.end, instance.required) == (2, 3, (1,))
    assert not caplog.text


def test_an_ambiguous_number_needs_its_decimal_mark(write):
    path = write("x;y;prize\n0;0;0\n1;1;1.250\n")
    with pytest.raises(InputError, match="line 3: the prize '1.250' is ambiguous.*--decimal"):
        pcsrepro.load(path)
    assert [pcsrepro.load(path, decimal=mark).prizes[1] for mark in ".,"] == [1.25, 1250]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ("北京", "上海")),
        ("shift_jis", ("東京", "大阪")),
        ("cp1250", ("Łódź", "Kraków")),
        ("cp1251", ("Москва", "Тверь")),
        ("cp1252", ("São José", "Açu")),
    ],
)
def test_an_encoding_holds_for_cities_and_prizes(load, caplog, encoding, names):
    cities, prizes = "name,x,y\n{},0,0\n{},3,4\n".format(*names), "{1},7\n{0},0\n".format(*names)
    instance = load(cities, prizes, saved_as=encoding, encoding=encoding)
    assert (instance.city_names, instance.prizes[1], caplog.text) == (names, 7, "")
    with pytest.raises(
        InputError, match="line 2: a byte that is not UTF-8 text; .* --encoding cp1252"
    ):
        load(cities, prizes, saved_as=encoding)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_other_encoding_than_utf_8_must_be_named(write, encoding):
    path = write(CLEAN.encode(encoding))
    assert_clean(pcsrepro.load(path, encoding=encoding))
    with pytest.raises(
        InputError, match="not UTF-8 text; .* --encoding cp1252 .* --encoding utf-16"
    ):
        pcsrepro.load(path)


def test_utf_16_that_is_valid_utf_8_is_refused_too(load):
    with pytest.raises(InputError, match="zero bytes, so it is not UTF-8 text; .* utf-16"):
        load("x,y,prize\n0,0,0\n3,4,5\n", saved_as="utf-16-le")


def test_the_command_takes_an_encoding(cli, tmp_path):
    (tmp_path / "c.csv").write_text("name,x,y,prize\n北京,0,0,0\n上海,3,4,1\n", encoding="gbk")
    flags = "--encoding", "gbk", "--method", "exact", "--max-cost", 10
    status, printed, errors = cli("solve", tmp_path / "c.csv", *flags)
    assert (status, errors) == (0, "") and "北京 -> 上海 -> 北京" in printed


@pytest.mark.parametrize("seed", range(60))
def test_any_dialect_of_a_random_table_reads_back(write, seed):
    rng = np.random.default_rng(seed)
    size, delimiter, mark = rng.integers(1, 9), rng.choice(list(",;\t")), rng.choice(list(".,"))
    names = ["".join(rng.choice(list("ab ,;\"'é=1"), 4)).strip() + "z" for _ in range(size)]
    numbers = rng.integers(0, 10**6, (size, 3)) / 100
    numbers[0, 2] = 0
    rows = [["name", "x", "y", "prize"]]
    rows += [
        [name, *(f"{v:.2f}".replace(".", mark) for v in row)]
        for name, row in zip(names, numbers, strict=True)
    ]
    order, text = rng.permutation(4), io.StringIO()
    quoting = rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]).item()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(
        [row[i] for i in order] for row in rows
    )
    saved_as = rng.choice(["utf-8", "utf-16", "utf-8-sig"])
    encoding = "utf-16" if saved_as == "utf-16" else None
    instance = pcsrepro.load(write(text.getvalue().encode(saved_as)), encoding=encoding)
    assert instance.city_names == tuple(names)
    assert np.column_stack([instance.coordinates, instance.prizes]).tolist() == numbers.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("sample", [CLEAN, ",a,b\na,0,1\nb,2,0\n"])
def test_damage_gives_an_instance_or_an_input_error(write, seed, sample):
    rng, refused = np.random.default_rng(seed), 0
    for _ in range(200):
        content = bytearray(sample.encode())
        for place in rng.integers(len(content), size=2):
            content[place] = rng.choice(list(b'019 \n-.,;e"\x00\xff\t'))
        try:
            assert (pcsrepro.load(write(bytes(content))).distances >= 0).all()
        except InputError:
            refused += 1
    assert 0 < refused < 200


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (",,\n,,\n", "neither a header|only empty cells"),
        (CLEAN.encode().replace(b"Bom", b"B\xf4m"), "line 4: a byte that is not UTF-8"),
        (",a,b\na,0,1\nb,2,0\nc,2,1\n", "3 rows of 2 values"),
        (
            b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(99)),
            "not UTF-8 text; save the file as UTF-8 text or as .xlsx",
        ),
        (b"PK\x03\x04 broken", "not a readable .xlsx"),
        ("x,y,prize\n", "no cities"),
        (CLEAN.replace("1250", "NaN"), "line 3: the prize 'NaN' is not a number"),
        (CLEAN.replace("1250", ""), "line 3: the prize is missing"),
        (CLEAN.replace("1250", "-1"), "line 3: the prize is negative"),
        (CLEAN.replace("1.5", "1,5"), "line 3: 5 cells under 4 titles"),
        (CLEAN.replace("Açu", '"Açu'), "line 3: a quotation mark is not closed"),
        (CLEAN[:-10], "line 4: y is missing"),
        ("lat,lon\n0,0\n200,0\n", "line 3: latitude 200 is outside"),
        ("x,y,lat,lon\n0,0,0,0\n", "both x, y and lat, lon"),
        ("x,y,profit,score\n0,0,0,0\n", "'profit' and 'score' could both be the prize"),
        ("name,x,prize\na,0,0\nb,1,1\n", "neither a header with x, y"),
        ("0,0,0\n1,2,3\n4,5,6\n", "diagonal varies"),
        ("0,1\n-2,0\n", "line 2: the cost to city 1 is negative"),
        (",c,a\na,0,1\nb,2,0\n", "names differ"),
        ("x,y\n" + "1,2\n" * 10_001, "limit of 10,000"),
        ("x,y\n" + "1,2\n" * 20_000, "limit of 10,000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_are_named_with_their_place(write, content, message):
    with pytest.raises(InputError, match=f"cities.csv: .*{message}"):
        pcsrepro.load(write(content))


def test_a_frame_of_empty_cells_is_refused():
    with pytest.raises(InputError, match="only empty cells"):
        pcsrepro.load(pd.DataFrame({"": [None]}))
