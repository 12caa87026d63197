"""Every option that can change a batch's results changes its fingerprint, so no resumed or merged batch mixes them."""

import re
import shlex

import pytest
from e2e_command import run
from e2e_layers import box, line, open_layer, point, write

CHANGE_NO_RESULT = (
    """--help --output --format --overwrite --map --json --quiet --progress --threads --summary --resume"""
)
REACH = "--measure reach --from places.gpkg"
REGIONS = "--regions regions.gpkg"
# Each option, with what it needs beside it.
CHANGES = {
    "--layer roads": "",
    "--geometry-field geom": "",
    "--where n>0": "",
    "--bbox 0,0,1e7,1e7": "",
    "--crs 3007": "",
    "--encoding CP1252": "",
    "--profile car": "",
    "--metric length": "--profile car",
    "--no-ferries": "--profile car",
    "--crossings vertices": "",
    "--level-field n": "",
    "--snap 1": "",
    "--max-crossings 99": "",
    "--length planar": "",
    "--cost-field n": "",
    "--backward-cost-field n": "--cost-field n",
    "--speed-field n": "",
    "--backward-speed-field n": "--speed-field n",
    "--default-speed 9": "",
    "--speed-unit mph": "--speed-field n",
    "--missing-value 9": "--speed-field n",
    "--oneway-field n": "",
    **{f"--{way}-value x": "--oneway-field n" for way in ("forward", "backward", "both", "closed")},
    "--directed": "",
    "--epsilon 0": "",
    "--measure centre": "",
    "--method portals": "",
    "--no-prune": "--method separator",
    "--proof": "",
    "--remoteness": "--measure centre",
    "--direction to": "--measure centre",
    "--from other.gpkg": "--measure reach",
    "--from-name places": REACH,
    "--from-crs 3007": REACH,
    "--within 9": REACH,
    "--coverage": REACH,
    "--ends junctions": "",
    "--ends-layer places.gpkg": "",
    "--ends-layer-name places": "--ends-layer places.gpkg",
    "--ends-crs 3007": "--ends-layer places.gpkg",
    "--max-offset 9": "--ends-layer places.gpkg",
    "--components all": "",
    REGIONS: "",
    "--regions-layer regions": REGIONS,
    "--region-field n": REGIONS,
    "--group-by n": "",
    "--boundary open": REGIONS,
    "--shard 0/2": "",
}


def fingerprint(options):
    run("batch", "roads.gpkg", *shlex.split(options), "-o", "out.gpkg", "--overwrite")
    _dataset, layer = open_layer("out.gpkg", "path")
    return layer.GetMetadataItem("ROADSPAN_BATCH")


def test_every_option_is_known_to_change_results_or_not():
    offered = re.findall(
        r"(?m)^ {1,12}(?:-\w, *)?(--[a-z-]+)", run("batch", "--help").stdout.split("Examples:")[0]
    )
    assert set(offered) == {*CHANGE_NO_RESULT.split(), *(option.split()[0] for option in CHANGES)}


@pytest.mark.parametrize("needs", sorted(set(CHANGES.values())))
def test_each_that_does_changes_the_fingerprint(needs):
    write(
        "roads.gpkg",
        [line((0, 0), (90, 0), n=2, highway="primary"), line((90, 0), (0, 0), n=2, highway="primary")],
    )
    write("places.gpkg", [point(0, 0), point(90, 0)])
    write("other.gpkg", [point(0, 0)])
    write("regions.gpkg", [box(-9, -9, 99, 9, n=1)])
    plain = fingerprint(REACH if needs == "--measure reach" else needs)
    for option in (option for option in CHANGES if CHANGES[option] == needs):
        assert fingerprint(f"{needs} {option}") != plain, option
