"""The centre, remoteness, the worst-served place and coverage, alone and in batches."""

import csv
import signal
import sqlite3
from contextlib import closing

import pytest
from e2e_command import column, near, refused, resume, run, stalled, warnings_of
from e2e_layers import TOWN, at, box, folder_contents, layer_names, line, point, rows, save, shape_of, write
from e2e_measures import measured, only_result
from e2e_osm import length, write_osm

# A road of 1000 m with a vertex at 400 and at 700.
STREET = [line((0, 0), (400, 0), (700, 0), (1000, 0))]
# One-way round a block of 400 m, with a two-way spur of 50 m at its first corner.
BLOCK = [line((0, 0), (100, 0), (100, 100), (0, 100), (0, 0), way="yes"), line((0, 0), (-50, 0), way="no")]


def stations(*places):
    return ["--from", write("stations.gpkg", [point(x, y, name=name) for name, x, y in places])]


@pytest.mark.parametrize("command", ["centre", "center"])
def test_the_centre_is_the_vertex_whose_farthest_trip_is_shortest(command):
    result = only_result(command, write("roads.shp", STREET), "-o", "out.gpkg")
    assert (result["radius"], result["lower"]) == near((600, 600))
    assert (result["from"], result["to"]) == (near(at(400, 0)), near(at(1000, 0)))
    (path,) = rows("out.gpkg", "path")
    assert (path["radius"], path["lower"], shape_of(path).Length()) == near((600, 600, 600))


def test_the_centre_for_some_places_need_not_be_one_of_them():
    places = write("places.shp", [point(450, 5, name="a"), point(1000, 5, name="b")])
    result = only_result("centre", write("roads.shp", STREET), "--ends-layer", places)
    assert (result["radius"], result["from"]) == (near(300), near(at(700, 0)))
    assert (result["from_site"], result["to_site"]["name"]) == (None, "b")


@pytest.mark.parametrize(
    ("direction", "centre", "farthest"), [("from", (0, 0), (0, 100)), ("to", (0, 0), (100, 0))]
)
def test_one_way_roads_are_travelled_from_the_centre_or_to_it(direction, centre, farthest):
    options = ["--oneway-field", "way", "--direction", direction, "-o", "out.gpkg"]
    result = only_result("centre", write("roads.gpkg", BLOCK), *options)
    assert result["radius"] == near(300)
    assert [end["role"] for end in rows("out.gpkg", "ends")] == ["from", "to"]
    travelled = shape_of(rows("out.gpkg", "path")[0]).GetPoints()
    assert list(travelled[0 if direction == "from" else -1]) == result["from"]
    assert only_result("reach", "roads.gpkg", *stations(("a", *centre)), *options[:4], "--ends", "vertices")[
        "to"
    ] == near(at(*farthest))


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp"])
def test_remoteness_has_each_stretch_with_the_range_of_its_farthest_trips(output):
    only_result("centre", write("roads.shp", TOWN), "--remoteness", "-o", output)
    found = sorted(
        (round(shape_of(row).Length()), round(row["least"]), round(row["most"]))
        for row in rows(output, "remoteness")
    )
    assert found == [
        (200, 1100, 1300),
        (300, 1100, 1400),
        (400, 1300, 1700),
        (600, 1100, 1700),
        (700, 1100, 1300),
    ]


def test_a_later_run_takes_away_the_layers_that_it_does_not_have():
    run("centre", write("roads.shp", TOWN), "--remoteness", "-o", "out.gpkg")
    run("diameter", "roads.shp", "-o", "out.gpkg", "--overwrite")
    assert "remoteness" not in layer_names("out.gpkg")


def test_the_worst_served_place_lies_midway_between_two_stations():
    options = [*stations(("West", 0, 9), ("East", 1000, -9)), "--within", 100, "--coverage", "-o", "out.gpkg"]
    result = only_result("reach", write("roads.shp", STREET), *options)
    assert (result["reach"], result["to"]) == (near(500), near(at(500, 0)))
    assert [result[key] for key in ("p50", "p90", "p95", "covered")] == near([250, 450, 475, 0.2])
    assert result["from_site"]["offset"] == near(9)
    assert shape_of(rows("out.gpkg", "path")[0]).Length() == near(500)
    found = [
        (row["station"], row["least"], row["most"], shape_of(row).Length())
        for row in rows("out.gpkg", "coverage")
    ]
    expected = [
        (name, *map(near, row)) for name in ("East", "West") for row in [(0, 100, 100), (100, 500, 400)]
    ]
    assert sorted(found) == expected


