"""Costs, travel times and one-way roads."""

import random
from itertools import pairwise

import pytest
from e2e_command import batch, column, diameter, measure, near, refused, run, warnings_of
from e2e_layers import TOWN, TOWN_DIAMETER, at, line, rows, shape_of, write
from e2e_oracle import all_pairs_diameter, street_plan


def test_a_cost_is_shared_among_a_features_pieces_by_length():
    (result,) = measure(write("roads.shp", TOWN), "--cost-field", "LANES")["results"]
    assert (result["diameter"], result["unit"]) == (near(2 * 600 / 800 + 4 * 700 / 1000 + 1), "cost")
    assert result["length"] == near(TOWN_DIAMETER)


def test_the_cheaper_of_two_overlapping_roads_is_taken():
    roads = write("roads.shp", [line((0, 0), (0, 100), toll=9.0), line((0, 100), (0, 0), toll=2.5)])
    assert diameter(roads, "--cost-field", "toll") == near(2.5)


@pytest.mark.parametrize("cost", ["-1", "", "free", "1,234"])
def test_a_bad_cost_names_its_feature(cost):
    roads = write("roads.shp", [line((0, 0), (0, 9), toll="1"), line((0, 9), (0, 20), toll=cost)])
    refused("diameter", roads, "--cost-field", "toll", naming=["roads.shp", "feature 1", f'"{cost}"'])


@pytest.mark.parametrize("crs", [4326, 2263, 3857, 4807], ids=["degrees", "feet", "mercator", "grads"])
def test_a_road_takes_the_same_time_in_any_unit(crs):
    roads = [line((0, 0), (600, 0), speed=18), line((600, 0), (600, 700), speed=36)]
    seconds = diameter(write("roads.gpkg", roads, to=crs), "--speed-field", "speed")
    # The datum of the CRS in grads has a scale of its own.
    assert seconds == pytest.approx(600 / 5 + 700 / 10, rel=1e-4 if crs == 4807 else 1e-6)


def test_speeds_are_read_as_people_type_them():
    in_km_h = {"50": 50, "30 mph": 48.28032, "12,5 km/h": 12.5, "['30', '50']": 40, "": 9, "0": 9, "walk": 9}
    roads = write("roads.gpkg", [line((0, 0), (0, 1000), speed=text) for text in in_km_h])
    whole = batch(roads, "--group-by", "speed", "--speed-field", "speed", "--default-speed", 9)
    assert column(whole, "diameter") == near([3600 / speed for speed in in_km_h.values()])
    assert set(column(whole, "unit")) == {"s"}
    assert warnings_of(whole)["default-speed"].startswith("3 features")


def test_speed_unit_applies_to_bare_numbers_and_the_default():
    roads = [
        line((0, 0), (0, 1000), v="10"),
        line((0, 1000), (0, 2000), v="36 km/h"),
        line((0, 0), (0, -1000)),
    ]
    options = ["--speed-field", "v", "--default-speed", 20, "--speed-unit", "mph"]
    seconds = diameter(write("roads.shp", roads), *options, warns=["default-speed"])
    assert seconds == near(1000 / 4.4704 + 100 + 1000 / 8.9408)


def test_a_missing_speed_needs_a_default_and_a_negative_one_is_refused():
    roads = write(
        "roads.shp", [line((0, 0), (0, 9), v=50), line((0, 9), (0, 20)), line((0, 0), (5, 0), v=-1)]
    )
    refused("diameter", roads, "--speed-field", "v", naming=["roads.shp", "feature 1", "--default-speed"])
    refused("diameter", roads, "--speed-field", "v", "--default-speed", 5, naming=["feature 2", "negative"])


def test_the_summary_gives_times_in_hours_and_minutes():
    assert "1 h 42 min" in run("diameter", write("roads.shp", TOWN), "--default-speed", 1).stdout


def triangle(value, other="B", **fields):
    """Sides of 300, 400 and 500 m, of which only the longest has `value`."""
    return [
        line((0, 0), (300, 0), (300, 400), way=other, **fields),
        line((0, 0), (300, 400), way=value, **fields),
    ]


def test_each_spelling_of_a_direction_is_understood():
    with_it, against_it = (at(300, 400), near(700)), (at(0, 0), near(700))
    starts = dict.fromkeys(["yes", "F", "FT", "TRUE", "1"], with_it) | dict.fromkeys(
        ["-1", "T", "tf"], against_it
    )
    two_way = ["no", "B", "false", "0", ""]
    roads = [road for value in [*starts, *two_way] for road in triangle(value, case=value)]
    whole = batch(write("roads.gpkg", roads), "--group-by", "case", "--oneway-field", "way")
    found = [(tuple(result["from"]), result["diameter"]) for result in whole["results"]]
    assert found[: len(starts)] == list(starts.values())
    assert column(whole, "diameter")[len(starts) :] == near([500] * len(two_way))
    assert whole["warnings"] == []


def test_other_directions_are_warned_of_until_they_are_explained():
    options = [write("roads.shp", triangle("mot")), "--oneway-field", "way"]
    assert diameter(*options, warns=["unknown-oneway"]) == near(500)
    assert measure(*options, "--forward-value", "mot")["results"][0]["from"] == list(at(300, 400))
    assert measure(*options, "--backward-value", "mot")["results"][0]["from"] == list(at(0, 0))


