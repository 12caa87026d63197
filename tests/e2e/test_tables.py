"""Finding the geometry of a CSV, and its CRS."""

import pytest
from e2e_command import batch, column, diameter, measure, near, refused, run
from e2e_layers import (
    GRID,
    TOWN,
    TOWN_DIAMETER,
    TOWN_SECONDS,
    at,
    box,
    csv_text,
    line,
    point,
    reference,
    save,
    write,
)
from e2e_measures import only_result
from osgeo import ogr, osr

TO_DEGREES = osr.CoordinateTransformation(reference(GRID), reference(4326))
IN_GRID = [at(0, 0), at(800, 0)]
IN_DEGREES = [TO_DEGREES.TransformPoint(*place)[:2] for place in IN_GRID]


def table(header, rows, separator=","):
    return save("places.csv", "\n".join([header, *(separator.join(map(str, row)) for row in rows)]))


def as_hex(wkt, srid=None):
    wkb = bytes(ogr.CreateGeometryFromWkt(wkt).ExportToWkb(ogr.wkbNDR))
    return (wkb[:4] + b"\x20" + srid.to_bytes(4, "little") + wkb[5:] if srid else wkb).hex()


@pytest.mark.parametrize(
    ("spell", "options"),
    [
        (str, ["--crs", GRID]),
        (str.lower, ["--crs", GRID]),
        (as_hex, ["--crs", GRID]),
        (lambda wkt: "\\x" + as_hex(wkt), ["--crs", GRID]),
        (lambda wkt: as_hex(wkt, GRID).upper(), []),
        (lambda wkt: f"SRID={GRID};{wkt}", []),
    ],
    ids=["WKT", "lower case", "WKB", "bytea", "EWKB", "EWKT"],
)
@pytest.mark.parametrize("name", ["Verlauf", "geom"])
def test_the_geometry_is_found_by_its_content(spell, options, name):
    roads = [(spell(wkt), {"shape": "straight", "code": "0102", **fields}) for wkt, fields in TOWN]
    text = "Roads of the town\n" + csv_text(roads, ";").replace("WKT", name)
    assert diameter(save("roads.csv", text), *options, "--speed-field", "speed") == near(TOWN_SECONDS)


def test_hex_keeps_every_digit():
    wkt = "LINESTRING (0.12345678901234568 1e-9, 123456.78901234567 0.30000000000000004)"
    (result,) = measure(save("roads.csv", f"route\n{as_hex(wkt)}\n"))["results"]
    assert sorted([result["from"], result["to"]]) == [
        [0.12345678901234568, 1e-9],
        [123456.78901234567, 0.30000000000000004],
    ]


@pytest.mark.parametrize("row", ["{}", '7,"{}"'])
def test_a_table_with_no_header_loses_no_row(row):
    text = "".join(row.format(wkt) + "\n" for wkt, _ in TOWN)
    assert diameter(save("roads.csv", text), "--crs", GRID) == near(TOWN_DIAMETER)


def test_lines_are_preferred_to_points_and_two_columns_of_them_are_refused():
    wkt, _ = line((0, 0), (0, 50))
    text = f'x,y,start,route\n1,2,POINT (1 2),"{wkt}"\n'
    assert diameter(save("roads.csv", text), "--crs", GRID) == near(50)
    text = f'planned,built\n"{wkt}","{wkt}"\n'
    assert diameter(save("roads.csv", text), "--crs", GRID) == near(50)
    text += f'"{line((0, 50), (0, 90))[0]}","{line((0, 50), (0, 70))[0]}"\n'
    refused("diameter", save("roads.csv", text), naming=['"planned"', '"built"', "--geometry-field"])
    assert diameter("roads.csv", "--crs", GRID, "--geometry-field", "Built") == near(70)
    refused("diameter", "roads.csv", "--geometry-field", "razed", naming=['"razed"', '"planned"', '"built"'])


def test_rows_in_several_crss_are_refused():
    roads = [(f"SRID={GRID + number};{wkt}", fields) for number, (wkt, fields) in enumerate(TOWN)]
    refused("diameter", save("roads.csv", csv_text(roads)), naming=["more than one CRS"])


@pytest.mark.parametrize(
    "header",
    [
        "lon,lat",
        "LNG,LAT",
        "stop_lon,stop_lat",
        "decimalLongitude,decimalLatitude",
        "Longitude (deg),Latitude (deg)",
        "INTPTLON,INTPTLAT",
    ],
)
def test_longitude_and_latitude_are_wgs_84(header):
    assert diameter(write("roads.shp", TOWN), "--ends-layer", table(header, IN_DEGREES)) == near(800)


