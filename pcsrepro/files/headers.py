"""What the columns of a table hold: by their titles, or because the user says so."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from pcsrepro._errors import InputError, notice, unknown
from pcsrepro.files.cells import PREAMBLE_ROWS, Row, Sheet, column_texts, looks_numeric
from pcsrepro.files.labels import are_distinct, are_numbers, label_text, name_key, only_counts

# Where a table has several titles for one role, the earliest group wins.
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
_ROLES = {
    title: (role, rank)
    for role, groups in _TITLES.items()
    for rank, group in enumerate(groups)
    for title in group.split()
}
_CHOSEN = -1  # the rank of a title that the user has named
_ID_TITLE = re.compile(r"#|.*([\W_](?i:id|no|nr|number|code)|[a-z]I[dD])\.?")  # stop_id, NodeID
_NO_TITLE = re.compile(r"|Unnamed: \d+")  # the second is pandas' word for the first
_COMMENT_MARKS = ("#", "%", "//")
_TOTAL = re.compile(
    r"((grand )?total[es]?( geral)?|totais|sum(me)?|soma|gesamt|all|average|合计|总计):?", re.I
)
PLANE, GLOBE, PRIZE = ("x", "y"), ("lat", "lon"), ("prize",)
_NUMERIC = PLANE + GLOBE + PRIZE


class Titles:
    """Gives titles their roles. `chosen` maps a role to the title that the user has named."""

    def __init__(self, chosen: Mapping[str, str] | None = None) -> None:
        if not isinstance(chosen, Mapping | None):
            raise InputError('columns must map roles to titles, as in {"prize": "stars"}')
        self.chosen = {role: str(title) for role, title in (chosen or {}).items()}
        for role in self.chosen.keys() - _TITLES.keys():
            raise unknown("role of a column", role, _TITLES)
        self._roles = {name_key(title): role for role, title in self.chosen.items()}
        if len(self._roles) < len(self.chosen):
            raise InputError("one column cannot have two roles")
        self._unwanted = set(self.chosen)
        for axes, others in ((PLANE, GLOBE), (GLOBE, PLANE)):
            if self.chosen.keys() & axes:
                self._unwanted.update(others)

    def role(self, title: Any) -> tuple[str, int]:
        """Its role and rank, whatever its case, accents, punctuation and (units)."""
        text = label_text(title)
        if role := self._roles.get(name_key(text)):
            return role, _CHOSEN
        bare = unicodedata.normalize("NFKD", re.sub(r"[(\[].*", "", text)).casefold()
        role, rank = _ROLES.get("".join(filter(str.isalnum, bare)), ("", 0))
        if not role and _ID_TITLE.fullmatch(text):
            role, rank = "id", len(_TITLES["id"])
        return ("", 0) if role in self._unwanted else (role, rank)

    def columns(self, header: Row) -> dict[str, int]:
        """The column of each role that the header has."""
        ranked = sorted((*self.role(title), column) for column, title in enumerate(header.cells))
        columns: dict[str, int] = {}
        for role, rank, column in ranked:
            if role and role not in columns:
                columns[role] = column
            elif role not in ("", "name", "id"):
                rival = header.cells[columns[role]]
                if rank == self.role(rival)[1]:
                    raise InputError(
                        f"{header.place}: {rival!r} and {header.cells[column]!r} could both be "
                        f"the {role}; rename one, or choose with --column {role}=TITLE"
                    )
        return columns

    def find_header(self, sheet: Sheet, *wanted: tuple[str, ...]) -> int | None:
        """The index of the first row that has all the roles of one of the `wanted` sets."""
        for index, row in enumerate(sheet.rows[:PREAMBLE_ROWS]):
            # A matrix may have a city named X or Points, which then heads a column and a row.
            below = {later.cell(0) for later in sheet.rows[index + 1 :]}
            roles = {self.role(cell)[0] for cell in row.cells[1:] if cell not in below}
            if not any(row.cell(0) in earlier.cells[1:] for earlier in sheet.rows[:index]):
                roles.add(self.role(row.cell(0))[0])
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


class Table:
    """The `rows` under the header at this index, once it is sure that the two line up."""

    def __init__(self, sheet: Sheet, index: int, titles: Titles) -> None:
        repeated = sheet.rows[index].cells
        rows = [r for r in sheet.rows[index + 1 :] if r.cells != repeated and not r.is_remark()]
        self.rows = without_total(rows)
        header = _without_comment_mark(_merged_header(sheet, index), self.rows, sheet)
        self.header = self._with_missing_title(header, titles)
        self.columns = titles.columns(self.header)
        self._check_widths(sheet.delimiter)
        # A first column without a role names the rows, if it has no title or holds no numbers.
        first = column_texts(self.rows, 0)
        untitled = _NO_TITLE.fullmatch(label_text(self.header.cell(0)))
        names_rows = untitled or not all(map(looks_numeric, first))
        is_free = 0 not in self.columns.values()
        self.index = first if is_free and names_rows and all(first) and are_distinct(first) else []
        if untitled or are_numbers(self.index):
            for column, title in enumerate(self.header.cells):
                if _NO_TITLE.fullmatch(label_text(title)) and _are_names(self.rows, column):
                    self.columns.setdefault("name", column)
        labelling = [self.columns[role] for role in ("name", "id") if role in self.columns]
        self.labels = [column_texts(self.rows, column) for column in labelling]

    def unused_numeric_titles(self) -> list[str]:
        used = {*self.columns.values(), *([0] if self.index else [])}
        unused = (column for column in range(len(self.header.cells)) if column not in used)
        return [label_text(self.header.cell(c)) for c in unused if _has_numbers(self.rows, c)]

    def _with_missing_title(self, header: Row, titles: Titles) -> Row:
        """Where there is one column more than titles, the cells may show which has none."""
        width, roles = len(header.cells), [titles.role(title)[0] for title in header.cells]
        if not any(column_texts(self.rows, width)):
            return header
        has_numbers = {column: _has_numbers(self.rows, column) for column in (0, 1, width)}
        if roles[-1] in _NUMERIC and not has_numbers[width]:
            return Row(header.place, [*header.cells, ""])
        # R writes row names so. They show by counting rows, or by not suiting the first title.
        is_misfit = roles[0] in _NUMERIC and not has_numbers[0]
        is_misfit |= roles[0] == "name" and has_numbers[0] and not has_numbers[1]
        is_even = all(len(row.cells) == width + 1 for row in self.rows)
        if is_even and (is_misfit or only_counts(column_texts(self.rows, 0))):
            notice(f"{header.place} lacks a title, so the first column is taken for row names")
            return Row(header.place, ["", *header.cells])
        return header

    def _check_widths(self, delimiter: str | None) -> None:
        width = len(self.header.filled())
        for row in self.rows:
            if len(row.filled()) > len(self.header.cells):
                raise InputError(
                    f"{row.place}: {len(row.filled())} cells under {len(self.header.cells)} "
                    "titles; is a title missing, or is there a decimal comma or a name with "
                    f"{delimiter or ','!r} in it that needs quotation marks?"
                )
        # People leave off empty cells at a row's end. That is safe only where cells cannot slide.
        short = [row for row in self.rows if delimiter and len(row.cells) < width]
        padded = delimiter == " " or (delimiter == "\t" and "" in self.header.filled()[1:])
        named = "name" in self.columns and not _has_numbers(self.rows, self.columns["name"])
        if short and (padded or (len(short) == len(self.rows) and not named)):
            raise InputError(
                f"{short[0].place}: {len(short[0].cells)} cells under {width} titles, so they "
                "cannot be matched; give each column one title, in quotation marks if it has spaces"
            )


def _are_names(rows: list[Row], column: int) -> bool:
    """Names are words, and differ from row to row, unlike blanks and categories."""
    words = {text for text in column_texts(rows, column) if text and not looks_numeric(text)}
    return len(words) > len(rows) / 2


def _has_numbers(rows: list[Row], column: int) -> bool:
    return any(looks_numeric(row.cell(column)) for row in rows)


def _merged_header(sheet: Sheet, index: int) -> Row:
    """In a header of two rows, a title that is merged across both is stored in the upper."""
    header, upper = sheet.rows[index], sheet.rows[max(index - 1, 0)]
    if sum(cell != "" for cell in upper.cells) < 2 or not upper.is_only_text():
        return header
    width = max(len(header.cells), len(upper.filled()))
    return Row(header.place, [header.cell(column) or upper.cell(column) for column in range(width)])


def _without_comment_mark(header: Row, rows: list[Row], sheet: Sheet) -> Row:
    """`# x y` has two titles, as NumPy writes it, unless a column of row numbers is under `#`."""
    if header.cell(0) not in _COMMENT_MARKS:
        return header
    has_column = any(len(row.cells) >= len(header.cells) for row in rows)
    if has_column and (sheet.delimiter != " " or only_counts([row.cell(0) for row in rows])):
        return header
    return Row(header.place, header.cells[1:])


def is_total(label: Any) -> bool:
    return _TOTAL.fullmatch(name_key(str(label))) is not None


def without_total(rows: list[Row]) -> list[Row]:
    """A spreadsheet's closing row of sums would otherwise pass for one more city."""
    if len(rows) > 1 and is_total(next((cell for cell in rows[-1].cells if cell != ""), "")):
        notice(f"{rows[-1].place} is a row of totals, and is left out")
        return rows[:-1]
    return rows
