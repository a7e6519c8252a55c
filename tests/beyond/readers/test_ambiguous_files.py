"""A file that can be read in two ways is refused, and the remedy that the error names works.

Beside each such file stand ordinary ones that look somewhat like it, and must be read.
"""

import numpy as np
import pandas as pd
import pytest

import pcsrepro
from pcsrepro import InputError, Instance

FROM_ZERO = "id,x,y,prize\n0,0,0,0\n1,3,4,5\n2,6,8,5\n3,9,9,5\n"
SHUFFLED = "id,x,y\n1,0,0\n2,3,4\n0,6,8\n"
STREETS = "0,4,0,5\n4,0,6,0\n0,6,0,7\n5,0,7,0\n"


@pytest.mark.parametrize("option", ["depot", "end", "required"])
@pytest.mark.parametrize("city", [1, 2, "2"])
def test_a_number_that_is_one_citys_row_and_anothers_id(load, option, city):
    with pytest.raises(InputError, match=f"write name:{city} for that city, or row:{city}"):
        load(FROM_ZERO, **{option: city})


def test_a_number_that_can_mean_only_one_city(load):
    assert load(FROM_ZERO).depot == 1
    cities = "name:2", "row:2", 4
    assert [load(FROM_ZERO, required=city).required for city in cities] == [(3,), (2,), (4,)]
    assert load(FROM_ZERO, depot=0).depot == 1


@pytest.mark.parametrize("values", [("0", "7"), ("0", "1"), ("R$ 0", "R$ 7"), ("", "7")])
def test_a_spare_column_of_numbers_may_be_the_prizes(load, values):
    text = "name,x,y,revenue\nA,0,0,{}\nB,3,4,{}\n".format(*values)
    with pytest.raises(InputError, match="--column prize=revenue .* --prizes bundled"):
        load(text)
    assert load(text, np.array([0, 9])).prizes[1] == 9


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\nA,0,0\nB,3,4\nC,1,1",
        "k,x,y\n1,0,0\n2,3,4\n3,1,1",
        ",x,y\n7,0,0\n2,3,4\n5,1,1",
        "id,code,x,y\n1,70,0,0\n2,20,3,4\n3,50,1,1",
        "x,y,remark\n0,0,home\n3,4,2019\n1,1,steep",
    ],
)
def test_without_a_spare_column_of_numbers_the_rule_gives_the_prizes(load, text):
    assert load(text).prizes.tolist() == [0, 56, 97]


@pytest.mark.parametrize(
    "rows",
    [
        "Oslo,10.75,59.91\nBergen,5.32,60.39\nTrondheim,10.40,63.43",
        "1,59.9,10.8\n2,60.4,5.3\n3,63.4,10.4",
        "1,-122.42,37.77\n2,-74.01,40.71\n3,-80.19,25.76",
        "Madrid,-3.7,40.42\nMoscow,37.62,55.76\nAthens,23.73,37.98",
        "Lima,-77.04,-12.05\nTokyo,139.69,35.69\nLondon,-0.13,51.51",
    ],
)
def test_x_and_y_that_may_be_degrees(load, rows):
    text = f"name,x,y\n{rows}"
    with pytest.raises(InputError, match="--column lon=x --column lat=y.* --column x=x"):
        load(text)
    assert load(text, columns={"lon": "x", "lat": "y"}).geographic
    assert not load(text, columns={"x": "x"}).geographic
    assert not load(text.replace("x,y", "x (km),y (km)", 1)).geographic


@pytest.mark.parametrize("seed", range(20))
def test_random_points_in_a_plane_are_not_taken_for_degrees(load, seed):
    rng = np.random.default_rng(seed)
    points = rng.random((12, 2)) * rng.choice([1, 10, 50, 100, 1000])
    assert not load(pd.DataFrame(points, columns=["x", "y"]).to_csv(index=False)).geographic


