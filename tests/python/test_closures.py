"""Closures and critical roads, on a block of 400 by 100 m with a dead end of 300 m."""

import geopandas
import pytest
import roadspan
from shapely.geometry import LineString, Point, box

pytestmark = pytest.mark.filterwarnings("ignore::roadspan.ResultWarning")


def frame(shapes, **columns):
    return geopandas.GeoDataFrame(columns, geometry=[*shapes.values()], index=[*shapes], crs="EPSG:3006")


ROADS = frame(
    {
        "south": LineString([(0, 0), (400, 0)]),
        "round": LineString([(0, 0), (0, 100), (400, 100), (400, 0)]),
        "east": LineString([(400, 0), (700, 0)]),
        "west": LineString([(0, 0), (-50, 0)]),
    },
    name=["South St", "Round St", "East St", "West St"],
)
TOWN = {
    "length": "planar",
    "stations": frame({"fire": Point(-50, 0)}),
    "ends_layer": frame({"near": Point(400, 0), "far": Point(700, 0)}, people=[2, 5]),
    "weight_field": "people",
}


def test_a_closure_may_mix_shapes_and_goes_by_its_labels():
    close = frame({"crash": Point(200, 1), "flood": box(500, -9, 600, 9)})
    result = roadspan.reach(ROADS, close=close, spare_bridges=True, within=500, **TOWN)
    assert (result.reach, result.was) == pytest.approx((650, 750))
    assert (result.cut_off, result.was_cut, result.served, result.was_served) == (5, 0, 0, 2)
    closed = result.layer("closed_roads")
    assert sorted(zip(closed.closure_id, closed.source_fid, closed["name"], closed["length"].round())) == [
        ("crash", "south", "South St", 0),
        ("flood", "east", "East St", 100),
    ]


def test_a_closure_may_leave_nothing():
    result = roadspan.reach(ROADS, close=frame({0: box(-99, -99, 999, 999)}), map="map.png", **TOWN)
    assert (result.status, result.reach, result.was, result.cut_off) == ("empty", None, 750, 7)
    assert (len(result.layer("path")), len(result.layer("closed_roads"))) == (0, 4)


def test_a_batch_adds_up_what_was_served():
    regions = frame({0: box(-99, -99, 450, 199), 1: box(450, -99, 999, 199)})
    town = {**TOWN, "boundary": "open", "within": 800, "map": "map.svg"}
    result = roadspan.batch(ROADS, regions=regions, measure="reach", close=frame({0: Point(420, 0)}), **town)
    assert (result.served, result.was_served, result.cut_off, result.was_cut) == (2, 7, 5, 0)


def test_critical_roads_go_by_their_labels():
    result = roadspan.critical(ROADS, **TOWN)
    assert (result.before, result.after) == pytest.approx((750, 950))
    assert (result.critical[0].kind, result.critical[0].source_fid) == ("detour", "south")
    assert list(result.layer("critical").source_fid) == [row.source_fid for row in result.critical]