def test_the_ends_of_reach_may_be_vertices_or_places():
    roads, two = write("roads.shp", STREET), stations(("West", 0, 0), ("East", 1000, 0))
    assert only_result("reach", roads, *two, "--ends", "vertices")["reach"] == near(400)
    result = only_result(
        "reach", roads, *two, "--ends-layer", write("homes.shp", [point(800, 3, name="Home")])
    )
    assert (result["reach"], result["from_site"]["name"], result["to_site"]["name"]) == (
        near(200),
        "East",
        "Home",
    )


def test_percentiles_are_by_length_even_where_the_cost_is_time():
    roads = write("roads.shp", [line((0, 0), (900, 0), speed=36), line((900, 0), (1000, 0), speed=3.6)])
    result = only_result("reach", roads, *stations(("a", 0, 0)), "--speed-field", "speed")
    assert [result[key] for key in ("reach", "p50", "p90", "p95")] == near([190, 50, 90, 140])


def test_on_a_one_way_road_the_worst_place_is_just_behind_the_station():
    result = only_result(
        "reach", write("roads.gpkg", BLOCK), *stations(("a", 50, 0)), "--oneway-field", "way"
    )
    assert result["reach"] == near(400)


def test_a_station_on_a_stray_fragment_is_named():
    roads = write("roads.shp", [*STREET, line((0, 500), (5, 500))])
    options = [roads, *stations(("Town", 0, 0), ("Island", 0, 500))]
    assert "Island" in warnings_of(measured("reach", *options))["stranded-stations"]
    assert column(measured("reach", *options, "--components", "all"), "reach") == near([1000, 5])


@pytest.mark.parametrize(
    ("options", "status", "naming"),
    [
        ([], 2, ["--from"]),
        (["--from", "stations.gpkg", "--within", "-1"], 2, ["--within"]),
        (["--from", "roads.shp"], 1, ["roads.shp", "no points", "--from"]),
        (["--from", "missing.shp"], 1, ["missing.shp"]),
        (["--from", "stations.gpkg", "--max-offset", 1], 1, ["--from", "no trip joins"]),
    ],
)
def test_bad_input_to_reach_is_refused_and_writes_nothing(options, status, naming):
    write("roads.shp", [*STREET, line((0, 500), (5, 500))])
    stations(("Island", 0, 502))
    before = folder_contents()
    refused(
        "reach", "roads.shp", *options, "-o", "out.gpkg", "--map", "out.png", naming=naming, status=status
    )
    assert folder_contents() == before


def test_the_stations_are_never_written_over():
    refused(
        "reach",
        write("roads.shp", STREET),
        *stations(("a", 0, 0)),
        "-o",
        "stations.gpkg",
        "--overwrite",
        naming=["an input"],
    )


@pytest.mark.parametrize(("boundary", "reaches"), [("cut", [500, None]), ("open", [500, 1000])])
def test_a_region_is_served_from_outside_only_if_its_boundary_is_open(boundary, reaches):
    regions = write("regions.gpkg", [box(-9, -9, 500, 9), box(500, -9, 1009, 9)])
    options = ["--regions", regions, "--boundary", boundary, "--measure", "reach", *stations(("a", 0, 0))]
    whole = measured(
        "batch",
        write("roads.shp", STREET),
        *options,
        "-o",
        "out.gpkg",
        "--summary",
        "out.csv",
        "--map",
        "out.svg",
    )
    assert column(whole, "reach") == [reach and near(reach) for reach in reaches]
    with open("out.csv", encoding="utf-8-sig") as summary:
        assert [float(row["reach"]) if row["reach"] else None for row in csv.DictReader(summary)] == column(
            whole, "reach"
        )


def test_a_station_at_a_barrier_serves_both_sides():
    ways = {11: ([1, 2, 5], {"highway": "residential"}), 12: ([1, 3, 5], {"highway": "residential"})}
    write_osm("map.osm", ways, node_tags={2: {"barrier": "bollard"}})
    options = ["--profile", "car", "--metric", "length", "--from", save("gate.csv", "lon,lat\n10.01,50\n")]
    assert only_result("reach", "map.osm", *options)["reach"] == near(length(2, 1, 3, 5, 2) / 2)


