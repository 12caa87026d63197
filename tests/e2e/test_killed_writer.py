"""A GeoPackage whose writer was killed is whole together with its journal, and is never called damaged."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from e2e_command import IS_WINDOWS, batch, column, diameter, near, refused, resume, run
from e2e_layers import TOWN, TOWN_DIAMETER, box, folder_contents, point, rows, write

# With a cache of one page, the change reaches the file long before its commit would.
KILLED_WRITER = """
import os, sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
database.executescript("PRAGMA cache_size = 1; BEGIN; DELETE FROM gpkg_contents; CREATE TABLE filler (bytes)")
database.executemany("INSERT INTO filler VALUES (zeroblob(9000))", [()] * 50)
os.kill(os.getpid(), 9)
"""
ADVICE = ["-journal", "not finished", "ogrinfo"]
# SQLite follows a link to find the journal only on POSIX, and Wine shows a link as a plain file.
LINKS = [] if IS_WINDOWS else ["link.gpkg"]


def kill_a_writer_of(path):
    subprocess.run([sys.executable, "-c", KILLED_WRITER, path], check=False)
    assert Path(f"{path}-journal").read_bytes()[:1] == b"\xd9"
    return path


@pytest.mark.parametrize("output", ["mine.gpkg", *LINKS])
@pytest.mark.parametrize("command", ["diameter", "network", "batch"])
def test_an_output_is_recovered_with_the_users_layers(command, output):
    kill_a_writer_of(write("mine.gpkg", TOWN, layer="notes"))
    os.symlink("mine.gpkg", "link.gpkg")
    run(command, write("roads.shp", TOWN), "-o", output, "--overwrite")
    assert len(rows("mine.gpkg", "notes")) == len(TOWN)
    assert rows("mine.gpkg", "edges" if command == "network" else "path")
    assert not os.path.exists("mine.gpkg-journal")


def test_a_batch_recovers_its_output_before_it_looks_for_regions_or_resumes():
    write("counties/a.gpkg", TOWN)
    shard = ["batch", "counties", "--shard", "0/1", "-o", "counties/part.gpkg"]
    run(*shard)
    kill_a_writer_of("counties/part.gpkg")
    assert resume(*shard) == 100
    kill_a_writer_of("counties/part.gpkg")
    assert column(batch("counties", "--overwrite", output="counties/part.gpkg"), "region") == ["a"]


def test_an_input_is_left_alone_and_the_advice_works():
    kill_a_writer_of(write("roads.gpkg", TOWN))
    os.symlink("roads.gpkg", "link.gpkg")
    with zipfile.ZipFile("both.zip", "w") as archive:
        archive.write("roads.gpkg")
        archive.write("roads.gpkg-journal")
    before = folder_contents()
    for name in ("roads.gpkg", *LINKS, "both.zip"):
        refused("diameter", name, naming=[name, "roads.gpkg-journal", *ADVICE])
    refused("batch", "roads.gpkg", "-o", "roads.gpkg", "--overwrite", naming=["an input"])
    assert folder_contents() == before
    subprocess.run([shutil.which("ogrinfo"), "roads.gpkg", "-sql", "SELECT 1"], check=True)
    assert diameter("roads.gpkg") == near(TOWN_DIAMETER)


def test_places_regions_and_shards_get_the_same_advice():
    roads = write("roads.shp", TOWN)
    run("batch", roads, "--shard", "0/1", "-o", "part.gpkg")
    places = kill_a_writer_of(write("places.gpkg", [point(0, 0), point(9, 0)]))
    regions = kill_a_writer_of(write("regions.gpkg", [box(0, 0, 9, 9)]))
    refused("diameter", roads, "--ends-layer", places, naming=[places, *ADVICE])
    refused("batch", roads, "--regions", regions, "-o", "out.gpkg", naming=[regions, *ADVICE])
    refused("merge", kill_a_writer_of("part.gpkg"), "-o", "out.gpkg", naming=["part.gpkg", *ADVICE])


def test_a_journal_that_is_finished_with_is_no_obstacle():
    Path(write("roads.gpkg", TOWN) + "-journal").write_bytes(bytes(512))
    assert diameter("roads.gpkg") == near(TOWN_DIAMETER)
