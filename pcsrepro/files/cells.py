"""Rows of cells from delimited text or a DataFrame, and the numbers in them."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pcsrepro._errors import InputError
from pcsrepro.files.labels import keys, label_text
from pcsrepro.files.parsed import MAX_CITIES, check_city_count, checked_amount
from pcsrepro.files.text import lines_of

ZERO = (0, "0", "0.0", "0,0")
PREAMBLE_ROWS = 50  # how far down a header may stand
_MAX_ROWS = MAX_CITIES + PREAMBLE_ROWS
_DELIMITERS = ("\t", ";", ",", "|", " ")
_OTHER_DELIMITER = re.compile(r"[;|]|,(?!\d)|[^\W\d],")  # but not a decimal comma
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_CURRENCY = r"[A-Z]{0,2}[$€£¥₹]|USD|EUR|GBP|BRL|CHF"
_SHORT_UNIT = rf"{_CURRENCY}|%|(?i:km|mi|mins?|miles?|pts)|[mhs]|公里"
# Any other word is a unit only in lower case and after a space, so 3 Rivers and 1st are names.
_UNIT = re.compile(rf"^(?:{_CURRENCY})\s?|(?<=\d)(?:\s?(?:{_SHORT_UNIT})|\s[^\W\dA-Z]+\.?)$")
_BEFORE_UNIT = re.compile(rf" (?<=\d )(?=(?:{_SHORT_UNIT})(?: |$))|(?<=[$€£]) (?=\d)")
_COMMENT = re.compile(r"(#|%|//) +[^\d\s.+-]")
_NOTE = re.compile(r"#(?!\d|[A-Z/0]{3})|%|//|(?i:source|fonte|notes?):")  # but not #1 or #N/A
_RULE = re.compile(r"(?=.*(---|===))[-=+|:\s]+|```\w*\s*")  # dashes, or Markdown's fence
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?:(?:_\d\d)*_\d{3})+(?:\.\d*)?")


class Row(NamedTuple):
    place: str
    cells: list[Any]
    """Stripped text, or a number where the source stores numbers. An empty cell is ''."""

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[Any]:
        """The cells up to the last that is not empty."""
        last = next((i for i in reversed(range(len(self.cells))) if self.cells[i] != ""), -1)
        return self.cells[: last + 1]

    def without(self, column: int) -> "Row":
        return Row(self.place, self.cells[:column] + self.cells[column + 1 :])

    def is_only_text(self) -> bool:
        return not any(map(looks_numeric, self.cells))

    def is_remark(self) -> bool:
        """Whether it is a comment, or a note without values, such as "Source: an atlas"."""
        start = f"{self.cell(0)} {self.cell(1)}"
        return bool(_COMMENT.match(start) or (_NOTE.match(start) and self.is_only_text()))


class Sheet(NamedTuple):
    """The rows that are not blank."""

    rows: list[Row]
    delimiter: str | None = None


def sheet_from_text(text: str, row_limit: int | None = _MAX_ROWS) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    delimiter = declared[1] if declared else _likeliest_delimiter(text)
    lines = islice(_delimited(text, delimiter, strict=True), 1 if declared else 0, None)
    header, *body = rows = filled_rows(lines, row_limit)
    # R's write.table puts titles and row names in quotation marks, and gives the names no title.
    is_one_short = {len(row.cells) for row in body} == {len(header.cells) + 1}
    is_quoted = re.match(r'"[^,\n]*"\n"', text)  # among commas, the extra cell may be decimals
    if is_one_short and is_quoted and any(row.cells[-1] for row in body):
        header.cells.insert(0, "")
    return Sheet(rows, delimiter)


def sheet_from_frame(frame: Any) -> Sheet:
    check_city_count(len(frame))
    index = frame.index
    is_matrix = sorted(keys(index)) == sorted(keys(frame.columns))
    is_bare_matrix = is_matrix and list(index) == list(frame.columns) == list(range(len(index)))
    if not is_bare_matrix and (is_matrix or index.inferred_type == "string" or index.name):
        frame = frame.reset_index(names=index.name or "label", allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    header = [] if is_bare_matrix else [new_row("the header", map(str, frame.columns))]
    body = (new_row(f"row {number}", row) for number, row in enumerate(cells, start=1))
    return Sheet(filled_rows([*header, *body]))


def new_row(place: str, values: Iterable[Any]) -> Row:
    def cell(value: Any) -> Any:
        if isinstance(value, Real) and not isinstance(value, bool):
            return value
        text = "" if value is None else str(value)
        return unicodedata.normalize("NFC", text).strip().strip("\u200b\ufeff")

    return Row(place, [cell(value) for value in values])


def column_texts(rows: list[Row], column: int) -> list[str]:
    return [label_text(row.cell(column)) for row in rows]


def filled_rows(
    rows: Iterable[Row], limit: int | None = _MAX_ROWS, may_be_empty: bool = False
) -> list[Row]:
    filled = (row for row in rows if any(cell != "" for cell in row.cells))
    kept = list(islice(filled, limit and limit + 1))
    if limit and len(kept) > limit:
        raise InputError(f"there are more rows than the limit of {MAX_CITIES:,} cities")
    if not kept and not may_be_empty:
        raise InputError("there are only empty cells")
    # Above the data, a comment may be the header.
    data = (i for i, row in enumerate(kept) if not (row.is_only_text() or row.is_remark()))
    start = next(data, len(kept))
    return kept[:start] + [row for row in kept[start:] if not row.is_remark()]


def _delimited(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    lines = ("\n" if _RULE.fullmatch(line) else line for line in lines_of(text))
    if delimiter == " ":
        lines = (_evenly_spaced(line) + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    first_line = 1
    try:
        for cells in reader:
            # A quote that never closes would swallow every later city without a word.
            if strict and any("\n" in cell and cell.count(delimiter) > 1 for cell in cells):
                raise InputError(f"line {first_line}: a quotation mark is not closed")
            if len(cells) > _MAX_ROWS:
                raise InputError(f"line {first_line}: more columns than {MAX_CITIES:,} cities")
            yield new_row(f"line {first_line}", cells)
            first_line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"line {first_line}: {error}") from None


def _evenly_spaced(line: str) -> str:
    """The line with spaces between its cells, and none between a number and its unit."""
    plain = line.strip().replace("\t", " ")
    closed_up, count = _BEFORE_UNIT.subn("\N{NO-BREAK SPACE}", plain)
    return closed_up if count > 1 or looks_numeric(plain) else plain  # one may be a column's


def _likeliest_delimiter(text: str) -> str:
    """The one that cuts the most of the first rows to one width, with numbers in the cells."""

    def merit(delimiter: str) -> tuple[int, bool]:
        filled = (r.cells for r in _delimited(text, delimiter, strict=False) if any(r.cells))
        rows = list(islice(filled, 2 * PREAMBLE_ROWS))
        numeric = [cells for cells in rows if any(map(looks_numeric, cells))]
        # Spaces also stand in names, so they part cells only where nothing else does.
        if delimiter == " " and any(_OTHER_DELIMITER.search(c) for r in numeric for c in r):
            return 0, False
        widths = Counter(len(cells) for cells in numeric or rows if len(cells) > 1)
        if not widths:
            return 0, False
        width, count = widths.most_common(1)[0]
        headed = any(len(cells) == width and not any(map(looks_numeric, cells)) for cells in rows)
        return count if numeric else 0, headed

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    # A few ragged rows must be reported as such, not hand the file to another delimiter.
    fitting = max(count for count, _ in merits.values()) / 2
    return max(_DELIMITERS, key=lambda d: (merits[d][0] >= fitting, merits[d][1], merits[d][0]))


def looks_numeric(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(_fitting_marks(cell))


def _fitting_marks(cell: str) -> list[str]:
    """The decimal separators under which `cell` is a number."""
    number, _ = _split_unit(cell)
    return [mark for mark in ".," if _read(number, mark) is not None]


def _split_unit(cell: str) -> tuple[str, str]:
    """The number's text, and its unit or currency in one spelling for 1 min and 2 Mins."""
    text = cell.replace("\u2212", "-").removesuffix("°")
    if _PLAIN.fullmatch(text):
        return text, ""
    unit = "".join(_UNIT.findall(text)).strip().lower()
    return _UNIT.sub("", text), unit.removesuffix("s") or unit


