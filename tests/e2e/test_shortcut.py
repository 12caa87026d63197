"""The best new link, and the ranking of a planner's own."""

import pytest
from e2e_command import near, refused, run, warnings_of
from e2e_layers import at, folder_contents, line, point, rows, save, shape_of, write
from e2e_measures import measured, only_result
from e2e_osm import write_osm

# A U of 2100 m, whose arms are 100 m apart and have a vertex halfway.
HAIRPIN = [line((0, 1000), (0, 500), (0, 0), (100, 0), (100, 500), (100, 1000), way="no")]


def test_the_best_link_is_written_with_the_routes_before_and_after():
    result = only_result(
        "shortcut", write("roads.shp", HAIRPIN), "--max-length", 150, "-o", "out.gpkg", "--map", "out.png"
    )
    assert [result[key] for key in ("before", "diameter", "lower", "link_cost")] == near(
        [2100, 1100, 1100, 100]
    )
    (link,) = rows("out.gpkg", "links")
    assert (link["rank"], link["cost"], link["diameter"], shape_of(link).Length()) == near(
        (1, 100, 1100, 100)
    )
    assert shape_of(rows("out.gpkg", "path")[0]).Length() == near(1100)
    assert shape_of(rows("out.gpkg", "before")[0]).Length() == near(2100)
    summary = run("shortcut", "roads.shp", "--max-length", 150).stdout
    assert "100.0 m long, cuts the longest trip from 2.100 km to 1.100 km." in summary


def test_that_no_link_helps_is_a_result():
    result = only_result("shortcut", write("roads.shp", HAIRPIN), "--max-length", 99, "-o", "out.shp")
    assert (result["diameter"], result["lower"], result["link_cost"]) == (near(2100), near(2100), None)
    assert rows("out.shp", "links") == []
    assert run("shortcut", "roads.shp", "--max-length", 99).stdout.startswith("No link")


def test_lengths_are_on_the_ground_in_degrees_too():
    roads = write("roads.gpkg", HAIRPIN, to=4326)
    assert only_result("shortcut", roads, "--max-length", 100.001)["link_cost"] == near(100)
    assert only_result("shortcut", roads, "--max-length", 99.999)["link_cost"] is None


def test_the_route_that_remains_may_take_the_link():
    places = write("places.shp", [point(0, 1000), point(100, 1000)])
    options = ["--ends-layer", places, "--max-length", 150, "--default-speed", 36, "-o", "out.gpkg"]
    result = only_result("shortcut", write("roads.shp", HAIRPIN), *options, "--link-speed", 18)
    assert (result["before"], result["diameter"], result["length"]) == near((210, 20, 100))
    assert [(step["source"], step["cost"]) for step in rows("out.gpkg", "steps")] == [("links", near(20))]


def test_a_link_with_no_speed_takes_that_of_the_roads_with_a_warning():
    roads = write("roads.shp", [(HAIRPIN[0][0], {"speed": 72})])
    result = only_result(
        "shortcut", roads, "--speed-field", "speed", "--max-length", 150, warns=["link-speed"]
    )
    assert result["link_cost"] == near(5)


def test_a_link_is_two_way_among_one_way_roads():
    roads = write("roads.shp", [line((0, 0), (1000, 0), (1000, 100), (0, 100), (0, 0), way="yes")])
    places = write("places.shp", [point(0, 0), point(0, 100)])
    result = only_result(
        "shortcut", roads, "--oneway-field", "way", "--ends-layer", places, "--max-length", 150
    )
    assert (result["before"], result["diameter"]) == near((2100, 100))


