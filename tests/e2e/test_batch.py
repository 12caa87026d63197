"""Regions by file, by polygon and by attribute, under both boundary rules."""

import csv
import os
import shutil

import pytest
from e2e_command import (
    SAMPLES,
    batch,
    column,
    measure,
    near,
    needs_file_modes,
    obey_permissions,
    refused,
    run,
    warnings_of,
)
from e2e_layers import (
    GRID,
    TOWN,
    TOWN_DIAMETER,
    batch_layers,
    box,
    crs_of,
    line,
    point,
    reference,
    ring,
    rows,
    save,
    shape_of,
    square,
    write,
)
from e2e_oracle import all_pairs_diameter, as_lines, both_ways, short_geodesic, street_plan
from osgeo import ogr

BOUNDARIES = ["cut", "open"]
DISTRICTS = [
    box(-50.5, -50.5, 440.5, 460.5),
    (f"POLYGON ({ring((130.5, 90.5), (870.5, 240.5), (420.5, 880.5))})", {}),
    (f"POLYGON ({square(50.5, 50.5, 850.5, 850.5)}, {square(250.5, 250.5, 650.5, 650.5)})", {}),
    (f"MULTIPOLYGON (({square(-50.5, -50.5, 350.5, 250.5)}), ({square(550.5, 450.5, 850.5, 850.5)}))", {}),
]


def road_of(length, **fields):
    return [line((0, 0), (0, length), **fields)]


def answers(whole):
    return {result["region"]: result["diameter"] or result["status"] for result in whole["results"]}


def test_each_file_of_a_folder_is_a_region_whatever_its_format_or_crs():
    write("counties/a.shp", road_of(100))
    write("counties/b.gpkg", road_of(200), to=4326)
    write("counties/deeper/c.gdb", road_of(300))
    write("packed/roads.shp", road_of(400))
    save("packed/metadata.json", '{"year": 2024}')
    save("counties/metadata.json", '{"year": 2024}')
    shutil.make_archive("counties/e", "zip", "packed")
    save("counties/README.txt", "Roads by county")
    whole = batch("counties", write("f.fgb", road_of(500)))
    assert list(answers(whole).items()) == [(name, near(100 * n)) for n, name in enumerate("abcef", 1)]
    assert crs_of("out.gpkg", "path").IsSame(reference(GRID))
    assert [shape_of(path).Length() for path in rows("out.gpkg", "path")] == near([100, 200, 300, 400, 500])


def test_a_zip_of_files_is_a_region_each_and_namesakes_keep_their_folders():
    write("packed/north/roads.shp", road_of(100))
    write("packed/south/roads.shp", road_of(200))
    shutil.make_archive("all", "zip", "packed")
    assert answers(batch("all.zip")) == near({"all.zip/north/roads.shp": 100, "all.zip/south/roads.shp": 200})


def test_a_linked_folder_is_followed_once():
    write("counties/a.shp", road_of(100))
    write("elsewhere/b.shp", road_of(200))
    os.symlink("../elsewhere", "counties/more")
    os.symlink("../counties", "elsewhere/back")
    assert column(batch("counties"), "diameter") == near([100, 200])


def test_no_road_file_of_a_folder_is_passed_over_in_silence():
    for name in ("a", "b"):
        write(f"counties/{name}.shp", road_of(100))
    os.remove("counties/b.shp")
    save("counties/a.kml", "<kml/>")
    save("counties/c.dxf", "0\nEOF\n")
    whole = batch("counties", status=3)
    assert answers(whole) == {"a": near(100), "b": "failed", "c": "failed"}
    assert ".shp is missing" in column(whole, "message")[1] and "ogr2ogr" in column(whole, "message")[2]


@needs_file_modes
def test_a_folder_that_cannot_be_listed_is_an_error():
    write("counties/a.shp", road_of(100))
    write("counties/private/b.shp", road_of(200))
    os.chmod("counties/private", 0)
    try:
        naming = ["counties/private", "Permission denied"]
        refused("batch", "counties", "-o", "out.gpkg", naming=naming, preexec_fn=obey_permissions)
    finally:
        os.chmod("counties/private", 0o755)


def test_earlier_results_in_the_folder_are_no_regions():
    write("a.shp", road_of(100))
    batch(".", "--summary", "out.csv", output="first.shp")
    batch(".", output="second.gpkg")
    assert answers(batch(".", "--overwrite", output="second.gpkg")) == {"a": near(100)}


