"""The critical roads, beside the diameter of the same layer."""

import networks
from layers import Layer, write_places
from setting import Setting
from table import TIMING_COLUMNS, print_head, print_row, ratio, timing_cells

JUNCTIONS = 250_000
# Past this, there are more stations, and judging by the diameter would take many minutes.
MOST_VERTICES_OF_A_CITY = 2_000_000


def measure(setting: Setting, roads: Layer, subject: str) -> None:
    print_head("Critical roads", f"{subject}.", "Run", *TIMING_COLUMNS, "Against the diameter", "In memory")
    diameter = setting.time(setting.roadspan("diameter", roads, "-e", "0"))
    print_row("diameter -e 0", *timing_cells(diameter), "", "")
    is_city = diameter.report["network"]["vertices"] <= MOST_VERTICES_OF_A_CITY
    count, stations = 20 if is_city else 200, setting.folder / "stations.gpkg"
    write_places(roads, count, stations)
    runs = {f"critical, from {count} stations": setting.roadspan("critical", roads, "--from", stations)}
    if is_city:
        runs["critical"] = setting.roadspan("critical", roads)
    for name, command in runs.items():
        timing = setting.time(command)
        ratios = ratio(timing.seconds, diameter.seconds), ratio(timing.megabytes, diameter.megabytes)
        print_row(name, *timing_cells(timing), *ratios)


def run(setting: Setting) -> None:
    if not setting.layer:
        size = min(setting.sizes or [JUNCTIONS])
        measure(setting, setting.generate(networks.grid, size), f"A grid of {size:,} junctions")
    measure(setting, *setting.country())
