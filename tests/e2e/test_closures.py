"""What a closure changes, and which closure would hurt most."""

import math
from pathlib import Path

import pytest
from e2e_command import column, near, refused, run, warnings_of
from e2e_layers import box, line, point, ring, rows, shape_of, write
from e2e_measures import measured, only_result
from test_placing import DRIVE, HOOK, MAIN, degrees, places, town
from test_served import Study, totals

PLANAR = ("--length", "planar")
# A direct road and a way round, between a station's lane and a village's.
THETA = [
    line((-300, 0), (0, 0), name="Station Lane"),
    line((0, 0), (1000, 0), name="Direct"),
    line((0, 0), (0, 500), (1000, 500), (1000, 0), name="Viaduct", bridge="yes"),
    line((1000, 0), (1600, 0), name="Village Lane"),
]
FLOOD = box(400, -100, 600, 600, name="flood")


def once(path, features):
    return path if Path(path).exists() else write(path, features)


def theta():
    return [once("roads.gpkg", THETA), *PLANAR]


def served():
    homes = once("homes.gpkg", [point(0, 250, people=7), point(1600, 0, people=50)])
    return [
        *theta(),
        "--from",
        once("s.gpkg", [point(-300, 0)]),
        "--ends-layer",
        homes,
        "--weight-field",
        "people",
    ]


def closing(*features):
    return ["--close", once("close.gpkg", features)]


@pytest.mark.parametrize(
    "closure",
    [
        point(500, 5),
        line((500, -100), (500, 100)),
        line((0, 0), (1000, 0)),
        box(400, -9, 600, 9),
        box(0, -9, 1000, 0),
    ],
    ids=["point", "cordon", "the road itself", "polygon", "polygon's edge"],
)
def test_a_closure_sets_before_beside_after(closure):
    options = [*closing(closure), "--within", 2000, "--each-place", "-o", "out.gpkg"]
    result = only_result("reach", *served(), *options)
    figures = [result[key] for key in ("reach", "was", "served", "was_served", "cut_off", "was_cut")]
    assert figures == near([2900, 1900, 7, 57, 0, 0])
    assert [(row["cost"], row["was"]) for row in rows("out.gpkg", "each_place")] == [
        near((550, 550)),
        near((2900, 1900)),
    ]
    (closed,) = rows("out.gpkg", "closed_roads")
    assert (closed["name"], closed["source_fid"], closed["closure_id"]) == ("Direct", 2, 1)
    assert shape_of(closed).Length() == near(closed["length"] or 10)


def test_a_flood_cuts_off_unless_it_spares_the_bridge():
    arguments = [*served(), *closing(FLOOD), "--within", "2km"]
    lines = run("reach", *arguments).stdout.splitlines()
    assert lines[0] == "Cut off   50 of 57 people (87.7%), against 0 with nothing closed"
    assert "550.0 m, against 1.900 km" in lines[3]
    assert '400.0 m in all: "Direct", "Viaduct"' in lines[4]
    assert only_result("reach", *arguments)["cut_off"] == 50
    assert only_result("reach", *arguments, "--spare-bridges")["reach"] == near(2900)


def test_a_road_that_is_closed_by_its_own_line_leaves_the_road_beneath_it_open():
    roads = write("roads.gpkg", [*THETA, line((500, 0), (500, 900), name="Under")])
    options = [*PLANAR, "--crossings", "levels", *closing(THETA[2]), "--from", write("s.gpkg", [point(0, 0)])]
    result = only_result("reach", roads, *options)
    assert (result["reach"], result["cut_off"]) == (near(1600), near(2000))


@pytest.mark.parametrize(
    ("command", "key", "after", "was"),
    [
        ("diameter", "diameter", 2900, 2100),
        ("diameter --ends anywhere", "diameter", 3100, 2100),
        ("diameter --method separator", "diameter", 2900, 2100),
        ("centre", "radius", 1800, 1500),
        ("shortcut --max-length 1", "diameter", 2900, 2100),
    ],
)
def test_every_measure_keeps_its_ends_under_a_closure(command, key, after, was):
    name, *options = command.split()
    whole = measured(name, *theta(), *options, *closing(point(500, 5)), "-e", 0)
    (result,) = whole["results"]
    assert [result[name] for name in (key, "was", "demand", "cut_off")] == near([after, was, 3900, 0])
    assert not warnings_of(whole)


