"""A square of costs, with or without labels above it and to its left, and a column of prizes."""

import math
import re
from itertools import chain
from typing import Any

import numpy as np

from pcsrepro._errors import InputError, notice
from pcsrepro.files import labels
from pcsrepro.files.cells import ZERO, NumberReader, Row, Sheet, column_texts, looks_numeric
from pcsrepro.files.headers import PRIZE, Titles, is_total, without_total
from pcsrepro.files.parsed import Parsed, check_city_count, negative_cost

_INFINITE = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_NOT_GIVEN = re.compile(r"|#?n/?a|<na>|nan|null|none|[-–—]", re.IGNORECASE)
_MADE_UP_TITLE = re.compile(r"(V|X|Var|Column ?)(?=\d+$)")  # by R, MATLAB and spreadsheets


def find_square(sheet: Sheet, titles: Titles) -> tuple[Row | None, list[Row], int, list[Row]]:
    """The header, a row for each city, the column of its first cost, and any column of prizes."""
    rows, prizes = sheet.rows, []
    if (index := titles.find_header(sheet, PRIZE)) is not None:
        top, *below = rows[index:]
        if below and all(len(row.filled()) == len(top.cells) + 1 for row in below):
            top = Row(top.place, ["", *top.cells])  # R gives the row names no title
        column = titles.columns(top)["prize"]
        prizes = [Row(row.place, [row.cell(column)]) for row in below]
        rows = [row.without(column) for row in (top, *below)]
    # A city that is named Soma, or not at all, differs from totals by its 0 on the diagonal.
    may_be_totals = set(ZERO).isdisjoint(rows[-1].filled()[-1:])
    rows = without_total(rows) if may_be_totals else rows

    while True:
        header, body = _header_and_body(rows)
        count, named = len(body), any(not _is_cost(row.cell(0)) for row in body[1:])
        filled = max((len(row.filled()) for row in body), default=0)
        if header and filled == count + named - 1:  # a lower half, whose last column may be empty
            filled = max(filled, len(header.filled()))
        if filled <= count + named or (margin := _margin(rows, body, filled)) is None:
            break
        rows = [row.without(margin) for row in rows]

    has_numbers = not all(map(Row.is_only_text, body))
    ends_unlabelled = named and may_be_totals and body[-1].cell(0) == ""
    if has_numbers and filled in (count + named, count + 1) and not ends_unlabelled:
        return header, body, filled - count, prizes[:count]
    size = f"{count} rows of {filled - named} values"
    if not has_numbers:
        size = f"there are no rows of numbers, and the last cell is {sheet.rows[-1].filled()[-1]!r}"
    elif filled > count + named:
        size += f"; is a row missing, or is the column {(header or body[0]).filled()[-1]!r} extra?"
    else:
        size += f"; is a column missing, or is {body[-1].place} a row of totals or notes?"
    raise InputError(
        f"{(header or rows[0]).place}: found neither a header with x, y or lat, lon (--column "
        f"names others), nor a square distance matrix ({size})"
    )


def parse_matrix(sheet: Sheet, titles: Titles, decimal: str | None) -> Parsed:
    header, body, first, prizes = find_square(sheet, titles)
    count = len(body)
    check_city_count(count)
    left = column_texts(body, 0) if first else []
    above = _column_labels(header, count, left)
    columns = labels.column_order(left, above) if left and above else range(count)
    cells = chain(*(row.cells[first:] for row in body), *(row.cells for row in prizes))
    read = NumberReader(cells, sheet.delimiter, decimal)

    distances, diagonal = np.zeros((count, count)), set()
    is_half = not any(row.filled()[first + 1 + origin :] for origin, row in enumerate(body))
    for origin, row in enumerate(body):
        found = len(row.cells) - first + (origin == count - 1)  # the last diagonal may be left off
        if found < count and sheet.delimiter and not is_half:  # it must not pass for missing legs
            raise InputError(f"{row.place}: it has fewer than {count} costs; is it cut short?")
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
            "and the diagonal varies, so this is no distance matrix either; does it hold totals?"
        )
    names = left or above
    if above and labels.only_counts(names) and not labels.matching_order(above, names):
        names = above
    amounts = read.prizes(prizes, 0) if prizes else None
    return Parsed(distances, amounts, labels=[names] if names else [])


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
    has_corner = row.cell(0) == "" and rows[-1].cell(0) != "" and not _is_cost(row.cell(1))
    # A half matrix may start with a label and no number. It is then one row short of a square.
    is_empty_start = len(rows) - index == width - 1 and all(map(_is_cost, row.cells[1:]))
    spans = len(row.cells) >= width - 1 or (index > 0 and len(rows[index - 1].filled()) == width)
    has_titles = len(row.filled()) > 2 and not any(map(_is_cost, row.filled()[1:]))
    is_header = has_corner or has_titles or row.is_remark()
    return spans and not is_header and (is_empty_start or not row.is_only_text())


def _header_and_body(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    width = max(len(row.filled()) for row in rows)
    start = next((i for i in range(len(rows)) if _may_be_first(rows, i, width)), len(rows))
    has_header = start > 0 and len(rows[start - 1].filled()) == width
    if not has_header and _is_header_of_numbers(rows[start:], width):
        start += 1
    return rows[start - 1] if start else None, rows[start:]


def _margin(rows: list[Row], body: list[Row], width: int) -> int | None:
    """A first or last column that is no part of the matrix, where that is wider than it is high."""
    first, second, last = (column_texts(body, column) for column in (0, 1, width - 1))
    if not any(first) or (labels.only_counts(first) and not any(map(_is_cost, second))):
        return 0
    # The last cell alone may be a mark on the diagonal.
    has_words = not all(map(_is_cost, last[:-1])) or width > len(body) + 1
    has_remarks = has_words and not any(map(looks_numeric, last))
    if has_remarks or any(is_total(row.cell(width - 1)) for row in rows):
        notice(f"the last column holds {'remarks' if has_remarks else 'totals'}, and is left out")
        return width - 1
    return None


def _is_header_of_numbers(rows: list[Row], width: int) -> bool:
    """Whether the first row holds the cities' ids, although they look like costs."""
    if len(rows) < 2:
        return False
    top, left = rows[0], column_texts(rows[1:], 0)
    above = [labels.label_text(cell) for cell in top.filled()[-len(left) :]]
    if len(top.cells) == len(left):  # no corner: a row too many, or a cell too few
        is_label_like = labels.are_numbers(above) or not all(map(_is_cost, above))
        return len(above) == len(left) and is_label_like and labels.are_distinct(above)
    corner, diagonal = top.cell(0), rows[1].cell(1)
    if len(rows) != width or looks_numeric(corner):
        return False
    if corner != diagonal:
        return True
    # With one filler on all the diagonal, the first row and column could as well be a city's.
    if not (labels.are_distinct(left) and labels.matching_order(above, left)):
        return False
    if not all(map(_is_cost, left)) or labels.only_counts(left):
        return True
    if corner == "" and labels.are_numbers(left):
        notice("the first row and column are taken for ids; if they are costs, zero the diagonal")
        return True
    return False


def _column_labels(header: Row | None, count: int, left: list[str]) -> list[str]:
    cells = header.filled()[-count:] if header else []
    # NumPy writes its header as a comment.
    above = [labels.label_text(cell).removeprefix("# ") for cell in cells]
    if len(above) < count or not all(above) or above[0] == "#":
        return []
    bare = [_MADE_UP_TITLE.sub("", title) for title in above]
    is_made_up = bare == labels.row_numbers(count) and not labels.matching_order(above, left)
    return bare if is_made_up else above