def _read(text: str, mark: str) -> float | None:
    """The number that `text` spells with `mark` for its decimal separator, if any."""
    if mark == ",":
        text = text.translate({ord(","): ".", ord("."): ","})
    if _PLAIN.fullmatch(text):
        return float(text)
    grouped = re.sub(r"[,'’\s]", "_", text)
    return float(grouped.replace("_", "")) if _GROUPED.fullmatch(grouped) else None


class NumberReader:
    """Reads a sheet's numbers, and settles cells such as 1,234 by the company that they keep."""

    def __init__(self, cells: Iterable[Any], delimiter: str | None, decimal: str | None) -> None:
        marked = (c for c in cells if isinstance(c, str) and ("," in c or "." in c))
        fitting = map(_fitting_marks, () if decimal else marked)
        shown = {marks[0] for marks in fitting if len(marks) == 1}
        self._decimal = decimal or (shown.pop() if len(shown) == 1 else None)
        self._marks = decimal or ".,"
        # With no other evidence, a lone separator is decimal if it is the dialect's usual one.
        self._usual = None if shown else "," if delimiter == ";" else "."
        self._units: dict[str, tuple[str, Any, str]] = {}  # the first, with its cell and place

    def __call__(self, cell: Any, place: str, what: str, *, small: bool = False) -> float:
        """`small` says that the value cannot reach 1,000, so that a separator is decimal."""
        if cell == "":
            raise InputError(f"{place}: {what} is missing (empty or NaN)")
        value, unit = self._parse(cell, place, what, small) if isinstance(cell, str) else (cell, "")
        if value:  # zero is the same in every unit
            quantity = what if what in ("the prize", "the diagonal") else "costs and coordinates"
            expected, other, elsewhere = self._units.setdefault(quantity, (unit, cell, place))
            if unit != expected:
                cause = f"is not in the unit of {other!r} ({elsewhere}); use one unit throughout"
                raise InputError(f"{place}: {what} {cell!r} {cause}")
        return float(value)

    def prizes(self, rows: list[Row], column: int) -> np.ndarray:
        prizes = [(self(row.cell(column), row.place, "the prize"), row.place) for row in rows]
        return np.array([checked_amount(prize, f"{place}: the prize") for prize, place in prizes])

    def _parse(self, cell: str, place: str, what: str, small: bool) -> tuple[float, str]:
        number, unit = _split_unit(cell)
        marks = self._marks
        if _EITHER_WAY.fullmatch(number):
            own = "," if "," in number else "."
            if not (small or self._decimal or own == self._usual):
                raise InputError(
                    f"{place}: {what} {cell!r} is ambiguous, as {own!r} may mark decimals or "
                    "thousands; name the decimal mark with --decimal (decimal= in Python)"
                )
            marks = own if small else self._decimal or own
        for mark in marks:
            if (value := _read(number, mark)) is not None:
                return value, unit
        cause = "is not a number"
        if cell.startswith("="):
            cause = "is a formula with no stored value; open the file in a spreadsheet and save it"
        raise InputError(f"{place}: {what} {cell[:30]!r} {cause}")
