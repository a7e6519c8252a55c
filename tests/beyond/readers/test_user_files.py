"""The sample files in user-files/, from end to end: the right answer, or the reason for none."""

import pytest
from oracles import ROOT, pairs

import pcsrepro

FRONT = [(0, 0), (10, 10), (14, 20), (15, 30), (100, 90), (103, 110), (104, 120)]


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(ROOT / "tests" / "beyond" / "readers" / "user-files")


@pytest.mark.parametrize(
    ("name", "prizes", "expected"),
    [
        ("matrix_forbidden_leg.csv", "prizes4.txt", FRONT),
        ("matrix_text_sorted_ids.csv", "prizes_by_id.csv", FRONT),
        ("matrix_half_zero.csv", "prizes4.txt", FRONT),
        ("matrix_half_blank.csv", "prizes4.txt", FRONT),
        ("r_write_csv_matrix.csv", "prizes4.txt", FRONT),
        ("matrix_with_prize_column.csv", None, FRONT),
        ("pandas_index_matrix.csv", "prizes_id_from_zero.csv", FRONT),
        ("matrix_unreachable_NA.csv", "prizes4.txt", [(0, 0), (238.7, 10), (593.3, 120)]),
        ("data_on_second_sheet.xlsx", None, [(0, 0), (10, 10), (20, 30)]),
        ("merged_two_row_header.xlsx", None, [(0, 0), (10, 10), (20, 30)]),
    ],
)
def test_fronts(name, prizes, expected):
    front = pcsrepro.solve(pcsrepro.load(name, prizes=prizes), "exact").front
    assert front.exact and pairs(front) == expected


@pytest.mark.parametrize(
    ("command", "route", "notice"),
    [
        ("savetxt_header.txt --max-cost 20", "cost 13.16227766017 and prize 80", ""),
        ("controls_by_code.csv --max-cost 20", "prize 70:\n  S -> 45 -> 31 -> S", ""),
        ("id_from_zero.csv --max-cost 20", "0 -> 2 -> 0", ""),
        ("r_write_csv_cities.csv --max-cost 10", "Home -> Mill -> Home", ""),
        ("op_tmax_layout.txt --max-cost 20", "cost 14 and prize 30:\n  1 -> 3 -> 4 -> 2\n", ""),
        ("op_tmax_layout.txt --end 1 --max-cost 10", "1 -> 3 -> 1", ""),
        ("op_tmax_layout.txt --open --max-cost 9", "1 -> 3 -> 4\n", ""),
        ("pctsp_three_blocks.txt --max-cost 24", "cost 24 and prize 35", "penalties"),
        ("matrix_numbered_ids.csv --depot 31 --max-cost 6", "31 -> 45 -> 31", "no prizes"),
        ("depot_named_by_number.csv --depot row:3 --max-cost 0", "45 -> 45", "is set to 0"),
        ("depot_named_by_number.csv --depot name:3 --max-cost 20", "3 -> 31 -> 3", ""),
        ("qgis_xy_degrees.csv --column x=X --min-prize 10", "North", ""),
        ("qgis_xy_degrees.csv --column lon=X --column lat=Y --min-prize 10", "cost 20.0", ""),
        ("savetxt_header.txt --column prize=minutes --max-cost 10", "prize 30", ""),
        ("data_on_second_sheet.xlsx --sheet cities --max-cost 10", "Mill", ""),
    ],
)
def test_routes(cli, command, route, notice):
    status, out, err = cli("solve", *command.split(), "--method", "exact")
    assert status == 0 and route in out
    assert notice in err and bool(notice) == bool(err)


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("formula_no_cached_value.xlsx", "row 3: the prize '=5*2' is a formula with no stored"),
        ("matrix_of_times.xlsx", "write the costs as minutes"),
        ("depot_named_by_number.csv --depot 3", "write name:3 for that city, or row:3"),
        ("qgis_xy_degrees.csv", "--column lon=X --column lat=Y"),
        ("edge_list.csv", "a list of legs"),
        ("mymaps_wkt.csv", "WKT"),
        ("points.gpx", "GPX"),
        ("osrm_table.json", "JSON"),
        ("id_from_zero.csv --column prize=scores", "unknown column 'scores'; did you mean 'score'"),
        ("id_from_zero.csv --column prices=score", "did you mean 'prize'"),
        ("id_from_zero.csv --column score", "as in --column prize=stars"),
        ("burma14 --column prize=score", "unknown column"),
        ("id_from_zero.csv --sheet A", "no .xlsx workbook"),
        ("data_on_second_sheet.xlsx --sheet Towns", "choose from Sheet, Cities"),
    ],
)
def test_refusals(cli, command, reason):
    status, _, err = cli("solve", *command.split())
    assert status == 2 and reason in err
