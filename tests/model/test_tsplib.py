"""The reader of TSPLIB and OPLib files."""

import gzip
import math
import tracemalloc

import numpy as np
import pytest

import pcsrepro
from pcsrepro import InputError

PLAIN = """NAME: tiny
TYPE: OP
DIMENSION: 3
COST_LIMIT: 9
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
NODE_SCORE_SECTION
1 0
2 5
3 7
DEPOT_SECTION
1
-1
EOF
"""


@pytest.fixture
def read(write):
    def read(content, **options):
        return pcsrepro.load(write(content, "case.tsp"), **options)

    return read


@pytest.mark.parametrize(
    ("kind", "one", "other", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),  # 2.5 goes up, not to even
        ("EUC_2D", "0 0", "0 0.5", 1),
        ("EUC_3D", "0 0 0", "2 3 6.1", 7),
        ("MAN_2D", "0 0", "1.25 -3.25", 5),
        ("MAN_3D", "0 0 0", "1 -2 3.5", 7),
        ("MAX_2D", "0 0", "1 -2.5", 3),
        ("MAX_3D", "0 0 0", "1 2 -4.5", 5),
        ("CEIL_2D", "0 0", "3 4.01", 6),
        ("ATT", "0 0", "10 0", 4),  # sqrt(10) = 3.16
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 0", "1 0", 112),  # a degree is 111.32 km
        ("GEO", "0 0", "1.30 0", 167),  # 90 minutes
        ("GEO", "0 -0.30", "0 0.30", 112),
    ],
)
def test_distance_types(read, kind, one, other, distance):
    text = f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {one}\n2 {other}\n"
    assert read(text).distances.tolist() == [[0, distance], [distance, 0]]


LAYOUTS = [f"{s}{d}_{o}" for s in ("UPPER", "LOWER") for d in ("", "_DIAG") for o in ("ROW", "COL")]


@pytest.mark.parametrize("layout", ["FULL_MATRIX", *LAYOUTS])
@pytest.mark.parametrize("seed", range(5))
def test_every_matrix_layout_with_any_line_breaks(read, layout, seed):
    rng, size = np.random.default_rng(seed), seed + 1
    matrix = rng.integers(1, 999, (size, size)) * (1 - np.eye(size, dtype=int))
    cells = [(i, j) if "COL" not in layout else (j, i) for i in range(size) for j in range(size)]
    if layout != "FULL_MATRIX":
        matrix += matrix.T
        cells = [
            (i, j)
            for i, j in cells
            if (i == j and "DIAG" in layout) or (i != j and (i < j) == ("UPPER" in layout))
        ]
    numbers = "".join(f"{matrix[cell]}{rng.choice([' ', '  ', chr(10), chr(9)])}" for cell in cells)
    head = f"DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
    assert read(f"{head}EDGE_WEIGHT_SECTION\n{numbers}").distances.tolist() == matrix.tolist()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.removesuffix("EOF\n"),
        PLAIN + "anything at all",
        PLAIN.replace("TYPE: OP", "TYPE: TSP (M.~Someone)\nCOMMENT: a\nCOMMENT: b: c"),
        PLAIN.replace(": ", "  :\t").replace("\n", "  \r\n\r\n "),
        PLAIN.lower(),
        PLAIN.replace("2 3 0\n3 3 4", "0003 3.0e+00 4\n2 3 0"),
        PLAIN.encode("utf-8-sig"),
        gzip.compress(PLAIN.encode()),
    ],
)
def test_quirks_do_not_matter(read, content):
    instance = read(content)
    assert instance.distances.tolist() == [[0, 3, 5], [3, 0, 4], [5, 4, 0]]
    assert (instance.prizes.tolist(), instance.cost_limit, instance.name) == ([0, 5, 7], 9, "tiny")


def test_utf_16_is_read_when_it_is_named(read):
    assert read(PLAIN.encode("utf-16"), encoding="utf-16").fingerprint == read(PLAIN).fingerprint


