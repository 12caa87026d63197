"""Who is served, for many places, beside the diameter of the same layer."""

from pathlib import Path

import networks
from layers import write_places
from setting import Setting
from table import TIMING_COLUMNS, print_head, print_row, ratio, timing_cells

JUNCTIONS = 250_000
STATIONS = 100
PLACES = 1_000_000


def run(setting: Setting) -> None:
    roads = setting.layer or setting.generate(networks.grid, max(setting.sizes or [JUNCTIONS]))
    stations, places = setting.folder / "stations.gpkg", setting.folder / "places.gpkg"
    write_places(roads, STATIONS, stations)
    write_places(roads, PLACES, places)
    note = f"{roads.path.name}, with {STATIONS} stations."
    print_head("Who is served", note, "Run", *TIMING_COLUMNS, "Against the diameter")
    diameter = setting.time(setting.roadspan("diameter", roads, "-e", "0"))
    print_row("diameter -e 0", *timing_cells(diameter), "")
    runs: dict[str, list[str | Path]] = {
        f"{PLACES:,} places": ["--ends-layer", places],
        "The same, with --each-place": ["--ends-layer", places, "--each-place"],
        "Roads, with --each-station": ["--each-station"],
        "Roads, with --areas": ["--areas"],
    }
    for name, options in runs.items():
        timing = setting.time(
            setting.roadspan("reach", roads, "--from", stations, "--within", "5000", *options)
        )
        print_row(name, *timing_cells(timing), ratio(timing.seconds, diameter.seconds))
