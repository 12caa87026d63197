"""A seeded country with the texture of real roads: bends, dead ends, bridges, one-way streets and OSM's tags."""

import math
from collections.abc import Iterator

import numpy as np
from networks import BLOCK, Line, Road, grid, random_source

TOWN_JUNCTIONS = 10_000
TOWN_SPACING = 13_000
CLASSES = [
    ("residential", ""),
    ("residential", "30"),
    ("unclassified", ""),
    ("tertiary", "50"),
    ("secondary", "70"),
    ("track", ""),
    ("footway", ""),
]
CLASS_SHARES = [0.4, 0.15, 0.15, 0.12, 0.08, 0.05, 0.05]


def tags(highway: str, maxspeed: str = "", oneway: str = "", bridge: str = "") -> dict[str, str]:
    return {"highway": highway, "maxspeed": maxspeed, "oneway": oneway, "bridge": bridge}


def bent(start: np.ndarray, end: np.ndarray, bends: int, sway: float, random: np.random.RandomState) -> Line:
    shares = np.linspace(0, 1, bends + 2)[:, None]
    aside = np.array([start[1] - end[1], end[0] - start[0]]) * random.uniform(-sway, sway)
    line = start + shares * (end - start) + np.sin(shares * math.tau) * aside
    line[-1] = end
    return line


def town(random: np.random.RandomState) -> list[Road]:
    """About a fifth of its vertices are junctions of through roads."""
    roads: list[Road] = []
    for start, end in grid(TOWN_JUNCTIONS):
        street = bent(start, end, random.randint(6), 0.04, random)
        highway, maxspeed = CLASSES[random.choice(len(CLASSES), p=CLASS_SHARES)]
        roads.append((street, tags(highway, maxspeed, "yes" if random.uniform() < 0.1 else "")))
        aside = np.array([start[1] - end[1], end[0] - start[0]]) / np.hypot(*(end - start)) * BLOCK / 5
        if len(street) > 4 and random.uniform() < 0.6:
            roads.append((bent(street[2], street[2] + aside, 3, 0.1, random), tags("service")))
        elif random.uniform() < 0.01:
            middle = (street[0] + 2 * street[1]) / 3
            roads.append((np.array([middle - aside, middle + aside]), tags("footway", bridge="yes")))
    return roads


def country(size: int) -> Iterator[Road]:
    """Mirrored copies of a town, of about `size` points in all, and trunk roads between most neighbours."""
    random = random_source()
    plan = town(random)
    count = max(1, round(size / sum(len(line) for line, _ in plan)))
    columns = math.ceil(math.sqrt(count))
    main_streets = np.array([line[0] for line, own in plan if own["highway"] == "secondary"])
    gates = {}
    for index in range(count):
        cell = np.array([index % columns, index // columns])
        scale, shift = random.choice([-1, 1], 2) * random.uniform(0.8, 1), (cell - columns / 2) * TOWN_SPACING
        yield from ((line * scale + shift, own) for line, own in plan)
        own_gates = main_streets * scale + shift
        gates[tuple(cell)] = own_gates[own_gates.argmax(axis=0)]
        for axis, step in enumerate(np.eye(2, dtype=int)):
            if tuple(cell - step) in gates and (axis == 0 or cell[0] == 0 or random.uniform() < 0.7):
                ends = gates[tuple(cell - step)][axis], own_gates[own_gates[:, axis].argmin()]
                yield bent(ends[0], ends[1], 20, 0.02, random), tags("trunk", "100")
