"""A square of costs, with or without labels above it and to its left, and a column of prizes."""

import math
import re
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from pcsrepro._errors import InputError, notice
from pcsrepro.files.cells import NumberReader, Row, Sheet, looks_numeric
from pcsrepro.files.headers import Titles
from pcsrepro.files.labels import (
    Labels,
    are_distinct,
    are_numbers,
    column_order,
    label_text,
    matching_order,
    only_counts,
    row_numbers,
)
from pcsrepro.files.parsed import Parsed, check_city_count, negative_cost

_INFINITE = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_NOT_GIVEN = re.compile(r"|#?n/?a|<na>|nan|null|none|[-–—]", re.IGNORECASE)
_MADE_UP_TITLE = re.compile(r"(V|X|Var|Column ?)(?=\d+$)")  # by R, MATLAB and spreadsheets


class Square(NamedTuple):
    """Where the costs are: a row of the `body` for each city, from its cell `first` on."""

    header: Row | None
    body: list[Row]
    first: int
    prizes: list[Row]  # the column of prizes, if there is one, taken out of the others


def find_square(sheet: Sheet, titles: Titles) -> Square:
    rows, prizes = sheet.rows, []
    if (index := titles.find_header(sheet, ("prize",))) is not None:
        column = titles.columns(rows[index])["prize"]
        prizes = [Row(row.place, [row.cell(column)]) for row in rows[index + 1 :]]
        rows = [Row(r.place, r.cells[:column] + r.cells[column + 1 :]) for r in rows[index:]]

    width = max(len(row.filled()) for row in rows)
    start = next((i for i in range(len(rows)) if _may_be_first(rows, i, width)), len(rows))
    has_header = start > 0 and len(rows[start - 1].filled()) == width
    if not has_header and _is_header_of_numbers(rows[start:], width):
        start += 1
    header, body = rows[start - 1] if start else None, rows[start:]
    count = len(body)
    named = any(not _is_cost(row.cell(0)) for row in body[1:])
    filled = max((len(row.filled()) for row in body), default=0)
    if header and filled == count + named - 1:  # a lower half, whose last column may be empty
        filled = max(filled, len(header.filled()))
    is_square = filled in (count + named, count + 1) and len(prizes) in (0, count)
    if not (is_square and any(looks_numeric(cell) for row in body for cell in row.cells)):
        raise InputError(
            f"{(header or rows[0]).place}: found neither a header with x, y or lat, lon (--column "
            f"names others), nor a square distance matrix ({count} rows of {filled - named} values)"
        )
    return Square(header, body, filled - count, prizes)


def parse_matrix(sheet: Sheet, titles: Titles, decimal: str | None) -> Parsed:
    header, body, first, prizes = find_square(sheet, titles)
    count = len(body)
    check_city_count(count)
    left = [label_text(row.cell(0)) for row in body] if first else []
    left = left if any(left) else []
    above = _column_labels(header, count, left)
    columns = column_order(left, above) if left and above else range(count)
    cells = chain(*(row.cells[first:] for row in body), *(row.cells for row in prizes))
    read = NumberReader(cells, sheet.delimiter, decimal)

    distances, diagonal = np.zeros((count, count)), set()
    is_half = not any(row.filled()[first + 1 + origin :] for origin, row in enumerate(body))
    for origin, row in enumerate(body):
        found = len(row.cells) - first + (origin == count - 1)  # the last diagonal may be left off
        if found < count and sheet.delimiter and not is_half:  # it must not pass for missing legs
            raise InputError(
                f"{row.place}: some of its {count} costs are lacking; is it cut short?"
            )
        for goal, column in enumerate(columns):
            cell = row.cell(first + column)
            if goal != origin:
                distances[origin, goal] = _cost(read, cell, row.place, goal + 1)
            elif looks_numeric(cell):
                diagonal.add(read(cell, row.place, "the diagonal"))
    # A headerless table of cities can be square by chance; a real diagonal is one filler.
    if len(diagonal) > 1:
        raise InputError(
            f"{body[0].place}: there is no header with x, y or lat, lon, "
            "and the diagonal varies, so this is no distance matrix either"
        )
    names = left or above
    if above and only_counts(names) and not matching_order(above, names):
        names = above
    labels = [names] if names else []
    return Parsed(distances, read.prizes(prizes, 0) if prizes else None, labels=labels)


def _is_cost(cell: Any) -> bool:
    return looks_numeric(cell) or bool(_INFINITE.fullmatch(cell) or _NOT_GIVEN.fullmatch(cell))


def _cost(read: NumberReader, cell: Any, place: str, goal: int) -> float:
    if isinstance(cell, str) and _NOT_GIVEN.fullmatch(cell):
        return math.nan
    if isinstance(cell, str) and _INFINITE.fullmatch(cell):
        return math.inf
    cost = read(cell, place, f"the cost to city {goal}")
    if cost < 0:
        raise negative_cost(cost, f"{place}: the cost to city {goal}")
    return cost


def _may_be_first(rows: list[Row], index: int, width: int) -> bool:
    """Whether this row holds costs, and it or the one above it spans the matrix."""
    row = rows[index]
    # A half matrix may start with a label and no number. It is then one row short of a square.
    is_empty_start = len(rows) - index == width - 1 and all(map(_is_cost, row.cells[1:]))
    spans = len(row.cells) >= width - 1 or (index > 0 and len(rows[index - 1].filled()) == width)
    return spans and (is_empty_start or not row.is_only_text())


def _is_header_of_numbers(rows: list[Row], width: int) -> bool:
    """Whether the first row holds the cities' ids, although they look like costs."""
    if len(rows) < 2:
        return False
    top, left = rows[0], [label_text(row.cell(0)) for row in rows[1:]]
    above = [label_text(cell) for cell in top.filled()[-len(left) :]]
    if len(top.cells) == len(left):  # no corner: a row too many, or a cell too few
        return len(above) == len(left) and are_numbers(above) and are_distinct(above)
    corner, diagonal = top.cell(0), rows[1].cell(1)
    if len(rows) != width or looks_numeric(corner):
        return False
    if corner != diagonal:
        return True
    # With one filler on all the diagonal, the first row and column could as well be a city's.
    if not (are_distinct(left) and matching_order(above, left)):
        return False
    if not all(map(_is_cost, left)) or only_counts(left):
        return True
    if corner == "" and are_numbers(left):
        notice("the first row and column are taken for ids; if they are costs, zero the diagonal")
        return True
    return False


def _column_labels(header: Row | None, count: int, left: Labels) -> Labels:
    above = [label_text(cell) for cell in header.filled()[-count:]] if header else []
    if len(above) < count or not all(above):
        return []
    bare = [_MADE_UP_TITLE.sub("", title) for title in above]
    return bare if bare == row_numbers(count) and not matching_order(above, left) else above
