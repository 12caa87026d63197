"""Travel profiles, on OSM files and on the layers that are exported from them."""

import json
import subprocess

import pytest
from e2e_command import ROOT, batch, column, diameter, measure, near, refused, run
from e2e_layers import line, rows, save, write
from e2e_osm import length, write_osm

CAR = ["--profile", "car"]
ROAD = {"highway": "primary", "maxspeed": "36"}
FERRY = {"route": "ferry", "motor_vehicle": "yes", "duration": "00:20"}
CAR_FILE = (ROOT / "io/rules/profiles/car.toml").read_text()


def test_each_traveller_takes_the_ways_that_are_open_to_them():
    write_osm(
        "map.osm",
        {11: ([1, 2, 3], ROAD), 12: ([1, 3], {"highway": "steps"}), 13: ([3, 4], {"highway": "cycleway"})},
    )
    assert diameter("map.osm", *CAR) == near(length(1, 2, 3) / 10)
    assert diameter("map.osm", *CAR, "--metric", "length") == near(length(1, 2, 3))
    assert diameter("map.osm", "--profile", "foot", "--metric", "length") == near(length(1, 3))
    assert diameter("map.osm", "--profile", "bike", "--metric", "length") == near(length(1, 3, 4))


def test_with_a_profile_ways_join_only_at_their_nodes():
    write_osm(
        "map.osm",
        {11: ([1, 5], ROAD), 12: ([5, 3], ROAD)} | {13: ([3, 6], ROAD)},
        {1: (10, 50), 5: (10.02, 50), 3: (10.01, 50.01), 6: (10.01, 49.99)},
    )
    options = ["map.osm", *CAR, "--metric", "length"]
    assert diameter(*options) == near(length(1, 5, 3) + 2224.58)
    assert diameter(*options, "--crossings", "planar") < length(1, 5, 3)


def test_a_barrier_stops_a_car_and_not_a_bicycle():
    ways = {11: ([1, 2, 5], ROAD), 12: ([1, 3, 5], ROAD)}
    write_osm("map.osm", ways, node_tags={2: {"barrier": "bollard"}})
    assert diameter("map.osm", *CAR, "--metric", "length") == near(length(2, 1, 3, 5, 2))
    assert diameter("map.osm", "--profile", "bike", "--metric", "length") == near(length(2, 1, 3))


def test_a_ferry_takes_its_duration_and_can_be_left_out():
    write_osm("map.osm", {11: ([1, 2], ROAD), 12: ([2, 5, 3], FERRY), 13: ([3, 4], ROAD)})
    assert diameter("map.osm", *CAR) == near(length(1, 2) / 10 + 1200 + length(3, 4) / 10)
    assert diameter("map.osm", *CAR, "--metric", "length") == near(length(1, 2, 5, 3, 4))
    assert diameter("map.osm", *CAR, "--no-ferries", warns=["disconnected"]) == near(length(3, 4) / 10)


def test_what_is_left_of_a_clipped_ferry_does_not_take_its_whole_duration():
    write_osm("map.osm", {11: ([1, 2], ROAD), 12: ([2, 3, 99], FERRY), 13: ([3, 4], ROAD)})
    seconds = diameter("map.osm", *CAR, warns=["missing-nodes"])
    assert seconds == near(length(1, 2) / 10 + length(2, 3) / (15 / 3.6) + length(3, 4) / 10)


def test_a_filter_narrows_a_profile_and_explicit_options_overrule_it():
    ways = {11: ([1, 2], ROAD | {"fast": "72"}), 12: ([2, 3], ROAD | {"oneway": "yes", "way": "B"})}
    write_osm("map.osm", ways | {13: ([3, 4], {"highway": "path"}), 14: ([2, 5], {"barrier": "fence"})})
    assert diameter("map.osm", *CAR, "--where", "oneway IS NULL") == near(length(1, 2) / 10)
    options = ["map.osm", *CAR, "--oneway-field", "way"]
    assert diameter(*options, "--default-speed", 18) == near(length(1, 2, 3) / 5)
    seconds = diameter(*options, "--speed-field", "fast", warns=["default-speed"])
    assert seconds == near(length(1, 2) / 20 + length(2, 3) / 10)


