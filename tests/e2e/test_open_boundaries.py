"""Regions that share one network: each has its own places, and its own roads right up to its boundary."""

import pytest
from e2e_command import column, near
from e2e_layers import box, line, point, rows, shape_of, write
from e2e_measures import measured

# An island lies 150 m off the mainland, which is within the reach of a place that looks for the largest part.
COAST = [line((0, 0), (5000, 0), zone="main"), line((2000, 150), (3900, 150), zone="off")]
COAST_REGIONS = [box(-9, -9, 5009, 50), box(1990, 100, 3910, 200)]
LONG_ROAD = [line((0, 0), (100, 0), (3000, 0))]
THIRDS = [box(-9, -9, 1000, 9), box(1000, -9, 2000, 9), box(2000, -9, 3009, 9)]


def open_batch(roads, regions, *options):
    by = ["--regions", write("regions.gpkg", regions)] if regions else ["--group-by", "zone"]
    arguments = [write("roads.gpkg", roads), *by, "--boundary", "open", "--length", "planar", "-e", 0]
    return measured("batch", *arguments, *options, "-o", "out.gpkg")


def served_from(*places):
    return ["--measure", "reach", "--from", write("stations.gpkg", [point(*place) for place in places])]


@pytest.mark.parametrize("regions", [COAST_REGIONS, None], ids=["polygons", "groups"])
def test_places_stay_on_the_part_that_their_region_measures(regions):
    places = [point(0, 0), point(500, 0), point(2000, 150), point(3900, 150)]
    whole = open_batch(COAST, regions, "--ends-layer", write("places.gpkg", places))
    assert column(whole, "diameter") == near([500, 1900])


@pytest.mark.parametrize("regions", [COAST_REGIONS, None], ids=["polygons", "groups"])
def test_an_islands_station_does_not_serve_the_mainland(regions):
    assert column(open_batch(COAST, regions, *served_from((0, 0), (2500, 150))), "reach") == near(
        [5000, 1400]
    )


def test_a_place_still_leaves_a_fragment_that_no_region_measures():
    roads = [*COAST, line((4000, 20), (4010, 20), zone="main")]
    whole = open_batch(
        roads, COAST_REGIONS, "--ends-layer", write("places.gpkg", [point(0, 0), point(4000, 20)])
    )
    assert whole["results"][0]["diameter"] == near(4000)


def test_roads_count_right_up_to_the_boundary():
    whole = open_batch(LONG_ROAD, THIRDS, *served_from((0, 0)), "--within", 1500, "--coverage")
    assert column(whole, "reach") == near([1000, 2000, 3000])
    assert column(whole, "covered") == near([1, 0.5, 0])
    assert [shape_of(row).Length() for row in rows("out.gpkg", "coverage")] == near([1000, 500, 500, 1000])


def test_ends_lie_anywhere_right_up_to_the_boundary():
    assert column(open_batch(LONG_ROAD, THIRDS, "--ends", "anywhere"), "diameter") == near([1000] * 3)


def test_a_road_that_leaves_a_region_and_comes_back_is_not_all_its_own():
    west, east = box(-9, -9, 100, 9), box(800, -9, 1009, 9)
    both = ("MULTIPOLYGON (" + ",".join(wkt.removeprefix("POLYGON") for wkt, _ in (west, east)) + ")", {})
    whole = open_batch([line((0, 0), (1000, 0))], [both], *served_from((0, 0), (1000, 0)), "--within", 100)
    assert (column(whole, "reach"), column(whole, "covered")) == (near([200]), near([2 / 3]))


def test_a_group_has_only_its_own_roads_and_those_that_it_shares():
    roads = [
        line((0, 0), (100, 0), zone="a"),
        line((100, 0), (2100, 0), zone="b"),
        line((2100, 0), (2200, 0), zone="a"),
        line((0, 0), (100, 0), zone="c"),
    ]
    whole = open_batch(roads, None, *served_from((0, 0)), "--within", 200)
    assert column(whole, "covered") == near([0.5, 0.05, 1])


def test_a_long_road_that_only_ends_in_a_region_does_not_outweigh_its_streets():
    roads = [line((0, 50), (80, 50)), line((95, 10), (98, 10), (5000, 10))]
    whole = open_batch(roads, [box(-9, 0, 100, 100)])
    assert (column(whole, "diameter"), column(whole, "share")) == (near([80]), near([80 / 85]))


def test_a_group_counts_no_road_of_its_neighbours():
    roads = [
        line((0, 0), (400, 0), zone="a"),
        line((0, 99), (100, 99), zone="a"),
        line((100, 99), (5000, 99), zone="b"),
    ]
    whole = open_batch(roads, None)
    assert (column(whole, "diameter"), column(whole, "share")) == (near([400, 4900]), near([0.8, 1]))


def test_where_roads_overlap_each_group_names_its_own():
    roads = [line((0, 0), (50, 9), (100, 0), zone=zone) for zone in "ab"]
    open_batch(roads, None, *served_from((0, 0)), "--coverage")
    named = [(row["region"], row["source_fid"]) for row in rows("out.gpkg", "coverage")]
    assert named == [("a", 1), ("b", 2)]


def test_a_region_has_the_bends_inside_it_though_it_holds_no_junction():
    winding = [line(*((100 * step, 0) for step in range(100)))]
    whole = open_batch(winding, [box(350, -9, 850, 9), box(850, -9, 7050, 9)])
    assert (column(whole, "diameter"), whole["network"]["vertices"]) == (near([400, 6100]), 67)


@pytest.mark.parametrize("snap", [0, 0.001])
def test_a_group_does_not_claim_a_road_that_lies_along_its_own_unjoined(snap):
    roads = [line((0, 0), (1000, 0), zone="a"), line((0, 0), (600, 0), (600, 50), zone="b")]
    whole = open_batch(roads, None, "--crossings", "vertices", "--snap", snap)
    assert column(whole, "diameter") == near([1000, 650])
