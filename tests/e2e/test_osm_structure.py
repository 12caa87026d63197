"""What joins in an OSM file, what its relations say, and the XML that servers send."""

import bz2
import gzip
from pathlib import Path

import pytest
from e2e_command import diameter, measure, near, refused
from e2e_layers import save
from e2e_oracle import short_geodesic
from e2e_osm import length, write_osm

ROW = {n: (10 + n / 100, 50) for n in range(1, 8)}
STEP = short_geodesic(ROW[1], ROW[2])
ROAD = {"highway": "residential", "maxspeed": "36"}
BY_LENGTH = ["--metric", "length"]
FERRY = {"type": "route", "route": "ferry", "duration": "00:30"}


def crossing(tags, relations, name="map.osm", **options):
    """Two roads of one step, and between them ways of one step and of two."""
    ways = {1: ([1, 2], ROAD), 2: ([2, 3], tags), 3: ([3, 4, 5], tags), 4: ([5, 6], ROAD)}
    return write_osm(name, ways, ROW, relations=relations, **options)


def test_two_nodes_at_one_spot_do_not_join():
    ways = {1: ([1, 2, 3], ROAD), 2: ([9, 4], ROAD)}
    roads = write_osm("map.osm", ways, ROW | {9: ROW[3]})
    assert diameter(roads, "--profile", "car", *BY_LENGTH, warns=["disconnected"]) == near(2 * STEP)
    assert diameter(roads, "--profile", "car", *BY_LENGTH, "--snap", 0.01) == near(3 * STEP)
    assert diameter(roads) == near(3 * STEP)


@pytest.mark.parametrize("name", ["map.osm", "map.osm.pbf"])
@pytest.mark.parametrize("tags", [{}, {"route": "ferry"}])
def test_a_ferrys_duration_may_be_on_its_relation(name, tags):
    roads = crossing(tags, [([2, 3, (1, "platform"), 4], FERRY)], name)
    assert diameter(roads, "--profile", "car") == near(1800 + 2 * STEP / 10)


def test_the_quickest_ferry_that_takes_the_traveller_counts():
    for_walkers = FERRY | {"duration": "00:10", "foot": "yes", "motor_vehicle": "no"}
    roads = crossing(
        {"route": "ferry"}, [([2, 3], FERRY | {"duration": "01:00"}), ([2, 3], for_walkers), ([2, 3], FERRY)]
    )
    assert diameter(roads, "--profile", "car") == near(1800 + 2 * STEP / 10)
    assert measure(roads, "--profile", "car")["network"]["features"] == 4
    roads = crossing({"route": "ferry"}, [([2, 3], for_walkers)])
    assert diameter(roads, "--profile", "car", warns=["disconnected"]) == near(STEP / 10)


def test_a_way_that_takes_cars_does_not_put_them_on_a_foot_ferry():
    for_cars, for_walkers = FERRY | {"motorcar": "yes"}, FERRY | {"duration": "00:10", "foot": "yes"}
    tags = {"route": "ferry", "motorcar": "yes"}
    roads = crossing(tags, [([2, 3], for_walkers), ([2, 3, 3, 2], for_cars | {"oneway": "yes"})])
    assert diameter(roads, "--profile", "car") == near(1800 + 2 * STEP / 10)
    roads = crossing(tags, [([2, 3], for_walkers | {"motor_vehicle": "no"})])
    assert diameter(roads, "--profile", "car") == near(3 * STEP / (15 / 3.6) + 2 * STEP / 10)


def test_a_part_of_a_ferry_does_not_take_the_whole_duration():
    roads = crossing({}, [([2, 3, 99], FERRY)])
    assert diameter(roads, "--profile", "car") == near(3 * STEP / (15 / 3.6) + 2 * STEP / 10)


def test_nobody_boards_a_car_train_at_a_level_crossing():
    rails = {"railway": "rail", "access": "no"}
    ways = {1: ([1, 2], ROAD), 2: ([2, 3], rails), 3: ([3, 4, 5], rails), 4: ([5, 6], ROAD)}
    ways |= {5: ([3, 8], ROAD), 6: ([4, 9], ROAD)}
    train = {"route": "train", "service": "car_shuttle", "duration": "00:30"}
    level = {node: {"railway": "level_crossing"} for node in (3, 4)}
    roads = write_osm(
        "map.osm",
        ways,
        ROW | {8: (10.03, 50.001), 9: (10.04, 50.001)},
        node_tags=level,
        relations=[([2, 3], train)],
    )
    whole = measure(roads, "--profile", "car")
    assert whole["results"][0]["diameter"] == near(1800 + 2 * STEP / 10)
    assert whole["network"]["components"] == 3


def test_a_square_may_be_a_multipolygon():
    square = {"type": "multipolygon", "highway": "pedestrian"}
    roads = crossing({"barrier": "kerb"}, [([(2, "outer"), (3, "outer")], square)])
    assert diameter(roads, "--profile", "foot", *BY_LENGTH) == near(5 * STEP)
    assert diameter(roads, "--profile", "car", *BY_LENGTH, warns=["disconnected"]) == near(STEP)


def test_keys_differ_by_their_case():
    roads = write_osm(
        "map.osm",
        {1: ([1, 2], ROAD | {"Access": "no", "FIXME": "x"}), 2: ([2, 3], {"HIGHWAY": "primary"})},
        ROW,
    )
    assert diameter(roads, "--profile", "car", *BY_LENGTH) == near(STEP)
    assert diameter(roads, "--where", "FIXME = 'x' AND MaxSpeed = '36'") == near(STEP)


def test_overpass_may_give_places_in_ways_and_members():
    def nd(node, has_id=True):
        return f'<nd {f"ref={str(node)!r}" * has_id} lon="{ROW[node][0]}" lat="50"/>'

    text = f"""<osm version="0.6"><note>ODbL</note><meta osm_base="2024"/>
        <way id="1"><bounds minlat="50"/><center lat="50" lon="10"/>{nd(1)}{nd(2)}<tag k="highway" v="path"/></way>
        <way id="7"><center lat="50" lon="10"/><tag k="amenity" v="school"/></way>
        <way id="2">{nd(3)}{nd(4)}<tag k="highway" v="path"/></way>
        <relation id="1"><center lat="50" lon="10"/><member type="node" ref="5" role="" lat="50" lon="10"/>
        <member type="way" ref="9" role="">{nd(2, False)}{nd(3, False)}</member><tag k="route" v="ferry"/></relation></osm>"""
    assert diameter(save("map.osm", text), "--profile", "foot", *BY_LENGTH) == near(3 * STEP)


@pytest.mark.parametrize("name", ["export.xml", "interpreter"])
def test_osm_xml_is_known_by_its_content(name):
    assert diameter(save(name, Path(write_osm("map.osm")).read_bytes())) == near(length(1, 2, 3))


@pytest.mark.parametrize(("name", "pack"), [("m.osm.bz2", bz2.compress), ("m.osm.gz", gzip.compress)])
def test_a_compressed_file_may_have_several_streams(name, pack):
    text = Path(write_osm("map.osm")).read_bytes().replace(b"<way", b" " * 200_000 + b"<way")
    packed = b"".join(pack(text[start : start + 65_536]) for start in range(0, len(text), 65_536))
    assert diameter(save(name, packed)) == near(length(1, 2, 3))
    refused("diameter", save(name, packed[:-3]), naming=[name, "damaged"])