@pytest.mark.parametrize("output", ["out.gpkg", "out.shp", "out.geojson"])
def test_a_bad_region_does_not_stop_the_rest_and_keeps_its_row(output):
    for name in "abd":
        write(f"counties/{name}.shp", TOWN)
    os.truncate("counties/b.shp", 150)
    write("counties/c.shp", [point(0, 0)])
    whole = batch("counties", status=3, output=output)
    assert answers(whole) == {"a": near(TOWN_DIAMETER), "b": "failed", "c": "empty", "d": near(TOWN_DIAMETER)}
    regions = rows(output, "regions")
    assert [region["status"] for region in regions] == ["ok", "failed", "empty", "ok"]
    assert "counties/b.shp" in regions[1]["message"] and "truncated" in regions[1]["message"]
    assert [path["region"] for path in rows(output, "path")] == ["a", "d"]


def test_flatgeobuf_keeps_a_region_with_no_outline_or_says_that_it_cannot():
    whole = batch(write("a.shp", TOWN), write("b.shp", [point(0, 0)]), output="out.fgb")
    lacks_one = "out_regions.fgb lacks 1 region" in warnings_of(whole).get("output-rows", "")
    assert [region["region"] for region in rows("out.fgb", "regions")] == (["a"] if lacks_one else ["a", "b"])


def test_a_region_without_a_crs_does_not_pass_for_metres():
    whole = batch(write("a.shp", TOWN, crs=None), write("b.shp", TOWN), status=3)
    assert answers(whole) == {"a": "failed", "b": near(TOWN_DIAMETER)}


@pytest.mark.parametrize("crs", [None, 4326])
def test_cut_equals_a_single_run_on_roads_clipped_beforehand(crs):
    roads = as_lines(street_plan(4))
    whole = batch(write("roads.shp", roads), "--regions", write("districts.gpkg", DISTRICTS, to=crs))
    for number, (polygon, _) in enumerate(DISTRICTS):
        area = ogr.CreateGeometryFromWkt(polygon)
        pieces = [ogr.CreateGeometryFromWkt(wkt).Intersection(area) for wkt, _ in roads]
        clipped = write(f"{number}.gpkg", [(piece.ExportToWkt(), {}) for piece in pieces if piece.Length()])
        (alone,) = measure(clipped)["results"]
        # An edge that is straight in degrees is centimetres from straight on the grid.
        expected = pytest.approx((alone["diameter"], alone["share"]), rel=1e-4 if crs else 1e-6)
        assert (whole["results"][number]["diameter"], whole["results"][number]["share"]) == expected


@pytest.mark.parametrize("method", ["portals", "separator"])
def test_open_equals_all_pairs_over_the_ends_in_the_region(method):
    streets = street_plan(4)
    options = ["--regions", write("districts.shp", DISTRICTS), "--boundary", "open", "--method", method]
    whole = batch(write("roads.shp", as_lines(streets)), *options)
    for (polygon, _), found in zip(DISTRICTS, column(whole, "diameter"), strict=True):
        area = ogr.CreateGeometryFromWkt(polygon)
        places = {place for street in streets for place in street}
        inside = {place for place in places if area.Contains(ogr.CreateGeometryFromWkt(point(*place)[0]))}
        assert found == near(all_pairs_diameter(both_ways(streets), inside.__contains__))


def test_a_street_whose_bend_lies_outside_is_two_pieces_cut_and_one_open():
    roads = write("roads.shp", [line((0, 0), (0, 300), (100, 300), (100, 50))])
    options = [roads, "--regions", write("district.shp", [box(-10, -10, 110, 200)]), "--components", "all"]
    assert column(batch(*options), "diameter") == near([200, 150])
    assert column(batch(*options, "--boundary", "open", "--overwrite"), "diameter") == near([650])


def test_an_open_region_does_not_search_the_whole_network():
    roads = write("roads.shp", [line(*((0, y) for y in range(5000)))])
    whole = batch(roads, "--regions", write("district.shp", [box(-1, 2000, 1, 2020)]), "--boundary", "open")
    assert column(whole, "diameter") == near([20])
    assert whole["results"][0]["work"]["settled"] < 1000


@pytest.mark.parametrize("boundary", BOUNDARIES)
@pytest.mark.parametrize("crs", [None, 4326])
def test_a_road_along_a_boundary_belongs_to_both_sides(boundary, crs):
    sides = [(f"POLYGON ({ring((0, 0), (300, 400), corner)})", {}) for corner in ((300, 0), (0, 400))]
    roads = write("roads.shp", [line((0, 0), (100, 400 / 3), (300, 400))])
    whole = batch(roads, "--regions", write("sides.gpkg", sides, to=crs), "--boundary", boundary)
    assert column(whole, "diameter") == near([500, 500])


