"""Crossing rules, levels, snapping, and the graph that `roadspan network` shows."""

import re

import pytest
from e2e_command import diameter, measure, near, refused, report, run, warnings_of
from e2e_layers import TOWN, at, coordinates, line, point, rows, shape_of, write


def flyover(**fields):
    """A road over another, joined to it by a slip road between their far ends."""
    return [line((-400, 0), (300, 0)), line((0, -100), (0, 400), **fields), line((300, 0), (0, 400))]


JOINED = 400 + 400
APART = 700 + 500 + 500


def test_planar_joins_a_bridge_and_says_so():
    whole = measure(write("roads.shp", flyover(bridge="yes")))
    assert whole["results"][0]["diameter"] == near(JOINED)
    assert re.search("1 crossing .* --crossings levels", warnings_of(whole)["grade-separated"])


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"bridge": "viaduct"}, APART),
        ({"TUNNEL": "T"}, APART),
        ({"layer": -1}, APART),
        ({"layer": 0, "bridge": "T"}, APART),
        ({"bridge": "F"}, JOINED),
    ],
    ids=str,
)
def test_levels_come_from_layer_bridge_and_tunnel(fields, expected):
    assert diameter(write("roads.shp", flyover(**fields)), "--crossings", "levels") == near(expected)


def test_a_level_field_may_be_named():
    roads = write("roads.shp", flyover(deck=2))
    assert diameter(roads, "--crossings", "levels", warns=["no-levels"]) == near(JOINED)
    assert diameter(roads, "--crossings", "levels", "--level-field", "DECK") == near(APART)


def test_an_unreadable_level_is_warned_of():
    roads = write("roads.shp", flyover(layer="high"))
    assert diameter(roads, "--crossings", "levels", warns=["unknown-level"]) == near(JOINED)


def test_with_a_level_for_each_end_only_equal_ends_join():
    roads = [
        line((-400, 0), (0, 0), start=0, stop=0),
        line((0, 0), (300, 0), start=0, stop=0),
        line((0, -100), (0, 0), start=0, stop=1),
        line((0, 0), (0, 400), start=1, stop=0),
        line((300, 0), (0, 400), start=0, stop=0),
    ]
    options = ["--crossings", "levels", "--level-field", "start,stop"]
    assert diameter(write("roads.shp", roads), *options) == near(APART)


def test_vertices_joins_only_where_a_vertex_is_shared():
    assert diameter(write("apart.shp", flyover()), "--crossings", "vertices") == near(APART)
    shared = [line((-400, 0), (0, 0), (300, 0)), line((0, -100), (0, 0), (0, 400)), flyover()[2]]
    assert diameter(write("shared.shp", shared), "--crossings", "vertices") == near(JOINED)


@pytest.mark.parametrize(("crs", "crossings"), [(None, "planar"), (4326, "planar"), (3857, "vertices")])
def test_the_suggested_snap_closes_the_gap_and_the_gap_counts(crs, crossings):
    roads = write("roads.gpkg", [line((0, 0), (600, 0), (1000, 0)), line((600, 1.5), (600, 500))], to=crs)
    whole = measure(roads, "--crossings", crossings)
    message = warnings_of(whole)["disconnected"]
    assert whole["results"][0]["diameter"] == near(1000)
    assert message.startswith("33.3%")
    snap = float(re.search(r"--snap (\S+)", message)[1])
    assert 1.5 <= snap < 2
    assert diameter(roads, "--crossings", crossings, "--snap", snap) == near(600 + 500)


def test_no_snap_is_suggested_for_an_island():
    whole = measure(write("roads.shp", [*TOWN, line((0, 900), (500, 900))]))
    assert "--snap" not in warnings_of(whole)["disconnected"]


def test_the_disconnected_warning_starts_at_one_percent():
    diameter(write("small.shp", [*TOWN, line((0, 900), (22, 900))]))
    diameter(write("large.shp", [*TOWN, line((0, 900), (23, 900))]), warns=["disconnected"])


