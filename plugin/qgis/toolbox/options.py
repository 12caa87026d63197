"""The parameters that stand for options of the command.

Models and scripts store the names, and the positions of the choices: add to them, but change none.
"""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterField,
    QgsProcessingParameterNumber,
    QgsProcessingParameters,
    QgsProcessingParameterString,
)


@dataclass
class Option:
    """Free text, unless a subclass says otherwise."""

    name: str
    flag: str
    label: str
    help: str
    advanced: bool = True
    reads_any_field: bool = False  # Of the roads. If the option is set, a copy of them keeps every field.

    def create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, self.label, optional=True)

    def definition(self) -> QgsProcessingParameterDefinition:
        definition = self.create()
        definition.setHelp(html.escape(f"{self.help} ({self.flag})", quote=False))
        if self.advanced:
            definition.setFlags(definition.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
        return definition

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        """As the command takes it, or empty if it is not set."""
        return QgsProcessingParameters.parameterAsString(self.create(), parameters, context)


@dataclass
class Field(Option):
    """Of any type, since speeds and levels often come as text."""

    layer: str = "INPUT"

    def create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterField(
            self.name, self.label, parentLayerParameterName=self.layer, optional=True
        )


@dataclass
class Number(Option):
    default: float | None = None
    least: float = 0
    whole: bool = False

    def create(self) -> QgsProcessingParameterDefinition:
        kinds = QgsProcessingParameterNumber.Type
        kind = kinds.Integer if self.whole else kinds.Double
        return QgsProcessingParameterNumber(
            self.name, self.label, kind, self.default, optional=self.default is None, minValue=self.least
        )

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        if not super().value(parameters, context):
            return ""
        number = QgsProcessingParameters.parameterAsDouble(self.create(), parameters, context)
        return str(round(number) if self.whole else number)


@dataclass
class Choice(Option):
    choices: tuple[tuple[str, str], ...] = ()  # The command's word and the user's. The first is the default.

    def create(self) -> QgsProcessingParameterDefinition:
        labels = [f"{label} ({word})" if label else word for word, label in self.choices]
        return QgsProcessingParameterEnum(self.name, self.label, labels, defaultValue=0)

    def value(self, parameters: dict[str, Any], context: QgsProcessingContext) -> str:
        # The default goes unsaid, since some options exclude others even then.
        index = QgsProcessingParameters.parameterAsEnum(self.create(), parameters, context)
        return self.choices[index][0] if index > 0 else ""


BUILDING: list[Option] = [
    Choice(
        "CROSSINGS",
        "--crossings",
        "Where lines join",
        "By default a bridge joins the road beneath it. Use levels if the layer marks bridges and tunnels, "
        "and vertices for OpenStreetMap data.",
        advanced=False,
        choices=(
            ("planar", "Wherever they meet"),
            ("levels", "Only on the same level"),
            ("vertices", "Only at shared vertices"),
        ),
    ),
    Field(
        "SPEED_FIELD",
        "--speed-field",
        "Speed field",
        "With speeds, the result is a travel time in seconds.",
        advanced=False,
    ),
    Number(
        "DEFAULT_SPEED",
        "--default-speed",
        "Default speed",
        "The speed of roads that have none.",
        advanced=False,
    ),
    Field(
        "ONEWAY_FIELD",
        "--oneway-field",
        "One-way field",
        "Understands yes, no and -1; F, T and B; FT and TF; true and false; 1 and 0.",
        advanced=False,
    ),
    Choice(
        "SPEED_UNIT",
        "--speed-unit",
        "Speed unit",
        "The unit of speeds that name none.",
        choices=(("km/h", ""), ("mph", "")),
    ),
    Option(
        "FORWARD_VALUE", "--forward-value", "Value for one-way, as drawn", "A value of the one-way field."
    ),
    Option(
        "BACKWARD_VALUE",
        "--backward-value",
        "Value for one-way, against the drawing",
        "A value of the one-way field.",
    ),
    Field("COST_FIELD", "--cost-field", "Cost field", "Each feature's whole cost, in place of its length."),
    Number(
        "SNAP",
        "--snap",
        "Snapping distance in metres",
        "A line's end joins a line this close. It is 0.001 unless set, and in layer units without a CRS.",
    ),
    Field(
        "LEVEL_FIELD",
        "--level-field",
        "Level field",
        "A line's level. Unless set, the fields layer, bridge and tunnel give it.",
    ),
    Field(
        "END_LEVEL_FIELD",
        "--level-field",
        "Level field for the line's end",
        "If set, the level field holds only for the line's start.",
    ),
    Choice(
        "LENGTH",
        "--length",
        "Measure lengths",
        "Both are in metres.",
        choices=(("geodesic", "On the ellipsoid"), ("planar", "On the map grid")),
    ),
    Number(
        "MAX_CROSSINGS",
        "--max-crossings",
        "Most crossings allowed",
        "Past this the run stops, since the layer is probably no road network.",
        whole=True,
    ),
    Number("THREADS", "--threads", "Threads", "All cores unless set.", least=1, whole=True),
]

SOLVING: list[Option] = [
    Number(
        "EPSILON",
        "--epsilon",
        "Largest relative error (0 is exact)",
        "The true diameter exceeds the one found by at most this share.",
        advanced=False,
        default=0.001,
    ),
    Choice(
        "COMPONENTS",
        "--components",
        "Connected parts to measure",
        "The largest is the one with the most road length.",
        choices=(("largest", "The largest"), ("all", "Each one")),
    ),
    Choice(
        "ENDS",
        "--ends",
        "Where routes may end",
        "Leave it as it is when a layer gives the ends.",
        choices=(("vertices", "At any vertex or crossing"), ("junctions", "At junctions and dead ends")),
    ),
    Choice(
        "METHOD",
        "--method",
        "Method",
        "Each gives the same guarantee.",
        choices=(("auto", ""), ("portals", ""), ("separator", ""), ("all-pairs", "")),
    ),
]

REGIONS: list[Option] = [
    Field(
        "REGION_FIELD",
        "--region-field",
        "Region name field",
        "Unless set, a field called name, or else the feature id.",
        advanced=False,
        layer="REGIONS",
    ),
    Field(
        "GROUP_FIELD",
        "--group-by",
        "Or group the roads by",
        "Each value of this field of the roads is a region.",
        advanced=False,
    ),
    Choice(
        "BOUNDARY",
        "--boundary",
        "At a region's edge",
        "Either way, a route's ends lie in the region.",
        advanced=False,
        choices=(("cut", "Roads stop there"), ("open", "Routes may leave and come back")),
    ),
]
