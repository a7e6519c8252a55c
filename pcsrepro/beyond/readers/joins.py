"""Joins by label: of a matrix's columns to its rows, and of prizes to cities.

With them, neither the columns nor the prizes have to be in the cities' order.
"""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from pcsrepro.common.display import listed
from pcsrepro.common.errors import InputError, notice, unknown
from pcsrepro.model.labels import Labels, keys, label_text, name_key, row_numbers
from pcsrepro.model.parsed import Parsed

# R's make.names puts an X before a title that starts with no letter, and turns punctuation into
# dots. Outside a UTF-8 locale, it also replaces accented letters. These match all such characters.
_CHANGED_BY_R = r"^x(?=[\W\d_])|[\W_]"
_CHANGED_BY_R_IN_ASCII = r"^x(?![a-z])|\.u\.[0-9a-f]{4}|[^a-z0-9]"
_BY_POSITION = "give the prizes without labels (in Python, series.to_numpy())"


def align_columns(costs: np.ndarray, frame: Any) -> np.ndarray:
    """Return the costs of a square DataFrame, with its columns in the order of its rows."""
    rows, columns = list(map(label_text, frame.index)), list(map(label_text, frame.columns))
    has_constant_diagonal = len(np.unique(costs.diagonal())) == 1
    return costs[:, column_order(rows, columns, has_constant_diagonal)]


def in_order_of_cities(prizes: Any, source: Parsed) -> list[Any]:
    """Return the values of a pandas Series or a mapping, joined by label to the cities."""
    values = [value for _, value in prizes.items()]
    labels: list[Labels] = [[label_text(label) for label, _ in prizes.items()]]
    cities = labels_for_prizes(source)
    if hasattr(prizes, "index") and prizes.index.name is None:
        if source.frame_index:  # The Series is most likely a column of the cities' own DataFrame.
            cities.insert(0, source.frame_index)
        labels = index_as_labels(labels[0], cities, may_be_default=labels[0][:1] == ["0"])
    return [values[row] for row in prize_order(labels, cities, ["the prizes"] * len(values))]


def labels_for_prizes(source: Parsed) -> list[Labels]:
    """Return each kind of label by which a list of prizes may refer to the cities."""
    numbers = row_numbers(len(source.distances)) if source.numbered else ()
    return [kind for kind in (*source.labels, source.frame_index, numbers) if kind]


def are_row_numbers(labels: Labels) -> bool:
    """Return whether the labels count up from 0 or 1, as programs write where there are none."""
    return keys(labels) in (row_numbers(len(labels), first=0), row_numbers(len(labels)))


def are_numbers(labels: Labels) -> bool:
    """Return whether every label is a whole number."""
    return all(key.isdecimal() for key in keys(labels))


def are_distinct(labels: Labels) -> bool:
    """Return whether no two labels have the same key."""
    return len(set(keys(labels))) == len(labels)


def matching_order(given: Labels, wanted: Labels) -> list[int] | None:
    """Return the position in `given` of each of `wanted`, or None unless they match one to one."""
    given, wanted = keys(given), keys(wanted)
    if given == wanted:
        return list(range(len(given)))
    if sorted(given) != sorted(wanted) or not are_distinct(given):
        return None
    positions = {key: position for position, key in enumerate(given)}
    return [positions[key] for key in wanted]


def column_order(rows: Labels, columns: Labels, has_constant_diagonal: bool = True) -> list[int]:
    """Return, for each row of a matrix, the column of the same city.

    If the labels have nothing in common, only a constant diagonal shows that they are in one order.
    """
    order = matching_order(columns, rows)
    if not order:
        order = _order_ignoring(_CHANGED_BY_R, rows, columns)
    if not order and "".join(columns).isascii():
        order = _order_ignoring(_CHANGED_BY_R_IN_ASCII, rows, columns)
    if order:
        return order
    if _overlap(rows, columns) and not (are_row_numbers(rows) and are_row_numbers(columns)):
        extras = {"rows": _not_among(rows, columns), "columns": _not_among(columns, rows)}
        faults = [f"only the {side} have {listed(own)}" for side, own in extras.items() if own]
        cause = ", and ".join(faults) if faults else "a name is repeated"
        raise InputError(f"the rows' names differ from the columns' names: {cause}")
    if not (are_row_numbers(rows) or are_row_numbers(columns)):
        if not has_constant_diagonal:
            raise InputError(
                "the rows' names are not the columns' names, and the diagonal varies; give both "
                "the same names, or pass frame.to_numpy() if they are in one order"
            )
        notice("the rows' names are not the columns' names; the diagonal shows them in one order")
    return list(range(len(rows)))


