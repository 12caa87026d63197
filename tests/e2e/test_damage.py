"""Damage and limits stop the run with the cause. They never give a smaller number."""

import json
import math
import os
import shutil
import struct
import zipfile
from itertools import pairwise
from pathlib import Path

import pytest
from e2e_command import diameter, measure, near, refused
from e2e_layers import GRID, TOWN, TOWN_DIAMETER, at, csv_text, geojson_text, line, save, write
from e2e_oracle import as_lines, short_geodesic, street_plan
from e2e_servers import recording_server

CHAIN = [line((0, y), (0, y + 1), name=f"link {y}") for y in range(400)]
SOUND = {"type": "LineString", "coordinates": [[10, 50], [10.01, 50]]}


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("roads.shp", "roads.shp"),
        ("roads.shp", "roads.shx"),
        ("roads.shp", "roads.dbf"),
        ("roads.gpkg", "roads.gpkg"),
        ("roads.geojson", "roads.geojson"),
        ("roads.geojsonl", "roads.geojsonl"),
        ("roads.fgb", "roads.fgb"),
        ("roads.gdb", "roads.gdb/a00000009.gdbtable"),
    ],
)
def test_a_truncated_file_is_refused(name, part):
    write(name, CHAIN)
    os.truncate(part, os.path.getsize(part) * 3 // 4)
    refused("diameter", name, "-o", "out.gpkg", naming=[Path(part).parts[0], "damaged or truncated"])
    assert not os.path.exists("out.gpkg")


@pytest.mark.parametrize("part", ["roads.shp", "roads.shx", "roads.dbf", "roads.gpkg", "roads.fgb"])
def test_a_download_that_left_zeros_at_the_end_is_refused(part):
    name = write(part if part.endswith(("gpkg", "fgb")) else "roads.shp", CHAIN, options=["SPATIAL_INDEX=NO"])
    size = os.path.getsize(part)
    os.truncate(part, size * 7 // 8)
    os.truncate(part, size)
    refused("diameter", name, "--where", "name LIKE 'link%'", naming=["roads.", "damaged"])


def test_a_truncated_zip_is_refused():
    write("content/roads.shp", CHAIN)
    os.truncate(shutil.make_archive("roads", "zip", "content"), 900)
    refused("diameter", "roads.zip", naming=["roads.zip", "damaged"])


def test_a_zip_whose_content_fails_its_checksum_is_refused():
    write("content/roads.shp", TOWN)
    with zipfile.ZipFile("roads.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
        for path in Path("content").iterdir():
            archive.write(path, path.name)
    right, wrong = (struct.pack("<2d", *at(300, y)) for y in (600, 500))
    save("roads.zip", Path("roads.zip").read_bytes().replace(right, wrong))
    refused("diameter", "roads.zip", naming=["roads.zip", "damaged"])


@pytest.mark.parametrize("part", ["dbf", "shx"])
def test_a_part_of_another_shapefile_is_refused(part):
    write("roads.shp", CHAIN)
    write("older.shp", CHAIN[:300])
    shutil.copy(f"older.{part}", f"roads.{part}")
    refused("diameter", "roads.shp", naming=["roads.dbf", "300"])


def test_an_index_that_stops_short_is_refused_without_a_dbf_to_show_it():
    write("roads.shp", CHAIN)
    write("older.shp", CHAIN[:300])
    shutil.copy("older.shx", "roads.shx")
    os.remove("roads.dbf")
    refused("diameter", "roads.shp", naming=["roads.shx", "damaged"])


@pytest.mark.parametrize("value", [math.nan, math.inf, -3.4e38])
def test_a_coordinate_that_is_no_number_is_refused(value):
    right, wrong = (struct.pack("<2d", at(300, 0)[0], y) for y in (at(0, 600)[1], value))
    save("roads.shp", Path(write("roads.shp", TOWN)).read_bytes().replace(right, wrong))
    refused("diameter", "roads.shp", naming=["roads.shp", "feature 1"])


def test_latitude_first_is_refused_where_it_shows():
    swapped = {"type": "LineString", "coordinates": [[37.7, -122.4], [37.8, -122.4]]}
    refused("diameter", save("roads.geojson", geojson_text(swapped)), naming=["out of range", "swap"])


@pytest.mark.parametrize(
    "geometry",
    [
        {"type": "LineString", "coordinates": [[10.01, 50], ["10.02", "50"]]},
        {"type": "LineString", "coordinates": [[10.01, 50], [10.02]]},
        {"type": "LineString", "coordinates": [[10.01, 50], None, [10.02, 50]]},
        {"type": "LineString", "coordinates": [[[10.01, 50], [10.02, 50]]]},
        {"type": "MultiLineString", "coordinates": [[10.01, 50], [10.02, 50]]},
        {"type": "MultiLineString", "coordinates": [SOUND["coordinates"], [[10.01, 50], [10.02]]]},
        {"type": "Line", "coordinates": [[10.01, 50], [10.02, 50]]},
        {"type": "LineString", "coordinates": "[[10.01, 50], [10.02, 50]]"},
    ],
    ids=["text", "no y", "null", "too deep", "too shallow", "one bad part", "unknown type", "all text"],
)
def test_a_malformed_geojson_geometry_is_refused(geometry):
    refused("diameter", save("roads.geojson", geojson_text(SOUND, geometry)), naming=["roads.geojson"])


@pytest.mark.parametrize("position", [[None, 50], [10.03, None], [], {"x": 10.03}], ids=str)
def test_a_part_with_a_spoilt_position_is_not_dropped(position):
    geometry = {"type": "MultiLineString", "coordinates": [[position, [10.02, 50]], SOUND["coordinates"]]}
    for text in (geojson_text(geometry), json.dumps(geometry)):
        refused("diameter", save("roads.geojson", text), naming=["roads.geojson", "no valid GeoJSON"])


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("roads.geojson", '{"type": "FeatureCollection", "features": [ROAD,\n[ROAD]]}'),
        ("roads.geojson", '{"type": "FeatureCollection", "features": [ROAD,\n{"features": [ROAD]}]}'),
        ("roads.geojsonl", "ROAD\nROADROAD\n"),
    ],
    ids=["list in a list", "collection in a collection", "two on a line"],
)
def test_a_geojson_feature_that_is_out_of_place_is_refused(name, layout):
    road = json.dumps({"type": "Feature", "properties": {}, "geometry": SOUND})
    refused("diameter", save(name, layout.replace("ROAD", road)), naming=[name, "line 2"])


def test_sound_geojson_is_not_taken_for_malformed():
    collection = {
        "type": "GeometryCollection",
        "geometries": [{"coordinates": [[], [[10, 50, 7, None], [10.01, 5e1, 7, None]]]}],
    }
    collection["geometries"][0] |= {"bbox": [10, 50, 10.01, 50], "type": "MultiLineString"}
    whole = json.loads(geojson_text(collection, None, {"type": "LineString", "coordinates": []}))
    whole["features"][0]["properties"] = {"note": '"}\\', "geometry": {"type": "survey", "coordinates": [1]}}
    roads = save("roads.geojson", json.dumps(whole, indent=1))
    assert diameter(roads, warns=["skipped-features"]) == near(short_geodesic((10, 50), (10.01, 50)))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ('"LINESTRING (0 0, 5', "line 5"),
        ('"LINESTRING (0 0, 5",Cut,1,1', "feature 4"),
        ('"LINESTRING (0 0, 5 5)",High, Street,1,1', "line 5"),
        ('"LINESTRING (0 0, 5 5), LINESTRING (5 5, 9 9)",Two,1,1', "line 5"),
        ('"LINESTRING (0 0, 5 1O)",Typo,1,1', "line 5"),
    ],
    ids=["file cut short", "cell cut short", "stray comma", "two geometries", "letter in a number"],
)
def test_a_broken_csv_row_is_named(row, cause):
    refused("diameter", save("roads.csv", csv_text(TOWN) + row), naming=["roads.csv", cause])


