"""Places land where they are: up private drives, behind gates, beside expressways, and off the road."""

import pytest
from e2e_command import near, refused, warnings_of
from e2e_layers import line, point, rows, save, write
from e2e_measures import measured, only_result
from e2e_oracle import short_geodesic
from e2e_osm import write_osm

PLANAR = ("--length", "planar")
STREET = {"highway": "residential"}
DRIVE = {"highway": "service", "access": "private"}
GATE = {"barrier": "gate", "access": "private"}


def degrees(x, y):
    return (round(10 + x / 111319.49, 7), round(y / 110574.28, 7))


def close(metres):
    return pytest.approx(metres, abs=0.1)


def town(ways, node_tags=None, profile="car"):
    """Ways are points in metres, and tags. Returns the options that measure them by length."""
    spots = sorted({spot for spots, _ in ways for spot in spots})
    ids = {spot: number for number, spot in enumerate(spots, 1)}
    write_osm(
        "map.osm",
        {number: ([ids[spot] for spot in way], tags) for number, (way, tags) in enumerate(ways, 1)},
        {ids[spot]: degrees(*spot) for spot in spots},
        node_tags={ids[spot]: tags for spot, tags in (node_tags or {}).items()},
    )
    return ["map.osm", "--profile", profile, "--metric", "length"]


def places(name, *spots):
    return save(name, "lon,lat\n" + "".join("{},{}\n".format(*degrees(*spot)) for spot in spots))


def costs(roads, stations, homes, *options):
    arguments = ["--from", places("stations.csv", *stations), "--ends-layer", places("homes.csv", *homes)]
    measured("reach", *roads, *arguments, *options, "--each-place", "-o", "out.gpkg", "--overwrite")
    return [row["cost"] and close(row["cost"]) for row in rows("out.gpkg", "each_place")]


MAIN = ([(0, 0), (1000, 0), (3000, 0)], STREET)
HOOK = [(1000, 0), (1000, 50), (1000, 150), (100, 150)]


def test_the_metres_of_these_tests_are_metres():
    assert short_geodesic(degrees(0, 0), degrees(3000, 4000)) == close(5000)


@pytest.mark.parametrize(
    ("tags", "nodes"), [(DRIVE, {}), (STREET, {(1000, 50): GATE}), (STREET, {(1000, 0): GATE})]
)
def test_a_place_follows_its_private_way_to_the_open_road(tags, nodes):
    roads = town([([(-2000, 0), (0, 0), (1000, 0)], STREET), (HOOK, tags)], nodes)
    assert costs(roads, [(0, 0)], [(100, 160), (500, 140), (500, 10)]) == [2050, 1650, 500]
    assert costs(roads, [(100, 160)], [(0, 0), (500, 140)]) == [2050, 400]
    result = measured(
        "diameter", *roads, "--ends-layer", places("two.csv", (0, 0), (100, 160)), "-e", 0, "-o", "d.gpkg"
    )
    assert result["results"][0]["diameter"] == close(2050)
    assert {row["source_fid"] for row in rows("d.gpkg", "steps")} == {1, 2}


def test_no_other_trip_uses_a_private_way():
    bend = ([(0, 0), (0, 2000), (300, 2000), (300, 0)], STREET)
    roads = town([bend, ([(0, 0), (100, 0), (300, 0)], DRIVE)])
    assert costs(roads, [(0, 10)], [(100, -5), (300, 10), (250, -5)]) == [110, 4280, 4340]
    whole = measured("reach", *roads, "--from", places("one.csv", (100, -5)))
    assert (whole["results"][0]["demand"], whole["network"]["features"]) == (close(4300), 1)


