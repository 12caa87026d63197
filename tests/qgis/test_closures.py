"""Closures and critical roads, on a block of 400 by 100 m with a dead end of 300 m."""

import pytest
from qgis_support import PLANAR, column, loaded, memory_layer, run

pytestmark = pytest.mark.usefixtures("use_command", "project")
FLOOD = "POLYGON((-99 -99,999 -99,999 999,-99 999,-99 -99))"


def layer_of(kind, *shapes):
    return memory_layer(f"{kind}?crs=EPSG:3857", *((shape,) for shape in shapes))


@pytest.fixture
def town():
    lines = {
        "South": "0 0,400 0",
        "Round": "0 0,0 100,400 100,400 0",
        "East": "400 0,700 0",
        "West": "0 0,-50 0",
    }
    roads = [(f"LINESTRING({line})", name) for name, line in lines.items()]
    homes = [("POINT(400 0)", 2), ("POINT(700 0)", 5)]
    return {
        "INPUT": memory_layer("LineString?crs=EPSG:3857&field=name:string", *roads),
        "STATIONS": layer_of("Point", "POINT(-50 0)"),
        "ENDS_LAYER": memory_layer("Point?crs=EPSG:3857&field=people:integer", *homes),
        "WEIGHT_FIELD": "people",
        "LENGTH": PLANAR,
        "OUTPUT_CLOSED_ROADS": "memory:",
    }


def test_a_closure_sets_before_beside_after(town):
    results = run("reach", **town, WITHIN=500, CLOSE=layer_of("Point", "POINT(200 1)", "POINT(500 1)"))
    names = ("REACH", "WAS", "CUT_OFF", "WAS_CUT", "SERVED", "WAS_SERVED")
    assert [results[name] for name in names] == pytest.approx([650, 750, 5, 0, 0, 2])
    rows = results["OUTPUT_CLOSED_ROADS"].getFeatures()
    assert {row["name"]: row["closure_id"] for row in rows} == {"South": 1, "East": 2}


def test_with_no_closure_there_are_no_closed_roads(town):
    results = run("reach", **town)
    assert (results["REACH"], results["WAS"], "OUTPUT_CLOSED_ROADS" in results) == (750, None, False)


@pytest.mark.parametrize(
    ("name", "cost", "more"),
    [
        ("diameter", "DIAMETER", {}),
        ("centre", "RADIUS", {"OUTPUT_REMOTENESS": "memory:"}),
        ("reach", "REACH", {"OUTPUT_COVERAGE": "memory:"}),
        ("shortcut", "DIAMETER", {"MAX_LENGTH": 50}),
        ("critical", "AFTER", {"OUTPUT_CRITICAL": "memory:"}),
        ("batch", "REACH", {"MEASURE": 2}),
    ],
)
def test_a_closure_may_leave_nothing(town, tmp_path, name, cost, more):
    flood = layer_of("Polygon", FLOOD)
    results = run(name, **town, **more, CLOSE=flood, REGIONS=flood, OUTPUT_MAP=str(tmp_path / "map.png"))
    assert (results[cost], results["CUT_OFF"], results["WAS_CUT"]) == (None, 7, 0)
    assert results["WAS"] > 0
    assert (results["OUTPUT"].featureCount(), results["OUTPUT_CLOSED_ROADS"].featureCount()) == (0, 4)


def test_critical_roads_with_stations(town):
    results = run("critical", **town, OUTPUT_CRITICAL="memory:")
    assert (results["BEFORE"], results["AFTER"]) == pytest.approx((750, 950))
    assert 950 <= results["UPPER"] <= 950 * 1.01
    assert column(results["OUTPUT_CRITICAL"], "name")[0] == "South"
    assert column(results["OUTPUT"], "epsilon") == [0.01]


def test_critical_roads_need_no_stations_and_load_on_top(town, project):
    names = loaded(project, "roadspan:critical", ["OUTPUT_CRITICAL", "OUTPUT"], INPUT=town["INPUT"])
    assert names[:2] == ["Critical roads", "Path"]
