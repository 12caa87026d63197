"""What an earlier release stored is still replaced, merged and resumed."""

import json
import shlex
import shutil
from pathlib import Path

import pytest
from e2e_command import column, near, refused, report, resume, run, warnings_of
from e2e_layers import batch_layers, layer_names, line, rows, save, write

WITH_OPTIONS = shlex.split(
    """batch roads.csv --crs EPSG:3007 --length planar --where "zone<>'closed'" --group-by zone
    --crossings levels --snap 0.5 --speed-field speed --default-speed 18 --oneway-field dir
    --forward-value ahead --ends-layer places.csv --components all --method portals -e 0"""
)


@pytest.fixture(autouse=True)
def stored_data(in_an_empty_folder):
    for folder in ("format_1", "format_2"):
        shutil.copytree(Path(__file__).parent / folder, ".", dirs_exist_ok=True)


@pytest.mark.parametrize("output", ["single.gpkg", "result.shp", "batch.geojson"])
def test_an_output_of_format_1_is_known_for_roadspans_own_and_replaced(output):
    write("new.gpkg", [line((0, 0), (0, 123))])
    run("diameter", "new.gpkg", "-o", f"outputs/{output}", "--overwrite")
    assert [step["cost"] for step in rows(f"outputs/{output}", "steps")] == [near(123)]
    assert not Path("outputs", f"{Path(output).stem}_regions.geojson").exists()


def test_the_layers_of_another_command_survive_in_an_output_of_format_1():
    edges = rows("outputs/single.gpkg", "edges")
    run("diameter", "roads.geojson", "-o", "outputs/single.gpkg", "--overwrite")
    assert rows("outputs/single.gpkg", "edges") == edges
    run("network", write("new.gpkg", [line((0, 0), (0, 123))]), "-o", "outputs/single.gpkg", "--overwrite")
    assert [edge["cost"] for edge in rows("outputs/single.gpkg", "edges")] == [near(123)]
    assert layer_names("outputs/single.gpkg") >= {"path", "ends", "steps", "edges", "nodes", "gaps"}


def test_outputs_of_format_1_are_no_regions_in_a_folder():
    write("outputs/new.gpkg", [line((0, 0), (0, 123))])
    assert column(report("batch", "outputs", "-o", "all.gpkg"), "region") == ["new"]


def test_a_finished_batch_of_format_1_may_be_resumed():
    run("batch", "roads.geojson", "--regions", "regions.geojson", "-o", "outputs/batch.geojson", "--resume")
    assert [path["diameter"] for path in rows("outputs/batch.geojson", "path")] == near([300, 500])


def test_shards_of_format_1_still_merge():
    whole = report("merge", "part-0.gpkg", "part-1.gpkg", "-o", "out.gpkg")
    assert column(whole, "region") == ["Norr", "Söder", "Sjön"]
    assert column(whole, "diameter") == [near(300), near(500), None]
    assert [step["cost"] for step in rows("out.gpkg", "steps")] in (
        near([300, 100, 400]),
        near([300, 400, 100]),
    )


def test_a_journal_of_format_1_still_resumes():
    assert resume("batch", "roads.geojson", "--regions", "regions.geojson", "-o", "out.gpkg") == 33
    assert [region["diameter"] for region in rows("out.gpkg", "regions")] == [near(300), near(500), None]


def test_files_that_format_1_could_not_read_do_not_stop_its_batch_from_resuming():
    Path("roads").mkdir()
    shutil.move("roads.geojson", "roads")
    write("roads/preview.gml", [line((0, 0), (0, 123))])
    job = ["batch", "roads", "--regions", "regions.geojson"]
    assert resume(*job, "-o", "out.gpkg") == 33
    assert resume(*job, "--shard", "0/2", "-o", "part-0.gpkg") == 100
    merged = report("merge", "part-0.gpkg", "part-1.gpkg", "-o", "merged.gpkg")
    assert column(merged, "diameter") == [near(300), near(500), None]


def test_a_journal_of_a_later_format_asks_for_an_upgrade():
    save("out.gpkg.resume", Path("out.gpkg.resume").read_bytes().replace(b"roadspan 0001", b"roadspan 0999"))
    arguments = ["roads.geojson", "--regions", "regions.geojson", "-o", "out.gpkg", "--resume"]
    refused("batch", *arguments, naming=["out.gpkg.resume", "Upgrade"])


def test_a_batch_of_format_1_with_many_options_is_merged_and_resumed_whole(monkeypatch):
    """It has --snap with speeds, so its regions are measured again."""
    monkeypatch.chdir("options")
    merged = report("merge", "part-0.gpkg", "part-1.gpkg", "-o", "merged.gpkg")
    assert column(merged, "diameter") == [near(170), near(135)]
    assert column(merged, "method") == ["portals", "portals"]
    assert {end["name"] for end in rows("merged.gpkg", "ends")} == {"Skolan", "Kyrkan", "Torget", "Hamnen"}
    assert resume(*WITH_OPTIONS, "-o", "out.gpkg") == 0
    assert batch_layers("out.gpkg")["ends"][:2] == batch_layers("merged.gpkg")["ends"][:2]
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near([170, 135])