def test_a_file_cannot_send_roadspan_to_another_file():
    source = f"<SrcDataSource>{os.path.abspath(write('other.shp', TOWN))}</SrcDataSource>"
    text = f'<OGRVRTDataSource><OGRVRTLayer name="other">{source}</OGRVRTLayer></OGRVRTDataSource>'
    for name in ("roads.vrt", "roads.geojson"):
        refused("diameter", save(name, text), naming=[name, "no vector layer"])


def test_no_url_is_fetched():
    with recording_server() as (url, requests):
        refused("diameter", f"/vsicurl/{url}/roads.geojson", naming=["on this machine"])
        linked = {"crs": {"type": "link", "properties": {"href": url}}, **json.loads(geojson_text(SOUND))}
        refused("diameter", save("roads.geojson", json.dumps(linked)), naming=["names a CRS", "--crs"])
    assert requests == []


def test_a_geojson_sequence_is_refused_wherever_a_row_is_cut():
    whole = Path(write("whole.geojsonl", CHAIN * 3)).read_bytes()
    last_row = whole.rindex(b"\n", 0, -1) + 1
    for end in range(last_row + 1, len(whole) - 1, 23):
        refused("diameter", save("roads.geojsonl", whole[:end]), naming=["truncated", "line 1200"])
    for spoilt in (whole[:last_row] + bytes(99), whole[: last_row - 30] + whole[last_row - 1 :]):
        refused("diameter", save("roads.geojsonl", spoilt), naming=["damaged"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_csv_with_zeros_in_place_of_rows_is_refused(encoding):
    whole = csv_text(CHAIN).encode(encoding)
    row = whole.index("link 200\n".encode(encoding)[-8:]) + 8
    for spoilt in (whole[:row] + bytes(40), whole[:row] + bytes(512) + whole[row + 512 :]):
        refused("diameter", save("roads.csv", spoilt), naming=["roads.csv", "damaged", "zeros"])


def test_a_csv_that_stops_within_a_row_is_refused_unless_its_rows_are_ragged():
    text = csv_text(TOWN)
    for end in (text.index(",Spur"), text.index("ur,72"), text.index("2,1\n")):
        refused("diameter", save("roads.csv", text[:end]), naming=["truncated", "line 4"])
    ragged = text.replace(",18,2", "").replace(",72,1\n", "")
    for whole in (ragged, text.rstrip()):
        assert diameter(save("roads.csv", whole), "--crs", GRID) == near(TOWN_DIAMETER)


def test_max_crossings_is_a_limit():
    tracks = [line((0, n), (21, n)) for n in range(1, 21)] + [line((n, 0), (n, 21)) for n in range(1, 21)]
    write("tracks.shp", tracks)
    refused("diameter", "tracks.shp", "--max-crossings", 399, naming=["tracks.shp", "--max-crossings"])
    assert diameter("tracks.shp", "--max-crossings", 400) == near(40)


def test_a_snap_that_would_join_everything_is_refused():
    roads = write("roads.shp", as_lines(street_plan(1, size=30)))
    refused("diameter", roads, "--snap", 100_000, naming=["roads.shp", "--snap"])


def test_ten_thousand_copies_of_a_line_are_one_road():
    roads = save("roads.csv", csv_text(TOWN + TOWN[1:2] * 10_000))
    whole = measure(roads, "--crs", GRID)
    assert (whole["results"][0]["diameter"], whole["network"]["length"]) == near((TOWN_DIAMETER, 2200))


def test_one_enormous_line_and_one_far_stray_are_measured():
    zigzag = [[10 + 1e-5 * (n % 2), 50 + 1e-5 * n] for n in range(100_000)]
    lines = [
        {"type": "LineString", "coordinates": points} for points in (zigzag, [[-170, -80], [-170, -80.001]])
    ]
    expected = sum(short_geodesic(a, b) for a, b in pairwise(zigzag))
    assert diameter(save("roads.geojson", geojson_text(*lines)), warns=["stray-point"]) == near(expected)
