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


@pytest.fixture
def write(tmp_path):
    def write(content, name="cities.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


def assert_clean(instance):
    assert instance.city_names == ("São José", "Açu", "Bom Fim")
    assert instance.coordinates.tolist() == [[0, 0], [1.5, 2], [-3, 4.25]]
    assert (instance.prizes.tolist(), instance.distances[0, 1]) == ([0, 1250, 7.5], 2.5)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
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


def test_an_ambiguous_number_needs_its_decimal_mark(write):
    path = write("x;y;prize\n0;0;0\n1;1;1.250\n")
    with pytest.raises(InputError, match="line 3: the prize '1.250' is ambiguous.*--decimal"):
        pcsrepro.load(path)
    assert [pcsrepro.load(path, decimal=mark).prizes[1] for mark in ".,"] == [1.25, 1250]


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
    instance = pcsrepro.load(
        write(text.getvalue().encode(rng.choice(["utf-8", "utf-16", "cp1252"])))
    )
    assert instance.city_names == tuple(names)
    assert np.column_stack([instance.coordinates, instance.prizes]).tolist() == numbers.tolist()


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


def test_a_matrix_as_a_frame():
    frame = pd.DataFrame([[0, 1], [2, 0]], list("ab"), list("ab"))
    assert pcsrepro.load(frame).city_names == ("a", "b")
    assert pcsrepro.load(pd.DataFrame([[0, 1], [2, 0]])).distances.tolist() == [[0, 1], [2, 0]]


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


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (",,\n,,\n", "neither a header|only empty cells"),
        (CLEAN.encode().replace(b"Bom", b"B\xf4m"), "line 4: a byte that is not UTF-8"),
        (",a,b\na,0,1\nb,2,0\nc,2,1\n", "3 rows of 2 values"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(99)), "neither a text file"),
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
