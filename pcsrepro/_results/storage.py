"""A front's CSV and JSON files."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from pcsrepro._display import plain_number
from pcsrepro._errors import InputError
from pcsrepro._files import DATA, PathLike, writable_file, write_text
from pcsrepro._instances.cells import NumberReader, sheet_from_text
from pcsrepro._instances.instance import MAX_CITIES, Instance, amount_fault
from pcsrepro._instances.load import as_instance, bundled_names, load
from pcsrepro._instances.text import blaming, decode, read_bytes
from pcsrepro._instances.tour import Tour
from pcsrepro._results.front import Front

FRONT_SUFFIXES = (".csv", ".json")
FORMAT, FORMAT_VERSION = "pcsrepro front", 1
_HEADER = ["cost", "prize", "tour"]


def save_front(front: Front, file: PathLike) -> None:
    path = writable_file(file, FRONT_SUFFIXES)
    if path.suffix.lower() == ".json":
        write_text(path, json.dumps(front_document(front), ensure_ascii=False) + "\n")
    else:
        lines = (f"{t.cost},{t.prize},{' '.join(map(str, t.cities))}\n" for t in front)
        write_text(path, ",".join(_HEADER) + "\n" + "".join(lines))


def load_front(file: PathLike, instance: Instance | None = None) -> Front:
    with blaming(file):
        # Our own large fronts pass the limit that guards against a stranger's instance file.
        text = decode(read_bytes(Path(file).expanduser(), limit=4 * 2**30), file)
        if not text.lstrip().startswith(("{", "[")):
            return _front_from_csv(text, instance)
        try:
            return front_from_document(json.loads(text), instance)
        except json.JSONDecodeError as error:
            raise InputError(f"line {error.lineno}: truncated or not JSON: {error.msg}") from None


def reference_front(instance: Instance | PathLike) -> Front | None:
    """The bundled exact or best-known front for these very costs, prizes and depot, if any."""
    instance = as_instance(instance)
    for name in bundled_names():
        for status in ("exact", "best-known"):
            path = DATA / "fronts" / status / f"{name}.csv"
            if path.exists() and load(name)._fingerprint == instance._fingerprint:
                front = load_front(path, instance)
                front._about["status"] = status
                return front
    return None


def front_document(front: Front) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": FORMAT_VERSION,
        **front._about,
        "city_names": front[0]._city_names if front else None,
        "tours": [{"cost": t.cost, "prize": t.prize, "tour": t.cities} for t in front],
    }


def front_from_document(document: Any, instance: Instance | None) -> Front:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("this JSON file is not a saved front")
    if (version := document.get("version")) != FORMAT_VERSION:
        raise InputError(f"format version {version!r} needs a later release of pcsrepro")
    try:
        names = document["city_names"] and tuple(map(str, document["city_names"]))
        front = Front(
            _tour(f"tour {number}", entry["cost"], entry["prize"], entry["tour"], names, instance)
            for number, entry in enumerate(document["tours"], start=1)
        )
    except (KeyError, TypeError) as error:
        raise InputError(f"the saved front is damaged: {error!r}") from None
    own = ("format", "version", "city_names", "tours")
    front._about = {key: value for key, value in document.items() if key not in own}
    if instance and document.get("fingerprint") != instance._fingerprint:
        front._about.pop("status", None)  # the proof was for other costs or prizes
    return front


def _front_from_csv(text: str, instance: Instance | None) -> Front:
    sheet = sheet_from_text(text, row_limit=None)
    titles = [[str(cell).lower() for cell in row.cells] for row in sheet.rows[:50]]
    start = next((i for i, cells in enumerate(titles) if set(_HEADER) <= set(cells)), None)
    if start is None:
        raise InputError(f"line 1: a front's header is {','.join(_HEADER)}")
    columns = [titles[start].index(title) for title in _HEADER]
    rows = sheet.rows[start + 1 :]
    if short := next((row for row in rows if len(row.cells) <= max(columns)), None):
        raise InputError(f"{short.place}: a cell is missing; is the file truncated?")
    read = NumberReader(
        (r.cells[c] for r in rows for c in columns[:2]),
        sheet.delimiter,
        "." if sheet.delimiter == "," else None,
    )
    tours = []
    for place, cells in rows:
        cost, prize, cities = (cells[column] for column in columns)
        numbers = [int(word) if word.isdecimal() else word for word in cities.split()]
        totals = read(cost, place, "the cost"), read(prize, place, "the prize")
        tours.append(_tour(place, *totals, numbers, None, instance))
    return Front(tours)


def _tour(
    place: str,
    cost: float,
    prize: float,
    cities: list[Any],
    names: tuple[str, ...] | None,
    instance: Instance | None,
) -> Tour:
    for what, value in (("cost", cost), ("prize", prize)):
        if cause := amount_fault(value):
            raise InputError(f"{place}: the {what} {cause}")
    last = len(instance or names or range(MAX_CITIES))
    numbered = all(type(city) is int and 1 <= city <= last for city in cities)
    if not (cities and numbered and len(set(cities)) == len(cities)):
        raise InputError(f"{place}: a tour must list distinct city numbers from 1 to {last}")
    stored = Tour(
        np.array(cities, np.uint16) - 1, plain_number(cost), plain_number(prize), names, None
    )
    if instance is None:
        return stored
    with blaming(place):
        priced = instance.tour(cities)
    if not np.allclose([cost, prize], [priced.cost, priced.prize], rtol=1e-11, atol=0):
        raise InputError(
            f"{place}: the file says cost {stored.cost} and prize {stored.prize}, but on "
            f"{instance.name} this tour has cost {priced.cost} and prize {priced.prize}"
        )
    return Tour(stored._visits, stored.cost, stored.prize, instance.city_names, instance)