def test_a_field_of_only_t_and_f_could_mean_true_and_false():
    options = [write("roads.shp", triangle("T", other="F")), "--oneway-field", "way"]
    assert "--forward-value T" in warnings_of(measure(*options))["ambiguous-oneway"]
    assert diameter(*options, "--forward-value", "T") == near(700)


@pytest.mark.parametrize("method", ["portals", "all-pairs"])
def test_the_directed_diameter_is_that_of_the_largest_strong_part(method):
    chance = random.Random(5)
    streets = [(a, b, chance.choice(["no", "no", "yes", "-1"])) for a, b in street_plan(3)]
    arcs = [(a, b) for a, b, way in streets if way != "-1"] + [
        (b, a) for a, b, way in streets if way != "yes"
    ]
    roads = write("roads.shp", [line(a, b, way=way) for a, b, way in streets])
    whole = measure(roads, "--oneway-field", "way", "--method", method, "-o", "out.gpkg")
    assert whole["results"][0]["diameter"] == near(all_pairs_diameter(arcs))
    path = shape_of(rows("out.gpkg", "path")[0]).GetPoints()
    assert set(pairwise(path)) <= {(at(*a), at(*b)) for a, b in arcs}


def test_one_way_roads_are_named_as_the_cause_of_a_loss():
    roads = write("roads.shp", [*triangle("B"), line((0, 0), (-300, 0), way="yes")])
    assert "one-way" in warnings_of(measure(roads, "--oneway-field", "way"))["disconnected"]


def test_roads_with_no_way_back_have_no_diameter():
    roads = write("roads.shp", [line((0, 0), (0, 50), way="yes")])
    refused("diameter", roads, "--oneway-field", "way", naming=["roads.shp", "one-way"])


def test_each_direction_may_have_a_speed_of_its_own():
    options = ["--speed-field", "ft", "--backward-speed-field", "tf"]
    roads = [line((0, 0), (0, 1000), ft=72, tf=18), line((0, 1000), (0, 2000), ft=36)]
    (result,) = measure(write("roads.gpkg", roads), *options)["results"]
    assert (result["diameter"], result["from"]) == (near(100 + 200), list(at(0, 2000)))


def test_a_closed_direction_needs_no_speed_or_cost():
    roads = [
        line((0, 0), (300, 0), (300, 400), way="FT", ft="7", tf="x"),
        line((0, 0), (300, 400), way="TF", ft="x", tf="5"),
    ]
    options = [write("roads.gpkg", roads), "--oneway-field", "way", "--ends", "vertices"]
    assert diameter(*options, "--cost-field", "ft", "--backward-cost-field", "tf") == near(4 + 5)
    speeds = ["--speed-field", "ft", "--backward-speed-field", "tf"]
    assert diameter(*options, *speeds) == near(3.6 * (400 / 7 + 500 / 5))


def test_with_two_cost_fields_a_negative_cost_closes_its_direction():
    roads = [
        line((0, 0), (400, 0), cost=10, back=70),
        line((400, 0), (400, 300), cost=20, back=-1),
        line((0, 0), (400, 300), cost=-1, back=100),
        line((0, 0), (-900, 0), cost=-1, back=-1),
    ]
    options = [write("roads.shp", roads), "--cost-field", "cost"]
    assert diameter(*options, "--backward-cost-field", "back") == near(100 + 10)
    refused("diameter", *options, naming=["feature 2", "--backward-cost-field"])


def test_codes_may_stand_for_two_way_and_for_closed():
    roads = write("roads.shp", [*triangle("4", other="1"), line((0, 0), (0, -50), way="1.0")])
    options = [roads, "--oneway-field", "way", "--both-value", 1, "--closed-value", 4]
    assert diameter(*options) == near(750)
    refused("diameter", *options, "--forward-value", 4, status=2, naming=['"4"', "two meanings"])
    refused(
        "diameter", *options[:3], "--closed-value", 1, "--closed-value", 4, naming=["every line is closed"]
    )


def test_a_placeholder_is_neither_a_speed_nor_a_cost():
    roads = [
        line((0, 0), (0, 100), v=36.0),
        line((0, 100), (0, 200), v=-1.0),
        line((0, 200), (0, 300), v=999.0),
    ]
    options = [write("roads.shp", roads), "--missing-value=-1", "--missing-value", 999]
    seconds = diameter(*options, "--speed-field", "v", "--default-speed", 18, warns=["default-speed"])
    assert seconds == near(10 + 20 + 20)
    refused(
        "diameter", *options, "--cost-field", "v", "--where", "v > 0", naming=["feature 2", "unknown cost"]
    )


def test_a_group_is_named_by_a_real_number_as_people_write_it():
    roads = [line((0, 0), (0, 9), zone=1480.0), line((5, 0), (5, 9), zone=0.1)]
    assert set(column(batch(write("roads.shp", roads), "--group-by", "zone"), "region")) == {"1480", "0.1"}
