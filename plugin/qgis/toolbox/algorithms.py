"""The algorithms of the toolbox, one for each command."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessing, QgsProcessingFeedback

from . import options
from .base import CommandAlgorithm
from .inputs import Layer
from .outputs import Figure, Output

POINTS = QgsProcessing.SourceType.TypeVectorPoint
LINES = QgsProcessing.SourceType.TypeVectorLine
POLYGONS = QgsProcessing.SourceType.TypeVectorPolygon

ROAD_FIELDS = ("layer", "bridge", "tunnel", "highway", "fclass", "other_tags")
ROADS = Layer("INPUT", "", "Roads", [LINES], ROAD_FIELDS, "--layer", optional=False)
ENDS = Layer(
    "ENDS_LAYER",
    "--ends-layer",
    "Only between these places",
    [POINTS, POLYGONS],
    ("name",),
    "--ends-layer-name",
)
REGIONS = Layer("REGIONS", "--regions", "Regions", [POLYGONS], ("name",), "--regions-layer")

ROUTE_LAYERS = (
    Output("OUTPUT", "path", "Path", LINES),
    Output("OUTPUT_ENDS", "ends", "Ends", POINTS),
    Output("OUTPUT_STEPS", "steps", "Steps", LINES, by_default=False),
)
ROUTE_FIGURES = (
    Figure("DIAMETER", "Diameter"),
    Figure("UPPER", "Upper bound on the true diameter"),
    Figure("UNIT", "Unit: m, s, cost or units", text=True),
)


def longest(rows: list[dict[str, Any]]) -> dict[str, Any]:
    """The greatest bound need not be that of the greatest diameter, and only it holds for all the rows."""
    measured = [row for row in rows if row["status"] == "ok"]
    return {
        "DIAMETER": max((row["diameter"] for row in measured), default=None),
        "UPPER": max((row["upper"] for row in measured), default=None),
        "UNIT": measured[0]["unit"] if measured else None,
    }


class Diameter(CommandAlgorithm):
    subcommand = "diameter"
    title = "Network diameter"
    keywords = ("longest", "shortest", "path", "route", "farthest")
    help = """
    Finds the two places that are farthest apart by road, and the shortest route between them. The length of
    that route is the network's <b>diameter</b>.

    The answer comes with a guarantee: the true diameter lies between <i>diameter</i> and <i>upper</i>,
    which differ by no more than the relative error that you allow.

    Lengths are in metres, whatever the layer's CRS. With speeds, the result is a time in seconds. Give a
    layer of places, such as schools, to measure only between those.

    <b>Path</b> is the route, <b>Ends</b> are its ends A and B, and <b>Steps</b> has a line for each road
    along it, with that road's feature id in <i>source_fid</i>.

    Only the largest connected part is measured, unless you ask for each. If the answer surprises you, run
    <b>Inspect network</b> to see where roads fail to join.
    """
    inputs = (ROADS, *options.BUILDING, ENDS, *options.SOLVING)
    layers = ROUTE_LAYERS
    figures = ROUTE_FIGURES

    def read_figures(self, report: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, Any]:
        figures = longest(report["results"])
        feedback.pushInfo("Diameter: {DIAMETER:.8g} {UNIT}, and at most {UPPER:.8g}.".format(**figures))
        return figures


class Batch(CommandAlgorithm):
    subcommand = "batch"
    title = "Network diameter by region"
    keywords = ("longest", "shortest", "path", "route", "district", "batch")
    help = """
    Finds the <b>diameter</b>, the longest shortest route, of the roads in each region.

    Give either a layer of polygons, in any CRS, or a field of the roads to group them by.

    <b>Regions by diameter</b> has a feature for each region, shaded by its diameter. A region with no
    roads, or one that fails, does not stop the others: see its <i>status</i> and <i>message</i>.

    The numeric outputs are the largest diameter of any region, a bound that holds for all those measured,
    and counts of the regions.
    """
    inputs = (ROADS, REGIONS, *options.REGIONS, *options.BUILDING, ENDS, *options.SOLVING)
    layers = (*ROUTE_LAYERS, Output("OUTPUT_REGIONS", "regions", "Regions by diameter", POLYGONS))
    figures = (
        *ROUTE_FIGURES,
        Figure("MEASURED_COUNT", "Regions measured"),
        Figure("EMPTY_COUNT", "Regions with nothing to measure"),
        Figure("FAILED_COUNT", "Regions that failed"),
    )

    def conflict(self, parameters: dict[str, Any], values: dict[str, str]) -> str:
        if ("REGIONS" in parameters) == ("GROUP_FIELD" in values):
            return "Choose either a layer of regions or a field to group the roads by."
        return super().conflict(parameters, values)

    def read_figures(self, report: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, Any]:
        regions = {row["region_id"]: row for row in report["results"]}.values()
        for row in regions:
            if row["status"] == "failed":
                feedback.reportError(f'Region "{row["region"]}" failed: {row["message"]}')
        statuses = [row["status"] for row in regions]
        feedback.pushInfo(f"Measured {statuses.count('ok')} of {len(statuses)} regions.")
        return {
            **longest(report["results"]),
            "MEASURED_COUNT": statuses.count("ok"),
            "EMPTY_COUNT": statuses.count("empty"),
            "FAILED_COUNT": statuses.count("failed"),
        }


class Network(CommandAlgorithm):
    subcommand = "network"
    title = "Inspect network"
    keywords = ("graph", "gaps", "components", "connected", "topology")
    help = """
    Shows the network as roadspan builds it, so that you can see why a diameter is what it is.

    <b>Edges</b> are coloured by connected part: the largest is grey, and those cut off from it stand out.

    <b>Gaps</b> are dead ends within 5 m of a road that they do not join. Mend them in the layer, or set a
    snapping distance, under Advanced, that is greater than their <i>width</i>.
    """
    inputs = (ROADS, *options.BUILDING)
    layers = (
        Output("OUTPUT", "edges", "Edges", LINES),
        Output("OUTPUT_NODES", "nodes", "Nodes", POINTS, by_default=False),
        Output("OUTPUT_GAPS", "gaps", "Gaps", POINTS),
    )
    figures = (
        Figure("COMPONENT_COUNT", "Connected parts"),
        Figure("LARGEST_SHARE", "Share of the length in the largest part"),
        Figure("GAP_COUNT", "Gaps"),
    )

    def read_figures(self, report: dict[str, Any], feedback: QgsProcessingFeedback) -> dict[str, Any]:
        network = report["network"]
        feedback.pushInfo("Connected parts: {components}. Gaps: {gaps}.".format(**network))
        return {
            "COMPONENT_COUNT": network["components"],
            "LARGEST_SHARE": network["largest_share"],
            "GAP_COUNT": network["gaps"],
        }


ALGORITHMS = (Diameter, Batch, Network)
