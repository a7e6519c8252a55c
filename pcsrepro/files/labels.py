"""A city's identity is its label: how two lists of labels are matched."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from pcsrepro._display import listed, plain_number
from pcsrepro._errors import InputError, notice, unknown

Labels = Sequence[str]  # one for each city
# What R's make.names changes: the X that it puts first, and what it turns into dots. Outside a
# UTF-8 locale, it does so to accented letters too.
_CHANGED_BY_R = r"^x(?=[\W\d_])|[\W_]", r"^x(?![a-z])|\.u\.[0-9a-f]{4}|[^a-z0-9]"


def label_text(value: Any) -> str:
    if isinstance(value, str) and re.fullmatch(r"\d\.\d+e\+\d\d", value):  # as NumPy writes an id
        value = float(value)
    return str(plain_number(float(value)) if isinstance(value, float) else value)


def name_key(name: str) -> str:
    """What two spellings of one label have in common: case, spacing and 007 or 7.0 for 7 aside."""
    key = unicodedata.normalize("NFC", " ".join(name.split())).casefold()
    whole = re.fullmatch(r"0*(\d+)(\.0*)?", key)
    return whole[1] if whole else key


def keys(labels: Iterable[Any]) -> list[str]:
    return [name_key(label_text(label)) for label in labels]


def row_numbers(count: int, first: int = 1) -> list[str]:
    return [str(first + row) for row in range(count)]


def only_counts(labels: Labels) -> bool:
    """Whether these are 0, 1, 2, ... or 1, 2, 3, ..., as programs write where there are none."""
    return keys(labels) in (row_numbers(len(labels), 0), row_numbers(len(labels)))


def are_numbers(labels: Labels) -> bool:
    return all(key.isdecimal() for key in keys(labels))


def are_distinct(labels: Labels) -> bool:
    return len(set(keys(labels))) == len(labels)


def matching_order(given: Labels, wanted: Labels) -> list[int] | None:
    """Where each of `wanted` stands in `given`, if the two hold the same labels."""
    given, wanted = keys(given), keys(wanted)
    if given == wanted:
        return list(range(len(given)))
    if sorted(given) != sorted(wanted) or not are_distinct(given):
        return None
    places = {key: place for place, key in enumerate(given)}
    return [places[key] for key in wanted]


def column_order(rows: Labels, columns: Labels) -> list[int]:
    """For each row of a matrix, the column of the same city."""
    if order := matching_order(columns, rows):
        return order
    for changed in _CHANGED_BY_R if "".join(columns).isascii() else _CHANGED_BY_R[:1]:
        titles, names = ([re.sub(changed, "", key) for key in keys(own)] for own in (columns, rows))
        if not are_distinct(names):  # R and pandas number a repeated title, as in Mill and Mill.1
            names = [f"{name}{names[:row].count(name) or ''}" for row, name in enumerate(names)]
        if order := matching_order(titles, names):
            return order
    if _shared(rows, columns) and not (only_counts(rows) and only_counts(columns)):
        extras = {"rows": _not_among(rows, columns), "columns": _not_among(columns, rows)}
        faults = [f"only the {side} have {listed(own)}" for side, own in extras.items() if own]
        cause = ", and ".join(faults) or "a name is repeated"
        raise InputError(f"the rows' names differ from the columns' names: {cause}")
    if not (only_counts(rows) or only_counts(columns)):
        notice("the rows' names are not the columns' names; taking both to be in one order")
    return list(range(len(rows)))


def prize_order(given: list[Labels], cities: list[Labels], places: Sequence[str]) -> list[int]:
    """For each city, the row that holds its prize. Either side may have several kinds of label,
    such as names and ids, the most telling first. `places` names the rows, for an error."""
    for theirs, ours in product(given, cities):
        if order := matching_order(theirs, ours):
            if ours is not cities[0] and only_counts(ours) and are_numbers(cities[0]):
                notice("the prizes' labels are not the cities' ids; taking them for row numbers")
            return order
        # Names that nearly agree are a slip, which no column of row numbers may cover up.
        if not are_numbers(theirs) and _shared(theirs, ours) and are_distinct(ours):
            raise _mismatch(theirs, ours, places)
    for theirs, ours in product(given, cities):
        if are_numbers(theirs) == are_numbers(ours) or _shared(theirs, ours):
            raise _mismatch(theirs, ours, places)
    if given:
        notice("the cities do not have the prizes' labels; taking both to be in one order")
    return list(range(len(places)))


def unless_mere_count(index: Labels, cities: list[Labels]) -> list[Labels]:
    """An untitled index that only counts its rows is no label, unless the cities have the same."""
    if not only_counts(index):
        return [index]
    order = next(filter(None, (matching_order(index, labels) for labels in cities)), None)
    if order and order != sorted(order) and index[0] == "0":
        notice("the prizes' index is matched to the cities' ids; to keep their order, drop it")
    return [index] if order else []


def _shared(one: Labels, other: Labels) -> bool:
    return not set(keys(one)).isdisjoint(keys(other))


def _not_among(labels: Labels, others: Labels) -> list[str]:
    known = set(keys(others))
    return [label for label in labels if name_key(label) not in known]


def _mismatch(given: Labels, cities: Labels, places: Sequence[str]) -> InputError:
    known, seen = set(keys(cities)), set()
    for place, label in zip(places, given, strict=True):
        if name_key(label) not in known:
            return InputError(f"{place}: {unknown('city', label, cities)}")
        if name_key(label) in seen:
            return InputError(f"{place}: city {label!r} is listed twice")
        seen.add(name_key(label))
    if missing := _not_among(cities, given):
        return InputError(f"there is no prize for city {listed(missing)}")
    return InputError("some cities share a label, so prizes cannot be matched to them by it")
