"""The parameters that stand for options of the command.

Models and scripts store the names, and the positions of the choices: add to them, but change none.
"""

from __future__ import annotations

from dataclasses import replace

from .option_kinds import Choice, Field, File, Number, Option, Switch, Values

TRAVELLER: list[Option] = [
    Choice(
        "PROFILE",
        "--profile",
        "Who travels",
        "A profile reads OpenStreetMap tags. It keeps to what its traveller may use, in the directions "
        "allowed, and gives a travel time in seconds.",
        advanced=False,
        reads_any_field=True,
        choices=(
            ("", "No profile: every line is a road"),
            ("car", "A driver"),
            ("bike", "A cyclist"),
            ("foot", "A walker"),
        ),
    ),
    File(
        "PROFILE_FILE",
        "--profile",
        "Or a profile of your own",
        "A changed copy of one of the files in share/roadspan/profiles.",
        advanced=False,
        reads_any_field=True,
        pattern="Profiles (*.toml)",
    ),
    Choice(
        "METRIC",
        "--metric",
        "Cost of a route",
        "With no profile and no speeds, it is always the length.",
        choices=(("time", "Its time, given a profile or speeds"), ("length", "Its length")),
    ),
    Switch(
        "NO_FERRIES", "--no-ferries", "Leave out ferries", "Those tagged route=ferry.", reads_any_field=True
    ),
]

DIRECTION_VALUES = "Values of the one-way field, one on each line."
BUILDING: list[Option] = [
    Choice(
        "CROSSINGS",
        "--crossings",
        "Where lines join",
        "With no profile, a bridge joins the road beneath it by default. Use levels if the layer marks "
        "bridges and tunnels, and vertices for OpenStreetMap data. Overture's segments join at their "
        "connectors unless you choose.",
        advanced=False,
        choices=(
            ("planar", "Wherever they meet"),
            ("levels", "Only on the same level"),
            ("vertices", "Only at shared vertices"),
            ("", "Vertices with a profile, else planar"),
        ),
        default=3,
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
        "The speed of roads that have none in the speed field. It replaces a profile's speeds.",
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
    Field(
        "BACKWARD_SPEED_FIELD",
        "--backward-speed-field",
        "Speed field, against the drawing",
        "Where it is empty, the speed field serves both ways.",
    ),
    Field("COST_FIELD", "--cost-field", "Cost field", "Each feature's whole cost, in place of its length."),
    Field(
        "BACKWARD_COST_FIELD",
        "--backward-cost-field",
        "Cost field, against the drawing",
        "With two cost fields, a negative cost closes its direction.",
    ),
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
    Values(
        "MISSING_VALUE",
        "--missing-value",
        "Speeds or costs that mean unknown",
        "Such as -1 or 999, one on each line.",
    ),
    Values("FORWARD_VALUE", "--forward-value", "Values for one-way, as drawn", DIRECTION_VALUES),
    Values("BACKWARD_VALUE", "--backward-value", "Values for one-way, reversed", DIRECTION_VALUES),
    Values("BOTH_VALUE", "--both-value", "Values for two-way", DIRECTION_VALUES),
    Values("CLOSED_VALUE", "--closed-value", "Values for closed", DIRECTION_VALUES),
    Switch(
        "DIRECTED",
        "--directed",
        "Each line is one-way, as drawn",
        "For a layer that draws a two-way street twice, once in each direction.",
    ),
]

EPSILON = Number(
    "EPSILON",
    "--epsilon",
    "Largest relative error (0 is exact)",
    "The answer differs from the true one by at most this share.",
    advanced=False,
    default=0.001,
)
COMPONENTS = Choice(
    "COMPONENTS",
    "--components",
    "Connected parts to measure",
    "The largest is the one with the most road length.",
    choices=(("largest", "The largest"), ("all", "Each one")),
)
METHOD = Choice(
    "METHOD",
    "--method",
    "Method for the diameter",
    "Each gives the same guarantee.",
    choices=(("auto", ""), ("portals", ""), ("separator", ""), ("all-pairs", "")),
)
MAX_OFFSET = Number(
    "MAX_OFFSET",
    "--max-offset",
    "Most metres from a place to a road",
    "A place that is farther is left out, with a warning. Unless set, it is the network's diagonal.",
)

VERTEX_ENDS = Choice(
    "ENDS",
    "--ends",
    "Where routes may end",
    "Leave it as it is when a layer gives the ends.",
    choices=(("vertices", "At any vertex or crossing"), ("junctions", "At junctions and dead ends")),
)
ANY_ENDS = replace(VERTEX_ENDS, choices=(*VERTEX_ENDS.choices, ("anywhere", "At any point of a road")))
REACH_ENDS = replace(ANY_ENDS, default=2)
BATCH_ENDS = replace(
    ANY_ENDS, choices=(*ANY_ENDS.choices, ("", "Anywhere for reach, else vertices")), default=3
)

DIRECTION = Choice(
    "DIRECTION",
    "--direction",
    "On one-way roads, trips run",
    "From it as for fire engines and deliveries, or to it as for schools and hospitals.",
    advanced=False,
    choices=(("from", "From the centre or station"), ("to", "To the centre or station")),
)
WITHIN = Number(
    "WITHIN",
    "--within",
    "Target, in metres or seconds",
    "Gives the share of the road length that lies within this cost of a station.",
    advanced=False,
)
MAX_LENGTH = Number(
    "MAX_LENGTH",
    "--max-length",
    "Longest straight link, in metres",
    "Every link between two vertices is tried, up to this length.",
    advanced=False,
)
LINK_SPEED = Number(
    "LINK_SPEED",
    "--link-speed",
    "Speed on the link",
    "For travel time. Unless set, it is the default speed, or else the roads' average.",
    advanced=False,
)
MEASURE = Choice(
    "MEASURE",
    "--measure",
    "What to find in each region",
    "Reach needs a layer of stations.",
    advanced=False,
    choices=(
        ("diameter", "The longest trip"),
        ("centre", "The most central place"),
        ("reach", "The worst-served place"),
    ),
)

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
