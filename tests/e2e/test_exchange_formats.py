"""GML, KML, MapInfo, SpatiaLite and GeoParquet: read whole, and with no reach beyond the file."""

import contextlib
import os
import re
import shutil
import sqlite3
from pathlib import Path

import pytest
from e2e_command import IS_WINDOWS, batch, column, diameter, measure, refused
from e2e_layers import TOWN, TOWN_DIAMETER, TOWN_SECONDS, box, folder_contents, line, point, save, write
from e2e_servers import recording_server
from osgeo import ogr

NEEDS_PARQUET = pytest.mark.skipif(not ogr.GetDriverByName("Parquet"), reason="GDAL has no Parquet driver")
NEEDS_LIBKML = pytest.mark.xfail(IS_WINDOWS, reason="the build for Windows reads no KML attributes")
KML_FORMATS = [pytest.param(extension, marks=NEEDS_LIBKML) for extension in ("kml", "kmz")]
FORMATS = ["gml", *KML_FORMATS, "tab", "mif", "sqlite", pytest.param("parquet", marks=NEEDS_PARQUET)]
BY_TIME = ("--speed-field", "speed")
CHAIN = [line((0, y), (0, y + 0.5), (0, y + 1), name=f"link {y}") for y in range(400)]


def near(value):
    """KML is in degrees, in which the roads bend a little."""
    return pytest.approx(value, rel=1e-4)


def export(path, features):
    """A TAB holds whole numbers on a grid, which is fine enough only within narrow bounds."""
    is_tab = path.endswith(".tab")
    options = ["BOUNDS=149000,6399000,151000,6401000"] if is_tab else []
    return write(path, features, to=4326 if ".km" in path else None, options=options)


def edit(path, old, new):
    text, count = re.subn(old, new, Path(path).read_text(), count=1, flags=re.DOTALL)
    assert count == 1
    return save(path, text)


@pytest.mark.parametrize("extension", FORMATS)
def test_roads_places_and_regions_are_read_and_nothing_is_written_beside_them(extension):
    roads = export(f"roads.{extension}", TOWN)
    places = export(f"places.{extension}", [point(0, 0, name="A"), point(800, 0, name="B")])
    regions = export(f"regions.{extension}", [box(-9, -9, 200, 9, name="West")])
    before = folder_contents()
    assert diameter(roads, *BY_TIME) == near(TOWN_SECONDS)
    assert diameter(roads, "--where", "lanes > 1 AND name <> 'x'") == near(600 + 700)
    assert diameter(roads, "--ends-layer", places) == near(800)
    assert folder_contents() == before
    whole = batch(roads, "--regions", regions)
    assert (column(whole, "region"), column(whole, "diameter")) == (["West"], near([200]))


@pytest.mark.parametrize("extension", FORMATS)
def test_folders_and_zips_are_searched(extension):
    export(f"towns/a.{extension}", TOWN)
    save("towns/Thumbs.db", "pictures")
    assert diameter("towns") == near(TOWN_DIAMETER)
    assert diameter(shutil.make_archive("one", "zip", "towns"), *BY_TIME) == near(TOWN_SECONDS)
    export(f"towns/b.{extension}", TOWN[:1])
    for towns in ("towns", shutil.make_archive("two", "zip", "towns")):
        whole = batch(towns, "--overwrite")
        assert column(whole, "region") == ["a", "b"]
        assert column(whole, "diameter") == near([TOWN_DIAMETER, 1000])


def test_a_copy_or_preview_in_a_download_gives_way():
    write("download/roads.shp", TOWN)
    export("download/gml/roads.gml", TOWN[:1])
    assert diameter("download") == near(TOWN_DIAMETER)
    export("download/preview.kml", TOWN[:1])
    archive = shutil.make_archive("all", "zip", "download")
    assert diameter(archive, warns=["unread-files"]) == near(TOWN_DIAMETER)
    assert diameter(archive, "-l", "preview") == near(1000)
    assert column(batch(archive), "region") == ["all"]


def test_a_kmz_gives_way_to_its_namesake():
    write("download/roads.shp", TOWN)
    export("download/roads.kmz", TOWN[:1])
    assert diameter("download") == near(TOWN_DIAMETER)
    assert column(batch("download"), "diameter") == near([TOWN_DIAMETER])


