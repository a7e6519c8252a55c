"""The reader of a distance matrix.

The square of costs may have labels above it and to its left, and a column of prizes. It may also be
surrounded by titles, remarks and totals. `find_square` locates it, and `parse_matrix` reads it.
"""

import math
import re
from itertools import chain
from typing import Any

import numpy as np

from pcsrepro.beyond.readers import joins
from pcsrepro.beyond.readers.cells import Row, Sheet, column_texts
from pcsrepro.beyond.readers.headers import PRIZE, Titles
from pcsrepro.beyond.readers.numerals import ZERO, NumberReader, looks_numeric, possible_values
from pcsrepro.beyond.readers.tables import column_prizes
from pcsrepro.beyond.readers.totals import is_total, without_total
from pcsrepro.beyond.readers.zeros import refuse_doubtful_zeros
from pcsrepro.common.errors import InputError, notice
from pcsrepro.model.labels import Labels, label_text, row_numbers
from pcsrepro.model.parsed import Parsed, check_city_count, negative_cost

_INFINITE = re.compile(r"\+?(inf|infinity|∞)", re.IGNORECASE)
_NOT_GIVEN = re.compile(r"|#?n/?a|<na>|nan|null|none|[-–—]", re.IGNORECASE)
# R, MATLAB and spreadsheets give untitled columns default titles, such as V1 or Column 1.
_DEFAULT_TITLE = re.compile(r"(V|X|Var|Column ?)(?=\d+$)")


def parse_matrix(sheet: Sheet, titles: Titles, decimal: str | None) -> Parsed:
    """Read the costs, with the columns in the order of the rows, and any labels and prizes."""
    header, body, first_column, prize_rows = find_square(sheet, titles)
    count = len(body)
    check_city_count(count)
    left = column_texts(body, 0) if first_column else []
    above = _column_labels(header, count, left)
    columns = joins.column_order(left, above) if left and above else range(count)
    cells = chain(*(row.cells[first_column:] for row in body), *(row.cells for row in prize_rows))
    read = NumberReader(cells, sheet.delimiter, decimal)

    distances, diagonal = np.zeros((count, count)), set()
    is_lower_half = not any(row.filled()[first_column + 1 + i :] for i, row in enumerate(body))
    for origin, row in enumerate(body):
        # A truncated line must not be read as missing arcs. The last may only lack its diagonal.
        needed = count - 1 if row is body[-1] else count
        if len(row.cells) - first_column < needed and sheet.delimiter and not is_lower_half:
            raise InputError(f"{row.place}: it has fewer than {count} costs; is it cut short?")
        for destination, column in enumerate(columns):
            cell = row.cell(first_column + column)
            if destination != origin:
                distances[origin, destination] = _cost(read, cell, row.place, destination + 1)
            elif looks_numeric(cell):
                diagonal.add(read(cell, row.place, "the diagonal"))
    # A table of cities without a header can be square by chance, but its diagonal is not constant.
    if len(diagonal) > 1:
        raise InputError(
            f"{body[0].place}: there is no header with x, y or lat, lon, "
            "and the diagonal varies, so this is no distance matrix either; does it hold totals?"
        )
    # The labels on the left name the cities, unless there are none or they only number the rows.
    names = left
    if above and joins.are_row_numbers(left) and not joins.matching_order(above, left):
        names = above
    prizes = column_prizes(prize_rows, 0, read) if prize_rows else None
    labels: list[Labels] = [names] if names else []
    return Parsed(distances, prizes, labels=labels, check_zeros=refuse_doubtful_zeros)


def find_square(sheet: Sheet, titles: Titles) -> tuple[Row | None, list[Row], int, list[Row]]:
    """Locate the costs in a sheet, or refuse the sheet if they do not form a square.

    Returns
    -------
    header : Row or None
        The row above the costs.
    body : list of Row
        One row for each city.
    first_column : int
        The column of each row's first cost: 1 if the rows have labels, and otherwise 0.
    prize_rows : list of Row
        A row of one cell for each city's prize, or no rows if there is no column of prizes.
    """
    rows, prize_rows = _split_off_prizes(sheet, titles)
    # A last city that is named "Soma", or has no name, differs from totals by its diagonal of 0.
    may_be_totals = set(ZERO).isdisjoint(rows[-1].filled()[-1:])
    if may_be_totals:
        rows = without_total(rows)

    while True:  # Take off outer columns for as long as the costs are wider than they are high.
        header, body = _header_and_body(rows)
        count = len(body)
        label_columns = 0 if all(_is_cost(row.cell(0)) for row in body[1:]) else 1
        square_width = label_columns + count
        width = max((len(row.filled()) for row in body), default=0)
        if header and width == square_width - 1:  # The last column of a lower half may be empty.
            width = max(width, len(header.filled()))
        extra = _extra_column(rows, body, width) if width > square_width else None
        if extra is None:
            break
        rows = [row.without(extra) for row in rows]

    has_numbers = not all(map(Row.is_only_text, body))
    has_unlabelled_totals = label_columns and may_be_totals and body[-1].cell(0) == ""
    # Numeric ids look like costs, so they show only as one column too many.
    if has_numbers and width in (square_width, count + 1) and not has_unlabelled_totals:
        return header, body, width - count, prize_rows[:count]
    size = f"{count} rows of {width - label_columns} values"
    if not has_numbers:
        size = f"there are no rows of numbers, and the last cell is {sheet.rows[-1].filled()[-1]!r}"
    elif width > square_width:
        # A row is empty if its only cell was in a column that has been taken off.
        top = next(row for row in (header, *body) if row and row.filled())
        size += f"; is a row missing, or is the column {top.filled()[-1]!r} extra?"
    else:
        size += f"; is a column missing, or is {body[-1].place} a row of totals or notes?"
    raise InputError(
        f"{(header or rows[0]).place}: found neither a header with x, y or lat, lon (--column "
        f"names others), nor a square distance matrix ({size})"
    )