def test_costs_and_directions_survive_the_cut():
    roads = write("roads.shp", [line((0, 0), (0, 1000), toll=50, way=w) for w in ("yes", "-1")])
    options = ["--regions", write("district.shp", [box(-5, 100, 5, 300)]), "--cost-field", "toll"]
    assert column(batch(roads, *options, "--oneway-field", "way"), "diameter") == near([10])


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_no_polygon_is_lost_however_odd_its_shape_or_name(boundary):
    bow_tie = f"POLYGON ({ring((0, -50), (400, 50), (400, -50), (0, 50))})"
    overlapping_parts = f"MULTIPOLYGON (({square(0, -5, 300, 5)}), ({square(100, -5, 500, 5)}))"
    regions = [
        box(0, -5, 100, 5, name="Twin"),
        box(0, -5, 200, 5, name="Twin"),
        box(0, -5, 300, 5),
        (bow_tie, {"name": "東区"}),
        (overlapping_parts, {"name": 'حي "النور"'}),
        box(0, 500, 100, 600, name="Lake"),
        (None, {"name": "Nowhere"}),
    ]
    roads = write("roads.shp", [line(*((x, 0) for x in range(0, 1001, 50)))])
    whole = batch(roads, "--regions", write("regions.gpkg", regions), "--boundary", boundary, status=3)
    assert column(whole, "diameter")[:5] == near([100, 200, 300, 400, 500])
    assert column(whole, "status") == ["ok"] * 5 + ["empty", "failed"]
    written = rows("out.gpkg", "regions")
    assert [region["region"] for region in written] == [fields.get("name", "") for _, fields in regions]
    assert [region["diameter"] for region in written] == column(whole, "diameter")
    assert shape_of(written[0]).Area() == near(1000)


def test_a_region_may_straddle_the_antimeridian():
    roads = write("roads.gpkg", [("LINESTRING (179.98 -17, -179.98 -17)", {})], crs=4326)
    island = "POLYGON ((179.99 -18, 180.01 -18, 180.01 -16, 179.99 -16, 179.99 -18))"
    whole = batch(roads, "--regions", write("island.gpkg", [(island, {})], crs=4326))
    assert column(whole, "diameter") == near([short_geodesic((179.99, -17), (-179.99, -17))])


def test_the_outline_of_a_file_does_not_go_round_the_globe():
    roads = write("roads.gpkg", [("LINESTRING (179 -17, -179 -17, -179 -16, 179 -16)", {})], crs=4326)
    batch(roads)
    (region,) = rows("out.gpkg", "regions")
    assert shape_of(region).Area() == near(2)


def test_a_path_stays_whole_across_the_seam_of_the_outputs_crs():
    write("a.gpkg", road_of(100), to=4326)
    write("b.gpkg", [("LINESTRING (179.9 -17, -179.9 -17, -179.9 -16.9)", {})], crs=4326, to=3460)
    batch("a.gpkg", "b.gpkg")
    assert shape_of(rows("out.gpkg", "path")[1]).Length() == near(0.3)
    assert shape_of(rows("out.gpkg", "regions")[1]).Area() == near(0.01)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_regions_beyond_the_range_of_the_roads_projection_are_rightly_empty_or_full(boundary):
    roads = write("roads.gpkg", [("LINESTRING (103.8 1.3, 103.81 1.3)", {})], crs=4326, to=32648)
    boxes = {
        "antipodes": (-79, -4, -67, 12),
        "aside": (10, -4, 20, 12),
        "world": (-180, -90, 180, 90),
        "half": (-10, -60, 103.805, 80),
    }
    areas = [
        (f"POLYGON (({w} {s}, {e} {s}, {e} {n}, {w} {n}, {w} {s}))", {"name": name})
        for name, (w, s, e, n) in boxes.items()
    ]
    whole = batch(roads, "--regions", write("world.gpkg", areas, crs=4326), "--boundary", boundary)
    length = short_geodesic((103.8, 1.3), (103.81, 1.3))
    half = pytest.approx(length / 2, abs=1) if boundary == "cut" else "empty"
    assert answers(whole) == {"antipodes": "empty", "aside": "empty", "world": near(length), "half": half}
    assert whole["warnings"] == []


