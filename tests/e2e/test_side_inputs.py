"""Stations, places and regions: their filters, and OSM files as their source."""

import pytest
from e2e_command import batch, column, measure, near, refused, warnings_of
from e2e_layers import box, line, point, rows, save, shape_of, write
from e2e_measures import measured
from e2e_osm import tag_elements, write_osm

SCHOOL = {"amenity": "school"}
SCHOOLS = "amenity = 'school'"
TOWN = {"boundary": "administrative", "admin_level": "8"}
AREA = {"type": "multipolygon"}


def degrees(x, y):
    return (10 + x / 1e4, 50 + y / 1e4)


def corners(first, west, south, east, north):
    places = [(west, south), (east, south), (east, north), (west, north)]
    return {first + index: degrees(*place) for index, place in enumerate(places)}


NODES = {
    1: degrees(0, 0),
    2: degrees(100, 0),
    **corners(11, 70, -10, 90, 10),
    **corners(21, 72, -8, 88, 8),
    **corners(31, -5, -5, 30, 5),
}
ROAD = {1: ([1, 2], {"highway": "residential"})}
OUTER, INNER, WEST = [11, 12, 13, 14, 11], [21, 22, 23, 24, 21], [31, 32, 33, 34, 31]


def town(ways, relations=(), name="map.osm", **options):
    node_tags = {1: {**SCHOOL, "name": "First"}, 2: {"amenity": "bench"}}
    return write_osm(name, {**ROAD, **ways}, NODES, node_tags=node_tags, relations=relations, **options)


def far_school(file, places=None, where=SCHOOLS):
    """The school farthest from the one at node 1, where it meets the road, and the warnings."""
    whole = measure(file, "--ends-layer", places or file, "--ends-where", where)
    (result,) = whole["results"]
    first, last = sorted(["from", "to"], key=lambda end: result[end])
    assert (result[f"{first}_site"]["name"], result[f"{first}_site"]["source_fid"]) == ("First", 11)
    return result[f"{last}_site"], (result[last][0] - 10) * 1e4, warnings_of(whole)


@pytest.mark.parametrize(
    ("name", "is_sorted"), [("map.osm", False), ("a.osm.pbf", True), ("a.osm.bz2", True)]
)
def test_nodes_and_closed_ways_are_places(name, is_sorted):
    file = town({7: (OUTER, {**SCHOOL, "name": "Last"})}, name=name, is_sorted=is_sorted)
    site, x, warnings = far_school(file)
    assert (site["name"], site["source_fid"], round(x), warnings) == ("Last", 72, 80, {})


def test_a_multipolygon_is_a_place_outside_its_hole():
    ways = {7: ([11, 12, 13], {}), 8: ([11, 14, 13], {}), 9: (INNER, {})}
    site, x, warnings = far_school(town(ways, [([(9, "inner"), 7, 8], {**AREA, **SCHOOL})]))
    assert (site["source_fid"], warnings) == (13, {})
    assert 70 < x < 72 or 88 < x < 90


@pytest.mark.parametrize(
    ("ways", "relations", "words"),
    [
        ({7: ([11, 12, 13], SCHOOL)}, [], "loose ends: way 7"),
        ({7: ([11, 12, 99, 11], SCHOOL)}, [], "extract: way 7"),
        ({7: ([11, 12, 13], {})}, [([7, 99], {**AREA, **SCHOOL})], "extract: relation 1"),
        ({7: ([11, 12, 13], {})}, [([7], {**AREA, **SCHOOL})], "do not close: relation 1"),
    ],
)
def test_what_encloses_no_area_is_a_place_at_one_of_its_nodes_and_is_named(ways, relations, words):
    _, x, warnings = far_school(town(ways, relations))
    assert round(x) in (70, 90)
    assert words in warnings["not-areas"] and "--ends-where" in warnings["not-areas"]


def test_a_relation_of_another_type_is_left_out_and_named():
    site, _, warnings = far_school(town({7: (OUTER, SCHOOL)}, [([7], {"type": "site", **SCHOOL})]))
    assert site["source_fid"] == 72
    assert "relation 1. Each was left out" in warnings["not-areas"]


PLACED = "".join('<nd lon="{}" lat="{}"/>'.format(*NODES[node]) for node in OUTER)


@pytest.mark.parametrize(
    ("kind", "inside"),
    [
        ("way", '<center lon="10.008" lat="50"/><nd ref="11"/><nd ref="12"/><nd ref="13"/><nd ref="11"/>'),
        ("relation", '<center lon="10.008" lat="50"/>'),
        ("way", PLACED),
        ("relation", f'<member type="way" ref="7" role="outer">{PLACED}</member>'),
    ],
)
def test_overpass_may_give_an_area_by_its_centre_or_its_geometry(kind, inside):
    node = f'<node id="1" lon="10" lat="50">{tag_elements({**SCHOOL, "name": "First"})}</node>'
    area = f'<{kind} id="5">{inside}{tag_elements({**AREA, **SCHOOL})}</{kind}>'
    _, x, warnings = far_school(town({}), save("export.osm", f"<osm>{node}{area}</osm>"))
    assert (round(x), warnings) == (80, {})


