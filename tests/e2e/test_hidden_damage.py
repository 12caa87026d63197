"""Damage in the middle of a file, which GDAL reads past."""

import sqlite3
import struct
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from e2e_command import diameter, near, refused
from e2e_layers import line, write

COUNT = 300
STREET = [line((0, 10 * n), (0, 10 * n + 10), name=f"n{n}") for n in range(COUNT)]
RECORD = 88  # The bytes of each of those in a .shp.


def overwrite(path, offset, data):
    content = bytearray(Path(path).read_bytes())
    content[offset : offset + len(data)] = data
    Path(path).write_bytes(content)


def zipped(name, *files, **options):
    with zipfile.ZipFile(name, "w", **options) as archive:
        for file in files:
            archive.write(file)
    return name


@pytest.mark.parametrize("name", ["roads.shp", "roads.gpkg", "roads.fgb"])
@pytest.mark.parametrize("is_nested", [False, True])
def test_a_coordinate_that_fails_the_zips_checksum(name, is_nested):
    write(name, STREET)
    zipped("roads.zip", *Path().glob("roads.*"))

    def archive():
        return zipped("outer.zip", "roads.zip") if is_nested else "roads.zip"

    assert diameter(archive()) == near(10 * COUNT)
    overwrite("roads.zip", Path("roads.zip").read_bytes().rindex(struct.pack("<d", 6_401_500)), b"\1")
    refused("diameter", archive(), naming=["damaged", "checksum"])


def test_the_checksums_of_a_zip64_are_found(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 1)
    write("roads.shp", STREET)
    assert diameter(zipped("roads.zip", *Path().glob("roads.*"))) == near(10 * COUNT)
    overwrite("roads.zip", Path("roads.zip").read_bytes().rindex(b"n150"), b"m")
    refused("diameter", "roads.zip", naming=["roads.dbf", "checksum"])


@pytest.mark.parametrize(
    ("part", "offset", "data"),
    [
        ("shp", 100 + 7 * RECORD, bytes(2 * RECORD)),
        ("shp", 100 + 7 * RECORD + 8, bytes(RECORD - 8)),
        ("dbf", 2000, bytes(512)),
        ("shx", 100 + 7 * 8, bytes(8)),
        ("shx", 100 + 7 * 8, struct.pack(">i", 50)),
        ("shx", 100 + 7 * 8 + 4, struct.pack(">i", 2)),
        ("shx", 100, struct.pack(">4i", 50 + RECORD // 2, 40, 50, 40)),
    ],
    ids=["records", "content", "rows", "entry", "repeated", "shortened", "swapped"],
)
def test_a_spoilt_part_of_a_shapefile(part, offset, data):
    write("roads.shp", STREET)
    overwrite(f"roads.{part}", offset, data)
    refused("diameter", "roads.shp", naming=["damaged"])
    refused("diameter", zipped("all.zip", *Path().glob("roads.*")), naming=["damaged"])


def test_a_record_that_an_editor_moved_to_the_end_is_no_damage():
    write("roads.shp", STREET)
    content = Path("roads.shp").read_bytes()
    overwrite("roads.shp", len(content), content[100 : 100 + RECORD])
    overwrite("roads.shp", 24, struct.pack(">i", (len(content) + RECORD) // 2))
    overwrite("roads.shx", 100, struct.pack(">i", len(content) // 2))
    assert diameter("roads.shp") == near(10 * COUNT)


def test_a_geopackage_page_that_has_lost_rows():
    write("roads.gpkg", STREET)
    start = Path("roads.gpkg").read_bytes().rindex(b"n150") // 4096 * 4096
    (count,) = struct.unpack_from(">H", Path("roads.gpkg").read_bytes(), start + 3)
    overwrite("roads.gpkg", start + 3, struct.pack(">H", count - 5))
    refused("diameter", "roads.gpkg", naming=["roads.gpkg", "damaged"])


def test_rows_that_were_deleted_are_not_lost():
    write("roads.gpkg", STREET)
    with closing(sqlite3.connect("roads.gpkg")) as database, database:
        database.execute("DELETE FROM roads WHERE fid = 2")
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = 999")
    assert diameter("roads.gpkg") == near(10 * COUNT - 20)