@pytest.mark.parametrize("roads_crs", [5514, 25832, 31467, 4326, 3857])
def test_poles_and_holes_do_not_turn_a_region_inside_out(roads_crs):
    def frame(west, south, east, north):
        return f"({west} {south}, {east} {south}, {east} {north}, {west} {north}, {west} {south})"

    def holds_road(crs, *rings):
        region = write(f"region{len(os.listdir())}.gpkg", [(f"POLYGON ({', '.join(rings)})", {})], crs=crs)
        return column(batch(roads, "--regions", region, "--overwrite"), "status") == ["ok"]

    roads = write("roads.gpkg", [("LINESTRING (13 50, 13.01 50)", {})], crs=4326, to=roads_crs)
    assert holds_road(4326, frame(-180, 0, 180, 90))
    assert holds_road(4807, frame(-200, -100, 200, 100))
    assert not holds_road(4326, frame(-180, 66, 180, 90))
    assert not holds_road(4326, frame(-180, -80, 180, 80), frame(-10, 35, 30, 65))
    cap, small_cap = frame(-6e6, -6e6, 6e6, 6e6), frame(-1e6, -1e6, 1e6, 1e6)
    assert holds_road(3413, cap, small_cap)
    assert not holds_road(3413, frame(-7e6, -7e6, 7e6, 7e6), cap)
    assert not holds_road(3031, cap)


def test_a_region_drawn_the_long_way_round_is_warned_of():
    roads = write("roads.gpkg", [("LINESTRING (20 -17, 20.01 -17)", {})], crs=4326)
    band = write("band.gpkg", [("POLYGON ((179 -18, -179 -18, -179 -16, 179 -16, 179 -18))", {})], crs=4326)
    assert list(warnings_of(batch(roads, "--regions", band))) == ["wide-region"]


def test_an_end_on_a_snapped_gap_stays_in_its_group():
    roads = write("roads.gpkg", [line((0, 0), (500, 0), zone=1), line((504, 0), (1000, 0), zone=1)])
    ends = write("ends.gpkg", [point(0, 0), point(100, 0), point(502, 0)])
    whole = batch(roads, "--snap", 5, "--ends-layer", ends, "--group-by", "zone", "--boundary", "open")
    assert column(whole, "diameter") == near([502])


def test_ends_on_other_continents_do_not_fail_a_file():
    roads = write("roads.gpkg", [("LINESTRING (103.8 1.3, 103.81 1.3)", {})], crs=4326, to=32648)
    places = ["103.8 1.3", "103.81 1.3", "15 0", "30 1", "-47 -15", "-76.2 -1.3"]
    ends = write("ends.gpkg", [(f"POINT ({place})", {}) for place in places], crs=4326)
    whole = batch(roads, "--ends-layer", ends)
    assert column(whole, "diameter") == near([short_geodesic((103.8, 1.3), (103.81, 1.3))])


def test_the_layer_and_the_field_of_the_regions_can_be_named():
    write("areas.gpkg", [box(0, -5, 100, 5, name="West", code=7)], layer="wards")
    write("areas.gpkg", [box(0, -5, 900, 5)], layer="parishes")
    arguments = [write("roads.shp", TOWN), "--regions", "areas.gpkg"]
    refused("batch", *arguments, "-o", "out.gpkg", naming=["areas.gpkg", "--regions-layer"])
    arguments += ["--regions-layer", "wards", "--region-field"]
    refused("batch", *arguments, "id", "-o", "out.gpkg", naming=["areas.gpkg", '"id"', '"code"'])
    assert answers(batch(*arguments, "CODE")) == {"7": near(100)}


def test_regions_that_all_miss_the_roads_are_no_failure_but_are_warned_of():
    whole = batch(write("roads.shp", TOWN), "--regions", write("far.shp", [box(5000, 0, 6000, 9)]))
    assert (column(whole, "status"), list(warnings_of(whole))) == (["empty"], ["all-empty"])


def test_each_value_of_a_field_is_a_region_under_both_boundaries():
    roads = [
        line((0, 0), (300, 0), zone="a"),
        line((300, 0), (500, 0), zone="b"),
        line((500, 0), (600, 0), zone="a"),
        line((600, 0), (650, 0)),
    ]
    options = [write("roads.shp", roads), "--group-by", "ZONE"]
    whole = batch(*options)
    assert answers(whole) == near({"a": 300, "b": 200, "": 50})
    assert '"a": 25.0%' in warnings_of(whole)["disconnected"]
    assert answers(batch(*options, "--boundary", "open", "--overwrite")) == near({"a": 600, "b": 200, "": 50})


