"""A sheet of rows and cells, which is how the readers see delimited text and DataFrames."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from numbers import Real
from typing import Any, NamedTuple

from pcsrepro.beyond.readers.numerals import KNOWN_UNIT, looks_numeric
from pcsrepro.common.errors import InputError
from pcsrepro.common.text import lines_of
from pcsrepro.model.labels import keys, label_text
from pcsrepro.model.parsed import MAX_CITIES, check_city_count

PREAMBLE_ROWS = 50  # A header must be among this many first rows.
_MAX_ROWS = MAX_CITIES + PREAMBLE_ROWS
_DELIMITERS = ("\t", ";", ",", "|", " ")
_OTHER_DELIMITER = re.compile(r"[;|]|,(?!\d)|[^\W\d],")  # A decimal comma does not match.
_SPACE_AT_UNIT = re.compile(rf" (?<=\d )(?=(?:{KNOWN_UNIT})(?: |$))|(?<=[$€£]) (?=\d)")
_COMMENT = re.compile(r"(#|%|//) +[^\d\s.+-]")
_NOTE = re.compile(r"#(?!\d|[A-Z/0]{3})|%|//|(?i:source|fonte|notes?):")  # but not #1 or #N/A
_RULED_LINE = re.compile(r"(?=.*(---|===))[-=+|:\s]+|```\w*\s*")  # dashes, or Markdown's fence


class Row(NamedTuple):
    """The cells of one row, and its place for messages, such as "line 3".

    A cell is stripped text, or a number where the source stores numbers. An empty cell is "".
    """

    place: str
    cells: list[Any]

    def cell(self, column: int) -> Any:
        """Return the cell in this column, which is empty if the row ends before it."""
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[Any]:
        """Return the cells up to the last one that is not empty."""
        last = next((i for i in reversed(range(len(self.cells))) if self.cells[i] != ""), -1)
        return self.cells[: last + 1]

    def without(self, column: int) -> "Row":
        """Return the row with this column taken out."""
        return Row(self.place, self.cells[:column] + self.cells[column + 1 :])

    def is_only_text(self) -> bool:
        """Return whether no cell looks like a number."""
        return not any(map(looks_numeric, self.cells))

    def is_remark(self) -> bool:
        """Return whether it is a comment, or a note without values, such as "Source: an atlas"."""
        start = f"{self.cell(0)} {self.cell(1)}"
        return bool(_COMMENT.match(start) or (_NOTE.match(start) and self.is_only_text()))


class Sheet(NamedTuple):
    """The rows that are not blank, and their delimiter if they came from text."""

    rows: list[Row]
    delimiter: str | None = None


def sheet_from_text(text: str, row_limit: int | None = _MAX_ROWS) -> Sheet:
    """Split text into cells, at the delimiter that it declares or most likely has."""
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's convention
        delimiter = declared[1]
        lines: Iterable[Row] = islice(_split(text, delimiter, strict=True), 1, None)
    else:
        delimiter = _likeliest_delimiter(text)
        lines = _split(text, delimiter, strict=True)
    rows = filled_rows(lines, row_limit)
    header, *body = rows
    # R's write.table quotes the titles and the row names, and gives the row names no title. Between
    # commas this proves nothing, because the extra cell may come from a decimal comma.
    lacks_a_title = {len(row.cells) for row in body} == {len(header.cells) + 1}
    is_quoted_as_by_r = re.match(r'"[^,\n]*"\n"', text)
    if lacks_a_title and is_quoted_as_by_r and any(row.cells[-1] for row in body):
        header.cells.insert(0, "")
    return Sheet(rows, delimiter)


def sheet_from_frame(frame: Any) -> Sheet:
    """Turn a DataFrame into cells. An index that holds labels becomes the first column."""
    check_city_count(len(frame))
    index, rows = frame.index, []
    is_matrix = sorted(keys(index)) == sorted(keys(frame.columns))
    is_unlabelled = is_matrix and list(index) == list(frame.columns) == list(range(len(index)))
    if not is_unlabelled:
        if is_matrix or index.inferred_type == "string" or index.name:
            frame = frame.reset_index(names=index.name or "label", allow_duplicates=True)
        rows.append(new_row("the header", map(str, frame.columns)))
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows += [new_row(f"row {number}", row) for number, row in enumerate(values, start=1)]
    return Sheet(filled_rows(rows))


def new_row(place: str, values: Iterable[Any]) -> Row:
    """Make a row in which numbers stay numbers, and all other values become stripped text."""

    def cell(value: Any) -> Any:
        if isinstance(value, Real) and not isinstance(value, bool):
            return value
        text = unicodedata.normalize("NFC", "" if value is None else str(value))
        return text.strip().strip("\N{ZERO WIDTH SPACE}\N{BYTE ORDER MARK}")

    return Row(place, [cell(value) for value in values])


def column_texts(rows: list[Row], column: int) -> list[str]:
    """Return the cells of one column as text."""
    return [label_text(row.cell(column)) for row in rows]


def filled_rows(
    rows: Iterable[Row], limit: int | None = _MAX_ROWS, may_be_empty: bool = False
) -> list[Row]:
    """Drop the blank rows and the remarks among the data, and refuse more than `limit` rows."""
    filled = (row for row in rows if any(cell != "" for cell in row.cells))
    kept = list(islice(filled, limit))
    if next(filled, None) is not None:
        raise InputError(f"there are more rows than the limit of {MAX_CITIES:,} cities")
    if not kept and not may_be_empty:
        raise InputError("there are only empty cells")
    # Remarks above the data are kept, because the header may be written as a comment.
    data_rows = (i for i, row in enumerate(kept) if not (row.is_only_text() or row.is_remark()))
    start = next(data_rows, len(kept))
    return kept[:start] + [row for row in kept[start:] if not row.is_remark()]


def _split(text: str, delimiter: str, strict: bool) -> Iterator[Row]:
    """Yield the rows of `text`. Unless it is `strict`, faulty quoting is not an error."""
    lines = ("\n" if _RULED_LINE.fullmatch(line) else line for line in lines_of(text))
    if delimiter == " ":
        lines = (_with_units_attached(line) + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    first_line = 1  # A quoted cell may span several lines.
    try:
        for cells in reader:
            # A quotation mark that is never closed would silently take in all later cities.
            if strict and any("\n" in cell and cell.count(delimiter) > 1 for cell in cells):
                raise InputError(f"line {first_line}: a quotation mark is not closed")
            if len(cells) > _MAX_ROWS:
                raise InputError(f"line {first_line}: more columns than {MAX_CITIES:,} cities")
            yield new_row(f"line {first_line}", cells)
            first_line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"line {first_line}: {error}") from None


def _with_units_attached(line: str) -> str:
    """Prepare a line for splitting at spaces, so that "5 km" stays one cell."""
    plain = line.strip().replace("\t", " ")
    attached, unit_count = _SPACE_AT_UNIT.subn("\N{NO-BREAK SPACE}", plain)
    # A single unit among several cells may be a column of its own, so it is left apart.
    return attached if unit_count > 1 or looks_numeric(plain) else plain


def _likeliest_delimiter(text: str) -> str:
    """Choose the delimiter that splits the first rows most evenly, with numbers in the cells."""
    evidence = {delimiter: _evidence_for(delimiter, text) for delimiter in _DELIMITERS}
    most_rows = max(even_rows for even_rows, _ in evidence.values())

    def rank(delimiter: str) -> tuple[bool, bool, int]:
        # Half as many rows as the best are enough, so that a few ragged rows are reported as
        # such, and do not make another delimiter win.
        even_rows, has_header = evidence[delimiter]
        return even_rows >= most_rows / 2, has_header, even_rows

    return max(_DELIMITERS, key=rank)


def _evidence_for(delimiter: str, text: str) -> tuple[int, bool]:
    """Count the rows of numbers that have the commonest width, and say if a header has it too."""
    filled = (row for row in _split(text, delimiter, strict=False) if any(row.cells))
    rows = list(islice(filled, 2 * PREAMBLE_ROWS))
    numeric = [row for row in rows if not row.is_only_text()]
    # Names may contain spaces, so a space is the delimiter only where there is no other.
    if delimiter == " " and any(_OTHER_DELIMITER.search(c) for row in numeric for c in row.cells):
        return 0, False
    widths = Counter(len(row.cells) for row in numeric or rows if len(row.cells) > 1)
    if not widths:
        return 0, False
    width, count = widths.most_common(1)[0]
    has_header = any(len(row.cells) == width and row.is_only_text() for row in rows)
    return (count if numeric else 0), has_header
