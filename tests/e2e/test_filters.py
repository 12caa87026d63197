"""One filter selects the same rows in every format. Arcs and large tables are read whole."""

import math
import random
import sqlite3
import struct

import pytest
from e2e_command import batch, column, diameter, near, refused
from e2e_layers import GRID, coordinates, line, save, write
from osgeo import gdal

TABLE = """name,kind,lanes,width,built,zip
a,public,1,2.5,2019-12-31,01234
b,private,10,7,2020-01-05,1234
c,,,,,
d,Public,2,12.25,2020-11-30,99
"""
SELECTS = {
    "kind IS NULL": "c",
    "kind IS NOT NULL": "abd",
    "kind <> 'private'": "ad",
    "NOT kind = 'private'": "acd",
    "kind NOT IN ('private', 'x')": "acd",
    "kind IN ('private', NULL)": "b",
    "kind LIKE 'p%'": "ab",
    "kind NOT LIKE 'p%'": "cd",
    "kind ILIKE 'pu%'": "ad",
    "lanes BETWEEN 2 AND 10": "bd",
    "lanes NOT BETWEEN 2 AND 10": "ac",
    "NOT (lanes > 1 AND width > 1)": "ac",
    "NOT (lanes > 2 OR kind = 'x')": "acd",
    "lanes > 5 OR kind IS NULL": "bc",
    "lanes > '2'": "b",
    "lanes * width > 20.5": "bd",
    "lanes + 1 IS NULL": "c",
    "built > '2020/01/01'": "bd",
    "built < '2020-2-1'": "ab",
    "built <> '2020-01-05'": "ad",
    "built NOT BETWEEN '2020-01-01' AND '2020-06-01'": "acd",
    "zip = '01234'": "a",
    "zip LIKE '1%' AND lanes > 1": "b",
    "CAST(zip AS integer) = 1234": "ab",
    "kind NOT IN ('private') AND geom IS NOT NULL AND lanes = '1'": "a",
    "OGR_GEOMETRY LIKE '%LINESTRING' AND FID >= 0 AND lanes = 2": "d",
}


@pytest.mark.parametrize("name", ["roads.csv", "roads.gpkg", "roads.shp", "roads.geojson", "roads.fgb"])
def test_a_filter_selects_the_same_rows_in_every_format(name):
    header, *cells = TABLE.splitlines()
    text = "".join(f'"{line((0, y), (9, y))[0]}",{row}\n' for y, row in enumerate(cells))
    save("roads.csv", f"WKT,{header}\n{text}")
    if name != "roads.csv":
        save("roads.csvt", "WKT,String,String,Integer,Real,Date,String")
        source = gdal.OpenEx("roads.csv", open_options=["EMPTY_STRING_AS_NULL=YES", "KEEP_GEOM_COLUMNS=NO"])
        gdal.VectorTranslate(name, source, dstSRS=f"EPSG:{GRID}", reproject=False)
    found = {}
    for where in SELECTS:
        whole = batch(name, "--crs", GRID, "--group-by", "name", "--where", where, "--overwrite")
        found[where] = "".join(sorted(column(whole, "region")))
    assert found == SELECTS


@pytest.mark.parametrize("where", ["name = ", "1 = 1 ORDER BY name", "name = 'a", "nothing(name) = 1"])
def test_a_filter_that_is_no_condition_is_refused(where):
    roads = write("roads.gpkg", [line((0, 0), (0, 9), name="a")])
    refused("diameter", roads, "--where", where, naming=["roads.gpkg", "--where"])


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