def test_a_closure_is_no_gap_and_the_diameter_counts_who_is_outside_its_part():
    whole = measured("diameter", *theta(), *closing(FLOOD))
    assert [whole["results"][0][key] for key in ("cut_off", "was_cut")] == near([1600 + 400, 0])
    assert not warnings_of(whole)
    parts = measured("diameter", *theta(), *closing(FLOOD), "--components", "all")
    assert (sum(column(parts, "demand")), sum(column(parts, "cut_off"))) == (near(3900), near(400))


def test_a_closure_that_touches_no_road_or_leaves_nothing_says_so():
    idle = measured(
        "diameter", *theta(), *closing(point(500, 5000, name="Far"), box(100, 100, 200, 200, name="Field"))
    )
    assert '"Far", "Field"' in warnings_of(idle)["closes-nothing"]
    everything = [
        "--close",
        write("all.gpkg", [box(-999, -999, 9999, 999)]),
        "--overwrite",
        "-o",
        "out.gpkg",
        "--map",
        "out.png",
    ]
    for command, arguments, demand in [
        ("reach", served(), 57),
        ("diameter", theta(), 3900),
        ("critical", theta(), 3900),
    ]:
        whole = measured(command, *arguments, *everything)
        assert [whole["results"][0][key] for key in ("status", "demand", "cut_off", "was_cut")] == [
            "empty",
            near(demand),
            near(demand),
            0,
        ]
        assert "all-closed" in warnings_of(whole)
        assert "nothing is left" in run(command, *arguments, *everything).stdout


def test_an_invalid_polygon_is_repaired_and_polygons_may_overlap():
    bow_tie = (f"POLYGON ({ring((100, -50), (300, 50), (300, -50), (100, 50))})", {})
    only_result("diameter", *theta(), *closing(bow_tie, box(250, -9, 400, 9)), "-o", "out.gpkg")
    assert sum(row["length"] for row in rows("out.gpkg", "closed_roads")) == near(300)


def test_a_flood_closes_a_private_drive_too():
    roads = town([MAIN, (HOOK, DRIVE)])
    corners = ",".join(
        "{} {}".format(*degrees(*spot))
        for spot in [(400, 100), (500, 100), (500, 200), (400, 200), (400, 100)]
    )
    flood = write("flood.gpkg", [(f"POLYGON (({corners}))", {})], crs=4326)
    homes = places("homes.csv", (100, 160), (900, 160))
    (result,) = measured(
        "reach", *roads, "--from", places("s.csv", (0, 0)), "--ends-layer", homes, "--close", flood
    )["results"]
    assert (result["cut_off"], round(result["reach"])) == (1, 1250)


@pytest.mark.parametrize("shape", ["POINT ({2})", "LINESTRING ({0},{1})"])
def test_a_point_or_a_cordon_closes_a_private_drive_and_no_street(shape):
    roads = town([MAIN, (HOOK, DRIVE)])
    spots = ["{} {}".format(*degrees(450, y)) for y in (100, 200, 152)]
    works = write("works.gpkg", [(shape.format(*spots), {})], crs=4326)
    ends = ["--from", places("s.csv", (0, 0)), "--ends-layer", places("homes.csv", (100, 160), (900, 160))]
    (result,) = measured("reach", *roads, *ends, "--close", works)["results"]
    assert (result["cut_off"], round(result["reach"])) == (1, 1250)