def test_a_station_behind_a_gate_serves_its_own_estate_by_the_shortest_way():
    loop = ([(1000, 50), (1000, 500), (1400, 500), (1400, 50), (1000, 50)], STREET)
    roads = town(
        [MAIN, ([(1000, 0), (1000, 25), (1000, 50)], STREET), loop, ([(1400, 500), (1400, 600)], DRIVE)],
        {(1000, 25): GATE},
    )
    assert costs(roads, [(1300, 500)], [(1400, 400), (1400, 600), (1500, 0)]) == [200, 200, 1300]


def test_a_station_on_private_ground_with_two_ways_out_serves_it_directly():
    bend = ([(0, 0), (0, 2000), (600, 2000), (600, 0)], STREET)
    roads = town([bend, ([(0, 0), (600, 0)], DRIVE)])
    assert costs(roads, [(290, -5)], [(310, -5), (200, -5), (0, 100)]) == [20, 90, 390]


@pytest.mark.parametrize(("tags", "nodes"), [(DRIVE, {}), (STREET, {(1000, 25): GATE})])
def test_reach_keeps_to_one_way_streets_on_private_ground(tags, nodes):
    loop = ([(1000, 50), (1000, 500), (1400, 500), (1400, 50), (1000, 50)], {**tags, "oneway": "yes"})
    roads = town([MAIN, ([(1000, 0), (1000, 25), (1000, 50)], tags), loop], nodes)
    assert costs(roads, [(0, 0)], [(1100, 55)]) == [2650]
    assert costs(roads, [(0, 0)], [(1100, 55)], "--direction", "to") == [1150]
    assert costs(roads, [(1100, 55)], [(0, 0)]) == [1150]


def test_the_road_at_a_drives_mouth_must_pass_ends_on():
    roads = town([MAIN, (HOOK, DRIVE)])
    assert costs(roads, [(0, 0)], [(100, 160)], "--ends-on", "highway = 'residential'") == [2050]


def test_a_place_that_is_left_out_still_counts_in_its_region():
    roads = town([MAIN, (HOOK, DRIVE)])
    arguments = ["--from", places("s.csv", (0, 0)), "--ends-layer", places("h.csv", (100, 400), (5, 5))]
    arguments += ["--measure", "reach", "--group-by", "highway", "--max-offset", 100, "--overwrite"]
    for boundary in ("open", "cut"):
        (result,) = measured("batch", *roads, *arguments, "--boundary", boundary, "-o", "b.gpkg")["results"]
        assert (result["demand"], result["cut_off"]) == (2, 1)
    arguments[3] = places("far.csv", (0, 150_000))
    (result,) = measured("batch", *roads, *arguments, "-o", "b.gpkg")["results"]
    assert (result["status"], result["cut_off"]) == ("empty", 1)


def test_a_bollard_bars_a_drive_and_a_place_at_one_is_served_from_either_side():
    roads = town([MAIN, (HOOK, DRIVE)], {(1000, 50): {"barrier": "bollard"}})
    assert costs(roads, [(0, 0)], [(100, 160)]) == [100]
    roads = town([MAIN], {(1000, 0): {"barrier": "bollard"}})
    for station, cost in [((0, 0), 1000), ((3000, 0), 2000)]:
        assert costs(roads, [station], [(1000, 5)]) == [cost]


@pytest.mark.parametrize(
    ("tags", "height", "cost"),
    [
        ({"highway": "trunk", "motorroad": "yes"}, 500, 100),
        ({"highway": "primary", "bridge": "yes"}, 150, 100),
        ({"highway": "primary", "bridge": "yes"}, 500, 2400),
        ({"highway": "primary"}, 150, 2050),
    ],
)
def test_a_place_shuns_a_motorroad_and_a_bridge(tags, height, cost):
    roads = town([MAIN, ([(1000, 0), (1000, height)], STREET), ([(1000, height), (0, height)], tags)])
    assert costs(roads, [(0, 0)], [(100, height - 10)]) == [cost]


