"""Output layers, and outputs that lose nothing."""

import contextlib
import math
import os
import shutil
import signal
import sqlite3
from pathlib import Path

import pytest
from e2e_command import (
    batch,
    column,
    diameter,
    ended_by,
    file_size_limit,
    measure,
    near,
    needs_file_modes,
    obey_permissions,
    read_only,
    refused,
    run,
    stalled,
    warnings_of,
)
from e2e_layers import (
    GRID,
    TOWN,
    TOWN_DIAMETER,
    TOWN_SECONDS,
    box,
    crs_of,
    folder_contents,
    layer_names,
    line,
    names_here,
    point,
    reference,
    rows,
    save,
    shape_of,
    write,
)

OUTPUTS = ["out.gpkg", "out.shp", "out.geojson", "out.fgb"]


def connect(path):
    return contextlib.closing(sqlite3.connect(path, isolation_level=None))


def dump(path):
    with connect(path) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return list(database.iterdump())


@pytest.mark.parametrize("output", OUTPUTS)
def test_path_ends_and_steps_agree_in_every_format(output):
    (result,) = measure(write("roads.shp", TOWN), "--speed-field", "speed", "-o", output)["results"]
    (path,), ends, steps = (rows(output, name) for name in ("path", "ends", "steps"))
    straight = math.hypot(700, 200)
    expected = {"region": None, "component": 0, "unit": "s", "epsilon": 0, "method": result["method"]}
    expected |= {"diameter": near(TOWN_SECONDS), "upper": near(TOWN_SECONDS), "length": near(TOWN_DIAMETER)}
    expected |= {"straight": near(straight), "detour": near(TOWN_DIAMETER / straight)}
    assert {name: path[name] for name in expected} == expected

    points = shape_of(path).GetPoints()
    assert [points[0], points[-1]] == [tuple(result["from"]), tuple(result["to"])]
    assert [(end["role"], shape_of(end).GetPoint_2D()) for end in ends] == [
        ("from", points[0]),
        ("to", points[-1]),
    ]

    course = [(1, near(120)), (0, near(70)), (2, near(20))]
    assert [(step["source_fid"], step["cost"]) for step in steps] in (course, course[::-1])
    assert [(step["step"], step["source"]) for step in steps] == [(n, "roads.shp") for n in (1, 2, 3)]
    assert steps[-1]["total"] == near(TOWN_SECONDS)
    assert [points[0]] + [place for step in steps for place in shape_of(step).GetPoints()[1:]] == points

    for name, row in (("path", path), ("ends", ends[0]), ("steps", steps[0])):
        assert {"region", "component"} <= set(row) and max(map(len, row)) <= 10
        assert crs_of(output, name).GetAuthorityCode(None) == str(GRID)


def test_format_names_the_format_when_the_extension_does_not():
    run("diameter", write("roads.shp", TOWN), "-o", "out.txt", "-f", "GeoJSON")
    assert rows("out.txt", "path")[0]["diameter"] == near(TOWN_DIAMETER)


def test_geojson_that_cannot_name_its_crs_is_warned_of():
    own_crs = "+proj=tmerc +lon_0=12.3 +x_0=150000 +ellps=GRS80"
    assert "output-crs" in warnings_of(
        measure(write("roads.shp", TOWN), "--crs", own_crs, "-o", "out.geojson")
    )


def test_a_shapefile_keeps_large_costs():
    roads = write("roads.gpkg", [line((0, 0), (0, 9), toll=1.25e15)])
    run("diameter", roads, "--cost-field", "toll", "-o", "out.shp")
    assert rows("out.shp", "path")[0]["diameter"] == near(1.25e15)


@pytest.mark.parametrize("existing", ["out.shp", "out_steps.dbf"])
def test_an_existing_output_is_refused_before_any_work(existing):
    save(existing, "mine")
    save("roads.gpkg", "not even read")
    before = folder_contents()
    refused("diameter", "roads.gpkg", "-o", "out.shp", naming=[existing, "exists"])
    assert folder_contents() == before


