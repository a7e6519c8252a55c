"""Numbers as people write them in cells: with decimal commas, thousands separators and units."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from pcsrepro.common.errors import InputError

ZERO = (0, "0", "0.0", "0,0")  # the usual spellings of a cell that holds zero

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
# Digits in groups, once each separator has become an underscore: 1_234_567, or India's 12_34_567.
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:_\d\d)*_\d{3})+(?:\.\d*)?")
# In 1,234 or 1.234, the separator may mark either decimals or thousands.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")

_CURRENCY = r"[A-Z]{0,2}[$€£¥₹]|USD|EUR|GBP|BRL|CHF"
KNOWN_UNIT = rf"{_CURRENCY}|%|(?i:km|mi|mins?|miles?|pts)|[mhs]|公里"
# Any other word is a unit only in lower case and after a space, so "3 Rivers" and "1st" are names.
_UNIT = re.compile(rf"^(?:{_CURRENCY})\s?|(?<=\d)(?:\s?(?:{KNOWN_UNIT})|\s[^\W\dA-Z]+\.?)$")


class NumberReader:
    """Reads the numbers of one sheet, and checks that each quantity keeps to one unit.

    An ambiguous number, such as 1,234, is read with the `decimal` mark that the user gave, or else
    with the one that the other `cells` use. If they use none, the delimiter decides: files with
    semicolons usually have decimal commas, and other files have decimal points.
    """

    def __init__(self, cells: Iterable[Any], delimiter: str | None, decimal: str | None) -> None:
        self._allowed_marks = [decimal] if decimal else [".", ","]
        self._known_marks = [decimal] if decimal else list(_marks_in_use(cells))
        self._usual_mark = "," if delimiter == ";" else "."
        # For each quantity: its unit, and the cell and the place at which that was first seen.
        self._units: dict[str, tuple[str, Any, str]] = {}

    def __call__(self, cell: Any, place: str, what: str, *, below_1000: bool = False) -> float:
        """Return the number in `cell`. An error calls it `what`, and says that it is at `place`.

        A value that is known to be `below_1000`, as a latitude is, has no thousands separator.
        """
        if cell == "":
            raise InputError(f"{place}: {what} is missing (empty or NaN)")
        value, unit = cell, ""
        if isinstance(cell, str):
            value, unit = self._parse(cell, place, what, below_1000)
        if value != 0:  # Zero is the same in every unit.
            quantity = what if what in ("the prize", "the diagonal") else "costs and coordinates"
            expected, other, elsewhere = self._units.setdefault(quantity, (unit, cell, place))
            if unit != expected:
                cause = f"is not in the unit of {other!r} ({elsewhere}); use one unit throughout"
                raise InputError(f"{place}: {what} {cell!r} {cause}")
        return float(value)

    def _parse(self, cell: str, place: str, what: str, below_1000: bool) -> tuple[float, str]:
        """Return the value and the unit of a cell of text."""
        number, unit = _split_unit(cell)
        marks = self._allowed_marks
        if _AMBIGUOUS.fullmatch(number):
            separator = "," if "," in number else "."
            marks = self._known_marks
            if below_1000 or (not marks and separator == self._usual_mark):
                marks = [separator]
            if len(marks) != 1:
                raise InputError(
                    f"{place}: {what} {cell!r} is ambiguous, as {separator!r} may mark decimals or "
                    "thousands; name the decimal mark with --decimal (decimal= in Python)"
                )
        for mark in marks:
            if (value := _to_float(number, mark)) is not None:
                return value, unit
        cause = "is not a number"
        if cell.startswith("="):
            cause = "is a formula with no stored value; open the file in a spreadsheet and save it"
        raise InputError(f"{place}: {what} {cell[:30]!r} {cause}")


def looks_numeric(cell: Any) -> bool:
    """Return whether `cell` is a number, or text that is one with either decimal mark."""
    return not isinstance(cell, str) or bool(_possible_marks(cell))


def possible_values(cell: Any) -> list[float]:
    """Return the numbers that `cell` may be, with a decimal point and then with a decimal comma."""
    if not isinstance(cell, str):
        return [float(cell)]
    number, _ = _split_unit(cell)
    return [value for mark in ".," if (value := _to_float(number, mark)) is not None]


@lru_cache(maxsize=1024)  # The search for the delimiter and the header asks about each cell often.
def _possible_marks(cell: str) -> list[str]:
    """Return the decimal marks with which `cell` is a number."""
    number, _ = _split_unit(cell)
    return [mark for mark in ".," if _to_float(number, mark) is not None]


def _marks_in_use(cells: Iterable[Any]) -> set[str]:
    """Return the decimal marks that some cell leaves no doubt about, as 1,5 does."""
    with_separator = (c for c in cells if isinstance(c, str) and ("," in c or "." in c))
    return {marks[0] for marks in map(_possible_marks, with_separator) if len(marks) == 1}


def _split_unit(cell: str) -> tuple[str, str]:
    """Split a cell into its number and its unit. "1 min" and "2 Mins" have the same unit."""
    text = cell.replace("\N{MINUS SIGN}", "-").removesuffix("°")
    if _PLAIN.fullmatch(text):
        return text, ""
    unit = "".join(_UNIT.findall(text)).strip().lower()
    singular = unit if unit == "s" else unit.removesuffix("s")
    return _UNIT.sub("", text), singular


def _to_float(text: str, mark: str) -> float | None:
    """Return the number that `text` spells with this decimal `mark`, or None if it spells none."""
    if mark == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    if _PLAIN.fullmatch(text):
        return float(text)
    grouped = re.sub(r"[,'’\s]", "_", text)
    return float(grouped.replace("_", "")) if _GROUPED.fullmatch(grouped) else None
