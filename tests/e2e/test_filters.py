"""One filter selects the same rows in every format."""

import pytest
from e2e_command import batch, column, refused
from e2e_layers import GRID, line, save, write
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
    "built IN ('2020-01-05', '2020/11/30')": "bd",
    "'2020-01-05' < built": "d",
    "'2020-01-05' <> built": "ad",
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
