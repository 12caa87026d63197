"""A run removes only what the same output wrote, changes no input, and leaves its files whole or not at all."""

import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from e2e_command import COMMAND, IS_WINDOWS, ROOT, diameter, near, refused, run, stalled
from e2e_layers import (
    TOWN,
    TOWN_DIAMETER,
    crs_of,
    folder_contents,
    layer_names,
    line,
    reference,
    rows,
    save,
    write,
)
from osgeo import ogr

CAN_TRACE = (
    shutil.which("strace")
    and subprocess.run(["strace", "true"], capture_output=True, check=False).returncode == 0
)
needs_strace = pytest.mark.skipif(IS_WINDOWS or not CAN_TRACE, reason="it takes strace to spoil one call")


def many_roads():
    return write("many.gpkg", [line((0, n), (0, n + 1)) for n in range(30_000)])


def with_fault(fault, *arguments, log="/dev/null"):
    """Runs the command with one system call spoilt, as strace's --inject describes it."""
    calls = fault.partition(":")[0]
    tracer = ["strace", "-y", "-o", log, f"-etrace={calls}", f"-einject={fault}"]
    command = [*tracer, "env", "ASAN_OPTIONS=detect_leaks=0", *COMMAND, *arguments, "-j1"]
    return subprocess.run(command, capture_output=True, check=False).returncode


@pytest.mark.parametrize("extension", ["shp", "geojson"])
def test_the_results_of_other_runs_survive_whatever_their_names(extension):
    roads = write("roads.gpkg", TOWN)
    for name in ("town_before", "town_remoteness", "town_regions"):
        run("diameter", roads, "-o", f"{name}.{extension}")
    others = folder_contents()
    for _ in range(2):
        run("diameter", roads, "-o", f"town.{extension}", "--overwrite")
    assert others.items() <= folder_contents().items()
    before = folder_contents()
    arguments = [roads, "--remoteness", "-o", f"town.{extension}", "--overwrite"]
    refused("centre", *arguments, naming=["town_remoteness"])
    assert folder_contents() == before


@pytest.mark.parametrize("loss", ["none", "style", "other format"])
def test_copies_survive_even_where_the_list_of_layers_is_lost(loss):
    roads = write("roads.gpkg", TOWN)
    run("diameter", roads, "-o", "town.shp")
    run("centre", roads, "--remoteness", "-o", "other.shp")
    subprocess.run(["ogr2ogr", "town_remoteness.shp", "other_remoteness.shp"], check=True)
    subprocess.run(["ogr2ogr", "town_before.shp", "town_steps.shp"], check=True)
    if loss == "style":
        save("town.qml", "<qgis/>")
    elif loss == "other format":
        run("centre", roads, "--remoteness", "-o", "town.fgb")
    run("diameter", roads, "-o", "town.shp", "--overwrite")
    assert rows("town.shp", "remoteness")
    assert rows("town.shp", "before")
    refused(
        "shortcut", roads, "--max-length", 900, "-o", "town.shp", "--overwrite", naming=["town_before.shp"]
    )


def test_a_table_with_the_name_of_a_part_survives():
    subprocess.run(
        ["ogr2ogr", "-f", "ESRI Shapefile", "out_ends.dbf", save("mine.csv", "a,b\n1,2\n")], check=True
    )
    refused("diameter", write("roads.gpkg", TOWN), "-o", "out.shp", "--overwrite", naming=["out_ends.dbf"])


def test_a_batch_in_another_format_does_not_vouch_for_this_one():
    roads = write("roads.gpkg", TOWN)
    run("batch", roads, "--group-by", "name", "-o", "out.shp")
    run("batch", roads, "-o", "out.fgb")
    refused("batch", roads, "-o", "out.shp", "--resume", naming=["were not these"])


def test_runs_that_overwrite_at_once_do_not_mix():
    roads = write("roads.gpkg", TOWN)
    jobs = [["centre", "--remoteness"], ["shortcut", "--max-length", "900"]]
    runs = [subprocess.Popen([*COMMAND, *job, roads, "-o", "out.shp", "--overwrite"]) for job in jobs]
    assert 0 in [each.wait() for each in runs]
    assert Path("out_remoteness.shp").exists() != Path("out_links.shp").exists()


def test_a_copy_of_a_layer_in_a_geopackage_survives():
    roads = write("roads.gpkg", TOWN)
    run("diameter", roads, "-o", "out.gpkg")
    subprocess.run(["ogr2ogr", "-update", "out.gpkg", "out.gpkg", "path", "-nln", "before"], check=True)
    run("centre", roads, "--remoteness", "-o", "out.gpkg", "--overwrite")
    run("diameter", roads, "-o", "out.gpkg", "--overwrite")
    assert layer_names("out.gpkg") - {"layer_styles"} == {"path", "ends", "steps", "before"}


