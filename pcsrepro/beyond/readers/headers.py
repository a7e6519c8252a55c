"""The header of a table: where it is, what each column holds, and whether the rows fit under it.

What a column holds is its role: name, id, x, y, lat, lon or prize. The role is recognised from the
column's title, unless the user has chosen a title for it with ``columns=``.
"""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from pcsrepro.beyond.readers.cells import PREAMBLE_ROWS, Row, Sheet, column_texts
from pcsrepro.beyond.readers.joins import are_distinct, are_numbers, are_row_numbers
from pcsrepro.beyond.readers.numerals import looks_numeric
from pcsrepro.beyond.readers.totals import without_total
from pcsrepro.common.errors import InputError, notice, unknown
from pcsrepro.model.labels import label_text, name_key

PLANAR = ("x", "y")
GEOGRAPHIC = ("lat", "lon")
PRIZE = ("prize",)
_NUMERIC = PLANAR + GEOGRAPHIC + PRIZE

# The titles of each role, in groups. A group's position is its rank, and where a table has several
# titles for one role, the lowest rank wins.
_TITLES = {
    "name": ("name nome nombre cityname", "city cidade ciudad town", "place site location label"),
    "id": ("id", "code codigo control node stop customer", "no nr num number index fid objectid"),
    "x": ("x xcoord xcoordinate coordx coordenadax", "easting"),
    "y": ("y ycoord ycoordinate coordy coordenaday", "northing"),
    "lat": ("lat latitude latitud",),
    "lon": ("lon lng long longitude longitud",),
    "prize": (
        "prize prizes premio premios",
        "profit profits score scores lucro lucros reward rewards beneficio",
        "value valor",
        "points pts pontos puntos",
    ),
}
_ROLE_AND_RANK = {
    title: (role, rank)
    for role, groups in _TITLES.items()
    for rank, group in enumerate(groups)
    for title in group.split()
}
_CHOSEN_RANK = -1  # A title that the user has chosen beats all others.
_ID_TITLE = re.compile(r"#|.*([\W_](?i:id|no|nr|number|code)|[a-z]I[dD])\.?")  # stop_id, NodeID
_NO_TITLE = re.compile(r"|Unnamed: \d+")  # pandas turns an empty title into "Unnamed: 0".
_COMMENT_MARKS = ("#", "%", "//")