@pytest.mark.parametrize("output", ["graph.gpkg", "graph.shp", "graph.geojson", "graph.fgb"])
def test_network_writes_edges_nodes_and_gaps(output):
    roads = write("roads.shp", [*TOWN, line((600, 2), (600, 100)), line((800, 6), (800, 100))])
    whole = report("network", roads, "-o", output)
    assert "--components" not in warnings_of(whole)["disconnected"]
    edges = sorted(
        (edge["source_fid"], round(edge["cost"]), edge["component"]) for edge in rows(output, "edges")
    )
    assert edges == [(0, 300, 0), (0, 700, 0), (1, 200, 0), (1, 600, 0), (2, 400, 0), (3, 98, 1), (4, 94, 2)]
    assert sorted(node["degree"] for node in rows(output, "nodes")) == [1] * 8 + [2, 4]
    (gap,) = rows(output, "gaps")
    assert shape_of(gap).GetPoint_2D() == at(600, 2)
    assert (gap["width"], gap["source_fid"], gap["near_fid"]) == (near(2), 3, 0)
    assert (whole["network"]["gaps"], whole["network"]["components"]) == (1, 3)


@pytest.mark.parametrize("output", ["graph.shp", "graph.geojson", "graph.fgb"])
def test_a_layer_with_nothing_in_it_is_still_written(output):
    run("network", write("roads.shp", TOWN), "-o", output)
    assert rows(output, "gaps") == []


def test_a_gap_within_one_part_is_shown_but_a_short_stub_is_none():
    almost_a_ring = line((0, 0), (500, 0), (500, 500), (100, 500), (100, 3))
    run("network", write("roads.shp", [almost_a_ring, line((300, 0), (300, -2))]), "-o", "graph.gpkg")
    assert [gap["width"] for gap in rows("graph.gpkg", "gaps")] == near([3])


def test_a_one_way_edge_has_no_cost_back():
    roads = write("roads.shp", [line((0, 0), (0, 50), oneway="-1")])
    run("network", roads, "--oneway-field", "oneway", "-o", "graph.gpkg")
    (edge,) = rows("graph.gpkg", "edges")
    assert (edge["cost"], edge["back_cost"]) == (near(50), None)
    assert shape_of(edge).GetPoints() == [at(0, 50), at(0, 0)]


@pytest.mark.parametrize("snap", [0, 0.001])
def test_a_t_junction_survives_reprojection(snap):
    far = write("far.gpkg", [line((0, 9000), (9, 9000))], to=4326)
    tee = write(
        "tee.gpkg", [line((0, 0), (4000, 0)), line((1000, 0), (1000, 2000)), line((2000, 0), (2000, -2500))]
    )
    assert diameter(far, tee, "--snap", snap) == near(2000 + 1000 + 2500)


@pytest.mark.parametrize("side", [1, -1])
def test_a_bend_that_touches_a_road_survives_reprojection(side):
    far = write("far.gpkg", [line((0, 9000), (9, 9000))], to=4326)
    bend = line((1700, 400 * side), (2000, 0), (2300, 400 * side))
    whole = measure(far, write("roads.gpkg", [line((0, 0), (4000, 0)), bend]))
    assert (whole["network"]["components"], whole["network"]["vertices"]) == (2, 7)


def test_a_ramp_of_several_parts_is_one_ramp():
    parts = ", ".join(f"({coordinates(part)})" for part in ([(0, 0), (100, 0)], [(100, 0), (200, 0)]))
    roads = write("roads.gpkg", [(f"MULTILINESTRING ({parts})", {"low": 0, "high": 1})])
    assert diameter(roads, "--crossings", "levels", "--level-field", "low,high") == near(200)


def test_an_unknown_word_is_not_taken_for_a_bridge_in_silence():
    roads = write(
        "roads.shp", [line((0, 0), (900, 0), bridge="Ei"), line((300, -50), (300, 500), bridge="no")]
    )
    assert diameter(roads, "--crossings", "levels", warns=["unknown-level"]) == near(600 + 500)


@pytest.mark.parametrize(
    ("fields", "expected"), [({"bridge": "yes"}, APART), ({"layer": 1}, JOINED)], ids=str
)
def test_two_bridges_cross_apart_unless_a_layer_puts_them_on_one_level(fields, expected):
    roads = [line((-400, 0), (300, 0), **fields), *flyover(**fields)[1:]]
    assert diameter(write("roads.shp", roads), "--crossings", "levels") == near(expected)


def test_a_place_goes_past_a_fragment_and_a_far_one_is_left_out():
    roads = write("roads.shp", [line((0, 0), (9000, 0)), line((7990, 30), (8000, 30))])
    places = write("places.shp", [point(0, 5), point(2000, 5), point(8000, 25), point(8500, 700)])
    assert diameter(roads, "--ends-layer", places) == near(8500)
    assert diameter(roads, "--ends-layer", places, "--max-offset", 500, warns=["far-ends"]) == near(8000)
    refused(
        "diameter", roads, "--ends-layer", places, "--max-offset", 1, naming=["places.shp", "--max-offset"]
    )
