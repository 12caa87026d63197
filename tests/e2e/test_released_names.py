"""Every name that has been released. Programs rely on them: add to these lists, and take nothing away."""

import re

import pytest
from e2e_command import run
from e2e_layers import TOWN, box, open_layer, point, write
from e2e_measures import measured

READING = """-l --layer --where --bbox --crs --encoding --crossings=planar,levels,vertices --level-field --snap
    --max-crossings --length=geodesic,planar --cost-field --speed-field --default-speed --speed-unit=km/h,mph
    --oneway-field --forward-value --backward-value --profile=car,bike,foot --metric=time,length --no-ferries
    --backward-cost-field --backward-speed-field --both-value --closed-value --missing-value --directed
    --geometry-field"""
ENDS = "-e --epsilon --ends=vertices,junctions --ends-layer --ends-layer-name --ends-crs --max-offset"
PARTS = "--components=largest,all"
DIAMETER = "--method=auto,portals,separator,all-pairs --no-prune --proof --ends=anywhere"
CENTRE = "--remoteness --direction=from,to"
REACH = "--from --from-name --from-crs --within --coverage --direction=from,to --ends=anywhere"
EDGES = "--source-field --target-field"
REGIONS = "--regions --regions-layer --region-field --group-by --boundary=cut,open --resume --shard"
WRITING = "-h --help -o --output -f --format --overwrite --map --json -q --quiet --progress -j --threads"
FLAGS = {
    "diameter": f"{READING} {EDGES} {ENDS} {PARTS} {DIAMETER} {WRITING}",
    "centre": f"{READING} {EDGES} {ENDS} {PARTS} {CENTRE} {WRITING}",
    "reach": f"{READING} {ENDS} {PARTS} {REACH} {WRITING}",
    "shortcut": f"{READING} {ENDS} {WRITING} --max-length --candidates --candidates-name --link-speed "
    "--candidates-crs",
    "network": f"{READING} {WRITING}",
    "batch": f"{READING} {ENDS} {PARTS} {DIAMETER} {CENTRE} {REACH} {REGIONS} {WRITING} --summary "
    "--measure=diameter,centre,reach",
    "merge": f"{WRITING} --summary",
}

REPORT_KEYS = """format files warnings.code warnings.message seconds.read seconds.build seconds.solve seconds.write
    network.features network.vertices network.components network.largest_share network.length"""
RESULT_KEYS = """region region_id status message component unit epsilon method from to length
    straight detour share work.searches work.settled work.pieces work.depth
    from_site.source from_site.source_fid from_site.name from_site.offset
    to_site.source to_site.source_fid to_site.name to_site.offset"""

FIGURES = {
    "diameter": "diameter upper",
    "centre": "radius lower",
    "reach": "reach p50 p90 p95 covered",
    "shortcut": "diameter lower before link_cost",
    "batch": "diameter upper",
    "merge": "diameter upper",
}
FURTHER_KEYS = {
    "diameter": "portals",
    "shortcut": "links.from links.to links.name links.rank links.cost links.diameter",
}

KEY = "region:String region_id:Integer component:Integer"
ROUTE = "unit:String epsilon:Real method:String length:Real straight:Real detour:Real share:Real"
SOURCE = "source:String source_fid:Integer64"
STRETCH = f"least:Real most:Real unit:String {SOURCE}"
REGIONS_LAYER = {"regions": f"{KEY} status:String message:String diameter:Real upper:Real {ROUTE}"}
FURTHER_LAYERS = {
    "diameter": {"portals": KEY},
    "centre": {"remoteness": f"{KEY} {STRETCH}"},
    "reach": {"coverage": f"{KEY} station:String station_id:Integer64 {STRETCH}"},
    "shortcut": {
        "links": f"""{KEY} name:String rank:Integer64 cost:Real diameter:Real length:Real unit:String
            source_fid:Integer64""",
        "before": f"{KEY} diameter:Real unit:String",
    },
    "batch": REGIONS_LAYER,
    "merge": REGIONS_LAYER,
}
NETWORK_LAYERS = {
    "edges": f"component:Integer cost:Real back_cost:Real {SOURCE} from_node:Integer64 to_node:Integer64",
    "nodes": "node:Integer64 component:Integer degree:Integer",
    "gaps": f"""node:Integer64 component:Integer width:Real {SOURCE} near_comp:Integer near_src:String
        near_fid:Integer64""",
}
SUMMARY_COLUMNS = "region_id,region,status,diameter,upper,unit,length,straight,detour,share,message"


