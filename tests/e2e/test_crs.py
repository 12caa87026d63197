"""Coordinate systems that are oddly spelt, unknown, or hard to store."""

import json
import math
import os
from pathlib import Path

import pytest
from e2e_command import diameter, measure, near, refused, warnings_of
from e2e_layers import TOWN, TOWN_DIAMETER, save, write
from e2e_oracle import AXIS
from e2e_servers import recording_server
from osgeo import osr

SPHERE = "+proj=merc +a=6378137 +b=6378137 +lat_ts=0 +lon_0=0 +x_0=0 +y_0=0 +k=1 +units=m"
GOOGLE = (
    'PROJCS["Google Maps Global Mercator",GEOGCS["WGS 84",DATUM["WGS_1984",'
    'SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],'
    'PROJECTION["Mercator_1SP"],PARAMETER["central_meridian",0],PARAMETER["scale_factor",1],'
    'PARAMETER["false_easting",0],PARAMETER["false_northing",0],UNIT["metre",1]]'
)
UTM_IN_FEET = "+proj=utm +zone=32 +datum=WGS84 +units=us-ft"


def road(wkt):
    return save("roads.csv", f'WKT\n"LINESTRING ({wkt})"\n')


def as_wkt(text, form):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(text)
    return crs.ExportToWkt([f"FORMAT={form}"])


@pytest.mark.parametrize(
    "crs",
    [
        SPHERE + " +nadgrids=@null +wktext",
        as_wkt(SPHERE + " +nadgrids=@null", "WKT1"),
        as_wkt(SPHERE, "WKT1_ESRI"),
        "EPSG:3785",
        "ESRI:102113",
        "EPSG:900913",
        GOOGLE,
    ],
    ids=lambda crs: crs[:24],
)
@pytest.mark.parametrize("wkt", ["0 0, 0 100000", "0 8000000, 50000 8050000"])
def test_every_spelling_of_web_mercator_is_measured_on_wgs_84(crs, wkt):
    assert diameter(road(wkt), "--crs", crs) == near(diameter("roads.csv", "--crs", 3857))


def test_a_true_sphere_stays_one():
    along_meridian = diameter(road("0 0, 0 1"), "--crs", "+proj=longlat +R=3396190")
    assert along_meridian == near(3396190 * math.pi / 180)
    assert diameter(road("0 0, 1 0"), "--crs", 4326) == near(AXIS * math.pi / 180)


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp", "out.fgb", "out.geojson"])
@pytest.mark.parametrize(
    "crs",
    [
        UTM_IN_FEET,
        "+proj=utm +zone=10 +datum=NAD83 +units=km",
        as_wkt("EPSG:32632", "WKT1").replace(
            'UNIT["metre",1,AUTHORITY["EPSG","9001"]]', 'UNIT["foot",0.3048]'
        ),
        "+proj=tmerc +lon_0=12.3 +x_0=150000 +ellps=GRS80",
        SPHERE + " +nadgrids=@null",
        "EPSG:2263",
        "EPSG:7415",
        "ESRI:102004",
    ],
    ids=["feet", "km", "false code", "custom", "old Mercator", "coded feet", "with heights", "ESRI"],
)
def test_an_output_measures_as_its_input_did_or_is_warned_of(crs, output):
    whole = measure(road("400 500, 700 900"), "--crs", crs, "-o", output)
    if "output-crs" in warnings_of(whole):
        assert output == "out.geojson" or (output, "@null" in crs) == ("out.shp", True)
        assert ":" not in crs
    else:
        layer = ["-l", "path"] if output == "out.gpkg" else []
        assert diameter(output, *layer) == near(whole["results"][0]["diameter"])


def test_a_shapefile_that_drops_the_datum_shift_is_warned_of():
    crs = "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121"
    assert list(warnings_of(measure(road("0 0, 0 900"), "--crs", crs, "-o", "out.shp"))) == ["output-crs"]
    assert measure("roads.csv", "--crs", crs, "-o", "out.gpkg")["warnings"] == []


@pytest.mark.parametrize("name", ["roads.geojson", "roads.gml", "roads.fgb"])
def test_an_unknown_code_is_not_called_damage(name):
    codes = [code.to_bytes(4, "little") if "fgb" in name else str(code).encode() for code in (32633, 999999)]
    save(name, Path(write(name, TOWN, to=32633)).read_bytes().replace(*codes))
    refused("diameter", name, naming=[name, "CRS that PROJ does not know", "--crs"])
    assert diameter(name, "--crs", 32633) == near(TOWN_DIAMETER)


@pytest.mark.parametrize("crs", ["+proj=airy +ellps=WGS84", "EPSG:2218"])
def test_a_crs_with_no_inverse_is_named_as_the_cause(crs):
    refused("diameter", road("0 0, 0 900"), "--crs", crs, naming=["roads.csv", "cannot invert"])
    assert diameter("roads.csv", "--crs", crs, "--length", "planar") == near(900)
    places = ["--ends-layer", save("places.csv", "x,y\n0,0\n0,9\n"), "--ends-crs", crs]
    refused("diameter", write("town.shp", TOWN), *places, naming=["places.csv", "cannot invert"])


def test_proj_fetches_no_grid():
    def in_kansas(name, code):
        crs = {"type": "name", "properties": {"name": f"EPSG:{code}"}}
        geometry = {"type": "LineString", "coordinates": [[-98, 38], [-98, 38.01]]}
        features = [{"type": "Feature", "properties": {}, "geometry": geometry}]
        return save(name, json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))

    with recording_server() as (url, requests):
        online = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url, "PROJ_USER_WRITABLE_DIRECTORY": "."}
        measure(in_kansas("a.geojson", 4269), in_kansas("b.geojson", 4267), env={**os.environ, **online})
    assert requests == []