def test_candidates_are_ranked_by_the_diameter_with_each():
    candidates = [
        line((0, 100), (100, 100), name="Low"),
        line((0, 0), (100, 0), name="Useless"),
        line((10, 500), (50, 530), (90, 500), name="Bent"),
        line((0, 500), (5000, 5000), name="Island"),
    ]
    roads = write("roads.shp", [*HAIRPIN, line((5000, 5000), (5001, 5000), way="no")])
    options = ["--candidates", write("plans.gpkg", candidates, to=4326), "-o", "out.gpkg"]
    result = only_result("shortcut", roads, *options, warns=["links-left-out"])
    found = [
        tuple(row[key] for key in ("name", "rank", "cost", "diameter")) for row in rows("out.gpkg", "links")
    ]
    assert found == [
        ("Bent", 1, near(120), near(1120)),
        ("Low", 2, near(100), near(1900)),
        ("Useless", 3, near(100), near(2100)),
        ("Island", None, None, None),
    ]
    assert (result["diameter"], result["link_cost"], result["links"][0]["from"]) == (
        near(1120),
        near(120),
        near(at(0, 500)),
    )


def test_the_ends_of_candidates_do_not_change_the_diameter_before():
    roads = write("roads.shp", [line((0, 0), (300, 0), (300, 400), (0, 0))])
    plans = write("plans.shp", [line((300, 300), (300, 310))])
    assert only_result("shortcut", roads, "--candidates", plans)["before"] == near(500)


@pytest.mark.parametrize(
    ("options", "status", "naming"),
    [
        ([], 2, ["--max-length", "--candidates"]),
        (["--max-length", -1], 2, ["--max-length"]),
        (["--max-length", 9, "--candidates", "points.shp"], 2, ["--max-length", "--candidates"]),
        (["--max-length", 9, "--link-speed", 30], 2, ["--link-speed", "travel time"]),
        (["--candidates", "points.shp"], 1, ["points.shp", "feature 0", "line"]),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(options, status, naming):
    write("roads.shp", HAIRPIN)
    write("points.shp", [point(0, 0)])
    before = folder_contents()
    refused("shortcut", "roads.shp", *options, "-o", "out.gpkg", naming=naming, status=status)
    assert folder_contents() == before


def test_a_length_that_allows_too_many_links_is_refused_with_one_that_will_do():
    roads = write("roads.shp", [line(*((step / 100, 0) for step in range(300_000)))])
    done = run("shortcut", roads, "--max-length", 3000, status=1)
    # Of all pairs on a line of 3000 m, four in nine are within 764 m.
    assert 700 <= float(done.stderr.split("Use --max-length ")[1].split()[0]) <= 830


def test_a_proposal_does_not_board_a_ferry_at_sea():
    road, ferry = {"highway": "primary"}, {"route": "ferry", "motorcar": "yes", "duration": "00:20"}
    write_osm("map.osm", {11: ([1, 2], road), 12: ([2, 5, 3], ferry), 13: ([3, 4], road)})
    plans = save("plans.csv", 'WKT\n"LINESTRING (10 50, 10.02 50)"\n')
    options = ["--profile", "car", "--link-speed", 50, "--ends-crs", "EPSG:4326", "-o", "out.gpkg"]
    measured("shortcut", "map.osm", "--candidates", plans, *options)
    (link,) = rows("out.gpkg", "links")
    assert shape_of(link).GetPoints()[-1] == near((10.01, 50))


def test_a_link_that_only_opens_a_barrier_is_said_to_be_one():
    ways = {11: ([1, 2, 5], {"highway": "residential"}), 12: ([1, 3, 5], {"highway": "residential"})}
    write_osm("map.osm", ways, node_tags={2: {"barrier": "bollard"}})
    whole = measured("shortcut", "map.osm", "--profile", "car", "--link-speed", 30, "--max-length", 10)
    assert "barrier" in warnings_of(whole)["link-in-place"]


@pytest.mark.parametrize("side", [1, -1])
def test_a_link_costs_the_mean_of_both_directions_however_the_road_is_drawn(side):
    bend = line((0, 0), (0, 1000), (100 * side, 1000), (100 * side, 0), there=2100, back=6300)
    costs = ["--cost-field", "there", "--backward-cost-field", "back", "--length", "planar"]
    found = measured("shortcut", write("bend.gpkg", [bend]), *costs, "--max-length", 150, "-e", 0)
    assert found["results"][0]["link_cost"] == near(200)