class Titles:
    """Recognises the roles of titles. `chosen` maps a role to the title that the user gave it."""

    def __init__(self, chosen: Mapping[str, str] | None = None) -> None:
        if not isinstance(chosen, Mapping | None):
            raise InputError('columns must map roles to titles, as in {"prize": "stars"}')
        self.chosen = {role: str(title) for role, title in (chosen or {}).items()}
        for role in self.chosen.keys() - _TITLES.keys():
            raise unknown("role of a column", role, _TITLES)
        self._chosen_roles = {name_key(title): role for role, title in self.chosen.items()}
        if len(self._chosen_roles) < len(self.chosen):
            raise InputError("one column cannot have two roles")
        # No other title may take a chosen role, or be a coordinate of the kind that was not chosen.
        self._ruled_out = set(self.chosen)
        for axes, other_axes in ((PLANAR, GEOGRAPHIC), (GEOGRAPHIC, PLANAR)):
            if self.chosen.keys() & axes:
                self._ruled_out.update(other_axes)

    def role(self, title: Any) -> str:
        """Return the role of a title, or "" if it has none."""
        role, _ = self._role_and_rank(title)
        return role

    def columns(self, header: Row) -> dict[str, int]:
        """Return the column of each role. Refuse two equally good titles for one numeric role."""
        ranked = sorted((*self._role_and_rank(title), i) for i, title in enumerate(header.cells))
        best: dict[str, tuple[int, int]] = {}
        for role, rank, column in ranked:
            best_rank, best_column = best.setdefault(role, (rank, column))
            if role in _NUMERIC and rank == best_rank and column != best_column:
                raise InputError(
                    f"{header.place}: {header.cells[best_column]!r} and {header.cells[column]!r} "
                    f"could both be the {role}; rename one, or choose with --column {role}=TITLE"
                )
        return {role: column for role, (_, column) in best.items() if role}

    def find_header(self, sheet: Sheet, *wanted: tuple[str, ...]) -> int | None:
        """Return the index of the first row that has all the roles of one of the `wanted` sets."""
        for index, row in enumerate(sheet.rows[:PREAMBLE_ROWS]):
            # A matrix may have a city named X or Points. Such a name is not a title, which shows
            # in that it heads both a column and a row.
            row_names = {later.cell(0) for later in sheet.rows[index + 1 :]}
            roles = {self.role(cell) for cell in row.cells[1:] if cell not in row_names}
            if not any(row.cell(0) in earlier.cells[1:] for earlier in sheet.rows[:index]):
                roles.add(self.role(row.cell(0)))
            if any(roles.issuperset(needed) for needed in wanted):
                return index
        return None

    def check_chosen(self, sheets: list[Sheet]) -> None:
        """Refuse a chosen title that none of the sheets has."""
        rows = [row for sheet in sheets for row in sheet.rows[:PREAMBLE_ROWS]]
        known = {name_key(label_text(cell)) for row in rows for cell in row.cells}
        for title in self.chosen.values():
            if name_key(title) not in known:
                headers = filter(Row.is_only_text, rows)
                raise unknown("column", title, (cell for row in headers for cell in row.cells))

    def _role_and_rank(self, title: Any) -> tuple[str, int]:
        """Look a title up, whatever its case, accents, punctuation and unit in brackets."""
        text = label_text(title)
        if name_key(text) in self._chosen_roles:
            return self._chosen_roles[name_key(text)], _CHOSEN_RANK
        without_unit = re.sub(r"[(\[].*", "", text)
        letters = filter(str.isalnum, unicodedata.normalize("NFKD", without_unit).casefold())
        role, rank = _ROLE_AND_RANK.get("".join(letters), ("", 0))
        if not role and _ID_TITLE.fullmatch(text):
            role, rank = "id", len(_TITLES["id"])
        return ("", 0) if role in self._ruled_out else (role, rank)