@pytest.mark.parametrize("output", OUTPUTS)
def test_overwrite_replaces_every_layer_of_an_earlier_run(output):
    run("batch", write("roads.shp", TOWN), "-o", output)
    run("diameter", "roads.shp", "--where", "lanes = 1", "-o", output, "--overwrite")
    assert [step["cost"] for step in rows(output, "steps")] == near([400])
    assert not any("regions" in name for name in names_here() | layer_names(output))


def test_overwrite_keeps_the_users_layers_and_styles():
    write("out.gpkg", [point(1, 2, note="keep me")], layer="notes")
    notes = rows("out.gpkg", "notes")
    run("diameter", write("roads.shp", TOWN), "-o", "out.gpkg", "--overwrite")
    with connect("out.gpkg") as database:
        database.execute("UPDATE layer_styles SET useAsDefault = 0 WHERE f_table_name = 'path'")
        columns = "f_table_name, styleName, styleQML, useAsDefault"
        for table in ("notes", "path"):
            database.execute(
                f"INSERT INTO layer_styles ({columns}) VALUES (?, 'mine', '<qgis/>', 1)", [table]
            )
    run("network", "roads.shp", "-o", "out.gpkg", "--overwrite")
    run("diameter", "roads.shp", "--where", "lanes = 1", "-o", "out.gpkg", "--overwrite")
    assert rows("out.gpkg", "notes") == notes
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near([400])
    assert len(rows("out.gpkg", "edges")) == 5
    styles = rows("out.gpkg", "layer_styles")
    defaults = [(style["f_table_name"], style["styleName"]) for style in styles if style["useAsDefault"]]
    assert [pair for pair in defaults if pair[0] in ("notes", "path")] == [
        ("notes", "mine"),
        ("path", "mine"),
    ]


@pytest.mark.parametrize(
    ("output", "theirs", "layer"),
    [
        ("out.gpkg", "out.gpkg", "Steps"),
        ("out.shp", "out_steps.shp", None),
        ("out.fgb", "out_ends.fgb", None),
    ],
)
def test_overwrite_spares_a_users_layer_that_has_one_of_roadspans_names(output, theirs, layer):
    write(theirs, [line((0, 0), (0, 5), treads=30)], layer=layer)
    write("roads.shp", TOWN)
    before = folder_contents()
    refused("diameter", "roads.shp", "-o", output, "--overwrite", naming=[theirs, "did not write"])
    assert folder_contents() == before


def test_a_style_file_does_not_make_its_namesake_roadspans_own():
    run("diameter", write("roads.shp", TOWN), "-o", "city.geojson")
    save("city_regions.qml", Path("city.qml").read_bytes())
    write("city_regions.shp", TOWN)
    run("diameter", "roads.shp", "-o", "city.shp", "--overwrite")
    assert len(rows("city.shp", "regions")) == len(TOWN)
    os.remove("city_ends.geojson")
    write("city_ends.geojson", [line((0, 0), (9, 0), component=1)])
    refused(
        "diameter", "roads.shp", "-o", "city.geojson", "--overwrite", naming=["city_ends", "did not write"]
    )


def test_no_style_is_written_that_would_restyle_the_users_roads():
    assert list(warnings_of(measure(write("towns/a.shp", TOWN), "-o", "towns/a.geojson"))) == ["output-style"]
    assert not os.path.exists("towns/a.qml")


def test_a_folder_batch_skips_results_but_not_their_namesakes():
    run("diameter", write("roads.shp", TOWN), "-o", Path(write("towns/b.shp", TOWN)).with_name("a.geojson"))
    write("towns/a.shp", TOWN)
    run("diameter", "towns/b.shp", "-o", "towns/b.geojson")
    run("diameter", "roads.shp", "-o", "towns/c.shp")
    assert column(batch("towns"), "region") == ["a", "b"]
    assert column(batch(shutil.make_archive("all", "zip", "towns"), "--overwrite"), "region") == ["a", "b"]