def _split_off_prizes(sheet: Sheet, titles: Titles) -> tuple[list[Row], list[Row]]:
    """Return the rows without their column of prizes, and that column as rows of one cell."""
    index = titles.find_header(sheet, PRIZE)
    if index is None:
        return sheet.rows, []
    header, *below = sheet.rows[index:]
    if below and all(len(row.filled()) == len(header.cells) + 1 for row in below):
        header = Row(header.place, ["", *header.cells])  # R gives the row names no title.
    column = titles.columns(header)["prize"]
    prize_rows = [Row(row.place, [row.cell(column)]) for row in below]
    return [row.without(column) for row in (header, *below)], prize_rows


def _is_cost(cell: Any) -> bool:
    """Return whether a cell is a number, or one of the ways to write a missing arc."""
    return looks_numeric(cell) or bool(_INFINITE.fullmatch(cell) or _NOT_GIVEN.fullmatch(cell))


def _cost(read: NumberReader, cell: Any, place: str, destination: int) -> float:
    """Read one cost. It is NaN if it is not given, since it may lie in the empty half."""
    if isinstance(cell, str) and _NOT_GIVEN.fullmatch(cell):
        return math.nan
    if isinstance(cell, str) and _INFINITE.fullmatch(cell):
        return math.inf
    cost = read(cell, place, f"the cost to city {destination}")
    if cost < 0:
        raise negative_cost(cost, f"{place}: the cost to city {destination}")
    return cost


def _header_and_body(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """Return the row above the costs, if there is one, and the rows from the first of costs on."""
    width = max(len(row.filled()) for row in rows)
    start = next((i for i in range(len(rows)) if _may_start_costs(rows, i, width)), len(rows))
    has_header = start > 0 and len(rows[start - 1].filled()) == width
    if not has_header and _starts_with_ids(rows[start:], width):
        start += 1
    header = rows[start - 1] if start else None
    return header, rows[start:]


def _may_start_costs(rows: list[Row], index: int, width: int) -> bool:
    """Return whether this row holds costs, and it or the row above it spans the matrix."""
    row = rows[index]
    has_empty_corner = row.cell(0) == "" and rows[-1].cell(0) != "" and not _is_cost(row.cell(1))
    has_titles = len(row.filled()) > 2 and not any(map(_is_cost, row.filled()[1:]))
    if has_empty_corner or has_titles or row.is_remark():
        return False
    spans = len(row.cells) >= width - 1 or (index > 0 and len(rows[index - 1].filled()) == width)
    # The first row of a lower half may hold only a label, but a square needs that row too.
    completes_square = len(rows) - index == width - 1 and all(map(_is_cost, row.cells[1:]))
    return spans and (completes_square or not row.is_only_text())


def _starts_with_ids(rows: list[Row], width: int) -> bool:
    """Return whether the first row holds the cities' ids, although they look like costs."""
    if len(rows) < 2:
        return False
    top, left = rows[0], column_texts(rows[1:], 0)
    above = [label_text(cell) for cell in top.filled()[-len(left) :]]
    if len(top.cells) == len(left):  # It has one cell for each later row, and so no corner cell.
        are_like_ids = joins.are_numbers(above) or not all(map(_is_cost, above))
        return len(above) == len(left) and are_like_ids and joins.are_distinct(above)
    corner, diagonal = top.cell(0), rows[1].cell(1)
    if len(rows) != width or looks_numeric(corner):
        return False
    if corner != diagonal:
        return True
    # The corner equals the diagonal, so the first row and column could also be a city's costs.
    if not (joins.are_distinct(left) and joins.matching_order(above, left)):
        return False
    if not all(map(_is_cost, left)) or joins.are_row_numbers(left):
        return True
    if corner == "" and joins.are_numbers(left):
        costs = [cell for row in rows[1:] for cell in row.cells[1:] if looks_numeric(cell)]
        if sum(possible_values(cost)[0] % 1 > 0 for cost in costs) > len(costs) / 2:
            return True  # The costs have decimals, and the first row has none.
        raise InputError(
            f"{top.place}: the first row and column may be ids or costs, since the diagonal is "
            "empty; write 0 all along the diagonal, or for ids a title such as id in the corner"
        )
    return False


def _extra_column(rows: list[Row], body: list[Row], width: int) -> int | None:
    """Return the first or the last column, if it is no part of the matrix.

    The first may be empty, or number rows that have names too. The last may hold remarks or totals.
    """
    first, second, last = (column_texts(body, column) for column in (0, 1, width - 1))
    if not any(first) or (joins.are_row_numbers(first) and not any(map(_is_cost, second))):
        return 0
    # A word in only the last row may be a mark on the diagonal.
    cannot_be_costs = not all(map(_is_cost, last[:-1])) or width > len(body) + 1
    has_remarks = cannot_be_costs and not any(map(looks_numeric, last))
    if has_remarks or any(is_total(row.cell(width - 1)) for row in rows):
        notice(f"the last column holds {'remarks' if has_remarks else 'totals'}, and is left out")
        return width - 1
    return None


def _column_labels(header: Row | None, count: int, left: list[str]) -> list[str]:
    """Return the labels above the costs, or none if some column lacks one."""
    cells = header.filled()[-count:] if header else []
    # NumPy writes its header as a comment.
    above = [label_text(cell).removeprefix("# ") for cell in cells]
    if len(above) < count or not all(above) or above[0] == "#":
        return []
    numbers = [_DEFAULT_TITLE.sub("", title) for title in above]
    are_defaults = numbers == row_numbers(count) and not joins.matching_order(above, left)
    return numbers if are_defaults else above