def prize_order(given: list[Labels], cities: list[Labels], places: Sequence[str]) -> list[int]:
    """Return, for each city, the row that holds its prize.

    The prizes have the `given` labels. Like the `cities`, they may have several kinds, with names
    before ids. `places` says where each row is, for messages.
    """
    for prize_ids, city_ids in product(given, cities):
        if order := matching_order(prize_ids, city_ids):
            if city_ids is not cities[0] and are_row_numbers(city_ids) and are_numbers(cities[0]):
                _check_row_numbers(prize_ids, cities[0], places)
            return order
        # Names that partly agree point to a typing error, which a match by number must not hide.
        if not are_numbers(prize_ids) and _overlap(prize_ids, city_ids) and are_distinct(city_ids):
            raise _mismatch(prize_ids, city_ids, places)
    # Nothing matches. That is an error if both sides have labels of the same kind.
    for prize_ids, city_ids in product(given, cities):
        if are_numbers(prize_ids) == are_numbers(city_ids) or _overlap(prize_ids, city_ids):
            raise _mismatch(prize_ids, city_ids, places)
    if given and not all(map(are_row_numbers, cities)):
        raise InputError(
            f"the prizes have labels such as {given[0][0]!r}, but the cities {cities[0][0]!r}; "
            f"use the same labels, or if both are in one order, {_BY_POSITION}"
        )
    if given:
        notice("the cities have no labels of their own, so the prizes are taken in their order")
    return list(range(len(places)))


def index_as_labels(index: Labels, cities: list[Labels], may_be_default: bool) -> list[Labels]:
    """Return the kinds of label that an untitled index of prizes provides: itself, or none.

    An index that only numbers its rows provides none, unless the cities have the same numbers.
    If they have them in another order, an index that `may_be_default` in pandas or R is refused.
    """
    if not are_row_numbers(index):
        return [index]
    orders = (matching_order(index, labels) for labels in cities)
    order = next(filter(None, orders), None)
    if order and order != sorted(order) and may_be_default:
        raise InputError(
            "the prizes' index may hold the cities' ids, or only number its rows; for ids, give it "
            f"the title id (in Python, series.rename_axis('id')), and otherwise {_BY_POSITION}"
        )
    return [index] if order else []


def _check_row_numbers(given: Labels, ids: Labels, places: Sequence[str]) -> None:
    """Take the prizes' labels for row numbers, unless they may be the cities' ids with a slip."""
    rows_of_ids = {key: str(row) for row, key in enumerate(keys(ids), start=1)}
    shared = [key for key in keys(given) if key in rows_of_ids]
    reorders = any(rows_of_ids[key] != key for key in shared)
    if reorders and len(shared) > len(given) / 2 and not are_row_numbers(ids):
        raise InputError(f"{_mismatch(given, ids, places)}. To go by rows, {_BY_POSITION}")
    notice("the prizes' labels are not the cities' ids, but their row numbers")


def _order_ignoring(pattern: str, rows: Labels, columns: Labels) -> list[int] | None:
    """Match columns to rows, once the characters that `pattern` matches are taken out of both."""
    titles = [re.sub(pattern, "", key) for key in keys(columns)]
    names = [re.sub(pattern, "", key) for key in keys(rows)]
    if not are_distinct(names):  # R and pandas number a repeated title, as in Mill and Mill.1.
        repeats = [names[:row].count(name) for row, name in enumerate(names)]
        names = [f"{name}{n}" if n else name for name, n in zip(names, repeats, strict=True)]
    return matching_order(titles, names)


def _overlap(one: Labels, other: Labels) -> bool:
    return not set(keys(one)).isdisjoint(keys(other))


def _not_among(labels: Labels, others: Labels) -> list[str]:
    known = set(keys(others))
    return [label for label in labels if name_key(label) not in known]


def _mismatch(given: Labels, cities: Labels, places: Sequence[str]) -> InputError:
    """Return the error that says why the `given` labels of prizes are not those of the cities."""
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