@needs_file_modes
def test_overwrite_spares_an_empty_layer_and_keeps_a_files_permissions():
    run("diameter", write("roads.shp", TOWN), "-o", "out.geojson")
    save("out_regions.geojson", '{"type": "FeatureCollection", "features": []}')
    os.chmod("out.geojson", 0o600)
    run("diameter", "roads.shp", "-o", "out.geojson", "--overwrite")
    assert os.path.exists("out_regions.geojson")
    assert os.stat("out.geojson").st_mode & 0o777 == 0o600


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp", "out.fgb"])
@pytest.mark.parametrize("code", [6247, 8857])
def test_a_crs_that_wkt1_cannot_express_is_written(output, code):
    roads = save("roads.csv", 'WKT\n"LINESTRING (100000 100000, 100500 100000)"\n')
    assert measure(roads, "--crs", code, "-o", output)["warnings"] == []
    assert crs_of(output, "path").IsSame(reference(code), ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"])


def test_overwrite_keeps_a_style_file_that_the_user_saved():
    run("diameter", write("roads.shp", TOWN), "-o", "out.shp")
    save("out_steps.qml", "<qgis>mine</qgis>")
    run("diameter", "roads.shp", "--where", "lanes = 1", "-o", "out.shp", "--overwrite")
    assert len(rows("out.shp", "steps")) == 1
    with open("out_steps.qml") as style:
        assert style.read() == "<qgis>mine</qgis>"


def test_overwrite_is_safe_while_another_program_has_the_geopackage_open():
    run("diameter", write("roads.shp", TOWN), "-o", "out.gpkg")
    with connect("out.gpkg") as other:
        other.execute("PRAGMA journal_mode = WAL")
        other.execute("CREATE TABLE notes AS SELECT 'only in the log so far' AS note")
        run("diameter", "roads.shp", "--where", "lanes = 1", "-o", "out.gpkg", "--overwrite")
        assert other.execute("SELECT diameter FROM path").fetchall() == [(near(400),)]
    assert any("only in the log so far" in statement for statement in dump("out.gpkg"))


def test_a_locked_geopackage_is_left_as_it_was():
    run("diameter", write("roads.shp", TOWN), "-o", "out.gpkg")
    before = dump("out.gpkg")
    impatient = {**os.environ, "SQLITE_BUSY_TIMEOUT": "50"}
    with connect("out.gpkg") as other:
        other.execute("BEGIN IMMEDIATE")
        arguments = ["roads.shp", "--where", "lanes = 1", "-o", "out.gpkg", "--overwrite"]
        refused("diameter", *arguments, naming=["out.gpkg", "locked"], env=impatient)
    assert dump("out.gpkg") == before


@pytest.mark.parametrize(
    "arguments",
    [
        "diameter roads.gpkg -o roads.gpkg",
        "diameter roads.gpkg -o link.gpkg",
        "diameter town_ends.shp -o town.shp",
        "diameter roads.gpkg --ends-layer places.gpkg -o ./places.gpkg",
        "batch roads.gpkg --regions places.gpkg -o places.gpkg",
        "batch town_ends.shp -o out.gpkg --summary town_ends.dbf",
    ],
)
def test_an_output_never_replaces_an_input(arguments):
    write("roads.gpkg", TOWN)
    write("town_ends.shp", TOWN)
    write("places.gpkg", [box(0, 0, 9, 9)])
    os.symlink("roads.gpkg", "link.gpkg")
    before = folder_contents()
    refused(*arguments.split(), "--overwrite", naming=["an input"])
    assert folder_contents() == before


def test_an_earlier_output_that_is_now_an_input_is_not_cleared_away():
    run(
        "batch",
        write("roads.shp", TOWN),
        "--regions",
        write("areas.shp", [box(0, -9, 9, 9), box(90, -9, 99, 9)]),
        "-o",
        "out.shp",
    )
    arguments = ["roads.shp", "--ends-layer", "out_regions.shp", "-o", "out.shp", "--overwrite"]
    refused("diameter", *arguments, naming=["out_regions.shp", "an input"])


def test_an_output_that_cannot_be_written_is_named():
    write("roads.shp", TOWN)
    refused("diameter", "roads.shp", "-o", "lost/out.gpkg", naming=["lost/out.gpkg", "does not exist"])
    os.mkdir("archive")
    with read_only("archive"):
        naming = ["archive/out.gpkg", "Permission denied"]
        refused("diameter", "roads.shp", "-o", "archive/out.gpkg", naming=naming, preexec_fn=obey_permissions)


@pytest.mark.parametrize("output", OUTPUTS)
def test_a_full_disk_leaves_no_new_output_and_harms_no_old_one(output):
    write("long.shp", [line((0, y), (0, y + 1)) for y in range(3000)])
    arguments = ["diameter", "long.shp", "-o", output, "--overwrite"]
    full = {"naming": [output, "cannot be written"], "preexec_fn": file_size_limit(200_000)}
    before = folder_contents()
    refused(*arguments, **full)
    assert folder_contents() == before

    assert diameter("long.shp", "--where", "FID < 5", "-o", output) == near(5)
    before = folder_contents()
    refused(*arguments, **full)
    assert folder_contents() == before


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp"])
def test_ctrl_c_while_writing_changes_nothing(output):
    write("roads.shp", [line((0, y), (0, y + 1), zone=y) for y in range(100)])
    run("diameter", "roads.shp", "-o", output)
    before = folder_contents()
    with stalled(
        "batch", "roads.shp", "--group-by", "zone", "-o", output, "--overwrite", after="write 9%"
    ) as job:
        status, messages = job.finish(signal.SIGINT)
    assert (status, "interrupted" in messages) == (ended_by(signal.SIGINT), True)
    os.remove(f"{output}.resume")
    assert folder_contents() == before


def test_what_a_killed_writer_left_is_cleared_by_the_next_run():
    write("roads.gpkg", [line((0, y), (0, y + 1), zone=y) for y in range(100)])
    arguments = ["batch", "roads.gpkg", "--group-by", "zone", "-o", "out.gpkg"]
    with stalled(*arguments, after="write 9%") as job:
        job.finish(signal.SIGKILL)
    assert not os.path.exists("out.gpkg")
    run(*arguments, "--resume")
    assert names_here() == {"roads.gpkg", "out.gpkg"}


def test_a_geopackage_that_was_being_replaced_at_a_kill_is_restored():
    write("roads.gpkg", [line(*((x, y) for x in range(1500)), zone=y) for y in range(100)])
    run("diameter", "roads.gpkg", "-o", "out.gpkg")
    arguments = ["batch", "roads.gpkg", "--group-by", "zone", "-o", "out.gpkg", "--overwrite"]
    with stalled(*arguments, after="write 70%") as job:
        job.finish(signal.SIGKILL)
    run(*arguments, "--resume")
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near([1499] * 100)


def test_text_that_a_shapefile_cuts_is_warned_of():
    roads = write("roads.gpkg", [line((0, 0), (0, 9), zone="ж" * 127), line((5, 0), (5, 9), zone="ж" * 128)])
    assert batch(roads, "--group-by", "zone", "--where", "FID = 1", output="fits.shp")["warnings"] == []
    assert batch(roads, "--group-by", "zone")["warnings"] == []
    assert list(warnings_of(batch(roads, "--group-by", "zone", output="cut.shp"))) == ["output-text"]
    assert [region["region"] for region in rows("cut.shp", "regions")] == ["ж" * 127] * 2


@pytest.mark.parametrize(("output", "fate"), [("out.gpkg", "keep any others"), ("out.shp", "whole file")])
def test_the_error_for_an_existing_output_says_what_overwrite_would_replace(output, fate):
    refused("diameter", write("roads.shp", TOWN), "-o", write(output, TOWN), naming=["--overwrite", fate])