def test_what_stands_at_a_closed_spot_keeps_a_side():
    spot = closing(point(1300, 0))
    homes = ["--ends-layer", write("homes.gpkg", [point(-300, 0), point(1300, 30), point(0, 0)])]
    result = only_result("diameter", *theta(), *homes, *spot)
    assert (result["diameter"], result["cut_off"]) == (near(1600), 0)
    station = ["--from", write("s.gpkg", [point(1300, -40)]), "--count-offset"]
    result = only_result("reach", *theta(), *station, *homes, *spot)
    assert (result["reach"], result["cut_off"]) == (near(1640), 0)


def test_a_closed_corner_is_still_an_end():
    square = write("square.gpkg", [line((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0))])
    assert only_result("diameter", square, *PLANAR, *closing(point(1000, 0)))["diameter"] == near(3000)


def test_critical_says_that_it_tries_one_side_of_a_place():
    assert "one-side" in warnings_of(measured("critical", *served(), *closing(point(0, 250))))
    assert "one-side" not in warnings_of(measured("critical", *served()))
    dead_end = ["--close", write("dead_end.gpkg", [point(1600, 0)])]
    assert "one-side" not in warnings_of(measured("critical", *served(), *dead_end))


@pytest.mark.parametrize("closure", [point(500, 0), box(100, -9, 300, 9)])
def test_an_open_region_has_the_road_within_it_as_its_demand(closure):
    regions = write("regions.gpkg", [box(-400, -100, 500, 600), box(500, -100, 1700, 600)])
    whole = measured(
        "batch", *theta(), "--regions", regions, "--boundary", "open", *closing(closure), "-o", "out.gpkg"
    )
    assert sorted(column(whole, "demand")) == near([1800, 2100])


def test_a_batch_that_the_closure_empties_blames_nothing_else():
    regions = ["--regions", write("regions.gpkg", [box(-400, -100, 1700, 600)]), "-o", "out.gpkg"]
    whole = measured("batch", *theta(), *regions, *closing(box(-999, -999, 9999, 999)))
    assert list(warnings_of(whole)) == ["all-closed"]


