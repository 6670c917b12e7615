"""Frames and arrays in, and frames out."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from conftest import FIXTURES, printed

import catchment

COSTS = np.array([[1, 5, 9], [4, 3, 4], [9, 6, 1], [1, 9, 9]])


def test_assignments_keep_the_index_and_the_columns(shops):
    shops["distance"] = "own"
    shops.index = pd.MultiIndex.from_arrays([shops.index, [7, 7, 8, 8]], names=["shop", None])
    served = catchment.solve(shops, terminals=2, where="demand>1").assignments
    assert served.index.equals(shops.index)
    assert served.input_distance.eq("own").all() and "terminal" not in shops
    assert served.terminal.isna().tolist() == [True, False, False, False]
    assert served.terminal.iloc[1:].tolist() == ["b", "c", "c"]
    assert served.distance.iloc[1:].tolist() == pytest.approx([0, 0, 10])


def test_an_array_is_x_y_and_demand(shops):
    assert catchment.solve(shops.to_numpy(), terminals=np.int64(2)).cost == pytest.approx(30)
    assert catchment.solve(shops.to_numpy()[:, :2], terminals=2).cost == pytest.approx(20)
    sites = np.array([[1000, 500], [1110, 500], [1050, 500]])
    assert catchment.solve(shops, candidates=sites, terminals=2).cost == pytest.approx(80)


def test_a_matrix_is_an_array_or_a_wide_or_long_frame():
    stores = pd.DataFrame({"demand": [1, 2, 2]}, index=["Ash", "Elm", "Oak"])
    wide = pd.DataFrame(COSTS, index=list("NMSX"), columns=stores.index)
    long = wide.rename_axis(index="from", columns="to").stack().rename("km")
    numbered = pd.DataFrame(COSTS, index=[10, 20, 30, 40], columns=[3, 2, 1])
    gaps = np.where(COSTS == 9, np.nan, COSTS)
    for customers, matrix in [
        (stores, COSTS),
        (stores, COSTS.T),
        (stores, gaps),
        (stores, wide),
        (stores, wide.T),
        (stores, long),
        (stores, long.reset_index().iloc[::-1]),
        (stores.set_axis([3, 2, 1]).iloc[::-1], numbered),
    ]:
        design = catchment.solve(customers, matrix=matrix, terminals=2)
        assert design.cost == 12 and design.assignments.index.equals(customers.index)
    assert catchment.solve(matrix=wide, terminals=1).terminals["name"].tolist() == ["M"]


def test_geopandas_frames_keep_their_system(towns, tmp_path):
    points = gpd.points_from_xy(towns.lon, towns.lat, crs=4326)
    customers = gpd.GeoDataFrame(towns[["name", "population"]], geometry=points).to_crs(26916)
    region = gpd.read_file(FIXTURES / "illinois.geojson").to_crs(26916)
    customers.to_file(tmp_path / "c.gpkg")
    region.to_file(tmp_path / "r.gpkg")
    flags = ["--region", tmp_path / "r.gpkg", "--terminals", 3, "--unit", "km"]
    with pytest.warns(catchment.CatchmentWarning, match="East Dubuque"):
        design = catchment.solve(customers, region=region, terminals=3, unit="km")
    assert design.digest == printed("solve", tmp_path / "c.gpkg", *flags)["digest"]
    assert design.assignments.crs == customers.crs
    assert design.terminals.lat.between(37, 43).all()


def test_polygons_are_demand():
    boxes = [shapely.box(0, 0, 1000, 1000), shapely.box(9000, 0, 10000, 1000)]
    areas = gpd.GeoDataFrame({"demand": [1, 1]}, geometry=boxes)
    design = catchment.solve(areas, terminals=2, coordinates="planar")
    assert sorted(design.terminals.x) == pytest.approx([500, 9500], abs=50)
    assert design.assignments.terminal.nunique() == 2


def test_postal_codes_keep_their_zeros_and_unknown_rows_their_place():
    orders = pd.DataFrame(
        {"zip": ["02108", "00000", "60601"], "demand": [50, 1, 40]}, index=[9, 8, 7]
    )
    with pytest.warns(catchment.CatchmentWarning, match="00000"):
        served = catchment.solve(orders, terminals=2, country="US").assignments
    assert served.index.tolist() == [9, 8, 7] and served.zip[9] == "02108"
    assert served.lon.round().fillna(0).tolist() == [-71, 0, -88]


def test_a_design_draws_its_map_and_text_stays_text(shops):
    page = catchment.solve(shops.rename(index={"c": "<script>"}), terminals=2)._repr_html_()
    assert "<svg" in page and "&lt;script&gt;" in page and "<script>" not in page
    assert "Joliet" in catchment.solve("tariffs")._repr_html_()
    assert catchment.solve("uniform-10", method="paper").assignments.empty
