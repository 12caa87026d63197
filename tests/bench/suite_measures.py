"""The centre, the reach and the best link, beside the diameter of the same layer."""

import subprocess

from layers import write_places
from setting import Setting
from suite_peers import peer
from table import TIMING_COLUMNS, print_head, print_row, ratio, timing_cells

STATIONS = 20
# Past this, a layer of remoteness, or a peer that searches from every vertex, would take minutes.
MOST_VERTICES_FOR_SLOW_RUNS = 2_000_000


def run(setting: Setting) -> None:
    roads, subject = setting.country()
    stations = setting.folder / "stations.gpkg"
    write_places(roads, STATIONS, stations)
    print_head("Measures", f"{subject}.", "Run", *TIMING_COLUMNS, "Searches", "Against the diameter")
    diameter = setting.time(setting.roadspan("diameter", roads, "-e", "0"))
    is_small = diameter.report["network"]["vertices"] <= MOST_VERTICES_FOR_SLOW_RUNS
    runs = ["diameter -e 0", "centre -e 0", "reach --from", "shortcut --max-length 500"]
    for name in runs + (["centre --remoteness -e 0.01"] if is_small else []):
        verb, *options = name.split()
        command = setting.roadspan(verb, roads, *options, *([stations] if verb == "reach" else []))
        timing = diameter if verb == "diameter" else setting.time(command)
        searches = timing.report["results"][0]["work"]["searches"]
        print_row(name, *timing_cells(timing), str(searches), ratio(timing.seconds, diameter.seconds))
    limit = 3 * setting.patience
    try:
        if is_small:
            timing = setting.time(peer("peer_igraph_radius.py")(setting, roads), limit)
            print_row("igraph, radius", *timing_cells(timing), "", ratio(timing.seconds, diameter.seconds))
    except subprocess.TimeoutExpired:
        print_row("igraph, radius", f"stopped at {limit:.0f}")
