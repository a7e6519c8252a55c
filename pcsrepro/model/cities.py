"""What the cities are called, and which one a person means."""

from collections.abc import Sequence
from numbers import Integral
from typing import Any

from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.files.labels import Labels, keys, label_text, name_key, row_numbers
from pcsrepro.files.parsed import Parsed

_BY_NAME, _BY_ROW = "name:", "row:"


def city_number(city: object, count: int, labels: Sequence[Labels]) -> int:
    """The row, counted from 1, of a city given by its row or by one of its `labels`.

    A number that is a row means that row, so that every city can be asked for. `name:3` and
    `row:3` leave no doubt.
    """
    if not isinstance(city, str | Integral):
        raise InputError(f"there is no city {city}: cities are numbered 1 to {count}")
    text = str(city).strip()
    named = _rows_named(text, labels)
    if not named and text.startswith(_BY_ROW):
        return city_number(text.removeprefix(_BY_ROW), count, [])
    if not named and text.startswith(_BY_NAME):
        text = text.removeprefix(_BY_NAME)
        named = _rows_named(text, labels)
    elif text.isdecimal() and 1 <= int(text) <= count:
        if named and int(text) not in named:
            remedy = f"say {_BY_NAME}{text} for that, or {_BY_ROW}{text} for this"
            notice(f"city {text} means row {text}, but row {named[0]} is named {text}; {remedy}")
        return int(text)
    elif text.removeprefix("-").isdecimal() and not named:
        raise InputError(f"there is no city {text}: cities are numbered 1 to {count}")
    if len(named) > 1:
        raise InputError(f"cities {named} are all named {text!r}; give a number instead")
    if not named:
        raise unknown("city", text, labels[0] if labels else ())
    return named[0]


def shown_names(source: Parsed) -> tuple[str, ...] | None:
    """The names given, or else each city's most telling label, unless those are the rows."""
    count = len(source.distances)
    if source.city_names is not None:
        names = tuple(map(str, source.city_names))
        if len(names) != count:
            raise InputError(f"there are {len(names)} city names for {count} cities")
        return names
    names = tuple(next(filter(None, own), "") for own in zip(*source.labels, strict=True))
    return names if names and keys(names) != row_numbers(count) else None


def add_index(source: Parsed, frame: Any) -> None:
    """A DataFrame's index is one more kind of label. It is not shown if it only counts rows."""
    index = [label_text(label) for label in frame.index]
    if len(index) == len(source.distances):
        source.frame_index = index
        if index != row_numbers(len(index), first=0):
            source.labels.append(index)


def _rows_named(name: str, labels: Sequence[Labels]) -> list[int]:
    for kind in labels:
        if rows := [row for row, key in enumerate(keys(kind), 1) if key == name_key(name)]:
            return rows
    return []
