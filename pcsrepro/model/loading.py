"""The loading of instances, and of the bundled ones' fronts.

TSPLIB files are read here. Tables, matrices and workbooks are passed on to ``beyond/readers``.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from pcsrepro.common.errors import InputError, blaming, unknown
from pcsrepro.common.extras import extra
from pcsrepro.common.paths import DATA, PathLike
from pcsrepro.common.text import decode, read_bytes
from pcsrepro.model.front import Front
from pcsrepro.model.instance import Instance, assemble
from pcsrepro.model.parsed import Parsed
from pcsrepro.model.prizes import is_prize_file
from pcsrepro.model.tsplib import is_tsplib, parse_tsplib

if TYPE_CHECKING:
    import pandas as pd

_ZIP_SIGNATURE = b"PK\x03\x04"


def bundled_names() -> list[str]:
    """Return the names of the instances that come with the package.

    Returns
    -------
    list of str
        The names in alphabetical order. `load` and `solve` take each of them in place of a file.

    Examples
    --------
    >>> import pcsrepro
    >>> pcsrepro.bundled_names()[:3]
    ['att48', 'berlin52', 'burma14']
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
    zeros: str | None = None,
) -> Instance:
    """Read an instance from a file or a DataFrame, or get a bundled one by its name.

    The format of a file is recognised from its content. docs/formats.md describes the formats, and
    docs/routes.md the options for routes. A file that can be read in two ways is refused, with the
    option that settles it. What is left out of a file, or filled in, is reported as a warning on
    the logger named "pcsrepro".

    Parameters
    ----------
    source : str, path-like or pandas.DataFrame
        One of `bundled_names`, a DataFrame, or a file that holds a table of cities, a distance
        matrix, a TSPLIB or OPLib instance, or an instance of a benchmark set.
    prizes : str, path-like, array_like or mapping, optional
        Prizes that replace those of the source: a file, one number for each city, a mapping or a
        pandas Series by the cities' labels, or a rule. The rules are "bundled", "ones", "gen2",
        "gen3", "random" and "random:SEED". If there are no prizes, and no other column of
        numbers that could hold them, "bundled" is used.
    depot : int or str, optional
        The city where routes start, by its number, counted from 1, or by its name or id. By
        default, it is the depot that the file states, or else the first city.
    end : int or str, optional
        The city where routes stop. By default, they return to the depot, unless the file's format
        has an end of its own.
    open : bool, default False
        Whether routes may stop at any city. It cannot be combined with `end`.
    required : iterable of int or str, default ()
        The cities that every route must visit.
    columns : mapping of str to str, optional
        The titles of columns that are not recognised, by role, as in ``{"prize": "stars"}``. The
        roles are "name", "id", "x", "y", "lat", "lon" and "prize".
    sheet : str, optional
        The name of the sheet to read in an xlsx workbook. By default, it is the sheet that holds
        cities.
    decimal : {".", ","}, optional
        The decimal mark. It is needed only if a table has ambiguous numbers, such as 1.250.
    encoding : str, optional
        The encoding of the text files of the source and the prizes, such as "cp1252" or
        "utf-16". By default it is UTF-8.
    zeros : {"free", "missing"}, optional
        What a cost of 0 between two cities of a matrix means. It is needed only if their other
        costs show that they are far apart.

    Returns
    -------
    Instance
        The checked instance.

    Raises
    ------
    InputError
        If a file is missing, damaged, ambiguous or too large, or if an option does not fit it.
        The message names the file, the cause and, where there is one, the line.

    Examples
    --------
    >>> import pcsrepro
    >>> pcsrepro.load("burma14", prizes="ones", depot=3)
    <Instance burma14: 14 cities, depot 3>
    >>> pcsrepro.load("burma14", end=5, required=[7])
    <Instance burma14: 14 cities, depot 1, end 5, required 7>
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be '.' or ',', not {decimal!r}")
    if zeros not in (None, "free", "missing"):
        raise unknown("meaning of zeros", zeros, ("free", "missing"))
    content: Any
    if isinstance(source, str | os.PathLike):
        path = _locate(source)
        label = str(source)
        name = Path(path.name.removesuffix(".gz")).stem
        with blaming(label):
            content = read_file(path, encoding)
    elif hasattr(source, "columns"):
        content = source
        label = name = "table"
    elif hasattr(source, "objectives"):
        raise InputError("such a problem is for the methods of textbook, and for compare")
    else:
        raise InputError(
            f"cannot load a {type(source).__name__}: give a name, a path or a DataFrame, "
            "or use Instance.from_coordinates or Instance.from_matrix"
        )

    if isinstance(content, Parsed) and not (is_prize_file(prizes) or columns or sheet is not None):
        parsed = content
    else:
        parse = extra("the reader of tables")
        parsed = parse(content, label, prizes, columns, sheet, decimal, encoding)
    parsed.name = parsed.name or name

    # The caller's options take precedence over what the file says.
    if prizes is not None and not is_prize_file(prizes):
        parsed.prizes = prizes
    if zeros and parsed.coordinates is not None:
        raise InputError(f"{label}: --zeros is for a matrix of costs, and this has coordinates")
    parsed.zeros = zeros
    if depot is None:
        depot = parsed.depot
    elif depot == 1:
        depot = "1"  # As text it is looked up, which the default depot is not.
    if end is None and not open:
        end = parsed.end
    with blaming(label):
        return assemble(parsed, depot, end, open, required)


def reference_front(instance: Instance | PathLike) -> Front | None:
    """Return the exact front of an instance, if that front comes with the package.

    Each bundled instance has one; data/README.md lists them. An instance is recognised by its
    costs, prizes and route options, not by its name, so any change to those leaves it without one.

    Parameters
    ----------
    instance : Instance, str or path-like
        An instance, or a name or a file for `load`.

    Returns
    -------
    Front or None
        The exact front, or None if none is bundled for this instance.

    Raises
    ------
    InputError
        If `load` cannot read the name or the file.

    Examples
    --------
    >>> import pcsrepro
    >>> pcsrepro.reference_front("burma14").headline
    'exact front of 59 tours'
    >>> pcsrepro.reference_front(pcsrepro.load("burma14", depot=3)) is None
    True
    """
    instance = as_instance(instance)
    for path in sorted((DATA / "fronts" / "exact").glob("*.csv")):
        if load(path.stem).fingerprint == instance.fingerprint:
            return Front(Front.load(path, instance), origin={"status": "exact"})
    return None


def as_instance(source: Instance | PathLike | pd.DataFrame) -> Instance:
    """Return `source` if it is an instance, and load it otherwise."""
    return source if isinstance(source, Instance) else load(source)


def read_file(path: Path, encoding: str | None) -> Parsed | str | bytes:
    """Parse a TSPLIB file. Of any other file return the text, or the bytes if it is a workbook."""
    content = read_bytes(path)
    if content.startswith(_ZIP_SIGNATURE):
        return content
    text = decode(content, None if path.is_relative_to(DATA) else encoding)
    return parse_tsplib(text) if is_tsplib(text) else text


def _locate(source: PathLike) -> Path:
    """Return the path of a bundled instance, or of a file that exists."""
    if isinstance(source, str) and source in bundled_names():
        return DATA / "instances" / f"{source}.tsp"
    path = Path(source).expanduser()
    if os.path.exists(path):
        return path
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{source}: there is no such file")
    raise unknown("instance", str(source), bundled_names())