def test_latitude_may_come_first_and_have_a_decimal_comma():
    rows = [[str(number).replace(".", ",") for number in place[::-1]] for place in IN_DEGREES]
    places = table("Latitude;Longitude", [*rows, ("unknown", "unknown")], ";")
    assert diameter(write("roads.shp", TOWN), "--ends-layer", places, warns=["skipped-features"]) == near(800)


@pytest.mark.parametrize("header", ["x,y", "POINT_X,POINT_Y", "xcoord,ycoord", "Easting,Northing", "lon,lat"])
def test_grid_coordinates_are_in_the_crs_of_the_roads_unless_another_is_given(header):
    roads = write("roads.shp", TOWN)
    assert diameter(roads, "--ends-layer", table(header, IN_GRID), warns=["no-crs"]) == near(800)
    in_degrees = write("degrees.shp", TOWN, to=4326)
    assert diameter(in_degrees, "--ends-layer", "places.csv", "--ends-crs", GRID) == near(800)


def test_stations_and_ends_each_have_their_own_crs():
    roads = write("roads.shp", [line((0, 0), (800, 0))], to=4326)
    ends = write("ends.gpkg", [point(300, 0), point(500, 0)], to=4326)
    in_grid = table("x,y", [at(0, 0)])
    reach = ["reach", roads, "--from", in_grid]
    assert only_result(*reach, "--ends-crs", GRID)["reach"] == near(800)
    assert only_result(*reach, "--from-crs", GRID, "--ends-layer", ends)["reach"] == near(500)
    ends_in_grid = ["--ends-layer", in_grid, "--ends-crs", GRID]
    assert only_result("reach", roads, "--from", ends, *ends_in_grid)["reach"] == near(300)


def test_candidates_and_ends_each_have_their_own_crs():
    roads = write("roads.shp", [line((0, 0), (0, 400), (300, 400), (300, 0))], to=4326)
    link = [line((0, 0), (300, 0), name="bridge")]
    ends = ["--ends-layer", table("x,y", [at(0, 0), at(300, 0)]), "--ends-crs", GRID]
    bare = ["shortcut", roads, "--candidates", save("link.csv", csv_text(link))]
    assert only_result(*bare, "--ends-crs", GRID)["diameter"] == near(700)
    assert only_result(*bare, "--candidates-crs", GRID, *ends)["diameter"] == near(300)
    for own in (write("link.gpkg", link, to=4326), write("nameless.shp", [line((0, 0), (300, 0))], to=4326)):
        assert only_result("shortcut", roads, "--candidates", own, *ends)["diameter"] == near(300)


def test_shards_must_agree_on_the_crs_of_the_stations():
    reach = ["batch", write("roads.shp", TOWN), "--measure", "reach", "--from", table("x,y", IN_GRID)]
    run(*reach, "--shard", "0/2", "-o", "a.gpkg", "--from-crs", GRID)
    run(*reach, "--shard", "1/2", "-o", "b.gpkg", "--from-crs", GRID)
    run(*reach, "--shard", "1/2", "-o", "c.gpkg")
    run("merge", "a.gpkg", "b.gpkg", "-o", "same.gpkg")
    refused("merge", "a.gpkg", "c.gpkg", "-o", "mixed.gpkg", naming=["c.gpkg"])


def test_of_two_pairs_of_columns_the_one_that_suits_the_crs_is_taken():
    roads = write("roads.shp", TOWN)
    places = table("x,y,lon,lat", [(*at(0, 0), *IN_DEGREES[0]), (*at(500, 0), *IN_DEGREES[1])])
    assert diameter(roads, "--ends-layer", places) == near(800)
    assert diameter(roads, "--ends-layer", places, "--ends-crs", GRID) == near(500)
    trips = table("start_lon,start_lat,end_lon,end_lat", [IN_DEGREES[0] + IN_DEGREES[1]])
    refused("diameter", roads, "--ends-layer", trips, naming=['"start_lon"', '"end_lon"'])


def test_a_place_at_zero_is_left_out_even_where_the_crs_has_no_room_for_it():
    far_east = "+proj=ortho +lat_0=0 +lon_0=150 +ellps=WGS84"
    roads = save("roads.csv", 'WKT\n"LINESTRING (0 0, 0 2000)"\n')
    places = table("lon,lat", [(150, 0), (150, 0.01), (0, 0)])
    length = diameter(roads, "--crs", far_east, "--ends-layer", places, warns=["far-ends"])
    assert length == pytest.approx(1105.74, abs=0.01)


def test_a_region_that_is_named_by_a_real_number_has_no_trailing_zeros():
    regions = write("wards.shp", [box(-9, -9, 200, 9, code=1480.0), box(500, -9, 900, 9, code=14.8)])
    whole = batch(write("roads.shp", TOWN), "--regions", regions, "--region-field", "code")
    assert column(whole, "region") == ["1480", "14.8"]