def test_stations_come_from_the_file_of_the_roads():
    file = town({})
    (result,) = measured("reach", file, "--from", file, "--from-where", "amenity = 'bench'")["results"]
    assert (result["from_site"]["source_fid"], result["to"]) == (21, near(NODES[1]))


def test_each_area_is_one_region_with_its_holes_and_the_incomplete_are_named():
    ways = {
        5: (WEST, {**TOWN, "name": "West", "ref": "W"}),
        6: ([1, 31], {}),
        7: ([11, 12, 13], TOWN),
        8: ([13, 14, 11], TOWN),
        9: (INNER, {}),
    }
    relations = [
        ([7, 8, (9, "inner")], {"type": "boundary", **TOWN, "name": "East", "ref": "E"}),
        ([6, 99], {"type": "boundary", **TOWN, "name": "Abroad"}),
    ]
    file = town(ways, relations)
    options = [file, "--regions", file, "--regions-where", "admin_level = '8'"]
    whole = batch(*options)
    areas = {row["region"]: shape_of(row).GetArea() * 1e8 for row in rows("out.gpkg", "regions")}
    assert areas == near({"West": 350, "East": 400 - 256})
    assert 'relation 2 ("Abroad"). Each was left out' in warnings_of(whole)["not-areas"]
    assert column(batch(*options, "--region-field", "ref", "--overwrite"), "region") == ["W", "E"]
    refused(
        "batch", *options, "--region-field", "code", "-o", "new.gpkg", naming=["--region-field", '"code"']
    )


@pytest.mark.parametrize(("tags", "names"), [({}, ["Isles"]), ({"name": "Isle"}, ["Isle", "Isles"])])
def test_an_outer_way_is_a_region_of_its_own_only_if_it_is_another_thing(tags, names):
    file = town(
        {7: (OUTER, {"place": "island", **tags})}, [([7], {**AREA, "place": "archipelago", "name": "Isles"})]
    )
    assert column(batch(file, "--regions", file, "--regions-where", "place IS NOT NULL"), "region") == names


SIDES = [
    (["diameter", "--ends-layer"], "--ends-where", point(0, 0, kind="a")),
    (["reach", "--from"], "--from-where", point(0, 0, kind="a")),
    (["batch", "-o", "out.gpkg", "--regions"], "--regions-where", box(0, 0, 9, 9, kind="a")),
    (["shortcut", "--candidates"], "--candidates-where", line((0, 0), (9, 9), kind="a")),
]


@pytest.mark.parametrize(("command", "option"), [side[:2] for side in SIDES[:3]])
def test_an_osm_file_needs_a_filter(command, option):
    file = town({})
    refused(*command, file, file, naming=[file, f'such as {option} "', "[no-filter]"])
    refused(
        *command, file, file, option, "amenty = 'x'", naming=[f'"amenty", which {option}', "[none-passes]"]
    )


@pytest.mark.parametrize(("command", "option", "feature"), SIDES)
def test_errors_about_a_filter_name_its_own_option(command, option, feature):
    run = [
        *command,
        write("side.gpkg", [feature]),
        write("roads.gpkg", [line((0, 0), (9, 0), (9, 9))]),
        option,
    ]
    refused(*run, "kind = 'b'", naming=["side.gpkg", f"passes {option} kind = 'b'", "[none-passes]"])
    refused(*run, "sort = 'b'", naming=[f"{option} sort = 'b' cannot be used", '"kind"'])


def test_places_that_are_lost_to_nulls_are_told_with_the_filter_that_keeps_them():
    places = write("places.gpkg", [point(0, 0, beds=5), point(5, 0, beds=9), point(9, 0)])
    whole = measure(
        write("roads.gpkg", [line((0, 0), (9, 0))]), "--ends-layer", places, "--ends-where", "beds > 1"
    )
    assert '--ends-where "beds > 1 OR beds IS NULL"' in warnings_of(whole)["filter-nulls"]


@pytest.mark.parametrize(
    ("where", "warns"),
    [
        ("amenity IS NOT NULL", False),
        ("amenity <> 'bench'", False),
        (f"{SCHOOLS} AND name <> 'Other'", True),
    ],
)
def test_on_osm_only_objects_of_the_kind_that_is_asked_for_count_as_lost_to_nulls(where, warns):
    sheds = {id: (INNER, {"building": "shed"}) for id in range(20, 30)}
    file = town({7: (OUTER, {**SCHOOL, "name": "Last"}), 8: (WEST, SCHOOL), **sheds})
    assert set(far_school(file, where=where)[2]) == ({"filter-nulls"} if warns else set())
