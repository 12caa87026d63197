"""Overture Maps' segments: connectors, and rules that hold for a heading, a mode or a stretch."""

import json

import pytest
from e2e_command import diameter, measure, near, refused
from e2e_layers import rows, save
from e2e_oracle import short_geodesic
from osgeo import gdal

PLACES = {"a": (10, 50), "b": (10.01, 50), "c": (10.02, 50), "d": (10.01, 50.01), "e": (10.01, 49.99)}
STEP = short_geodesic(PLACES["a"], PLACES["b"])
BY_LENGTH = ["--metric", "length"]


def segment(course, connectors=None, **properties):
    """By default, each end is a connector."""
    shares = connectors or {course[0]: 0, course[-1]: 1}
    links = [{"connector_id": name, "at": share} for name, share in shares.items()]
    return {
        "type": "Feature",
        "properties": {"subtype": "road", "class": "residential", "connectors": links} | properties,
        "geometry": {"type": "LineString", "coordinates": [PLACES[name] for name in course]},
    }


def layer(*segments):
    return save("segments.geojson", json.dumps({"type": "FeatureCollection", "features": segments}))


def access(kind, between=None, **when):
    return {"access_type": kind, "when": when or None, "between": between}


def limit(value, unit="km/h", between=None, **when):
    return {"max_speed": {"value": value, "unit": unit}, "when": when or None, "between": between}


@pytest.mark.parametrize("options", [[], ["--profile", "car"]])
def test_segments_join_only_at_their_connectors(options):
    assert measure(layer(segment("abc"), segment("dbe")), *options)["network"]["components"] == 2
    joined = layer(segment("ac", {"a": 0, "b": 0.5, "c": 1}), segment("bd"))
    assert measure(joined, *options)["network"]["components"] == 1


def test_the_user_may_still_choose_the_crossings():
    bridge = segment("de", level_rules=[{"value": 1, "between": [0.4, 0.6]}])
    roads = layer(segment("ac"), bridge)
    assert measure(roads, "--crossings", "levels")["network"]["components"] == 2
    assert diameter(roads, "--crossings", "planar", warns=["grade-separated"]) > 2 * STEP


@pytest.mark.parametrize(
    ("rules", "travellers"),
    [
        ([access("denied")], ""),
        ([access("denied", mode=["motor_vehicle"]), access("allowed")], "car foot bike"),
        (
            [access("denied"), *(access("allowed", heading=way) for way in ("forward", "backward"))],
            "car foot bike",
        ),
        ([access("denied"), access("allowed", mode=["foot"])], "foot bike"),
        ([access("designated", mode=["car"]), access("denied")], ""),
        ([access("denied", mode=["motor_vehicle"])], "foot bike"),
        ([access("denied", mode=["hgv"])], "car foot bike"),
        ([access("allowed", recognized=["as_private"])], ""),
        ([access("denied"), access("allowed", using=["at_destination"])], "car foot bike"),
        ([access("denied", during="Mo 07:00-09:00")], "car foot bike"),
        (
            [access("denied", vehicle=[{"dimension": "weight", "comparison": "greater_than", "value": 7}])],
            "car foot bike",
        ),
        ([access("denied", heading="backward")], "foot bike"),
        (
            [access("denied", heading="backward"), access("allowed", heading="backward", mode=["car"])],
            "car foot bike",
        ),
        ([access("denied", heading="forward", mode=["foot"])], "car bike"),
    ],
)
def test_who_can_go_there_and_back(rules, travellers):
    roads = layer(segment("ab"), segment("bc", access_restrictions=rules))
    for profile in ("car", "bike", "foot"):
        (result,) = measure(roads, "--profile", profile, *BY_LENGTH)["results"]
        assert result["diameter"] == near(STEP * (2 if profile in travellers.split() else 1)), profile


@pytest.mark.parametrize("order", [1, -1])
def test_a_rule_for_cars_keeps_those_for_all_motor_vehicles(order):
    rules = [
        access("allowed", heading="forward", mode=["car"]),
        access("denied", heading="backward", mode=["motor_vehicle"]),
    ]
    roads = layer(segment("ab"), segment("bc", access_restrictions=rules[::order]))
    assert diameter(roads, "--profile", "car", *BY_LENGTH, warns=["disconnected"]) == near(STEP)


def test_a_rule_may_hold_for_a_stretch_and_a_heading():
    limits = [
        limit(36),
        limit(18, between=[0.25, 1]),
        limit(10, "mph", [0, 0.25], heading="backward"),
        limit(5, mode=["hgv"]),
    ]
    whole = measure(layer(segment("ac", speed_limits=limits)), "--profile", "car", "-o", "out.gpkg")
    assert whole["results"][0]["diameter"] == near(1.5 * STEP / 5 + 0.5 * STEP / 4.4704)
    assert whole["network"]["features"] == 1
    assert {step["source_fid"] for step in rows("out.gpkg", "steps")} == {0}
    closed = layer(segment("ac", access_restrictions=[access("denied", [0.75, 1])]))
    assert diameter(closed, "--profile", "car", *BY_LENGTH) == near(1.5 * STEP)


def test_the_pieces_of_a_segment_share_its_cost():
    roads = layer(segment("ac", toll=8, road_flags=[{"values": ["is_bridge"], "between": [0.2, 0.3]}]))
    assert diameter(roads, "--cost-field", "toll") == near(8)


def test_with_no_profile_only_roads_are_read():
    roads = layer(
        segment("ab"), segment("bc", subtype="rail"), segment("bd", subtype="water", **{"class": None})
    )
    assert diameter(roads, warns=["skipped-features"]) == near(STEP)
    assert diameter(roads, "--where", "subtype <> 'water'") == near(2 * STEP)
    assert diameter(roads, "--profile", "car", *BY_LENGTH) == near(STEP)


@pytest.mark.parametrize("name", ["copy.gpkg", "copy.fgb", "copy.csv", "copy.shp"])
def test_a_copy_in_another_format_gives_the_same(name):
    roads = layer(segment("ab", speed_limits=[limit(36)]), segment("bc", speed_limits=[limit(18)]))
    gdal.VectorTranslate(name, roads, layerCreationOptions=["GEOMETRY=AS_WKT"] * name.endswith("csv"))
    assert diameter(name, "--crs", 4326, "--profile", "car") == near(STEP / 10 + STEP / 5)


def test_rules_that_are_not_json_are_not_passed_over():
    roads = layer(segment("ab", access_restrictions="[{'access_type': 'denied'}]"), segment("bc"))
    refused("diameter", roads, "--profile", "car", naming=["access_restrictions", "feature 0"])
    assert diameter(roads, warns=["unread-rules"]) == near(2 * STEP)


def test_clipped_segments_join_where_they_share_a_vertex():
    roads = layer(segment("abc", {"x": 0, "b": 0.9, "c": 1}), segment("bd"))
    assert measure(roads)["network"]["components"] == 1
    assert diameter(roads, warns=["moved-connectors"]) > 2 * STEP