@pytest.mark.parametrize("part", ["roads.xsd", "roads.mid", "roads.map", "roads.dat", "roads.kmz"])
def test_no_part_of_an_input_is_replaced(part):
    main = {"xsd": "gml", "mid": "mif", "kmz": "kmz"}.get(part[-3:], "tab")
    roads = export(f"roads.{main}", TOWN)
    refused("batch", roads, "-o", "out.gpkg", "--summary", part, "--overwrite", naming=["an input"])


@pytest.mark.parametrize("fill", [False, True], ids=["cut", "zeros"])
@pytest.mark.parametrize("part", ["gml", "kml", "kmz", "mif", "mid", "map", "id", "dat", "sqlite"])
def test_a_truncated_file_is_refused(part, fill):
    if (part, fill) == ("id", True):
        pytest.skip("zeros in an .id are rows with no geometry, of which a warning tells")
    main = {"mid": "mif", "map": "tab", "id": "tab", "dat": "tab"}.get(part, part)
    roads = export(f"roads.{main}", CHAIN)
    whole = Path(f"roads.{part}").read_bytes()
    for end in (len(whole) // 2, len(whole) * 7 // 8 + 1):
        save(f"roads.{part}", whole[:end].ljust(len(whole) if fill else 0, b"\0"))
        refused("diameter", roads, "--where", "name LIKE 'link%'", naming=["roads."])


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("mif", r"6400007\.5", "64OOOO7.5"),
        ("mif", r"150000 6400007\.5\n", ""),
        ("mif", r"(150000 6400007\.5\n)", r"\1\1"),
        ("mid", r'99"\n$', ""),
    ],
    ids=["letter", "point lost", "point added", "last cell"],
)
def test_a_spoilt_mif_is_refused(part, old, new):
    roads = export("roads.mif", CHAIN)
    edit(f"roads.{part}", old, new)
    refused("diameter", roads, naming=[roads, "damaged"])


def test_a_mif_may_hold_every_kind_of_object():
    objects = """Pline Multiple 2\n 2\n0 0\n0 5\n 2\n0 5\n0 9\n Pen (1,2,0)\n Smooth\nPLINE\n2\n0 9\n-1e1 9
        Text\n "Line 7"\n 1 1 2 2\nRegion 1\n 3\n0 0\n1 0\n1 1\n Center 0.5 0.5\nnone\nMultipoint 1\n3 3
        Collection 2\nPline 2\n-10 9\n-10 10\nMultipoint 1\n4 4\nLine -10 10 -10 12\n"""
    save("roads.mid", "".join(f'"Line {number}"\r\n' for number in range(8)))
    text = f'Version 650\nCharset "Neutral"\nColumns 1\n name Char(9)\nData\n\n{objects}'
    roads = save("roads.mif", text.replace("\n", "\r\n"))
    assert diameter(roads, warns=["no-crs", "skipped-features"]) == near(22)


@pytest.mark.parametrize("part", ["mid", "map", "id", "dat"])
def test_a_missing_part_is_named(part):
    roads = export("roads.mif" if part == "mid" else "roads.tab", TOWN)
    os.remove(f"roads.{part}")
    refused("diameter", roads, naming=[f".{part} is missing"])


@pytest.mark.parametrize("extension", ["gml", "kml"])
@pytest.mark.parametrize(
    ("encoding", "declared", "name"),
    [
        ("utf-16", "UTF-16", "Улица"),
        ("cp1251", "windows-1251", "Улица"),
        ("utf-8-sig", "UTF-8", "Улица"),
        ("cp1252", "UTF-8", "Vägen"),
    ],
)
def test_xml_may_be_in_any_encoding(extension, encoding, declared, name):
    roads = export(f"roads.{extension}", [line((0, 0), (0, 50), name=name), *TOWN])
    text = re.sub('encoding="[^"]*"', f'encoding="{declared}"', Path(roads).read_text())
    assert diameter(save(roads, text.encode(encoding)), "--where", f"name = '{name}'") == near(50)


def test_gml_needs_no_schema_and_ignores_a_stale_gfs():
    roads = export("roads.gml", TOWN)
    os.remove("roads.xsd")
    assert diameter(roads, *BY_TIME) == near(TOWN_SECONDS)
    assert set(os.listdir()) == {"roads.gml"}
    save("roads.gfs", "<GMLFeatureClassList></GMLFeatureClassList>")
    assert diameter(roads, *BY_TIME) == near(TOWN_SECONDS)


