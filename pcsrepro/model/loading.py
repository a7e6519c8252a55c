"""Instances from files and tables, and the bundled ones with their fronts."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from pcsrepro._errors import InputError, blaming, unknown
from pcsrepro.files.cells import Sheet, sheet_from_frame, sheet_from_text, sheet_from_workbook
from pcsrepro.files.parsed import Parsed
from pcsrepro.files.paths import DATA, PathLike
from pcsrepro.files.tables import parse_prizes, parse_sheet, prize_sheet
from pcsrepro.files.text import decode, read_bytes
from pcsrepro.files.tsplib import is_tsplib, parse_tsplib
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
    decimal: str | None = None,
) -> Instance:
    """Read an instance. docs/formats.md describes the files.

    :param source: a bundled name, a DataFrame, or a file: TSPLIB, OPLib, cities or a matrix.
    :param prizes: replaces the source's own: a rule's name, a file, or one number a city.
    :param depot: a city's number or name.
    :param decimal: "." or ",", for a table whose numbers are ambiguous.
    :returns: the instance, checked.

    >>> pcsrepro.load("burma14", prizes="ones", depot=3)
    <Instance burma14: 14 cities, depot 3>
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    if isinstance(source, str | os.PathLike):
        path = _locate(source)
        label, name = str(source), Path(path.name.removesuffix(".gz")).stem
        with blaming(label):
            parsed = _parse_file(path, decimal)
    elif hasattr(source, "columns"):
        label = name = "table"
        with blaming(label):
            parsed = parse_sheet(sheet_from_frame(source), decimal)
    elif hasattr(source, "objectives"):
        raise InputError("such a problem is for textbook.psa or pcs; Comparison takes their runs")
    else:
        raise InputError(
            f"cannot load a {type(source).__name__}: give a name, a path or a DataFrame, "
            "or use Instance.from_coordinates or Instance.from_matrix"
        )

    if isinstance(prizes, os.PathLike) or (isinstance(prizes, str) and not is_rule(prizes)):
        prizes = _read_prizes(Path(prizes).expanduser(), parsed, decimal)
    parsed.name = parsed.name or name
    parsed.prizes = parsed.prizes if prizes is None else prizes
    parsed.depot = parsed.depot if depot is None else depot
    with blaming(label):
        return assemble(parsed)


def reference_front(instance: Instance | PathLike) -> Front | None:
    """The bundled front for the very costs, prizes and depot of `instance`.

    :returns: the exact or the best-known front, as its `label` says; None if there is neither.

    >>> pcsrepro.reference_front("burma14").headline
    'exact front of 59 tours'
    """
    instance = as_instance(instance)
    for status in ("exact", "best-known"):
        for path in sorted((DATA / "fronts" / status).glob("*.csv")):
            if load(path.stem).fingerprint == instance.fingerprint:
                return Front(Front.load(path, instance), origin={"status": status})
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


def _parse_file(path: Path, decimal: str | None) -> Parsed:
    content = _read(path)
    if isinstance(content, str) and is_tsplib(content):
        return parse_tsplib(content)
    return parse_sheet(content if isinstance(content, Sheet) else sheet_from_text(content), decimal)


def _read(path: Path) -> Sheet | str:
    content = read_bytes(path)
    if content.startswith(_ZIP_SIGNATURE):
        return sheet_from_workbook(content, path)
    return decode(content, path)


def _read_prizes(path: Path, parsed: Parsed, decimal: str | None) -> ArrayLike:
    if not os.path.exists(path):
        raise InputError(f"{path}: no such file, and {unknown('prize rule', str(path), RULES)}")
    with blaming(path):
        content = _read(path)
        count = len(parsed.distances)
        if isinstance(content, str):
            content = prize_sheet(content)
        prizes = parse_prizes(content, parsed.city_names, decimal)
        if len(prizes) != count:
            raise InputError(f"there are {len(prizes)} prizes for {count} cities")
    return prizes
