"""The CSV and JSON files of a front, to and from the plain data of `Front.to_dict`."""

import json
import re
from pathlib import Path
from typing import Any

from pcsrepro.common.errors import InputError
from pcsrepro.common.extras import extra
from pcsrepro.common.paths import PathLike, writable_file, write_lines
from pcsrepro.common.text import decode, read_bytes

FRONT_SUFFIXES = (".csv", ".json")
FORMAT = {"format": "pcsrepro front", "version": 1}
# Open routes have a version of their own, so that an older release refuses them instead of reading
# them as round trips.
OPEN_FORMAT = FORMAT | {"version": 2, "closed": False}
HEADER = ["cost", "prize", "tour"]
_NUMBER = r"\d+(\.\d+)?(e[+-]\d+)?"
_ROW = re.compile(rf"(?P<cost>{_NUMBER}),(?P<prize>{_NUMBER}),(?P<tour>[\d ]+)")
_MAX_FRONT_BYTES = 4 * 2**30  # The front of a large instance can exceed the limit for instances.


def write_front(document: dict[str, Any], file: PathLike) -> None:
    """Write a front as JSON or as CSV, whichever the suffix of `file` says."""
    path = writable_file(file, FRONT_SUFFIXES)
    if path.suffix.lower() == ".json":
        write_lines(path, [json.dumps(document, ensure_ascii=False)])
    else:
        rows = [(t["cost"], t["prize"], " ".join(map(str, t["tour"]))) for t in document["tours"]]
        write_lines(path, [",".join(map(str, row)) for row in (HEADER, *rows)])


def read_front(file: PathLike) -> Any:
    """Read a file of either kind as plain data, which `Front.from_dict` then checks."""
    content = read_bytes(Path(file).expanduser(), _MAX_FRONT_BYTES)
    text = decode(content, remedy="save the file as UTF-8")
    if not text.lstrip().startswith(("{", "[")):
        return FORMAT | {"city_names": None, "tours": _tours_from_csv(text)}
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: truncated or not JSON: {error.msg}") from None


def _tours_from_csv(text: str) -> list[dict[str, Any]]:
    """Return the tours as a JSON file holds them, each with its place for messages."""
    header, *lines = text.splitlines()
    rows = [row for row in map(_ROW.fullmatch, lines) if row]
    if header.split(",") != HEADER or len(rows) < len(lines):  # It is not as we wrote it.
        return extra("the reader of edited fronts")(text)
    tours = []
    for line, row in enumerate(rows, start=2):
        totals = {"cost": float(row["cost"]), "prize": float(row["prize"])}
        cities = [int(city) for city in row["tour"].split()]
        tours.append(totals | {"tour": cities, "place": f"line {line}"})
    return tours