def test_a_shard_of_format_1_is_resumed_and_merges_with_a_new_one(monkeypatch):
    monkeypatch.chdir("options")
    assert resume(*WITH_OPTIONS, "--shard", "0/2", "-o", "part-0.gpkg") == 0
    merged = report("merge", "part-0.gpkg", "part-1.gpkg", "-o", "merged.gpkg")
    assert column(merged, "diameter") == [near(170), near(135)]


def test_shards_of_format_2_still_merge():
    whole = json.loads(run("merge", "reach-0.gpkg", "reach-1.gpkg", "-o", "out.gpkg", "--json").stdout)

    norr, soder, _ = whole["results"]
    assert (norr["reach"], norr["covered"], norr["from_site"]["name"]) == (
        near(250),
        near(250 / 300),
        "Norra",
    )
    assert (soder["reach"], soder["covered"]) == (near(400), near(300 / 500))


def test_a_journal_of_format_2_still_resumes():
    arguments = ["roads.geojson", "--regions", "regions.geojson", "--measure", "centre", "-o", "centre.gpkg"]
    assert resume("batch", *arguments) == 33
    assert [region["radius"] for region in rows("centre.gpkg", "regions")] == [near(300), near(400), None]


@pytest.mark.parametrize(("output", "layer"), [("link.shp", "before"), ("reach.fgb", "coverage")])
def test_an_output_of_format_2_is_replaced_whole(output, layer):
    file = Path("outputs", output)
    assert rows(file, layer)
    run("diameter", write("new.gpkg", [line((0, 0), (0, 123))]), "-o", file, "--overwrite")
    assert [step["cost"] for step in rows(file, "steps")] == [near(123)]
    assert not list(Path("outputs").glob(f"{file.stem}_{layer}.*"))


def test_a_geopackage_of_format_2_loses_only_its_own_layers():
    write("outputs/centre.gpkg", [line((0, 0), (0, 9))], layer="coverage")
    run("diameter", "roads.geojson", "-o", "outputs/centre.gpkg", "--overwrite")
    assert layer_names("outputs/centre.gpkg") - {"layer_styles"} == {"path", "ends", "steps", "coverage"}


@pytest.mark.parametrize("profile", ["car", "bike", "foot", "cart.toml"])
def test_a_batch_of_format_2_with_a_profile_resumes_by_todays_rules(profile, monkeypatch):
    monkeypatch.chdir("profiles")
    job = ["batch", "roads.osm", "--group-by", "name", "--profile", profile]
    output = f"{Path(profile).stem}.gpkg"
    assert resume(*job, "-o", output) == 0
    run(*job, "-o", "fresh.gpkg")
    assert batch_layers(output) == batch_layers("fresh.gpkg")


def test_shards_of_format_2_with_a_profile_merge_and_can_be_corrected(monkeypatch):
    monkeypatch.chdir("profiles")
    merge = ["merge", "car-0.gpkg", "car-1.gpkg", "-o", "merged.gpkg", "--overwrite"]
    job = ["batch", "roads.osm", "--group-by", "name", "--profile", "car"]
    before = report(*merge)
    assert set(warnings_of(before)) == {"earlier-rules"}
    assert resume(*job, "--shard", "0/2", "-o", "car-0.gpkg") == 0
    assert set(warnings_of(report(*merge))) == {"earlier-rules"}
    assert resume(*job, "--shard", "1/2", "-o", "car-1.gpkg") == 0
    assert resume(*job, "--shard", "1/2", "-o", "car-1.gpkg") == 100
    after = report(*merge)
    assert not after["warnings"]
    slow = column(after, "region").index("Slow")
    assert column(after, "diameter")[slow] == near(5 * column(before, "diameter")[slow])
    assert column(after, "diameter")[1 - slow] == column(before, "diameter")[1 - slow]


def test_a_batch_of_format_2_that_misread_its_costs_is_measured_again(monkeypatch):
    monkeypatch.chdir("profiles")
    job = ["batch", "costs.csv", "--crs", "EPSG:3007", "--group-by", "name", "--cost-field", "cost"]
    assert resume(*job, "-o", "costs.gpkg") == 0
    assert max(path["diameter"] for path in rows("costs.gpkg", "path")) >= 1000


@pytest.mark.parametrize(
    ("name", "options", "kept"),
    [
        ("remoteness", "--measure centre --remoteness", 0),
        ("coverage", "--measure reach --from stations.geojson --coverage", 0),
        ("snap-time", "--snap 1 --default-speed 30", 0),
        ("snap-length", "--snap 1", 100),
        ("crs-file", "--crs options/places.prj", 0),
    ],
)
def test_a_region_with_no_mark_of_its_rules_is_kept_only_if_it_would_be_the_same(name, options, kept):
    job = ["batch", "roads.geojson", "--regions", "regions.geojson", *options.split(), "--shard", "0/3"]
    assert resume(*job, "-o", f"unmarked/{name}.gpkg") == kept
