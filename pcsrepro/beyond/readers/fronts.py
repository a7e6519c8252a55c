"""The reader of a front's CSV file that a spreadsheet, or a person, has saved again."""

from typing import Any

from pcsrepro.beyond.readers.cells import PREAMBLE_ROWS, sheet_from_text
from pcsrepro.beyond.readers.numerals import NumberReader
from pcsrepro.common.errors import InputError
from pcsrepro.model.front_files import HEADER


def tours_from_sheet(text: str) -> list[dict[str, Any]]:
    """Return the tours as a JSON file holds them, each with its place for messages."""
    sheet = sheet_from_text(text, row_limit=None)
    titles = [[str(cell).lower() for cell in row.cells] for row in sheet.rows[:PREAMBLE_ROWS]]
    header = next((i for i, cells in enumerate(titles) if set(HEADER) <= set(cells)), None)
    if header is None:
        raise InputError(f"line 1: a front's header is {','.join(HEADER)}")
    columns = [titles[header].index(title) for title in HEADER]
    rows = sheet.rows[header + 1 :]
    for row in rows:
        if len(row.cells) <= max(columns):
            raise InputError(f"{row.place}: a cell is missing; is the file truncated?")
    amounts = (row.cells[column] for row in rows for column in columns[:2])
    read = NumberReader(amounts, sheet.delimiter, decimal="." if sheet.delimiter == "," else None)
    tours = []
    for place, cells in rows:
        cost, prize, cities = (cells[column] for column in columns)
        cost, prize = read(cost, place, "the cost"), read(prize, place, "the prize")
        numbers = [int(word) if word.isdecimal() else word for word in cities.split()]
        tours.append({"cost": cost, "prize": prize, "tour": numbers, "place": place})
    return tours
