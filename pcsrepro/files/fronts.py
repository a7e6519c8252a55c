"""A front's CSV and JSON files, to and from the plain data of `Front.to_dict`."""

import json
from pathlib import Path
from typing import Any

from pcsrepro._errors import InputError
from pcsrepro.files.cells import NumberReader, sheet_from_text
from pcsrepro.files.paths import PathLike, writable_file, write_lines
from pcsrepro.files.text import decode, read_bytes

FRONT_SUFFIXES = (".csv", ".json")
FORMAT = {"format": "pcsrepro front", "version": 1}
# Only open routes need version 2, which keeps a release that would close them from reading them.
OPEN_FORMAT = FORMAT | {"version": 2, "closed": False}
_HEADER = ["cost", "prize", "tour"]


def write_front(document: dict[str, Any], file: PathLike) -> None:
    path = writable_file(file, FRONT_SUFFIXES)
    if path.suffix.lower() == ".json":
        write_lines(path, [json.dumps(document, ensure_ascii=False)])
        return
    rows = [(t["cost"], t["prize"], " ".join(map(str, t["tour"]))) for t in document["tours"]]
    write_lines(path, [",".join(map(str, row)) for row in (_HEADER, *rows)])


def read_front(file: PathLike) -> Any:
    # Our own large fronts pass the limit that guards against a stranger's instance file.
    text = decode(read_bytes(Path(file).expanduser(), limit=4 * 2**30), file)
    if not text.lstrip().startswith(("{", "[")):
        return FORMAT | {"city_names": None, "tours": _tours_from_csv(text)}
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: truncated or not JSON: {error.msg}") from None


def _tours_from_csv(text: str) -> list[dict[str, Any]]:
    sheet = sheet_from_text(text, row_limit=None)
    titles = [[str(cell).lower() for cell in row.cells] for row in sheet.rows[:50]]
    start = next((i for i, cells in enumerate(titles) if set(_HEADER) <= set(cells)), None)
    if start is None:
        raise InputError(f"line 1: a front's header is {','.join(_HEADER)}")
    columns = [titles[start].index(title) for title in _HEADER]
    rows = sheet.rows[start + 1 :]
    if short := next((row for row in rows if len(row.cells) <= max(columns)), None):
        raise InputError(f"{short.place}: a cell is missing; is the file truncated?")
    amounts = (row.cells[column] for row in rows for column in columns[:2])
    read = NumberReader(amounts, sheet.delimiter, "." if sheet.delimiter == "," else None)
    tours = []
    for place, cells in rows:
        cost, prize, cities = (cells[column] for column in columns)
        cost, prize = read(cost, place, "the cost"), read(prize, place, "the prize")
        numbers = [int(word) if word.isdecimal() else word for word in cities.split()]
        tours.append({"cost": cost, "prize": prize, "tour": numbers, "place": place})
    return tours
