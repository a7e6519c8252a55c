"""Instances from files and tables, and the bundled ones with their fronts."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from pcsrepro._errors import InputError, blaming, unknown
from pcsrepro.files.cells import Sheet, sheet_from_frame, sheet_from_text
from pcsrepro.files.headers import PRIZE, Titles
from pcsrepro.files.parsed import Parsed
from pcsrepro.files.paths import DATA, PathLike
from pcsrepro.files.sheets import holds_cities, parse_sheet, refuse_other_formats
from pcsrepro.files.tables import parse_prizes
from pcsrepro.files.text import decode, read_bytes
from pcsrepro.files.tsplib import is_tsplib, parse_tsplib
from pcsrepro.files.workbooks import sheet_from_workbook
from pcsrepro.model.cities import add_index
from pcsrepro.model.front import Front
from pcsrepro.model.instance import Instance, assemble
from pcsrepro.model.prizes import RULES, is_rule

if TYPE_CHECKING:
    import pandas as pd

_ZIP_SIGNATURE = b"PK\x03\x04"


def bundled_names() -> list[str]:
    """The names that `load` knows without a file.

    >>> "berlin52" in pcsrepro.bundled_names()
    True
    """
    return sorted(path.stem for path in (DATA / "instances").glob("*.tsp"))


def load(
    source: PathLike | pd.DataFrame,
    *,
    prizes: PathLike | ArrayLike | None = None,
    depot: int | str | None = None,
    end: int | str | None = None,
    open: bool = False,
    required: Iterable[int | str] = (),
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance. docs/formats.md describes the files.

    :param source: a bundled name, a DataFrame, or a file: cities, a matrix, TSPLIB or a benchmark.
    :param prizes: replaces the source's own: a rule's name, a file, a Series, or a number a city.
    :param depot: a city's number or name. So is `end`, where routes stop instead of coming home.
    :param open: routes may stop anywhere.
    :param required: the cities that every route must visit.
    :param columns: titles that we cannot guess, by role, as in `{"prize": "stars"}`.
    :param sheet: the name of a workbook's sheet.
    :param decimal: "." or ",", for a table whose numbers are ambiguous.
    :param encoding: that of the source's and the prizes' text files, such as "gbk", if not UTF-8.
    :returns: the instance, checked.

    >>> pcsrepro.load("burma14", prizes="ones", depot=3)
    <Instance burma14: 14 cities, depot 3>
    >>> pcsrepro.load("burma14", end=5, required=[7])
    <Instance burma14: 14 cities, depot 1, end 5, required 7>
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    titles = Titles(columns)
    if isinstance(source, str | os.PathLike):
        path = _locate(source)
        label, name = str(source), Path(path.name.removesuffix(".gz")).stem
        with blaming(label):
            content = _read(path, sheet, encoding, partial(holds_cities, titles=titles))
    elif hasattr(source, "columns"):
        label = name = "table"
        with blaming(label):
            _refuse_sheet(sheet)
            content = sheet_from_frame(source)
    elif hasattr(source, "objectives"):
        raise InputError("such a problem is for the methods of textbook, and for compare")
    else:
        raise InputError(
            f"cannot load a {type(source).__name__}: give a name, a path or a DataFrame, "
            "or use Instance.from_coordinates or Instance.from_matrix"
        )

    prize_table = None
    if isinstance(prizes, os.PathLike) or (isinstance(prizes, str) and not is_rule(prizes)):
        prize_table = _read_prizes(Path(prizes).expanduser(), titles, encoding)
    with blaming(label):
        titles.check_chosen([read for read in (content, prize_table) if isinstance(read, Sheet)])
        parsed = parse_sheet(content, titles, decimal) if isinstance(content, Sheet) else content
    if hasattr(source, "columns"):
        add_index(parsed, source)
    parsed.numbered = True
    if prize_table:
        with blaming(prizes):
            prizes = parse_prizes(prize_table, parsed, titles, decimal)

    parsed.name = parsed.name or name
    parsed.prizes = parsed.prizes if prizes is None else prizes
    parsed.depot = parsed.depot if depot is None else depot
    parsed.end = end if open or end is not None else parsed.end
    parsed.open, parsed.required = open, required
    with blaming(label):
        return assemble(parsed)


def reference_front(instance: Instance | PathLike) -> Front | None:
    """The bundled front for the very costs, prizes and route of `instance`.

    :returns: its exact front, or None if none is bundled.

    >>> pcsrepro.reference_front("burma14").headline
    'exact front of 59 tours'
    """
    instance = as_instance(instance)
    for path in sorted((DATA / "fronts" / "exact").glob("*.csv")):
        if load(path.stem).fingerprint == instance.fingerprint:
            return Front(Front.load(path, instance), origin={"status": "exact"})
    return None


def as_instance(source: Instance | PathLike | pd.DataFrame) -> Instance:
    return source if isinstance(source, Instance) else load(source)


def _locate(source: PathLike) -> Path:
    if isinstance(source, str) and source in bundled_names():
        return DATA / "instances" / f"{source}.tsp"
    path = Path(source).expanduser()
    if os.path.exists(path):
        return path
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{source}: there is no such file")
    raise unknown("instance", str(source), bundled_names())


def _read(
    path: Path, sheet: str | None, encoding: str | None, fits: Callable[[Sheet], bool]
) -> Sheet | Parsed:
    """`fits` tells which sheet of a workbook is meant."""
    content = read_bytes(path)
    if content.startswith(_ZIP_SIGNATURE):
        return sheet_from_workbook(content, path, None if sheet is None else str(sheet), fits)
    _refuse_sheet(sheet)
    text = decode(content, path, None if path.is_relative_to(DATA) else encoding)
    refuse_other_formats(text)
    return parse_tsplib(text) if is_tsplib(text) else sheet_from_text(text)


def _refuse_sheet(sheet: str | None) -> None:
    if sheet is not None:
        raise InputError(f"there is no sheet {sheet!r}, as this is no .xlsx workbook")


def _read_prizes(path: Path, titles: Titles, encoding: str | None) -> Sheet:
    if not os.path.exists(path):
        raise InputError(f"{path}: no such file, and {unknown('prize rule', str(path), RULES)}")
    with blaming(path):
        read = _read(path, None, encoding, lambda own: titles.find_header(own, PRIZE) is not None)
        if isinstance(read, Parsed):
            raise InputError("this is a TSPLIB file, and not a list of prizes")
        return read