@pytest.mark.parametrize("rows", ["1 10.99 20\n2 11.00 20", "1 52.5201 13.4049\n2 48.1351 11.582"])
def test_a_geo_file_in_decimal_degrees(load, rows):
    with pytest.raises(InputError, match="look like decimal degrees; .* lat and lon"):
        load(f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n{rows}")


def test_a_geo_file_may_have_a_stray_value_of_many_minutes(load):
    rows = "\n".join(["1 0 0", "2 0.90 0", *(f"{city} {city}.59 0" for city in range(3, 21))])
    text = f"DIMENSION: 20\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n{rows}"
    assert load(text).distances[0, 1] == 167


def test_zeros_between_distant_cities(load):
    with pytest.raises(InputError, match="city 1 to city 3 costs 0.* --zeros missing"):
        load("0,4,0,15\n4,0,16,0\n0,16,0,7\n15,0,7,0\n")
    assert load(STREETS, zeros="missing").distances[0].tolist() == [0, 4, np.inf, 5]
    assert load(STREETS, zeros="free").distances[0].tolist() == [0, 4, 0, 5]


@pytest.mark.parametrize("text", [STREETS, "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n"])
def test_a_grid_of_streets_with_zeros_for_the_missing_ones(load, text):
    with pytest.raises(InputError, match="--zeros missing"):
        load(text)


@pytest.mark.parametrize(
    "text",
    [
        "0,0,20,30\n0,0,20,30\n20,20,0,15\n30,30,15,0",  # two cities in one place
        "0,0,20,30\n0,0,21,30\n20,21,0,15\n30,30,15,0",  # the same, but for rounding
        "0,9,20,30\n0,0,21,50\n0,21,0,15\n0,50,15,0",  # a free return to the depot
    ],
)
def test_zeros_that_are_plainly_costs(load, text):
    assert load(text).distances[1, 0] == 0


def test_a_first_row_that_may_be_ids_or_costs(load):
    text = ",31,45\n31,,7\n45,7,\n"
    with pytest.raises(InputError, match="write 0 all along the diagonal, or for ids a title"):
        load(text)
    assert load(f"id{text}").city_names == ("31", "45")
    assert load(text.replace("7", "7.5")).city_names == ("31", "45")
    assert len(load("0,31,45\n31,0,7\n45,7,0\n")) == 3


def test_half_a_matrix_with_a_stray_cost(load):
    with pytest.raises(InputError, match="the other is nearly empty"):
        load("0,,,9\n1,0,,\n2,3,0,\n9,5,6,0\n")


def test_a_frame_whose_columns_have_other_names_needs_a_constant_diagonal():
    frame = pd.DataFrame([[0, 1, 2], [1, 0, 3], [2, 3, 0]], list("ABC"), ["to A", "to B", "to C"])
    assert Instance.from_matrix(frame).distances[1, 2] == 3
    with pytest.raises(InputError, match=r"the diagonal varies; .* frame.to_numpy\(\)"):
        Instance.from_matrix(frame.iloc[:, ::-1])


def test_a_missing_title_that_may_be_the_first_or_the_last(load):
    with pytest.raises(InputError, match="4 cells under 3 titles; is a title missing"):
        load("id x y\n1 10 20 0\n2 30 40 5\n")
    assert load("id x y\n1 1 10 20\n2 2 30 40\n").coordinates.tolist() == [[10, 20], [30, 40]]


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lon,prize\nIzmir,38.42,27.14,0\nManisa,38.61,27.43,5\nSoma,39.19,27.61,5\n",
        ",Izmir,Manisa,Soma\nIzmir,,40,130\nManisa,40,,90\nSoma,130,90,\n",
    ],
)
def test_a_city_that_is_named_like_a_total(load, text):
    with pytest.raises(InputError, match="line 4: 'Soma' may be a city or a row of totals"):
        load(text)
    assert len(load(text.replace("Soma", "Soma (Manisa)"))) == 3


@pytest.mark.parametrize("row", ["Total;;;99", "Soma;4,5;6;1.250", "Total;1,5;2;1.250"])
def test_a_row_that_is_plainly_totals(load, row):
    assert len(load(f"name;x;y;prize\nA;0;0;0\nB;1,5;2;250\nC;3;4;1.000\n{row}")) == 3


@pytest.mark.parametrize(
    "prizes", [",prize\n0,5\n1,0\n2,7", ",0\n0,5\n1,0\n2,7", pd.Series([5, 0, 7])]
)
def test_an_index_that_may_hold_ids_or_number_the_rows(load, prizes):
    with pytest.raises(InputError, match="for ids, give it the title id"):
        load(SHUFFLED, prizes)


@pytest.mark.parametrize(
    "prizes", ["id,prize\n0,5\n1,0\n2,7", "0 5\n1 0\n2 7", pd.Series([5, 0, 7]).rename_axis("id")]
)
def test_prizes_whose_first_column_plainly_holds_ids(load, prizes):
    assert load(SHUFFLED, prizes).prizes.tolist() == [0, 7, 5]


def test_prizes_whose_labels_the_cities_lack(load):
    by_name = "name,prize\nA,0\nB,5\nC,7"
    with pytest.raises(InputError, match="give the prizes without labels"):
        load(SHUFFLED, by_name)
    with pytest.raises(InputError, match="unknown city '3'.* To go by rows"):
        load("id,x,y\n2,0,0\n1,3,4\n4,6,8\n", "id,prize\n1,0\n2,5\n3,7")
    assert load("x,y\n0,0\n3,4\n6,8", by_name).prizes.tolist() == [0, 5, 7]
    assert load(FROM_ZERO, '"","x"\n"1",0\n"2",5\n"3",7\n"4",9').prizes.tolist() == [0, 5, 7, 9]


def test_a_workbook_with_two_lists_of_prizes(tmp_path):
    with pd.ExcelWriter(tmp_path / "prizes.xlsx") as book:
        for year in ("2025", "2026"):
            pd.Series(range(5)).to_excel(book, sheet_name=year, index=False, header=False)
    with pytest.raises(InputError, match="could all be meant; .* a file of its own"):
        pcsrepro.load("figure3", prizes=tmp_path / "prizes.xlsx")
