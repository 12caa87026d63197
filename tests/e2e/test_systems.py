"""Where operating systems differ. `make test-windows` runs these, like all the others, under Wine."""

import contextlib
import os
import pty
import shutil
import subprocess

import pytest
from e2e_command import (
    BINARY,
    COMMAND,
    HANG_SECONDS,
    IS_WINDOWS,
    batch,
    column,
    diameter,
    near,
    refused,
    report,
    run,
    stalled,
)
from e2e_layers import TOWN, TOWN_DIAMETER, box, folder_contents, line, names_here, rows, save, write
from e2e_osm import length, write_osm

# No one code page holds these, and the last takes two units of UTF-16.
NAME = "Väg путь 道 𠮷"
windows_only = pytest.mark.skipif(not IS_WINDOWS, reason="only Windows does this")

HOLDER = r"""
#include <stdio.h>
int main(int count, char** arguments) {
  puts(fopen(arguments[1], "rb") ? "open" : "failed");
  fflush(stdout);
  getchar();
}
"""


@pytest.mark.parametrize("extension", ["shp", "gpkg", "geojson", "fgb"])
def test_names_in_any_script_are_read_written_and_protected(extension):
    roads = write(f"{NAME}/{NAME}.{extension}", TOWN)
    output, picture = f"{NAME}/{NAME} 2.{extension}", f"{NAME}/{NAME}.png"
    assert diameter(roads, "-o", output, "--map", picture) == near(TOWN_DIAMETER)
    names = set(os.listdir(NAME))
    assert os.path.basename(picture) in names and all(name.startswith(NAME) for name in names)

    refused("diameter", roads, "-o", output, naming=[output, "exists"])
    refused("diameter", roads, "-o", roads, "--overwrite", naming=[roads, "an input"])
    run("diameter", roads, "--where", "lanes = 1", "-o", output, "--overwrite")
    assert [path["diameter"] for path in rows(output, "path")] == near([400])
    assert (names_here(), set(os.listdir(NAME))) == ({NAME}, names)


def test_openstreetmap_files_and_zips_may_have_names_in_any_script():
    assert diameter(shutil.move(write_osm("map.osm.pbf"), f"{NAME}.osm.pbf")) == near(length(1, 2, 3))
    write(f"packed/{NAME}.shp", TOWN)
    assert diameter(shutil.make_archive(NAME, "zip", "packed")) == near(TOWN_DIAMETER)


def test_a_batch_notices_a_change_to_a_file_with_a_name_in_any_script():
    roads = write(f"{NAME}/{NAME}.shp", TOWN)
    assert column(batch(NAME, "--summary", f"{NAME}.csv", output=f"{NAME}.gpkg"), "region") == [NAME]
    assert names_here() == {NAME, f"{NAME}.csv", f"{NAME}.gpkg"}
    shutil.rmtree(NAME)
    write(roads, TOWN[:1])
    refused("batch", NAME, "-e", 0, "-o", f"{NAME}.gpkg", "--resume", naming=["exists", "were not these"])


def test_a_long_name_is_not_cut_within_a_letter():
    output = "a" + "ж" * 50 + ".gpkg"
    run("diameter", write("roads.gpkg", TOWN), "-o", output)
    assert names_here() == {"roads.gpkg", output}


def test_a_terminal_shows_names_in_any_script():
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*COMMAND, "diameter", "путь-Väg.shp"], stdin=theirs, stdout=theirs, stderr=theirs
    )
    os.close(theirs)
    shown = b""
    with open(ours, "rb", buffering=0) as terminal, contextlib.suppress(OSError):
        while b"opened" not in shown and (more := terminal.read(4096)):
            shown += more
        assert process.wait(HANG_SECONDS) == 1
    assert "путь-Väg.shp" in shown.decode()


@pytest.fixture(scope="module")
def held_open(tmp_path_factory):
    """Another Windows program, which has a file open to read, as QGIS has a layer's."""
    program = tmp_path_factory.mktemp("holder") / "holder.exe"
    compiler = ["x86_64-w64-mingw32-gcc-posix", "-x", "c", "-", "-o", program]
    subprocess.run(compiler, input=HOLDER, text=True, check=True)

    @contextlib.contextmanager
    def hold(name):
        with subprocess.Popen(
            ["wine", program, name], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        ) as holder:
            assert holder.stdout.readline().strip() == b"open"
            yield

    return hold


