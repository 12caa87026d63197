"""Ends in the middle of roads, and the portals that prove a diameter."""

import json
import math
import subprocess
import sys

import pytest
from e2e_command import ROOT, SAMPLES, diameter, measure, near, refused, report, run
from e2e_layers import at, line, rows, save, shape_of, write

ANYWHERE = ["--ends", "anywhere"]
TRIANGLE = [line((0, 0), (300, 0), (300, 400), (0, 0), way="yes")]


def test_on_a_ring_the_ends_are_opposite_whatever_its_vertices():
    assert diameter(write("roads.shp", TRIANGLE)) == near(500)
    assert diameter("roads.shp", *ANYWHERE, "-o", "out.gpkg") == near(600)
    assert shape_of(rows("out.gpkg", "path")[0]).Length() == near(600)
    assert rows("out.gpkg", "steps")[-1]["total"] == near(600)


def test_both_ends_may_lie_in_the_middle_of_a_segment():
    west = line((0, 0), (-300, 200), (-300, -200), (0, 0))
    east = line((0, 0), (300, 200), (300, -200), (0, 0))
    (result,) = measure(write("roads.shp", [west, east]), *ANYWHERE)["results"]
    assert result["diameter"] == near(2 * (math.hypot(300, 200) + 200))
    assert sorted([result["from"], result["to"]]) == [near(at(-300, 0)), near(at(300, 0))]


def test_on_a_one_way_ring_the_longest_trip_is_to_the_point_just_behind():
    assert diameter(write("roads.shp", TRIANGLE), "--oneway-field", "way") == near(900)
    assert diameter("roads.shp", "--oneway-field", "way", *ANYWHERE) == near(1200)


@pytest.mark.parametrize("options", [["--proof"], ["--method", "separator"]])
def test_what_needs_vertices_is_refused_with_ends_anywhere(options):
    refused(
        "diameter",
        write("roads.shp", TRIANGLE),
        *ANYWHERE,
        *options,
        naming=[options[0], "anywhere"],
        status=2,
    )


def check(whole, *ends):
    command = [
        sys.executable,
        ROOT / "examples" / "check_proof.py",
        save("report.json", json.dumps(whole)),
        "graph.gpkg",
        *ends,
    ]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("building", "solving"),
    [
        ([], ["-e", 0]),
        ([], ["--method", "separator", "-e", 0.1]),
        (
            ["--crossings", "levels", "--oneway-field", "oneway", "--default-speed", 30],
            ["--ends", "junctions"],
        ),
    ],
)
def test_the_example_accepts_a_proof_and_rejects_a_doctored_one(building, solving):
    roads = [SAMPLES / "gothenburg.gpkg", *building]
    run("network", *roads, "-o", "graph.gpkg")
    whole = report("diameter", *roads, *solving, "--proof", "-o", "out.gpkg")
    (result,) = whole["results"]
    assert [list(shape_of(row).GetPoint_2D()) for row in rows("out.gpkg", "portals")] == result["portals"]
    ends = ["junctions"] if "junctions" in solving else []
    assert check(whole, *ends).stdout.startswith("Proved")
    for doctored in (
        {"upper": 0.999 * result["diameter"]},
        {"portals": [result["from"]]},
        {"diameter": 1.001 * result["diameter"]},
        {"to": [0, 0]},
    ):
        done = check({"results": [{**result, **doctored}]}, *ends)
        assert (done.returncode, done.stderr[:8]) == (1, "Rejected")
