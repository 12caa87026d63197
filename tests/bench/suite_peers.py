"""roadspan beside the read-only floor and other libraries."""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import networks
from layers import Layer
from plot import Curves, plot
from setting import Setting
from table import TIMING_COLUMNS, print_head, print_row, timing_cells
from timing import Command, Timing, time_once

DEFAULT_SIZES: dict[networks.Network, list[int]] = {
    networks.grid: [10**3, 10**4, 10**5, 10**6],
    networks.ring: [10**3, 10**4, 10**5],
}
COLUMNS = ["Method", *TIMING_COLUMNS, "Diameter", "Error"]
NOTE = (
    "Whole processes. The peers join lines only at shared vertices, so each error is against the exact "
    "diameter of the graph that the method itself builds. QGIS only builds a graph."
)


@dataclass(frozen=True)
class Method:
    name: str
    command: Callable[[Setting, Layer], Command]
    # Only for a peer, which may be left out: its time grows as this power of the size.
    exponent: int | None = None


def roadspan(*options: str) -> Callable[[Setting, Layer], Command]:
    return lambda setting, layer: setting.roadspan("diameter", layer, *options)


def peer(script: str) -> Callable[[Setting, Layer], Command]:
    return lambda _, layer: [sys.executable, Path(__file__).with_name(script), *layer.arguments()]


METHODS = [
    Method("read-only floor", Setting.floor),
    Method("roadspan, exact", roadspan("--epsilon", "0")),
    Method("roadspan, separator at 0.1", roadspan("--method", "separator", "--epsilon", "0.1")),
    Method("igraph, exact", peer("peer_igraph.py"), exponent=2),
    Method("graph-tool, pseudo-diameter", peer("peer_graph_tool.py"), exponent=1),
    Method("QGIS, graph builder", peer("peer_qgis.py"), exponent=1),
]


def diameter_of(timing: Timing) -> float | None:
    return timing.report["results"][0]["diameter"] if "results" in timing.report else None


def answer_cells(timing: Timing, exact: float | None) -> list[str]:
    diameter = diameter_of(timing)
    if diameter is None or not exact:
        return ["", ""]
    # Adding zero turns -0 into 0.
    return [f"{diameter:,.3f}", f"{round(diameter / exact - 1, 6) + 0:.4%}"]


def compare(setting: Setting, layer: Layer, label: str, expected: dict[str, float]) -> dict[str, Timing]:
    """Print a row for each method. `expected` has the seconds that peers are likely to take."""
    exact = roadspan("--epsilon", "0")(setting, layer)
    planar = diameter_of(time_once(exact))  # This also brings the file into memory, for all alike.
    at_vertices = diameter_of(time_once([*exact, "--crossings", "vertices", "--snap", "0"]))
    limit = 3 * setting.patience
    timings = {}
    for method in METHODS:
        is_peer = method.exponent is not None
        if expected.get(method.name, 0) > limit:
            print_row(label, method.name, f"not run: expected over {limit:.0f}")
            continue
        try:
            timing = setting.time(method.command(setting, layer), limit if is_peer else None)
        except subprocess.TimeoutExpired:
            print_row(label, method.name, f"stopped at {limit:.0f}")
            continue
        answer = answer_cells(timing, at_vertices if is_peer else planar)
        print_row(label, method.name, *timing_cells(timing), *answer)
        timings[method.name] = timing
    return timings


def expected_seconds(timings: dict[str, Timing], growth: float) -> dict[str, float]:
    """From the stages, since starting Python does not grow with the network."""
    return {
        method.name: sum(timings[method.name].stages.values()) * growth**method.exponent
        if method.name in timings
        else float("inf")
        for method in METHODS
        if method.exponent
    }


def compare_sizes(setting: Setting, network: networks.Network, sizes: list[int]) -> Curves:
    print_head(f"Peers: {network.__name__}", NOTE, "Junctions", *COLUMNS)
    curves: Curves = {method.name: {} for method in METHODS}
    timings: dict[str, Timing] = {}
    for previous, size in zip([0, *sizes], sizes):
        expected = expected_seconds(timings, size / previous) if previous else {}
        timings = compare(setting, setting.generate(network, size), f"{size:,}", expected)
        for name, timing in timings.items():
            curves[name][size] = timing.seconds
    return curves


def run(setting: Setting) -> None:
    if setting.layer:
        print_head("Peers", NOTE, "Layer", *COLUMNS)
        compare(setting, setting.layer, setting.layer.path.name, {})
        return
    panels = {
        network.__name__: compare_sizes(setting, network, setting.sizes or sizes)
        for network, sizes in DEFAULT_SIZES.items()
    }
    picture = setting.folder / "time-against-size.png"
    plot(panels, picture)
    print(f"\n![Time against size]({picture})")
