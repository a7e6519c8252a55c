"""Rows and columns of totals, which would otherwise be read as one more city."""

import math
import re
from statistics import fmean
from typing import Any

from pcsrepro.beyond.readers.cells import Row
from pcsrepro.beyond.readers.numerals import looks_numeric, possible_values
from pcsrepro.common.errors import InputError, notice
from pcsrepro.model.labels import name_key

_TOTAL = re.compile(
    r"((grand )?total[es]?( geral)?|totais|sum(me)?|soma|gesamt|all|average|合计|总计):?", re.I
)
_MAY_BE_A_NAME = re.compile(r"total|sum|soma|all", re.I)
_ERROR_OF_A_SUM = 0.05  # a share; a spreadsheet adds up more digits than it shows
_ERROR_OF_A_MEAN = 0.005  # It is small, because any city lies near the mean of the others.


def is_total(label: Any) -> bool:
    """Return whether a label is a word such as "Total" or "Sum"."""
    return _TOTAL.fullmatch(name_key(str(label))) is not None


def without_total(rows: list[Row]) -> list[Row]:
    """Drop a last row of totals. Refuse one that may be a city, as Soma in Turkey is."""
    if len(rows) < 2:
        return rows
    *above, last = rows
    label = next((cell for cell in last.cells if cell != ""), "")
    if not is_total(label):
        return rows
    columns = [column for column, cell in enumerate(last.cells) if looks_numeric(cell)]
    # A city has at least two numbers, which are its coordinates or its costs.
    may_be_city = len(columns) > 1 and _MAY_BE_A_NAME.fullmatch(label)
    adding_up = (_adds_up([row.cell(c) for row in above], last.cell(c)) for c in columns)
    if may_be_city and sum(adding_up) < len(columns) / 2:
        raise InputError(
            f"{last.place}: {label!r} may be a city or a row of totals, since its numbers are not "
            "the sums of their columns; delete the row, or give the city a longer name"
        )
    notice(f"{last.place} is a row of totals, and is left out")
    return above


def _adds_up(cells: list[Any], total: Any) -> bool:
    """Return whether `total` is the sum or the mean of the cells, with either decimal mark."""
    values = [possible for possible in map(possible_values, cells) if possible]
    for mark in (0, -1):
        numbers, stated = [possible[mark] for possible in values], possible_values(total)[mark]
        # The first number may be a city's id in the header of a matrix, so it may be left out.
        for terms in (numbers, numbers[1:]) if len(numbers) > 2 else (numbers,):
            if math.isclose(stated, sum(terms), rel_tol=_ERROR_OF_A_SUM):
                return True
            if terms and math.isclose(stated, fmean(terms), abs_tol=_ERROR_OF_A_MEAN):
                return True
    return False
