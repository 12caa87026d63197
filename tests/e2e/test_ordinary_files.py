"""Files as ordinary programs write them, in the less usual corners of their formats."""

import json
import math
import struct
import zipfile

import pytest
from e2e_command import diameter, measure, near, refused
from e2e_layers import GRID, TOWN, geojson_text, save, write
from e2e_oracle import short_geodesic
from osgeo import gdal

DEGREE_ROAD = [(-10, 50), (-10.01, 50), (-10.05, 50)]
FIRST_STRETCH = short_geodesic(*DEGREE_ROAD[:2])


def gml(*features, root=""):
    members = "".join(
        f"<a:featureMember><a:road>{feature}</a:road></a:featureMember>" for feature in features
    )
    spaces = 'xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:a="urn:a"'
    return [
        save("roads.gml", f"<a:FeatureCollection {spaces} {root}>{members}</a:FeatureCollection>"),
        "--length",
        "planar",
    ]


def gml_line(numbers, name="geom", crs="urn:ogc:def:crs:EPSG::28992"):
    return f'<a:{name}><gml:LineString srsName="{crs}"><gml:posList>{numbers}</gml:posList></gml:LineString></a:{name}>'


@pytest.mark.parametrize(
    "numbers",
    [
        "155000 463000 1 156000 463000 1",
        "155000 463000 1 155500 463000 NaN 156000 463000 NAN",
        "155000 463000 155500 463000 156000 463000",
    ],
)
def test_gml_in_a_crs_with_heights(numbers):
    assert diameter(*gml(gml_line(numbers, crs="urn:ogc:def:crs:EPSG::7415"))) == near(1000)


def test_gml_with_heights_that_its_crs_lacks():
    assert diameter(*gml(gml_line("155000 463000 1 155100 463000 1"))) == near(100)


def test_gml_with_several_geometries_or_a_field_named_like_one():
    road = gml_line("155000 463000 156000 463000", "axis")
    label = "<a:label><gml:Point><gml:pos>155000 463000</gml:pos></gml:Point></a:label>"
    assert diameter(*gml(road + label + "<a:pos>left side</a:pos>")) == near(1000)
    roads = gml(road + gml_line("155000 463000 155010 463000", "kerb"))
    refused("diameter", *roads, naming=['"axis"', '"kerb"', "--geometry-field"])
    assert diameter(*roads, "--geometry-field", "axis") == near(1000)
    refused("diameter", *roads, "--geometry-field", "verge", naming=['"verge"', '"axis"'])


def test_a_page_of_gml():
    roads = gml(gml_line("155000 463000 156000 463000"), root='numberMatched="9" numberReturned="1"')
    assert diameter(*roads, warns=["incomplete-download"]) == near(1000)


def test_esris_codes_stand_for_epsgs():
    expected = diameter(save("plain.csv", 'wkt\n"SRID=3857;LINESTRING (0 5e6, 900 5e6)"\n'))
    assert diameter(save("roads.csv", 'wkt\n"SRID=102100;LINESTRING (0 5e6, 900 5e6)"\n')) == near(expected)
    layer = json.loads(geojson_text({"type": "LineString", "coordinates": [[0, 5e6], [900, 5e6]]}))
    layer["crs"] = {"type": "name", "properties": {"name": "EPSG:102100"}}
    assert diameter(save("roads.geojson", json.dumps(layer))) == near(expected)
    assert diameter(gml(gml_line("0 5e6 900 5e6", crs="EPSG:102100"))[0]) == near(expected)
    assert diameter("plain.csv", "--crs", 102100) == near(expected)


@pytest.mark.parametrize("height", ["NaN", "null", "-nan"])
def test_a_height_may_be_unknown(height):
    text = geojson_text({"type": "LineString", "coordinates": [[-10, 50, 7], [-10.01, 50, 7]]})
    assert diameter(save("roads.geojson", text.replace("7]]", f"{height}]]"))) == near(FIRST_STRETCH)
    in_hex = struct.pack("<bII6d", 1, 1002, 2, 9, 0, math.nan, 30, 0, math.nan).hex()
    table = save("roads.csv", f'wkt\n"LINESTRING Z (0 0 {height}, 9 0 {height})"\n{in_hex}\n')
    assert diameter(table, "--crs", GRID, "--length", "planar") == near(30)


@pytest.fixture
def road():
    return save("road.geojson", geojson_text({"type": "LineString", "coordinates": DEGREE_ROAD}))


@pytest.mark.parametrize("name", ["places.xlsx", "places.ods"])
def test_places_in_a_workbook(road, name):
    gdal.VectorTranslate(name, save("Notes.csv", "by,on\nus,Monday\n"))
    gdal.VectorTranslate(
        name, save("Schools.csv", "name,lon,lat\nA,-10,50\nB,-10.01,50\n"), accessMode="update"
    )
    (result,) = measure(road, "--ends-layer", name)["results"]
    assert result["diameter"] == near(FIRST_STRETCH)
    assert {result["from_site"]["name"], result["to_site"]["name"]} == {"A", "B"}
    gdal.VectorTranslate(name, save("Shops.csv", "lon,lat\n-10,50\n-10.05,50\n"), accessMode="update")
    refused("diameter", road, "--ends-layer", name, naming=['"Schools"', '"Shops"', "--ends-layer-name"])
    assert diameter(road, "--ends-layer", name, "--ends-layer-name", "shops") == near(5 * FIRST_STRETCH)


def test_places_in_a_gtfs_feed(road):
    with zipfile.ZipFile("feed.zip", "w") as feed:
        feed.writestr("gtfs/agency.txt", "agency_name\nBuses\n")
        feed.writestr("gtfs/shapes.txt", "shape_pt_lat,shape_pt_lon\n50,-10.05\n")
        feed.writestr("gtfs/stops.txt", "stop_id,stop_name,stop_lat,stop_lon\n1,A,50,-10\n2,B,50,-10.01\n")
    (result,) = measure(road, "--ends-layer", "feed.zip")["results"]
    assert result["diameter"] == near(FIRST_STRETCH)
    assert {result["from_site"]["name"], result["to_site"]["name"]} == {"A", "B"}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("place", ["-10.01°;50°", "10,01° W;N 50°", "10°0'36\"W;50°00.0'N"])
def test_places_with_degree_signs(road, place, encoding):
    places = save("places.csv", f"lon;lat\n-10;50\n{place}\n".encode(encoding))
    assert diameter(road, "--ends-layer", places) == near(FIRST_STRETCH)


@pytest.mark.parametrize("place", ["50°N;10°W", "10°61'W;50°N", "-10°E;50°"])
def test_degrees_with_a_fault_are_skipped_and_not_guessed(road, place):
    places = save("places.csv", f"lon;lat\n-10;50\n-10.01;50\n{place}\n")
    assert diameter(road, "--ends-layer", places, warns=["skipped-features"]) == near(FIRST_STRETCH)


def test_a_layer_with_one_geometry_has_no_other_to_choose():
    refused("diameter", write("roads.gpkg", TOWN), "--geometry-field", "axis", naming=['"axis"', "leave"])