@pytest.mark.parametrize("name", ["lines.gpkg", "lines.shp", "lines.geojson"])
def test_what_gdal_exports_gives_the_same_as_the_osm_file(name):
    ways = {
        11: ([1, 2, 3, 1], {"highway": "primary", "junction": "roundabout", "maxspeed": "DE:urban"}),
        12: ([3, 4], ROAD | {"maxspeed:backward": "18", "ref": 'a "b" => c\\d'}),
        13: ([2, 5], ROAD | {"access": "private"}),
    }
    subprocess.run(["ogr2ogr", name, write_osm("map.osm", ways), "lines"], check=True, capture_output=True)
    where = ["--where", "access IS NULL OR access <> 'private'"]
    for options in [CAR, [*where, "--oneway-field", "oneway"], ["--where", "ref = 'a \"b\" => c\\d'"]]:
        assert diameter(name, *options) == near(diameter("map.osm", *options))
    assert diameter(name, *CAR) == near(length(3, 4) / 5 + length(3, 1, 2) / (50 / 3.6))


@pytest.mark.parametrize(
    "pack", [json.dumps, repr, lambda tags: ", ".join(f'"{k}"=>"{v}"' for k, v in tags.items())]
)
def test_packed_tags_are_fields_with_no_profile(pack):
    roads = [
        line((0, 0), (1000, 0), other_tags=pack({"ref": "Å1"})),
        line((500, -100), (500, 300), other_tags=pack({"lanes": "2", "bridge": "yes", "ref": "B"})),
    ]
    write("roads.gpkg", roads)
    assert diameter("roads.gpkg", "--crossings", "levels", warns=["disconnected"]) == near(1000)
    assert diameter("roads.gpkg", "--where", "lanes = '2'") == near(400)
    assert set(column(batch("roads.gpkg", "--group-by", "ref"), "region")) == {"Å1", "B"}
    refused("diameter", "roads.gpkg", "--speed-field", "sped", "--default-speed", 9, naming=['"sped"'])


@pytest.mark.parametrize("padding", [300, 246, 245, 240, 230])
def test_tags_that_a_shapefile_cut_short_are_warned_of(padding):
    """The cut falls in a value, after a pair, after a comma, in a key, and after a key."""
    tags = f'"a"=>"{"x" * (padding + 1)}","motor_vehicle"=>"no"'
    roads = [
        line((0, 0), (300, 0), **ROAD, other_tags='"lanes"=>"2"'),
        line((300, 0), (900, 0), **ROAD, other_tags=tags),
    ]
    assert diameter(write("whole.gpkg", roads), *CAR) == near(30)
    roads[1][1]["other_tags"] = tags[:254]
    (warning,) = measure(write("roads.shp", roads), *CAR)["warnings"]
    assert warning["code"] == "cut-tags"
    assert "for 1 feature," in warning["message"]
    # In a copy of the shapefile, only a pair that is not whole shows it.
    diameter(write("copy.gpkg", roads), *CAR, warns=[] if padding == 246 else ["cut-tags"])


def test_geofabrik_classes_and_codes_are_understood():
    roads = [
        line((0, 0), (300, 0), (300, 400), fclass="residential", oneway="F", maxspeed=0),
        line((0, 0), (300, 400), fclass="primary", oneway="T", maxspeed=36),
        line((0, 0), (-900, 0), fclass="track_grade2", oneway="B", maxspeed=0),
    ]
    assert diameter(write("roads.shp", roads), *CAR) == near(400 / (30 / 3.6) + 500 / 10)
    assert diameter("roads.shp", "--profile", "foot") == near((900 + 500) / (5 / 3.6))


def test_osmnx_lists_and_reversed_edges_are_understood():
    tags = {"highway": "['primary', 'secondary']", "oneway": "False", "maxspeed": "['30', '42']"}
    tags["maxspeed:backward"] = "18"
    roads = [
        line((0, 0), (1000, 0), reversed="False", **tags),
        line((1000, 0), (0, 0), reversed="True", **tags),
        line((0, 0), (0, 500), highway="['residential', 'steps']"),
        line((0, 0), (0, -500), highway="service", access="['yes', 'private']"),
    ]
    assert diameter(write("edges.gpkg", roads), *CAR) == near(1000 / 5)


