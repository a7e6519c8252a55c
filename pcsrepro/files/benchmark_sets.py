"""The two headerless layouts in which the field's benchmark sets are published."""

import numpy as np

from pcsrepro._errors import InputError, notice
from pcsrepro.files.cells import NumberReader, Row, Sheet, looks_numeric
from pcsrepro.files.parsed import Parsed, from_points


def parse_benchmark(sheet: Sheet, decimal: str | None) -> Parsed | None:
    """None if the sheet has neither layout."""
    if not all(looks_numeric(word) for row in sheet.rows[:3] for word in _words(row).cells):
        return None
    rows = [_words(row) for row in sheet.rows]
    widths = [len(row.cells) for row in rows]
    is_orienteering = len(rows) > 3 and widths[0] == 2 and set(widths[1:]) == {3}
    if not (is_orienteering or set(widths) == {len(rows) - 2}):
        return None
    read = NumberReader((cell for row in rows for cell in row.cells), sheet.delimiter, decimal)
    numbers = [[read(cell, row.place, "the value") for cell in row.cells] for row in rows]
    return _orienteering(rows, numbers) if is_orienteering else _three_blocks(np.array(numbers))


def _words(row: Row) -> Row:
    """These files mix tabs and spaces."""
    return Row(row.place, [word for cell in row.cells for word in str(cell).split()])


def _orienteering(rows: list[Row], numbers: list[list[float]]) -> Parsed:
    """Tsiligirides' and Chao's: `limit routes`, then `x y score`, the start and the end first."""
    (limit, routes), *cities = numbers
    if routes != 1 or limit < 0:
        raise InputError(
            f"{rows[0].place}: an orienteering file starts with a limit on cost and 1, "
            f"for one vehicle; found {limit:g} and {routes:g}"
        )
    parsed = from_points(np.array(cities)[:, :2], (row.place for row in rows[1:]))
    parsed.prizes, parsed.cost_limit, parsed.end = np.array(cities)[:, 2], limit, 2
    return parsed


def _three_blocks(numbers: np.ndarray) -> Parsed | None:
    """The prize-collecting TSP's: a line of prizes, a line of penalties, and the matrix."""
    prizes, distances = numbers[0], numbers[2:]
    if len(distances) < 3 or len(set(distances.diagonal())) > 1:
        return None
    notice("read as prizes, penalties and costs; the penalties for unvisited cities are left out")
    return Parsed(distances, prizes)