@pytest.mark.parametrize("name", ["out.shp", "out_nodes.dbf", "out.gpkg"])
def test_a_file_that_appears_meanwhile_is_kept(name):
    output = "out.gpkg" if name == "out.gpkg" else "out.shp"
    with stalled("network", many_roads(), "-o", output, after="write") as stopped:
        save(name, "mine")
        status, messages = stopped.finish()
    assert (status, name in messages) == (1, True)
    assert folder_contents().keys() == {Path("many.gpkg"), Path(name)}
    assert Path(name).read_text() == "mine"


@pytest.mark.parametrize("output", ["out.shp", "out.gpkg"])
def test_of_two_runs_on_one_new_output_only_one_writes(output):
    with stalled("network", many_roads(), "-o", output, after="write") as stopped:
        run("network", write("town.gpkg", TOWN), "-o", output)
        assert stopped.finish()[0] == 1
    assert (len(rows(output, "edges")), len(rows(output, "nodes"))) == (5, 6)


@pytest.mark.parametrize("output", [["-f", "geojson", "-o"], ["-o", "out.gpkg", "--summary"]])
def test_a_profile_is_an_input(output):
    roads = write("roads.gpkg", [line((0, 0), (0, 100), highway="primary")])
    shutil.copy(ROOT / "io/rules/profiles/car.toml", "van.toml")
    before = folder_contents()
    refused("batch", roads, "--profile", "van.toml", *output, "van.toml", "--overwrite", naming=["an input"])
    assert folder_contents() == before


def test_no_output_becomes_the_prj_of_an_input():
    roads = write("roads.gpkg", TOWN)
    save("stations.csv", "lon,lat\n12,57.72\n")
    refused(
        "reach", roads, "--from", "stations.csv", "-o", "stations.shp", naming=["stations.csv", "an input"]
    )
    save("grid.prj", reference(3007).ExportToWkt())
    refused("diameter", roads, "--crs", "grid.prj", "-o", "grid.shp", "--overwrite", naming=["an input"])


@needs_strace
@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.parametrize("count", [2, 9, 17])
def test_a_kill_between_two_renames_is_undone_by_the_next_run(count, is_new):
    job = ["diameter", write("roads.gpkg", TOWN), "-o", "out.shp", *([] if is_new else ["--overwrite"])]
    if not is_new:
        run(*job)
    assert with_fault(f"rename,renameat,renameat2:signal=KILL:when={count}", *job) == -signal.SIGKILL
    assert not Path("out.shp").exists()
    run(*job)
    assert rows("out.shp", "path")[0]["diameter"] == near(TOWN_DIAMETER)
    assert not list(Path().glob(".*"))


@needs_strace
def test_no_failed_write_goes_unnoticed():
    job = ["diameter", write("roads.gpkg", TOWN), "-o", "good/out.shp", "--overwrite"]
    Path("good").mkdir()
    run(*job)
    assert with_fault("write:error=ENOSPC:when=65535", *job, log="writes.txt") == 0
    writes = [call for call in Path("writes.txt").read_text().splitlines() if call.startswith("write(")]
    counts = [count for count, call in enumerate(writes, 1) if ".roadspan-" in call]
    whole = folder_contents()
    assert len(counts) > 10
    for count in counts:
        assert with_fault(f"write:error=ENOSPC:when={count}", *job) == 1, writes[count - 1]
        assert folder_contents() == whole


def test_an_output_with_no_crs_is_not_called_geographic():
    assert diameter(write("roads.shp", TOWN, crs=None), "-o", "out.gpkg", warns=["no-crs"]) == TOWN_DIAMETER
    assert not crs_of("out.gpkg", "path").IsGeographic()


@pytest.mark.parametrize("command", ["diameter", "batch"])
def test_a_coordinate_epoch_is_kept(command):
    crs = reference(9000)
    crs.SetCoordinateEpoch(2021.5)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource("roads.gpkg")
    layer = dataset.CreateLayer("roads", crs)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt("LINESTRING (10 50, 10.01 50)"))
    layer.CreateFeature(feature)
    del layer, dataset
    run(command, "roads.gpkg", "-o", "out.gpkg")
    assert crs_of("out.gpkg", "path").GetCoordinateEpoch() == 2021.5
