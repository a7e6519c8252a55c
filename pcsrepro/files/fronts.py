"""The CSV and JSON files of a front, to and from the plain data of `Front.to_dict`."""

import json
from pathlib import Path
from typing import Any

from pcsrepro._errors import InputError
from pcsrepro.files.cells import PREAMBLE_ROWS, sheet_from_text
from pcsrepro.files.numerals import NumberReader
from pcsrepro.files.paths import PathLike, writable_file, write_lines
from pcsrepro.files.text import decode, read_bytes

FRONT_SUFFIXES = (".csv", ".json")
FORMAT = {"format": "pcsrepro front", "version": 1}
# Open routes have a version of their own, so that an older release refuses them instead of reading
# them as round trips.
OPEN_FORMAT = FORMAT | {"version": 2, "closed": False}
_HEADER = ["cost", "prize", "tour"]
_MAX_FRONT_BYTES = 4 * 2**30  # The front of a large instance can exceed the limit for instances.


def write_front(document: dict[str, Any], file: PathLike) -> None:
    """Write a front as JSON or as CSV, whichever the suffix of `file` says."""
    path = writable_file(file, FRONT_SUFFIXES)
    if path.suffix.lower() == ".json":
        write_lines(path, [json.dumps(document, ensure_ascii=False)])
    else:
        rows = [(t["cost"], t["prize"], " ".join(map(str, t["tour"]))) for t in document["tours"]]
        write_lines(path, [",".join(map(str, row)) for row in (_HEADER, *rows)])


def read_front(file: PathLike) -> Any:
    """Read a file of either kind as plain data, which `Front.from_dict` then checks."""
    text = decode(read_bytes(Path(file).expanduser(), _MAX_FRONT_BYTES))
    if not text.lstrip().startswith(("{", "[")):
        return FORMAT | {"city_names": None, "tours": _tours_from_csv(text)}
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: truncated or not JSON: {error.msg}") from None


def _tours_from_csv(text: str) -> list[dict[str, Any]]:
    """Return the tours as a JSON file holds them, each with its place for messages."""
    sheet = sheet_from_text(text, row_limit=None)
    titles = [[str(cell).lower() for cell in row.cells] for row in sheet.rows[:PREAMBLE_ROWS]]
    header = next((i for i, cells in enumerate(titles) if set(_HEADER) <= set(cells)), None)
    if header is None:
        raise InputError(f"line 1: a front's header is {','.join(_HEADER)}")
    columns = [titles[header].index(title) for title in _HEADER]
    rows = sheet.rows[header + 1 :]
    for row in rows:
        if len(row.cells) <= max(columns):
            raise InputError(f"{row.place}: a cell is missing; is the file truncated?")
    amounts = (row.cells[column] for row in rows for column in columns[:2])
    read = NumberReader(amounts, sheet.delimiter, decimal="." if sheet.delimiter == "," else None)
    tours = []
    for place, cells in rows:
        cost, prize, cities = (cells[column] for column in columns)
        cost, prize = read(cost, place, "the cost"), read(prize, place, "the prize")
        numbers = [int(word) if word.isdecimal() else word for word in cities.split()]
        tours.append({"cost": cost, "prize": prize, "tour": numbers, "place": place})
    return tours
