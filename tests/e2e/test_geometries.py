"""Arcs, and the large files whose geometries roadspan decodes itself."""

import math
import random
import sqlite3
import struct

import pytest
from e2e_command import diameter, near
from e2e_layers import GRID, at, coordinates, line, reference, write
from osgeo import ogr


@pytest.mark.parametrize("radius", [50, 5000, 40_000])
def test_a_road_that_ends_on_an_arc_meets_it(radius):
    def on_arc(degrees, scale=1):
        return (
            scale * radius * math.cos(math.radians(degrees)),
            scale * radius * math.sin(math.radians(degrees)),
        )

    arc = (f"CIRCULARSTRING ({coordinates(map(on_arc, [0, 13.37, 40]))})", {})
    chance = random.Random(radius)
    spurs = [line(on_arc(turn), on_arc(turn, 1.01)) for turn in (chance.uniform(5, 35) for _ in range(20))]
    roads = write("roads.gpkg", [arc, *spurs])
    assert diameter(roads, "--length", "planar") == near(radius * math.radians(40))


def test_a_road_that_crosses_an_arc_at_a_stored_point_shares_that_vertex():
    arc = (f"COMPOUNDCURVE (CIRCULARSTRING ({coordinates([(-500, 0), (-300, 400), (500, 0)])}))", {})
    roads = write("roads.gpkg", [arc, line((0, 0), (-300, 400), (-900, 1200))])
    along_arc = 500 * math.atan2(400, -300)
    assert diameter(roads, "--crossings", "vertices") == near(1000 + along_arc)


def test_a_large_geopackage_is_read_whole_whatever_its_ids_and_kinds_of_wkb():
    write("roads.gpkg", [line((0, 0), (0, 1), toll=1.0)], options=["SPATIAL_INDEX=NO"])
    count = 50_000
    chance = random.Random(1)

    def blob(y):
        order, kind, extra = chance.choice(
            [("<", 2, []), ("<", 1002, [7]), ("<", 3002, [7, 8]), (">", 2, [])]
        )
        ordinates = [150_000, 6_400_000 + y, *extra, 150_000, 6_400_001 + y, *extra]
        wkb = struct.pack(f"{order}BII{len(ordinates)}d", order == "<", kind, 2, *ordinates)
        wkb = struct.pack("<BII", 1, 5, 1) + wkb if y % 3 == 0 else wkb
        return struct.pack("<2sBBi", b"GP", 0, 1, GRID) + wkb

    ids = chance.sample(range(2, 10**6), count - 3) + [-(2**62), 2**62]
    with sqlite3.connect("roads.gpkg") as database:
        rows = [(id, blob(y), y % 2) for y, id in enumerate(ids, 1)]
        database.executemany("INSERT INTO roads (fid, geom, toll) VALUES (?, ?, ?)", rows)
    assert diameter("roads.gpkg", "--length", "planar") == near(count)
    # A filter on the geometry is read through GDAL's own features.
    for options in [[], ["--where", "geom IS NOT NULL"]]:
        assert diameter("roads.gpkg", "--cost-field", "toll", *options) == near(1 + count / 2)


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_large_shapefile_is_read_whole_but_for_its_deleted_rows(is_edited):
    def stretch(*heights):
        return "(" + ", ".join("{} {} 7".format(*at(0, y)) for y in heights) + ")"

    count = 35_000
    shapes = [
        f"MULTILINESTRING Z ({stretch(y, y + 0.5)}, {stretch(y + 0.5, y + 1)})"
        if y % 7
        else f"LINESTRING Z {stretch(y, y + 1)}"
        for y in range(count)
    ]
    dataset = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource("roads.shp")
    layer = dataset.CreateLayer("roads", reference(GRID), ogr.wkbLineString25D, ["AUTO_REPACK=NO"])
    feature = ogr.Feature(layer.GetLayerDefn())
    for wkt in [*shapes, None, f"LINESTRING Z {stretch(0, -500)}"]:
        feature.SetFID(-1)
        feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
        layer.CreateFeature(feature)
    layer.DeleteFeature(count + 1)
    if is_edited:  # A record that grows moves to the end of the file.
        feature.SetFID(1)
        feature.SetGeometry(
            ogr.CreateGeometryFromWkt(f"LINESTRING Z {stretch(*(1 + step / 20 for step in range(21)))}")
        )
        layer.SetFeature(feature)
    del feature, layer, dataset
    for options in [[], ["--where", "FID >= 0"]]:
        assert diameter("roads.shp", "--length", "planar", *options, warns=["skipped-features"]) == near(
            count
        )