@pytest.mark.parametrize("extension", ["gml", "kml"])
def test_stray_text_among_coordinates_is_refused(extension):
    roads = edit(export(f"roads.{extension}", TOWN), r"((?:posList|coordinates)>\s*\d)", r"\1O")
    refused("diameter", roads, naming=[roads, "stray text"])


@pytest.fixture
def elsewhere():
    """A URL that must get no request, and a pipe on which any reader would wait for ever."""
    os.mkfifo("pipe")
    with recording_server() as (url, requests):
        yield f"{url}/other", f"/vsicurl/{url}/other", os.path.abspath("pipe")
    assert requests == []


def test_gml_follows_no_schema_or_link(elsewhere, monkeypatch):
    monkeypatch.setenv("GML_SKIP_RESOLVE_ELEMS", "NONE")
    monkeypatch.setenv("GML_USE_SCHEMA_IMPORT", "YES")
    for number, other in enumerate(elsewhere):
        for element in ("include", "import"):
            roads = export(f"{element}{number}/roads.gml", TOWN)
            edit(roads, r'roads\.xsd"', f'{other}" xmlns:xlink="http://www.w3.org/1999/xlink"')
            edit(roads, "<ogr:name>", f'<ogr:owner xlink:href="{other}#a"/><ogr:name>')
            edit(roads, r"\?>", f'?><!DOCTYPE roads SYSTEM "{other}">')
            schema = Path(roads).with_suffix(".xsd")
            edit(schema, "<xs:import", f'<xs:{element} schemaLocation="{other}"/><xs:import')
            assert diameter(roads, *BY_TIME) == near(TOWN_SECONDS)


@pytest.mark.parametrize("extension", ["gml", "kml"])
def test_xml_entities_are_refused(extension, elsewhere):
    for number, other in enumerate(elsewhere):
        roads = export(f"{number}/roads.{extension}", TOWN)
        edit(edit(roads, "Main", "&other;"), r"\?>", f'?><!DOCTYPE a [<!ENTITY other SYSTEM "{other}">]>')
        refused("diameter", roads, naming=[roads, "entities"])


def test_kml_follows_no_link_and_says_so(elsewhere):
    roads = export("roads.kml", TOWN)
    for other in elsewhere:
        edit(roads, "<Placemark", f"<NetworkLink><Link><href>{other}</href></Link></NetworkLink><Placemark")
        edit(roads, "<LineString>", f"<styleUrl>{other}#red</styleUrl><LineString>")
    whole = measure(roads, env={**os.environ, "LIBKML_EXTERNAL_STYLE": "YES", "LIBKML_RESOLVE_STYLE": "YES"})
    assert column(whole, "diameter") == near([TOWN_DIAMETER])
    assert [warning["code"] for warning in whole["warnings"]] == ["unread-files"]


@pytest.mark.parametrize(
    "rest",
    [
        'Open Table "other" Hide\nOpen Table "other" Hide\n Create View roads As\nSelect * From other, other',
        'Definition Table\nFields 1\nTable Char (99);\nbegin_metadata\n"\\IsSeamless" = "TRUE"\nend_metadata',
    ],
    ids=["view", "seamless"],
)
def test_a_mapinfo_table_that_names_others_is_refused(rest):
    export("other.tab", TOWN)
    refused("diameter", save("roads.tab", f"!Table\n!Version 300\n{rest}\n"), naming=["names other files"])


@pytest.mark.parametrize("roads", ["roads.sqlite", "roads.gpkg"])
@pytest.mark.parametrize("module", ["VirtualOGR('{}')", "VirtualText('{}', 'UTF-8')"])
def test_a_virtual_table_reads_no_other_file(roads, module, elsewhere):
    write(roads, TOWN, options=["SPATIAL_INDEX=NO"])
    with contextlib.closing(sqlite3.connect(roads, isolation_level=None)) as database:
        database.execute("PRAGMA writable_schema = ON")
        statement = f"CREATE VIRTUAL TABLE roads USING {module.format(elsewhere[-1])}"
        database.execute("DELETE FROM sqlite_master WHERE tbl_name = 'roads' AND type <> 'table'")
        database.execute("UPDATE sqlite_master SET sql = ?, rootpage = 0 WHERE name = 'roads'", [statement])
    refused("diameter", roads, naming=[roads, "virtual table"])
