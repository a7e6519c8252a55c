"""The choice of a sheet in an xlsx workbook, and cells that only a workbook can have."""

import datetime

import openpyxl
import pytest
from openpyxl.styles import Font

import pcsrepro
from pcsrepro import InputError
from pcsrepro.beyond.readers import workbooks


def test_which_sheet_is_read(load):
    first, second = ([["x", "y", "prize"], [0, 0, 0], [3, 4, prize]] for prize in (1, 2))
    with pytest.raises(InputError, match="'A', 'B' could all be meant; choose with --sheet"):
        load({"A": first, "B": second})
    assert load({"A": first, "B": second}, sheet="B").prizes[1] == 2
    with pytest.raises(InputError, match="choose with --sheet"):
        load({"Notes": [[2026]], "A": first, "B": second})
    with pytest.raises(InputError, match="'soon' is not a number"):
        load({"Notes": [[2026]], "A": [*first, [1, 1, "soon"]]})


@pytest.mark.parametrize(("cell", "reason"), [("=1+1", "formula"), (datetime.time(0, 5), "times")])
def test_an_unreadable_cell_is_not_taken_for_a_missing_arc(load, cell, reason):
    with pytest.raises(InputError, match=reason):
        load({"A": [[None, "A", "B"], ["A", 0, cell], ["B", 2, 0]]})


def test_distant_cells_that_have_only_a_format_are_skipped(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    for row in [["x", "y", "prize"], [0, 0, 0], [3, 4, 7]]:
        book.active.append(row)
    for row, column in [(2, 16_384), (900, 16_384), (1_048_576, 1)]:
        book.active.cell(row, column).font = Font(bold=True)
    book.save(tmp_path / "cities.xlsx")
    rows, new_row = [], workbooks.new_row
    monkeypatch.setattr(workbooks, "new_row", lambda *a: rows.append(new_row(*a)) or rows[-1])
    assert pcsrepro.load(tmp_path / "cities.xlsx").prizes[1] == 7
    assert [len(row.cells) for row in rows] == [3, 3, 3]
