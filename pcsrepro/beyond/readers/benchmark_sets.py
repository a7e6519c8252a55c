"""The two layouts without a header in which the field's benchmark sets are published.

One is that of Tsiligirides' and Chao's sets for the Orienteering Problem. The other is used for the
Prize-Collecting TSP.
"""

import numpy as np

from pcsrepro.beyond.readers.cells import Row, Sheet
from pcsrepro.beyond.readers.numerals import NumberReader, looks_numeric
from pcsrepro.common.errors import InputError, notice
from pcsrepro.model.parsed import Parsed, from_points


def parse_benchmark(sheet: Sheet, decimal: str | None) -> Parsed | None:
    """Read a sheet that has one of the two layouts. Return None if it has neither."""
    if not all(looks_numeric(word) for row in sheet.rows[:3] for word in _in_words(row).cells):
        return None
    rows = [_in_words(row) for row in sheet.rows]
    widths = [len(row.cells) for row in rows]
    is_orienteering = len(rows) > 3 and widths[0] == 2 and set(widths[1:]) == {3}
    is_prize_collecting = set(widths) == {len(rows) - 2}
    if not (is_orienteering or is_prize_collecting):
        return None
    read = NumberReader((cell for row in rows for cell in row.cells), sheet.delimiter, decimal)
    numbers = [[read(cell, row.place, "the value") for cell in row.cells] for row in rows]
    return _orienteering(rows, numbers) if is_orienteering else _prize_collecting(np.array(numbers))


def _in_words(row: Row) -> Row:
    """Split the cells again at all white space, because these files mix tabs and spaces."""
    return Row(row.place, [word for cell in row.cells for word in str(cell).split()])


def _orienteering(rows: list[Row], numbers: list[list[float]]) -> Parsed:
    """Read a line of ``limit vehicles``, and then a line of ``x y score`` for each city."""
    (limit, vehicles), *cities = numbers
    if vehicles != 1 or limit < 0:
        raise InputError(
            f"{rows[0].place}: an orienteering file starts with a limit on cost and 1, "
            f"for one vehicle; found {limit:g} and {vehicles:g}"
        )
    parsed = from_points(np.array(cities)[:, :2], (row.place for row in rows[1:]))
    parsed.prizes = np.array(cities)[:, 2]
    parsed.cost_limit = limit
    parsed.end = 2  # By convention, routes start at the first city and stop at the second.
    return parsed


def _prize_collecting(numbers: np.ndarray) -> Parsed | None:
    """Read a line of prizes, a line of penalties and a matrix, or return None if it is none."""
    prizes, distances = numbers[0], numbers[2:]
    if len(distances) < 3 or len(set(distances.diagonal())) > 1:
        return None
    notice("read as prizes, penalties and costs; the penalties for unvisited cities are left out")
    return Parsed(distances, prizes)