class Table:
    """The rows under the header at `header_index`. It refuses rows that do not fit the titles.

    `columns` gives the column of each role. `labels` holds the names and the ids, where there are
    columns for them. `row_names` holds the first column, if that labels the rows but has no role.
    """

    def __init__(self, sheet: Sheet, header_index: int, titles: Titles) -> None:
        header, *below = sheet.rows[header_index:]
        # A file that was put together from several repeats its header.
        rows = [row for row in below if row.cells != header.cells and not row.is_remark()]
        self.rows = without_total(rows)
        header = self._without_comment_mark(_merged_header(sheet, header_index), sheet.delimiter)
        self.header = self._with_missing_title(header, titles)
        self.columns = titles.columns(self.header)
        self._check_widths(sheet.delimiter)
        self.row_names = self._row_names()
        # The names may stand in a column without a title, first or next to the rows' numbers.
        if self._is_untitled(0) or are_numbers(self.row_names):
            for column in range(len(self.header.cells)):
                if self._is_untitled(column) and self._has_names(column):
                    self.columns.setdefault("name", column)
        label_columns = [self.columns[role] for role in ("name", "id") if role in self.columns]
        self.labels = [column_texts(self.rows, column) for column in label_columns]

    def unused_numeric_titles(self) -> list[str]:
        """Return the titles of the columns of numbers that have no role, and so could be prizes."""
        numbers_rows = are_row_numbers(column_texts(self.rows, 0))
        titles = []
        for column in range(1 if self.row_names or numbers_rows else 0, len(self.header.cells)):
            title = label_text(self.header.cell(column))
            filled = [cell for row in self.rows if (cell := row.cell(column)) != ""]
            is_numeric = sum(map(looks_numeric, filled)) > len(filled) / 2
            # A second column of ids, or a second pair of coordinates, holds no prizes.
            has_role = column in self.columns.values() or Titles().role(title) not in ("", "prize")
            if is_numeric and not has_role:
                titles.append(title)
        return titles

    def _is_untitled(self, column: int) -> bool:
        return _NO_TITLE.fullmatch(label_text(self.header.cell(column))) is not None

    def _has_numbers(self, column: int) -> bool:
        return any(looks_numeric(row.cell(column)) for row in self.rows)

    def _has_names(self, column: int) -> bool:
        """Tell names from blanks and categories: they are words that differ from row to row."""
        texts = column_texts(self.rows, column)
        words = {text for text in texts if text and not looks_numeric(text)}
        return len(words) > len(self.rows) / 2

    def _row_names(self) -> list[str]:
        """Return the first column if it has no role and can label the rows, or else no labels."""
        first = column_texts(self.rows, 0)
        has_role = 0 in self.columns.values()
        holds_data = not self._is_untitled(0) and all(map(looks_numeric, first))
        return first if not (has_role or holds_data) and all(first) and are_distinct(first) else []

    def _without_comment_mark(self, header: Row, delimiter: str | None) -> Row:
        """Drop the ``#`` of NumPy's ``# x y``, unless it is the title of a column."""
        if header.cell(0) not in _COMMENT_MARKS:
            return header
        has_column = any(len(row.cells) >= len(header.cells) for row in self.rows)
        if has_column and (delimiter != " " or are_row_numbers(column_texts(self.rows, 0))):
            return header
        return Row(header.place, header.cells[1:])

    def _with_missing_title(self, header: Row, titles: Titles) -> Row:
        """Add an empty title, if one is missing and the cells show at which end."""
        width = len(header.cells)
        if not any(column_texts(self.rows, width)):
            return header
        if titles.role(header.cells[-1]) in _NUMERIC and not self._has_numbers(width):
            return Row(header.place, [*header.cells, ""])
        # R gives row names no title. They either number the rows, or do not suit the first title.
        first_role = titles.role(header.cells[0])
        is_text_for_number = first_role in _NUMERIC and not self._has_numbers(0)
        is_id_for_name = first_role == "name" and self._has_numbers(0) and not self._has_numbers(1)
        is_numbering = are_row_numbers(column_texts(self.rows, 0))
        if first_role not in _NUMERIC and self._has_numbers(1):
            # The numbering may then be the ids that the first title announces, unless they follow.
            is_numbering &= are_row_numbers(column_texts(self.rows, 1))
        all_have_one_more = all(len(row.cells) == width + 1 for row in self.rows)
        if all_have_one_more and (is_text_for_number or is_id_for_name or is_numbering):
            notice(f"{header.place} lacks a title, so the first column is taken for row names")
            return Row(header.place, ["", *header.cells])
        return header

    def _check_widths(self, delimiter: str | None) -> None:
        """Refuse a row that is too long, or one whose cells may have shifted under other titles."""
        for row in self.rows:
            if len(row.filled()) > len(self.header.cells):
                raise InputError(
                    f"{row.place}: {len(row.filled())} cells under {len(self.header.cells)} "
                    "titles; is a title missing, or is there a decimal comma or a name with "
                    f"{delimiter or ','!r} in it that needs quotation marks?"
                )
        # People leave out the empty cells at the end of a row, so a short row is usually harmless.
        # But where white space aligns the columns, the missing cell could be any of them. So it
        # could if every row is short, unless the names show that the columns are in place.
        width = len(self.header.filled())
        short = [row for row in self.rows if delimiter and len(row.cells) < width]
        is_aligned = delimiter == " " or (delimiter == "\t" and "" in self.header.filled()[1:])
        names_fit = "name" in self.columns and not self._has_numbers(self.columns["name"])
        if short and (is_aligned or (len(short) == len(self.rows) and not names_fit)):
            raise InputError(
                f"{short[0].place}: {len(short[0].cells)} cells under {width} titles, so they "
                "cannot be matched; give each column one title, in quotation marks if it has spaces"
            )


def _merged_header(sheet: Sheet, index: int) -> Row:
    """Fill empty titles from the row above, where a workbook stores a cell that spans both rows."""
    header, upper = sheet.rows[index], sheet.rows[max(index - 1, 0)]
    if len(upper.cells) - upper.cells.count("") < 2 or not upper.is_only_text():
        return header
    width = max(len(header.cells), len(upper.filled()))
    return Row(header.place, [header.cell(column) or upper.cell(column) for column in range(width)])
