"""GeoPackages that roadspan fills and indexes itself, against what GDAL and SQLite make of them."""

import contextlib
import random
import signal
import sqlite3

import pytest
from e2e_command import ended_by, run, stalled
from e2e_layers import TOWN, at, folder_contents, line, save, write
from osgeo import gdal, ogr
from osgeo_utils.samples import validate_gpkg


def scattered_roads(count):
    chance = random.Random(count)
    starts = [(chance.uniform(0, 5000), chance.uniform(0, 2000)) for _ in range(count)]
    roads = [line((x, y), (x + chance.uniform(-9, 9), y + chance.uniform(-9, 9)))[0] for x, y in starts]
    return save("roads.csv", "\n".join(["WKT", *roads]))


def write_network(count, *options):
    run(
        "network",
        scattered_roads(count),
        "--crs",
        3007,
        "--crossings",
        "vertices",
        "-o",
        "out.gpkg",
        *options,
    )


def query(statement):
    with contextlib.closing(sqlite3.connect("out.gpkg")) as database:
        return database.execute(statement).fetchall()


def assert_index_finds_what_a_scan_does(name):
    assert query(f"SELECT rtreecheck('rtree_{name}_geom')") == [("ok",)]
    dataset = ogr.Open("out.gpkg")
    layer = dataset.GetLayerByName(name)
    assert layer.TestCapability(ogr.OLCFastSpatialFilter)
    bounds = {feature.GetFID(): feature.geometry().GetEnvelope() for feature in layer}
    assert layer.GetFeatureCount() == len(bounds)
    indexed = {row[0]: row[1:] for row in query(f"SELECT * FROM rtree_{name}_geom")}
    assert indexed.keys() == bounds.keys()
    for fid, (west, east, south, north) in bounds.items():
        outer = indexed[fid]
        assert all(
            0 <= gap <= 1 for gap in (west - outer[0], outer[1] - east, south - outer[2], outer[3] - north)
        )
    for step in range(10):
        (west, south), (east, north) = at(500 * step, 150 * step), at(500 * step + 700, 150 * step + 600)
        window = f"maxx >= {west} AND minx <= {east} AND maxy >= {south} AND miny <= {north}"
        found = {fid for (fid,) in query(f"SELECT id FROM rtree_{name}_geom WHERE {window}")}
        assert found == {
            fid
            for fid, (x0, x1, y0, y1) in indexed.items()
            if x1 >= west and x0 <= east and y1 >= south and y0 <= north
        }
    return bounds, layer.GetExtent()


# A node of the index has room for 51.
@pytest.mark.parametrize("count", [1, 51, 52, 51 * 51, 51 * 51 + 1])
def test_the_index_the_extent_and_the_count_are_those_of_the_rows(count):
    write_network(count)
    for name, rows in (("edges", count), ("nodes", 2 * count)):
        bounds, extent = assert_index_finds_what_a_scan_does(name)
        west, east, south, north = zip(*bounds.values(), strict=True)
        assert len(bounds) == rows
        assert extent == pytest.approx((min(west), max(east), min(south), max(north)), rel=1e-13)


def test_the_index_follows_later_edits():
    write_network(30)
    write_network(3000, "--overwrite")
    dataset = ogr.Open("out.gpkg", 1)
    dataset.ExecuteSQL("DELETE FROM edges WHERE fid % 3 > 0")
    dataset.ExecuteSQL("INSERT INTO edges (geom) SELECT geom FROM edges WHERE fid < 1500")
    dataset = None
    assert len(assert_index_finds_what_a_scan_does("edges")[0]) == 1000 + 499


def test_an_output_meets_the_standard_in_a_version_that_gdal_3_6_knows():
    write_network(100)
    run("batch", write("roads.shp", TOWN), "-o", "out.gpkg", "--overwrite", "--shard", "0/1")
    assert query("PRAGMA user_version") == [(10200,)]
    assert validate_gpkg.check("out.gpkg", abort_at_first_error=False, extra_checks=True) == []
    gdal.ErrorReset()
    assert all(feature.GetFID() > 0 for layer in ogr.Open("out.gpkg") for feature in layer)
    assert gdal.GetLastErrorMsg() == ""


@pytest.mark.parametrize(("output", "percent"), [("out.gpkg", 80), ("out.fgb", 40)])
def test_ctrl_c_late_in_the_writing_changes_nothing(output, percent):
    run("network", write("town.shp", TOWN), "-o", output)
    job = ["network", scattered_roads(60_000), "--crossings", "vertices", "-o", output, "--overwrite"]
    before = folder_contents()
    with stalled(*job, after=f"write {percent}%") as stopped:
        status, _ = stopped.finish(signal.SIGINT)
    assert status == ended_by(signal.SIGINT)
    assert folder_contents() == before