def keys_of(value, prefix=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, prefix)}
    items = value.items() if isinstance(value, dict) else ()
    return {key for name, item in items for key in {prefix + name, *keys_of(item, f"{prefix}{name}.")}}


def run_with_every_key(command):
    roads = write("roads.gpkg", [*TOWN, point(0, 0)])
    ends = ["--ends-layer", write("ends.gpkg", [point(0, 0), point(1000, 400)])]
    by_region = [roads, *ends, "--regions", write("regions.gpkg", [box(-900, -900, 1900, 900)])]
    if command == "merge":
        run("batch", *by_region, "--shard", "0/1", "-o", "part.gpkg")
    arguments = {
        "diameter": [roads, *ends, "--proof"],
        "centre": [roads, *ends, "--remoteness"],
        "reach": [roads, *ends, "--from", "ends.gpkg", "--within", 9, "--coverage"],
        "shortcut": [roads, *ends, "--max-length", 2000],
        "network": [roads],
        "batch": [*by_region, "--summary", "out.csv"],
        "merge": ["part.gpkg", "--summary", "out.csv"],
    }
    return measured(command, *arguments[command], "-o", "out.gpkg")


@pytest.mark.parametrize("command", FLAGS)
def test_no_released_flag_or_choice_has_gone(command):
    listed = re.findall(
        r"^ {1,12}(?:(-\w), *)?(--[\w-]+) ?(\S*)", run(command, "--help").stdout, re.MULTILINE
    )
    choices = {flag: values.split("|") for *flags, values in listed for flag in flags}
    for flag, _, released in (entry.partition("=") for entry in FLAGS[command].split()):
        assert flag in choices
        assert not released or set(released.split(",")) <= set(choices[flag])


@pytest.mark.parametrize("command", FLAGS)
def test_no_released_json_key_has_gone(command):
    keys = f"{RESULT_KEYS} {FIGURES.get(command)} {FURTHER_KEYS.get(command, '')}".split()
    # A centre is no place of the user's.
    keys = [key for key in keys if command != "centre" or not key.startswith("from_site.")]
    own = ["network.gaps"] if command == "network" else [f"results.{key}" for key in keys]
    assert {*REPORT_KEYS.split(), *own} <= keys_of(run_with_every_key(command))


def layers_of(command):
    if command == "network":
        return NETWORK_LAYERS
    figures = " ".join(f"{figure}:Real" for figure in FIGURES[command].split())
    return {
        "path": f"{KEY} {figures} {ROUTE}",
        "ends": f"{KEY} role:String {SOURCE} name:String offset:Real",
        "steps": f"{KEY} step:Integer {SOURCE} cost:Real total:Real",
        **FURTHER_LAYERS[command],
    }


@pytest.mark.parametrize("command", FLAGS)
def test_no_released_layer_or_field_has_gone_or_moved(command):
    run_with_every_key(command)
    for name, released in layers_of(command).items():
        _dataset, layer = open_layer("out.gpkg", name)
        fields = [f"{field.name}:{field.GetTypeName()}" for field in layer.schema]
        assert fields[: len(released.split())] == released.split()


def test_no_released_column_of_the_summary_has_gone_or_moved():
    run_with_every_key("batch")
    with open("out.csv", encoding="utf-8-sig") as summary:
        assert summary.readline().startswith(SUMMARY_COLUMNS)