def test_a_bridge_over_a_groups_road_is_not_one_of_its_ends():
    bridge = line((300, 0), (300, 400), (100, 400), (100, 0), (100, -50), zone="b", layer=1)
    roads = write("roads.shp", [line((0, 0), (300, 0), zone="a", layer=0), bridge])
    assert answers(batch(roads, "--group-by", "zone", "--boundary", "open", "--crossings", "levels"))[
        "a"
    ] == near(300)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_site_belongs_to_the_polygon_that_it_stands_in(boundary):
    roads = write("roads.shp", [line((0, 0), (1000, 0))])
    sites = [point(0, -20, name="Other side"), point(0, 20, name="West"), point(500, 20, name="East")]
    options = ["--ends-layer", write("sites.shp", [*sites, point(900, -20)]), "--boundary", boundary]
    north = (f"POLYGON ({ring((-10, 50), (-10, -5), (100, -5), (100, 5), (990, 5), (990, 50))})", {})
    south = box(-10, -50, 990, 5)
    whole = batch(roads, "--regions", write("sides.shp", [north, south]), *options)
    assert column(whole, "diameter") == near([100 if boundary == "cut" else 500, 900])
    assert {end["name"] for end in rows("out.gpkg", "ends")[:2]} == {"West", "East"}


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_a_site_belongs_to_the_group_of_its_nearest_road(boundary):
    roads = write("roads.shp", [line((0, 0), (500, 0), zone="a"), line((500, 0), (2000, 0), zone="b")])
    sites = write("sites.shp", [point(100, 9), point(200, 9), point(700, 9), point(1900, 1200)])
    whole = batch(roads, "--group-by", "zone", "--ends-layer", sites, "--boundary", boundary)
    assert answers(whole) == near({"a": 100, "b": 1200})
    assert "far-ends" in warnings_of(whole)


def test_a_file_takes_the_sites_near_its_roads():
    files = [write("a.shp", road_of(500)), write("b.shp", [line((3000, 0), (3000, 900))])]
    sites = write("sites.shp", [point(9, 100), point(9, 200), point(3009, 0), point(3009, 700)])
    assert answers(batch(*files, "--ends-layer", sites)) == near({"a": 100, "b": 700})


def test_max_offset_lets_a_file_take_sites_that_are_farther_away():
    roads = write("a.shp", [line((0, 0), (0, 9000))])
    sites = write("sites.shp", [point(9, 100), point(9, 200), point(1500, 700), point(2500, 900)])
    assert answers(batch(roads, "--ends-layer", sites)) == near({"a": 100})
    whole = batch(roads, "--ends-layer", sites, "--max-offset", 2000, "--overwrite")
    assert answers(whole) == pytest.approx({"a": 600}, abs=0.1)
    assert "far-ends" in warnings_of(whole)


def test_the_csv_opens_in_a_spreadsheet_and_the_table_has_a_line_for_each_region():
    names = ["=1+1", "@home", 'Å, "quoted"\nname', "Lake"]
    regions = [box(0, -5, 100 * n, 5, name=name) for n, name in enumerate(names[:3], 1)]
    write("regions.gpkg", [*regions, box(0, 900, 9, 909, name="Lake")])
    options = ["--regions", "regions.gpkg", "-o", "out.gpkg", "--summary", "out.csv", "-e", 0]
    table = run("batch", write("roads.shp", TOWN[:1]), *options).stdout.splitlines()
    assert table[1].split() == ["=1+1", "100.0", "m", "100.0", "m", "1.00", "100%", "ok"]
    assert table[4].split()[:2] == ["Lake", "empty"]
    with open("out.csv", encoding="utf-8", newline="") as file:
        assert file.read(1) == "\ufeff"
        found = list(csv.DictReader(file))
    assert [row["region"] for row in found] == ["'=1+1", "'@home", *names[2:]]
    assert [float(found[1][key]) for key in ("diameter", "upper", "detour", "share")] == near(
        [200, 200, 1, 1]
    )
    assert (found[3]["status"], found[3]["diameter"], "no road" in found[3]["message"]) == ("empty", "", True)


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_the_output_does_not_depend_on_the_threads(boundary):
    options = [
        SAMPLES / "gothenburg.gpkg",
        "--regions",
        SAMPLES / "districts.geojson",
        "--boundary",
        boundary,
    ]
    one, many = (batch(*options, "-j", j, output=f"{j}.gpkg") for j in (1, 5))
    assert column(one, "status") == ["ok"] * 6
    assert (one["results"], one["warnings"]) == (many["results"], many["warnings"])
    assert batch_layers("1.gpkg") == batch_layers("5.gpkg")
