"""OpenStreetMap files, with their tags as fields."""

import bz2
import gzip
import subprocess
from pathlib import Path

import pytest
from e2e_command import diameter, measure, near, refused, warnings_of
from e2e_layers import rows, save
from e2e_osm import NODES, WAYS, length, write_osm


@pytest.mark.parametrize("name", ["map.osm", "map.osm.pbf", "map.osm.bz2"])
def test_only_highways_are_read_and_steps_name_their_ways(name):
    assert diameter(write_osm(name), "-o", "out.gpkg") == near(length(1, 2, 3))
    assert {step["source_fid"] for step in rows("out.gpkg", "steps")} == {11, 12}


@pytest.mark.parametrize("name", ["map.osm", "map.pbf"])
def test_an_unsorted_file_is_read_whole(name):
    assert diameter(write_osm(name, is_sorted=False)) == near(length(1, 2, 3))


def test_tags_are_fields():
    seconds = length(1, 2) / (30 * 0.44704) + length(2, 3) / 10
    assert diameter(write_osm("map.osm"), "--speed-field", "MaxSpeed") == near(seconds)
    assert diameter("map.osm", "--where", "\"surface:note\" = 'new'") == near(length(2, 3))
    assert diameter("map.osm", "--where", "waterway = 'river'") == near(length(3, 4))


def test_a_tag_that_the_file_lacks_is_null_in_a_filter_and_an_error_elsewhere():
    where = "highway IS NOT NULL AND (motor_vehicle IS NULL OR motor_vehicle <> 'private')"
    assert diameter(write_osm("map.osm"), "--where", where, warns=["absent-tag"]) == near(length(1, 2, 3))
    refused(
        "diameter", "map.osm", "--where", "higway = 'primary'", naming=["map.osm", '"higway"', "spelling"]
    )
    refused("diameter", "map.osm", "--oneway-field", "one_way", naming=["map.osm", "one_way"])


@pytest.mark.parametrize("where", ["highway NOT IN ('footway', 'path')", "access IS NULL"])
def test_a_filter_that_lets_in_rivers_by_accident_is_warned_of(where):
    message = warnings_of(measure(write_osm("map.osm"), "--where", where))["not-roads"]
    assert "1 way" in message and "highway IS NOT NULL" in message


def test_a_roundabout_is_one_way_without_saying_so():
    write_osm("map.osm", {11: ([1, 2, 3, 1], {"highway": "primary", "junction": "roundabout"})})
    assert diameter("map.osm", "--oneway-field", "oneway") == near(length(2, 3, 1))


def test_a_square_is_no_road_but_a_ring_road_with_other_tags_is():
    square = ([2, 5, 4, 2], {"highway": "pedestrian", "area": "yes"})
    ring_road = ([1, 2, 3, 1], {"highway": "residential", "historic": "yes"})
    write_osm("map.osm", {11: square, 12: ring_road})
    assert diameter("map.osm", warns=["skipped-features"]) == near(length(1, 3))


def test_a_way_is_not_drawn_across_its_missing_nodes():
    write_osm("map.osm", {11: ([1, 2, 3, 99, 4], {"highway": "primary"})})
    assert diameter("map.osm", warns=["missing-nodes"]) == near(length(1, 2, 3))


@pytest.mark.parametrize("name", ["map.osm", "map.osm.pbf", "map.osm.gz", "map.osm.bz2"])
def test_a_truncated_file_is_refused(name):
    save(name, Path(write_osm(name)).read_bytes()[:-20])
    refused("diameter", name, naming=[name, "damaged"])


@pytest.mark.parametrize(
    "name, pack", [("a.osm", bytes), ("a.osm.gz", gzip.compress), ("a.osm.bz2", bz2.compress)]
)
def test_a_way_that_was_deleted_in_josm_is_no_road(name, pack):
    text = Path(write_osm("map.osm")).read_text().replace('<way id="12"', "<way id='12' action='delete'")
    assert diameter(save(name, pack(text.encode()))) == near(length(1, 2))


def test_an_overpass_reply_that_timed_out_is_refused():
    remark = "<remark> runtime error: Query timed out after 26 seconds. </remark></osm>"
    save("map.osm", Path(write_osm("map.osm")).read_text().replace("</osm>", remark))
    refused("diameter", "map.osm", naming=["map.osm", "stopped before the end"])


@pytest.mark.parametrize("kind", ["proposed", "construction", "razed", "abandoned"])
def test_a_road_that_does_not_exist_is_read_only_if_a_filter_asks(kind):
    write_osm("map.osm", WAYS | {13: ([3, 4], {"highway": kind})})
    assert diameter("map.osm") == near(length(1, 2, 3))
    assert diameter("map.osm", "--where", "highway IS NOT NULL") == near(length(1, 2, 3, 4))


@pytest.mark.parametrize("kind", ["rest_area", "services"])
def test_the_outline_of_a_rest_area_is_no_ring_road(kind):
    write_osm("map.osm", {11: WAYS[11], 12: ([2, 5, 4, 2], {"highway": kind})})
    assert diameter("map.osm", warns=["skipped-features"]) == near(length(1, 2))


LATER_VERSIONS = {
    "deleted": '<way id="12" version="2" visible="false"/>',
    "redrawn": '<way id="11" version="2"><nd ref="1"/><nd ref="5"/><tag k="highway" v="primary"/></way>',
    "retagged": '<way id="13" version="2"><nd ref="3"/><nd ref="4"/><tag k="highway" v="path"/></way>',
    "moved": '<node id="2" version="2" lon="10.5" lat="50"/>',
}


@pytest.mark.parametrize("change", LATER_VERSIONS)
def test_history_is_refused_though_the_header_does_not_announce_it(change):
    text = Path(write_osm("map.osm")).read_text().replace("</osm>", LATER_VERSIONS[change] + "</osm>")
    refused("diameter", save("map.osm", text), naming=["map.osm", "history", "time-filter"])


def test_extracts_that_overlap_are_no_history():
    subprocess.run(["osmium", "cat", write_osm("map.osm"), "map.osm", "-o", "twice.pbf"], check=True)
    assert diameter("twice.pbf") == near(length(1, 2, 3))


def test_a_pbf_may_be_packed_with_lz4():
    write_osm("map.pbf", options=["-f", "pbf,pbf_compression=lz4"])
    assert diameter("map.pbf") == near(length(1, 2, 3))


def test_ways_may_hold_their_own_locations():
    subprocess.run(["osmium", "add-locations-to-ways", write_osm("map.osm"), "-o", "ways.pbf"], check=True)
    assert diameter("ways.pbf") == near(length(1, 2, 3))


def test_ids_may_be_negative_or_far_apart():
    new_id = {1: -5, 2: 2**62, 3: 7, 4: -(2**62), 5: 0}
    ways = {id: ([new_id[node] for node in nodes], tags) for id, (nodes, tags) in WAYS.items()}
    write_osm("map.osm", ways, {new_id[id]: place for id, place in NODES.items()})
    assert diameter("map.osm") == near(length(1, 2, 3))


def test_ways_with_no_nodes_are_named_as_the_cause():
    refused("diameter", write_osm("map.osm", nodes={}), naming=["map.osm", "none of the nodes", "Overpass"])
