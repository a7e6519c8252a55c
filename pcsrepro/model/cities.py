"""The names under which cities are shown, and the city that a user means by a name or a number."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from pcsrepro.common.errors import InputError, unknown
from pcsrepro.model.labels import Labels, keys, label_text, name_key, row_numbers
from pcsrepro.model.parsed import Parsed


def city_number(city: object, count: int, labels: Sequence[Labels]) -> int:
    """Return the row, counted from 1, of a city that is given by its row or by one of its `labels`.

    A number that is one city's row and another's label is refused. A user who writes ``name:3`` or
    ``row:3`` settles which one is meant.
    """
    if not isinstance(city, str | Integral):
        raise InputError(f"there is no city {city}: cities are numbered 1 to {count}")
    text = str(city).strip()
    named = _rows_named(text, labels)
    if not named and text.startswith("row:"):
        return city_number(text.removeprefix("row:"), count, labels=[])
    if not named and text.startswith("name:"):
        text = text.removeprefix("name:")
        named = _rows_named(text, labels)
    elif text.isdecimal() and 1 <= int(text) <= count:
        if named and int(text) not in named:
            raise InputError(
                f"city {text} is ambiguous, because row {named[0]} is named {text}; "
                f"write name:{text} for that city, or row:{text} for the one in row {text}"
            )
        return int(text)
    elif text.removeprefix("-").isdecimal() and not named:
        raise InputError(f"there is no city {text}: cities are numbered 1 to {count}")
    if len(named) > 1:
        raise InputError(f"cities {named} are all named {text!r}; give a number instead")
    if not named:
        raise unknown("city", text, labels[0] if labels else ())
    return named[0]


def city_name(city: int, names: Sequence[str] | None) -> str:
    """Return the name of a city, counted from 1, or its number if it has no name."""
    return names[city - 1] if names and names[city - 1] else str(city)


def shown_names(source: Parsed, given: Iterable[str] | None) -> tuple[str, ...] | None:
    """Return the `given` names, or else each city's first label that is not empty.

    Return None if there are no labels, or if they are only the cities' numbers.
    """
    count = len(source.distances)
    if given is not None:
        names = tuple(map(str, given))
        if len(names) != count:
            raise InputError(f"there are {len(names)} city names for {count} cities")
        return names
    names = tuple(next(filter(None, labels), "") for labels in zip(*source.labels, strict=True))
    return names if names and keys(names) != row_numbers(count) else None


def add_index(source: Parsed, frame: Any) -> None:
    """Add a DataFrame's index to the cities' labels. A default index serves only to join prizes."""
    index = [label_text(label) for label in frame.index]
    if len(index) == len(source.distances):
        source.frame_index = index
        if index != row_numbers(len(index), first=0):
            source.labels.append(index)


def _rows_named(name: str, labels: Sequence[Labels]) -> list[int]:
    """Return the rows that have this label, in the first kind of label that has it at all."""
    for kind in labels:
        if rows := [row for row, key in enumerate(keys(kind), 1) if key == name_key(name)]:
            return rows
    return []