def test_stations_that_are_too_far_or_in_no_region_are_named():
    options = [write("roads.shp", STREET), *stations(("Near", 0, 0), ("Away", 1000, 50))]
    warning = warnings_of(measured("reach", *options, "--max-offset", 10))["stations-left-out"]
    assert "too far" in warning and "Away" in warning and "Near" not in warning
    regions = write("regions.gpkg", [box(-9, -9, 500, 9), box(500, -9, 1009, 9)])
    whole = measured("batch", *options, "--measure", "reach", "--regions", regions, "-o", "out.gpkg")
    warning = warnings_of(whole)["stations-left-out"]
    assert "no region" in warning and "Away" in warning and "Near" not in warning
    assert "--boundary open" in whole["results"][1]["message"]


@pytest.mark.parametrize(("measure", "layer"), [("centre", "remoteness"), ("reach", "coverage")])
def test_resumed_and_merged_batches_equal_the_plain_one(measure, layer):
    write("roads.gpkg", [line((9 * n, 0), (9 * n, n), (9 * n, 3 * n), zone=n) for n in range(1, 101)])
    own = stations(*((str(n), 9 * n, 0) for n in range(1, 101))) if measure == "reach" else []
    command = ["batch", "roads.gpkg", "--group-by", "zone", "--measure", measure, *own, f"--{layer}"]
    plain = measured(*command, "-o", "plain.gpkg")
    key, factor = ("radius", 2) if measure == "centre" else ("reach", 3)
    assert column(plain, key) == near([factor * n for n in range(1, 101)])
    with stalled(*command, "-o", "resumed.gpkg", after="regions 40%") as job:
        job.finish(signal.SIGTERM)
    refused(*command[:4], "-o", "resumed.gpkg", "--resume", naming=["have changed"])
    assert resume(*command, "-o", "resumed.gpkg") >= 40
    for index in range(2):
        run(*command, "--shard", f"{index}/2", "-o", f"{index}.gpkg")
    assert measured("merge", "0.gpkg", "1.gpkg", "-o", "merged.gpkg")["results"] == plain["results"]
    for name in ("path", "ends", "steps", "regions", layer):
        assert rows("merged.gpkg", name) == rows("resumed.gpkg", name) == rows("plain.gpkg", name) != []


def test_a_batch_refuses_the_options_of_another_measure():
    refused(
        "batch",
        write("roads.shp", TOWN),
        "--remoteness",
        "-o",
        "out.gpkg",
        naming=["--measure centre"],
        status=2,
    )


def test_layers_keep_ids_that_no_double_can_hold():
    large = 2**53 + 1
    for name, feature in (
        ("roads", line((0, 0), (0, 90))),
        ("stations", point(0, 0)),
        ("links", line((0, 0), (0, 90))),
    ):
        write(f"{name}.gpkg", [feature], options=["SPATIAL_INDEX=NO"])
        with closing(sqlite3.connect(f"{name}.gpkg")) as database, database:
            database.execute(f"UPDATE {name} SET fid = ?", [large])
    run("centre", "roads.gpkg", "--remoteness", "-o", "centre.gpkg")
    run(
        "batch",
        "roads.gpkg",
        "--measure",
        "reach",
        "--from",
        "stations.gpkg",
        "--coverage",
        "-o",
        "reach.gpkg",
    )
    run("shortcut", "roads.gpkg", "--candidates", "links.gpkg", "-o", "link.gpkg")
    for file, layer in (("centre", "remoteness"), ("reach", "coverage"), ("link", "links")):
        assert rows(f"{file}.gpkg", layer)[0]["source_fid"] == large
    assert rows("reach.gpkg", "coverage")[0]["station_id"] == large


@pytest.mark.parametrize("way", [1, -1])
def test_a_stretch_lies_on_the_feature_that_it_names(way):
    ends = [(0, 0), (0, 100), (0, 300)]
    roads = [
        line(*ends, speed=10, dir="no"),
        line(*ends[:2][::way], speed=90, dir="yes"),
        line(*ends[1:][::-way], speed=90, dir="yes"),
    ]
    options = ["--speed-field", "speed", "--oneway-field", "dir", "--remoteness", "-o", "out.gpkg"]
    run("centre", write("roads.gpkg", roads), *options)
    for row in rows("out.gpkg", "remoteness"):
        assert shape_of(row).Within(shape_of({"wkt": roads[row["source_fid"] - 1][0]}))


def test_the_least_costs_do_not_hang_reach():
    roads = write("roads.gpkg", [line((0, 0), (0, 90), cost=1e-320), line((0, 90), (0, 200), cost=3e-320)])
    whole = measured("reach", roads, "--from", write("stations.gpkg", [point(0, 0)]), "--cost-field", "cost")
    assert 0 < whole["results"][0]["p50"] <= whole["results"][0]["reach"]
