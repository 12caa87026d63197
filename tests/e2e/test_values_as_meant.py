"""Booleans, lists, padding and thousands mean what their authors meant, however a format stores them."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from e2e_command import diameter, measure, near, refused, warnings_of
from e2e_layers import GRID, csv_text, line, save, write
from osgeo import gdal


def triangle(yes, no, **fields):
    """One side is one-way, so the trip against it is 800 m. With two-way streets the longest is 500 m."""
    sides = [((0, 0), (400, 0)), ((400, 0), (400, 300)), ((0, 0), (400, 300))]
    return [line(*side, oneway=value, **fields) for side, value in zip(sides, (yes, no, no), strict=True)]


def make_logical(shapefile):
    """The first field, as GDAL writes booleans from 3.9 on."""
    dbf = Path(shapefile).with_suffix(".dbf")
    content = bytearray(dbf.read_bytes())
    content[32 + 11] = ord("L")
    dbf.write_bytes(content)
    return shapefile


@pytest.mark.parametrize("letters", ["TF", "tf"])
def test_under_a_profile_t_and_f_are_true_and_false(letters):
    roads = write("roads.gpkg", triangle(*letters, highway="residential"))
    assert diameter(roads, "--profile", "car", "--metric", "length") == near(800)
    assert diameter(roads, "--profile", "car", "--metric", "length", "--oneway-field", "oneway") == near(800)


@pytest.mark.parametrize("fields", [{"fclass": "residential"}, {"highway": "residential"}])
def test_geofabriks_letters_keep_their_meaning(fields):
    roads = write("roads.gpkg", triangle("F", "B", **fields))
    assert diameter(roads, "--profile", "car", "--metric", "length") == near(800)


def test_a_logical_field_is_boolean_for_every_option():
    roads = make_logical(write("roads.shp", triangle("T", "F")))
    assert diameter(roads, "--oneway-field", "oneway") == near(800)
    assert diameter(roads, "--oneway-field", "oneway", "--forward-value", "T") == near(800)
    assert diameter(roads, "--where", "oneway = 1") == near(400)


def test_other_boolean_tags_are_read_too():
    roads = [
        line((0, 0), (0, 100), highway="primary", motorroad="f"),
        line((0, 100), (0, 900), highway="primary", motorroad="t"),
    ]
    assert diameter(write("roads.gpkg", roads), "--profile", "foot", "--metric", "length") == near(100)


@pytest.mark.parametrize("name", ["roads.geojson", "copy.gpkg", "copy.shp"])
def test_one_list_does_not_change_the_other_rows(name):
    write("roads.geojson", [line((0, 100 * n), (0, 100 * n + 100)) for n in range(3)])
    layer = json.loads(Path("roads.geojson").read_text())
    values = [(["primary", "trunk"], [2, 4]), ("primary", 2), ("footway", 1)]
    for feature, (kind, lanes) in zip(layer["features"], values, strict=True):
        feature["properties"] = {"highway": kind, "lanes": lanes}
    save("roads.geojson", json.dumps(layer))
    if name != "roads.geojson":
        gdal.VectorTranslate(name, "roads.geojson", options="-fieldTypeToString StringList,IntegerList")
    assert diameter(name, "--where", "highway <> 'footway'") == near(200)
    assert diameter(name, "--where", "highway = 'footway'") == near(100)
    assert diameter("roads.geojson", "--where", "lanes > 1") == near(200)


@pytest.mark.parametrize("name", ["roads.gpkg", "roads.sqlite"])
@pytest.mark.parametrize("options", [[], ["--where", "FID > 0"]])
def test_text_in_a_column_of_numbers_is_not_zero(name, options):
    write(name, [line((0, 0), (0, 9), cost=5), line((0, 9), (0, 19), cost=7)], options=["SPATIAL_INDEX=NO"])

    def set_cost(value):
        with closing(sqlite3.connect(name)) as database, database:
            for (trigger,) in database.execute(
                "SELECT name FROM sqlite_master WHERE type = 'trigger'"
            ).fetchall():
                database.execute(f'DROP TRIGGER "{trigger}"')
            database.execute("UPDATE roads SET cost = ? WHERE rowid = 2", [value])

    set_cost("")
    refused("diameter", name, "--cost-field", "cost", *options, naming=["feature 2", "no readable cost"])
    for value in ("2,5", 2.5):
        set_cost(value)
        assert diameter(name, "--cost-field", "cost", *options) == near(7.5)


def costs(*values):
    roads = [line((0, 9 * n), (0, 9 * n + 9), cost=value) for n, value in enumerate(values)]
    return [save("roads.csv", csv_text(roads, ";")), "--crs", GRID, "--cost-field", "cost"]


@pytest.mark.parametrize(
    ("values", "total"),
    [
        (["1.200", "2,5"], 1202.5),
        (["1,200", "2,5"], 3.7),
        (["1,200", "2.5"], 1202.5),
        (["1.200", "1.000.000"], 1_001_200),
        (["1.200", "3"], 4.2),
    ],
)
def test_a_column_shows_which_mark_parts_thousands(values, total):
    assert diameter(*costs(*values)) == near(total)


def test_a_number_that_the_column_leaves_in_doubt_is_refused():
    refused("diameter", *costs("1.200", "2,5", "2.5"), naming=['"1.200"'])


def test_all_unknown_directions_are_listed_at_once():
    roads = write(
        "roads.gpkg", [line((0, n), (0, n + 1), way=code) for n, code in enumerate(["Q", "Z", "Q", "K"])]
    )
    assert '"K", "Q", "Z"' in warnings_of(measure(roads, "--oneway-field", "way"))["unknown-oneway"]


@pytest.mark.parametrize(
    "where",
    [
        "tunnel <> 'yes'",
        "tunnel = 'no' AND (name LIKE 'a%' OR NOT (name = 'x'))",
        "CAST(tunnel AS character(1)) <> 'y'",
        '"my level" >= 0',
    ],
)
def test_a_filter_that_loses_nulls_gives_one_that_keeps_them(where):
    roads = [line((0, 100 * n), (0, 100 * n + 100), name="a") for n in range(1, 4)]
    roads += [
        line((0, 0), (0, 100), name="a", tunnel="no", **{"my level": 0}),
        line((0, 400), (0, 900), name="a", tunnel="yes", **{"my level": -1}),
    ]
    whole = measure(write("roads.gpkg", roads), "--where", where)
    assert whole["results"][0]["diameter"] == near(100)
    advice = re.search(r'--where "(.*)"', warnings_of(whole)["filter-nulls"])[1].replace('\\"', '"')
    assert diameter("roads.gpkg", "--where", advice) == near(400)
    assert diameter("roads.gpkg", "--where", "tunnel = 'yes'") == near(500)


def test_postgresqls_booleans_need_no_profile():
    roads = [*triangle("t", "f"), *(line((0, -n), (0, -n - 1), oneway="") for n in range(3))]
    assert diameter(write("roads.gpkg", roads[:3]), "--oneway-field", "oneway") == near(800)
    assert diameter(write("more.gpkg", roads), "--oneway-field", "oneway") == near(803)
    letters = write("letters.gpkg", triangle("T", "F"))
    assert diameter(letters, "--oneway-field", "oneway", "--forward-value", "T") == near(800)


def test_a_cast_reads_numbers_as_a_cost_field_does():
    assert diameter(
        *costs("2,2", "2,5", "3,5", "1.200"), "--where", "CAST(cost AS float) BETWEEN 2.3 AND 9"
    ) == near(6)


def test_a_cast_keeps_every_digit():
    roads = [
        line((0, 0), (0, n), code=code) for n, code in enumerate([str(2**53), str(2**53 + 1), "0.00001"], 1)
    ]
    assert diameter(write("roads.gpkg", roads), "--where", f"CAST(code AS bigint) IN (1, {2**53})") == near(1)