@pytest.mark.parametrize("seed", range(12))
def test_closing_spots_is_as_plain_searches_say_in_a_single_run_and_in_regions(seed):
    study = Study(seed)
    was_served = study.served_homes()
    halves = study.towns.chance.sample(study.towns.halves, 8)
    spots = closing(*(point((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in halves))
    study.arcs = [arc for arc in study.arcs if arc not in halves and arc[::-1] not in halves]
    cut_off = sum(people for at, people in study.homes if study.costs()[at] == math.inf)
    arguments = [*study.options, *study.places, *spots]
    whole = measured("reach", *arguments)
    assert totals(whole)[1:] == [study.served_homes(), cut_off]
    assert whole["results"][0]["was_served"] == was_served >= whole["results"][0]["served"]
    regions = write("regions.gpkg", [box(-900, -900, 333, 9000), box(333, -900, 9000, 9000)])
    for way in (["--regions", regions], ["--group-by", "zone"]):
        batch = ["--measure", "reach", "--boundary", "open", *way, "-o", "out.gpkg", "--overwrite"]
        by_region = measured("batch", *arguments, *batch)
        assert totals(by_region) == totals(whole)
        assert sum(column(by_region, "was_served")) == was_served
        assert len(rows("out.gpkg", "closed_roads")) == 8
        roads_alone = totals(measured("reach", *study.options, *spots))
        assert totals(measured("batch", *study.options, *spots, *batch)) == near(roads_alone)


def test_a_point_closes_one_road_of_the_whole_input_in_a_cut_batch_and_its_shards():
    regions = write("regions.gpkg", [box(-400, -100, 1700, 100), box(-100, 400, 1100, 600)])
    batch = ["batch", *theta(), "--regions", regions, *closing(point(500, 200)), "--ends", "anywhere"]
    for shard in range(2):
        run(*batch, "--shard", f"{shard}/2", "-o", f"part{shard}.gpkg")
    whole = measured("merge", "part0.gpkg", "part1.gpkg", "-o", "out.gpkg", "--map", "out.png")
    assert (column(whole, "cut_off"), column(whole, "was")) == (near([900, 0]), near([1900, 1200]))
    assert [row["name"] for row in rows("out.gpkg", "closed_roads")] == ["Direct"]


def test_critical_names_the_worst_detour_and_the_worst_cut():
    result = only_result("critical", *served(), "-o", "out.gpkg")
    assert [result[key] for key in ("after", "upper", "before")] == near([2900, 2900, 1900])
    found = [
        (row["kind"], row["rank"], row["name"], row["after"], row["added"], row["cut_off"])
        for row in rows("out.gpkg", "critical")
    ]
    assert found == [
        ("detour", 1, "Direct", near(2900), near(50 * 1000), 0),
        ("cut", 1, "Station Lane", None, None, 57),
    ]
    assert shape_of(rows("out.gpkg", "path")[0]).Length() == near(2900)
    assert (
        "Closing Direct (feature 2) takes the reach from 1.900 km to 2.900 km"
        in run("critical", *served()).stdout
    )


@pytest.mark.parametrize(
    ("ends", "after", "before"),
    [("junctions", 2900, 1900), ("vertices", 2900, 2100), ("anywhere", 2900, 2100)],
)
def test_critical_for_the_diameter_has_each_kind_of_ends(ends, after, before):
    result = only_result("critical", *theta(), "--ends", ends)
    assert (result["after"], result["before"]) == (near(after), near(before))
    assert [(row["kind"], row["name"]) for row in result["critical"]] == [("detour", "Direct")]
    calm = measured("critical", *theta(), "--ends", ends, "-e", 0.6)["results"][0]
    assert (calm["after"], calm["critical"]) == (near(before), [])
    assert after * (1 - 1e-9) <= calm["upper"] <= 1.6 * before


def test_stretches_one_behind_another_do_not_fill_the_list():
    valley = [line((at, 0), (at + 100, 0)) for at in range(0, 2000, 100)]
    valley += [line((at, 0), (at, 50)) for at in range(100, 2000, 100)]
    roads = write("roads.gpkg", [*valley, line((0, 0), (-500, 0), name="Farm Lane"), line((0, 0), (0, -50))])
    homes = [
        point(2000, 0, people=900),
        point(-500, 0, people=3),
        *(point(at, 50, people=1) for at in range(100, 900, 100)),
    ]
    options = [
        "--from",
        write("s.gpkg", [point(0, 0)]),
        "--ends-layer",
        write("homes.gpkg", homes),
        "--weight-field",
        "people",
    ]
    result = only_result("critical", roads, *PLANAR, *options, "--top", 2)
    assert [(row["cut_off"], row["name"]) for row in result["critical"]] == [(908, ""), (3, "Farm Lane")]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("ends", ["vertices", "anywhere", "places"])
def test_the_worst_detour_is_what_a_run_without_that_road_gives(seed, ends):
    study = Study(seed)
    options = [*study.options[: study.options.index("--within")], "--max-offset", 0.01]
    options += [*study.places, "--count-offset"] if ends == "places" else ["--ends", ends]
    found = measured("critical", *options, "-e", 0, "--top", 2, "-o", "out.gpkg")["results"][0]
    for row in rows("out.gpkg", "critical"):
        closure = write(f"{row['kind']}{row['rank']}.gpkg", [(row["wkt"], {})])
        (result,) = measured("reach", *options, "--close", closure)["results"]
        assert result["was"] == near(found["before"])
        if row["kind"] == "detour":
            assert result["reach"] == near(row["after"])
        elif ends != "places":
            assert result["cut_off"] - result["was_cut"] <= row["cut_off"] + row["length"] + 1e-6
            assert result["cut_off"] - result["was_cut"] >= row["cut_off"] - 1e-6


def test_mistakes_are_named():
    refused("critical", *theta(), "--top", 0, naming=["--top"], status=2)
    refused("critical", *theta(), "--rank-by", "added", naming=["--from", "--ends-layer"], status=2)
    refused("critical", *theta(), "--name-field", "street", naming=["street", "--name-field"])
    refused("diameter", *theta(), "--spare-bridges", naming=["--close"], status=2)
