"""Layers that are sound, and probably not what the user takes them for, get a warning whose advice works."""

import json
import re
from itertools import pairwise

import pytest
from e2e_command import diameter, measure, near, refused, run, warnings_of
from e2e_layers import GRID, TOWN, TOWN_DIAMETER, geojson_text, line, save, write

ROAD = {"type": "LineString", "coordinates": [[10, 50], [10.01, 50]]}
NEXT = [{"rel": "next", "href": "page2"}]


@pytest.mark.parametrize(
    ("remarks", "is_partial"),
    [
        ({"exceededTransferLimit": True}, True),
        ({"properties": {"exceededTransferLimit": True}}, True),
        ({"numberMatched": 30, "numberReturned": 1}, True),
        ({"totalFeatures": "2"}, True),
        ({"links": NEXT}, True),
        ({"exceededTransferLimit": False, "totalFeatures": "unknown"}, False),
        ({"numberMatched": 1, "links": NEXT}, False),
    ],
)
def test_a_download_that_says_it_is_partial(remarks, is_partial):
    layer = json.loads(geojson_text(ROAD)) | remarks
    layer["features"][0]["properties"] = {"numberMatched": 99, "exceededTransferLimit": True}
    assert diameter(save("roads.geojson", json.dumps(layer)), warns=["incomplete-download"] * is_partial) > 0


@pytest.mark.parametrize("stray", ["0 0", "150000 640000"])
def test_a_stray_vertex_is_named(stray):
    roads = write("roads.gpkg", [*TOWN, (f"LINESTRING (150000 6400000, {stray})", {})])
    message = warnings_of(measure(roads))["stray-point"]
    assert "feature 4 of roads.gpkg" in message
    assert diameter(roads, "--where", re.search(r'--where "(.*)"', message)[1]) == near(TOWN_DIAMETER)


def test_a_row_for_each_direction():
    corners = [(0, 0), (400, 0), (400, 300)]
    both = [line(*ends[::way]) for ends in pairwise(corners) for way in (1, -1)]
    assert diameter(write("both.gpkg", both)) == near(700)
    roads = write("roads.gpkg", [*both, line(corners[2], corners[0])])
    assert diameter(roads, warns=["directed-rows"]) == near(500)
    assert diameter(roads, "--directed") == near(700)
    refused("diameter", roads, "--directed", "--oneway-field", "x", naming=["--directed"], status=2)


def test_the_advice_on_snapping_goes_on_to_wider_gaps():
    roads = write(
        "roads.gpkg", [line((0, 0), (0, 900)), line((0, 903), (0, 1500)), line((0, 1520), (0, 2200))]
    )
    snaps = re.findall(r"--snap ([\d.]+)", warnings_of(measure(roads))["disconnected"])
    assert [float(snap) for snap in snaps] == pytest.approx([3, 20], rel=0.1)
    assert diameter(roads, "--snap", snaps[-1]) == near(2200)


def test_shortcut_advises_only_its_own_flags():
    roads = write("roads.gpkg", [*TOWN, line((0, 2000), (0, 2900))])
    warning = run("shortcut", roads, "--max-length", 9).stderr
    assert "disconnected" in warning
    assert "--components" not in warning


def test_a_mistyped_place_is_named():
    places = save("places.csv", "name,x,y\na,150000,6400000\nSchool,15O300,6400000\nb,151000,6400000\n")
    whole = measure(write("roads.gpkg", TOWN), "--ends-layer", places, "--ends-crs", GRID)
    assert 'feature 2 ("School")' in warnings_of(whole)["skipped-features"]


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("city.graphml", "<graphml><graph/></graphml>", "GraphML"),
        ("city.net.xml", '<?xml version="1.0"?><!-- made --><net version="1.9"/>', "SUMO"),
        ("network.xml", "<network><nodes/></network>", "MATSim"),
        ("city_net.tntp", "<NUMBER OF ZONES> 24", "TNTP"),
        ("notes.doc", "Dear reader", "no vector layer"),
    ],
)
def test_ogr2ogr_is_not_advised_for_what_it_cannot_open(name, text, kind):
    message = run("diameter", save(name, text), status=1).stderr
    assert kind in message
    assert "ogr2ogr" not in message