def test_depot_section_and_display_data(read):
    text = PLAIN.replace(
        "SECTION\n1\n-1", "SECTION\n2\n-1\nDISPLAY_DATA_SECTION\n1 7 7\n2 8 8\n3 9 9"
    )
    instance = read(text)
    assert (instance.depot, instance.prizes.tolist()) == (2, [0, 0, 7])
    assert (instance.coordinates[2].tolist(), instance.distances[0, 2]) == ([9, 9], 5)
    assert read(text, depot=3).prizes.tolist() == [0, 5, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "DIMENSION: 3",
            "DIMENSION: 4",
            "line 6: NODE_COORD_SECTION lists 3 cities but DIMENSION is 4",
        ),
        ("DIMENSION: 3", "DIMENSION: 2", "lists 3 cities but DIMENSION is 2"),
        ("DIMENSION: 3", "DIMENSION: 10001", "line 3: .*limit of 10,000"),
        ("DIMENSION: 3", "DIMENSION: three", "line 3: DIMENSION 'three'"),
        ("EUC_2D", "XRAY1", "line 5: EDGE_WEIGHT_TYPE XRAY1 is not supported"),
        ("TYPE: OP", "TYPE: CVRP", "line 2: TYPE CVRP is not supported"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", "line 17: FIXED_EDGES_SECTION is not supported"),
        ("2 3 0", "2 nan 0", "line 8: coordinates"),
        ("2 3 0", "2 x3 0", "line 8: 'x3' is not a number"),
        ("2 3 0", "2 3", "line 8: .*needs 3 numbers"),
        ("2 3 0", "1 3 0", "line 8: city 1 is listed twice"),
        ("2 3 0", "4 3 0", "line 8: city number 4"),
        ("2 5", "2 -5", "line 12: the prize is negative"),
        ("1\n-1", "1\n2\n-1", "several depots"),
        ("1\n-1", "9\n-1", "depot 9 is outside"),
        (
            "EUC_2D\nNODE_COORD_SECTION\n1 0 0",
            "GEO\nNODE_COORD_SECTION\n1 200 0",
            "line 7: latitude 200",
        ),
    ],
)
def test_faults_are_named_with_their_place(read, old, new, message):
    with pytest.raises(InputError, match=f"case.tsp: .*{message}"):
        read(PLAIN.replace(old, new))


def test_a_truncated_file_is_never_misread(read):
    for length in range(PLAIN.index("3 7") + 2):
        with pytest.raises(InputError):
            read(PLAIN[:length])
    with pytest.raises(InputError, match="truncated or damaged"):
        read(gzip.compress(PLAIN.encode())[:-9])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
def test_damage_gives_an_instance_or_an_input_error(read, seed):
    rng, refused = np.random.default_rng(seed), 0
    for _ in range(200):
        content = bytearray(PLAIN.encode())
        for place in rng.integers(len(content), size=2):
            content[place] = rng.choice(list(b'0123456789 \n-.:eE\x00\xff"_'))
        try:
            assert math.isfinite(read(bytes(content)).distances.sum())
        except InputError:
            refused += 1
    assert 0 < refused < 200


@pytest.mark.slow
def test_a_gzip_bomb_is_refused_without_taking_the_memory(read):
    bomb = gzip.compress(bytes(2**24)) * 17
    tracemalloc.start()
    with pytest.raises(InputError, match="limit of 256 MiB"):
        read(bomb)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * 2**20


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


@pytest.mark.parametrize("kind", ["EUC_2D", "CEIL_2D", "ATT"])
@pytest.mark.parametrize(("scale", "has_notice"), [(1, True), (1001, False)])
def test_rounding_that_destroys_the_distances_gives_a_notice(load, caplog, kind, scale, has_notice):
    rows = "".join(f"{n} {scale * n / 4} {scale / n}\n" for n in (1, 2, 3))
    load(f"DIMENSION: 3\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n{rows}", [0, 1, 2])
    assert (f"{kind} rounds distances" in caplog.text) == has_notice