@windows_only
@pytest.mark.parametrize("name", ["out.shp", "out_steps.dbf", "out_ends.qml", "out.png"])
def test_an_output_that_another_program_has_open_is_named_and_kept(held_open, name):
    job = ["diameter", write("roads.shp", TOWN), "-o", "out.shp", "--map", "out.png", "--overwrite"]
    run(*job)
    before = folder_contents()
    with held_open(name):
        refused(*job, "--where", "lanes = 1", naming=[name, "another program has it open"])
    assert folder_contents() == before


@windows_only
def test_an_output_that_is_opened_during_a_run_is_kept_whole(held_open):
    run(
        "diameter",
        write("roads.shp", [line((0, y), (0, y + 1), zone=y) for y in range(100)]),
        "-o",
        "out.shp",
    )
    before = folder_contents()
    job = ["batch", "roads.shp", "--group-by", "zone", "-o", "out.shp", "--overwrite"]
    with stalled(*job, after="write 9%") as writer, held_open("out_steps.shp"):
        status, messages = writer.finish()
    assert (status, "out_steps.shp: it cannot be replaced while another program" in messages) == (1, True)
    os.remove("out.shp.resume")
    assert folder_contents() == before


@windows_only
def test_a_geopackage_is_changed_in_place_while_another_program_has_it_open(held_open):
    run("diameter", write("roads.shp", TOWN), "-o", "out.gpkg")
    with held_open("out.gpkg"):
        run("diameter", "roads.shp", "--where", "lanes = 1", "-o", "out.gpkg", "--overwrite")
    assert [path["diameter"] for path in rows("out.gpkg", "path")] == near([400])


@windows_only
def test_letter_case_and_backslashes_do_not_hide_an_input():
    write("data/roads.shp", TOWN)
    before = folder_contents()
    refused("diameter", "data\\roads.shp", "-o", "DATA/Roads.shp", "--overwrite", naming=["an input"])
    assert folder_contents() == before
    assert diameter("data\\") == near(TOWN_DIAMETER)


@windows_only
def test_wildcards_are_expanded():
    job = [
        "batch",
        write("roads.shp", TOWN),
        "--regions",
        write("areas.shp", [box(0, -9, 9, 9), box(90, -9, 95, 9)]),
    ]
    for shard in (0, 1):
        run(*job, "--shard", f"{shard}/2", "-o", f"part-{shard}.gpkg")
    assert column(report("merge", "part-*.gpkg", "-o", "out.gpkg"), "diameter") == near([9, 5])


@windows_only
def test_the_data_that_qgis_names_for_itself_is_ignored():
    folder = os.path.dirname(save("qgis/proj.db", "of another version"))
    theirs = dict.fromkeys(
        ["PROJ_LIB", "PROJ_DATA", "GDAL_DATA", "GDAL_DRIVER_PATH"], os.path.abspath(folder)
    )
    roads = save("roads.csv", 'WKT\n"LINESTRING (150000 6400000, 150500 6400000)"\n')
    assert diameter(roads, "--crs", 3007, env={**os.environ, **theirs}) == near(500)


@windows_only
def test_a_command_that_was_parted_from_its_data_says_so():
    shutil.copytree(BINARY.parent, "copy", ignore=shutil.ignore_patterns("share", "licences", "docs"))
    done = subprocess.run(["wine", "copy/roadspan.exe", "--version"], capture_output=True, check=False)
    assert (done.returncode, b"Unpack the whole zip" in done.stderr) == (1, True)


@windows_only
def test_a_verbatim_path_is_seen_to_exist():
    run("diameter", write("roads.gpkg", TOWN), "-o", "out.geojson")
    folder = "\\\\?\\Z:" + os.getcwd().replace("/", "\\")
    refused("diameter", rf"{folder}\roads.gpkg", "-o", rf"{folder}\out.geojson", naming=["exists already"])
    refused("diameter", "roads.gpkg", "-o", rf"{folder}\roads.gpkg", "--overwrite", naming=["an input"])