@pytest.mark.parametrize(
    ("tags", "nodes", "is_open"),
    [
        (DRIVE, {}, True),
        ({"highway": "busway"}, {}, True),
        ({**STREET, "access": "no", "psv": "yes"}, {}, True),
        ({**STREET, "bus": "no"}, {}, True),
        ({"highway": "footway", "emergency": "yes"}, {}, True),
        ({"highway": "service", "service": "emergency_access"}, {}, True),
        (STREET, {(100, 0): {"barrier": "gate", "locked": "yes", "access": "no"}}, True),
        (STREET, {(100, 0): {"barrier": "bollard"}}, False),
        ({**STREET, "access": "no"}, {}, False),
        ({**STREET, "emergency": "no", "bus": "yes"}, {}, False),
        ({"highway": "footway"}, {}, False),
    ],
)
def test_a_fire_engine_takes_private_bus_and_emergency_roads(tags, nodes, is_open):
    bend = ([(0, 0), (0, 2000), (300, 2000), (300, 0)], STREET)
    roads = town([bend, ([(0, 0), (100, 0), (300, 0)], tags)], nodes, "emergency")
    assert costs(roads, [(0, 10)], [(300, 10)]) == [320 if is_open else 4280]


def test_a_profile_may_be_based_on_another():
    save("slow.toml", 'based_on = "emergency"\n[speed.highway]\nservice = 3.6\n')
    roads = town([([(0, 0), (1000, 0)], DRIVE), ([(1000, 0), (2000, 0)], STREET)], profile="slow.toml")[:3]
    assert only_result("diameter", *roads)["diameter"] == close(1000 + 120)


@pytest.mark.parametrize(
    ("command", "key", "cost"), [("diameter", "diameter", 1300), ("centre", "radius", 900)]
)
def test_the_way_to_the_road_counts_if_asked(command, key, cost):
    roads = [write("roads.gpkg", [line((0, 0), (3000, 0))]), *PLANAR]
    homes = [
        "--ends-layer",
        write("homes.gpkg", [point(100, 900), point(400, -100), point(300, 0)]),
        "--count-offset",
    ]
    assert only_result(command, *roads, *homes, "-o", "out.gpkg")[key] == near(cost)
    assert "homes.gpkg" in {row["source"] for row in rows("out.gpkg", "steps")}


def test_the_way_to_the_road_is_walked_unless_it_has_a_speed():
    roads = [write("roads.gpkg", [line((0, 0), (3000, 0))]), *PLANAR, "--default-speed", 36, "--count-offset"]
    homes = ["--ends-layer", write("homes.gpkg", [point(100, 900), point(400, -100)])]
    assert only_result("diameter", *roads, *homes)["diameter"] == near(30 + 720)
    assert only_result("diameter", *roads, *homes, "--offset-speed", 18, "--method", "separator")[
        "diameter"
    ] == near(30 + 200)


def test_trips_end_only_on_the_chosen_roads_and_use_all():
    stops = [0, 1000, 3000, 3500, 9000]
    kinds = ["street", "highway"] * 2
    roads = [
        write(
            "roads.gpkg",
            [line((a, 0), (b, 0), kind=kind) for a, b, kind in zip(stops, stops[1:], kinds, strict=False)],
        ),
        *PLANAR,
    ]
    roads += ["--ends-on", "kind = 'street'"]
    for ends in ("vertices", "anywhere"):
        assert only_result("diameter", *roads, "--ends", ends)["diameter"] == near(3500)
    assert only_result("centre", *roads)["radius"] == near(2500)
    whole = measured("reach", *roads, "--from", write("s.gpkg", [point(1200, 0)]), "--within", 1000)
    assert [whole["results"][0][key] for key in ("reach", "demand", "served")] == [
        near(2500),
        near(1500),
        near(1000),
    ]
    assert not warnings_of(whole)
    refused("diameter", *roads[:-1], "kind = 'lane'", naming=["--ends-on", "no road passes"])
    refused("diameter", *roads[:-1], "colour = 'red'", naming=["--ends-on", "colour"])