def test_travel_time_on_footpaths_with_no_profile_is_warned_of():
    write_osm("map.osm", {11: ([1, 2], ROAD), 12: ([2, 3], {"highway": "path"})})
    assert diameter("map.osm", "--default-speed", 36, warns=["no-profile"]) == near(length(1, 2, 3) / 10)
    assert diameter("map.osm", "--default-speed", 36, "--where", "highway = 'primary'") == near(
        length(1, 2) / 10
    )
    numbered = write("roads.shp", [line((0, 0), (0, 100), highway="I-95", fclass="3")])
    assert diameter(numbered, "--default-speed", 36) == near(10)


def test_a_profile_needs_osm_classes():
    refused("diameter", write("a.shp", [line((0, 0), (0, 9), kind="x")]), *CAR, naming=["highway", '"kind"'])
    refused(
        "diameter", write("b.shp", [line((0, 0), (0, 9), fclass="3")]), *CAR, naming=["open to --profile car"]
    )
    refused("diameter", "a.shp", "--metric", "time", status=2, naming=["--profile"])


def test_a_changed_copy_of_a_profile_is_obeyed():
    write_osm("map.osm", {11: ([1, 2], {"highway": "track"})})
    save("van.toml", "\ufeff" + CAR_FILE.replace("service = 15", 'track = "10 m/s"').replace("\n", "\r\n"))
    assert diameter("map.osm", "--profile", "van.toml") == near(length(1, 2) / 10)


@pytest.mark.parametrize(
    "right, wrong, named",
    [
        ("service = 15", "service = -1", "speed.highway.service"),
        ("service = 15", 'service = "fast"', "speed.highway.service"),
        ("service = 15", "service = fast", "service = fast"),
        ("gravel = 0.6", "gravel = nan", "speed.factor.surface.gravel"),
        ("is_reached = true", 'is_reached = "yes"', "limit.is_reached"),
        ("[places]", "[plaecs]", "plaecs"),
        ("implied =", "imply =", "direction.imply"),
        ('{ area = "yes" }', '"area"', "access.never"),
        ('{ area = "yes" }', "{ area = true }", "access.never.area"),
        ('keys = ["motorcar", "motor_vehicle", "vehicle", "access"]', "", "access.keys"),
        ('"discouraged"', '"private"', "access.open"),
    ],
)
def test_a_mistake_in_a_profile_names_its_key(right, wrong, named):
    save("van.toml", CAR_FILE.replace(right, wrong))
    refused("diameter", write_osm("map.osm"), "--profile", "van.toml", status=2, naming=["van.toml", named])


@pytest.mark.parametrize("name", ["lorry", "."])
def test_an_unknown_profile_lists_those_that_there_are(name):
    refused("diameter", write_osm("map.osm"), "--profile", name, status=2, naming=["car, bike, foot"])


def test_shards_made_with_different_profiles_do_not_merge():
    write_osm("map.osm")
    for shard, text in enumerate([CAR_FILE, CAR_FILE.replace("service = 15", "service = 16")]):
        options = ["--profile", save("van.toml", text), "--group-by", "highway", "--shard", f"{shard}/2"]
        run("batch", "map.osm", *options, "-o", f"{shard}.gpkg")
    refused("merge", "0.gpkg", "1.gpkg", "-o", "all.gpkg", naming=["batch"])


def test_a_walker_goes_round_a_square_and_a_car_does_not():
    square = {"highway": "service", "area": "yes"}
    write_osm("map.osm", {11: ([1, 2], ROAD), 12: ([2, 5, 3, 2], square)})
    measure("map.osm", "--profile", "foot", "-o", "out.gpkg")
    assert {step["source_fid"] for step in rows("out.gpkg", "steps")} == {11, 12}
    assert diameter("map.osm", *CAR) == near(length(1, 2) / 10)


def test_a_name_that_a_shapefile_cut_short_stands_for_one_tag():
    street = {"highway": "residential", "oneway": "yes", "cycleway_l": "no", "motor_vehi": "no"}
    write("roads.shp", [line((0, 0), (0, 100), **street)])
    assert diameter("roads.shp", "--profile", "bike") == near(100 / (5 / 3.6))
    refused("diameter", "roads.shp", *CAR, naming=["no line is open"])
