#!/usr/bin/env python3
"""Check a diameter with SciPy, trusting nothing of roadspan's but the graph that it built.

    roadspan diameter roads.shp --proof --json > report.json
    roadspan network roads.shp -o graph.gpkg          (with the same options for reading and joining)
    check_proof.py report.json graph.gpkg [junctions]

The route's ends must be `diameter` apart, and for any two ends some portal p must have
d(u, p) + d(p, v) <= upper. The ends are all the vertices of the part but those that lie only on ferries
(which this script cannot tell, so use --no-ferries), or with the last argument its junctions.
"""

import json
import sqlite3
import struct
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

ROUNDING = 1e-9


def point_of(blob: bytes) -> tuple[float, ...]:
    """A GeoPackage point ends with its x and y."""
    return struct.unpack("<2d", blob[-16:])


def is_covered(to_portals: np.ndarray, from_portals: np.ndarray, limit: float) -> bool:
    """Whether each column of the first and each of the second add up to at most the limit in some row."""
    waiting = [(to_portals, from_portals)]
    while waiting:
        sources, targets = waiting.pop()
        # Drop the sources that one portal serves for all the targets, and then the same for the targets.
        sources = sources[:, (sources + targets.max(axis=1, keepdims=True)).min(axis=0) > limit]
        if sources.size == 0:
            continue
        targets = targets[:, (targets + sources.max(axis=1, keepdims=True)).min(axis=0) > limit]
        if targets.size == 0:
            continue
        if sources.shape[1] == 1:
            return False
        # Nearer neighbours give tighter bounds, so the sources are halved where they differ most.
        order = np.argsort(sources[np.ptp(sources, axis=1).argmax()])
        waiting += [(targets, sources[:, half]) for half in np.array_split(order, 2)]
    return True


def fault(result: dict[str, Any], database: sqlite3.Connection, every_vertex: bool) -> str:
    nodes = database.execute(
        "SELECT node, degree, geom FROM nodes WHERE component = ?", [result["component"]]
    )
    ids, degrees, points = zip(*((node, degree, point_of(blob)) for node, degree, blob in nodes))
    query = (
        "SELECT from_node, to_node, cost FROM edges UNION ALL SELECT to_node, from_node, back_cost FROM edges"
    )
    tails, heads, costs = zip(*(arc for arc in database.execute(query) if arc[2] is not None))
    graph = csr_matrix((costs, (tails, heads)), shape=(max(tails + heads) + 1,) * 2)
    ends = [node for node, degree in zip(ids, degrees) if every_vertex or degree != 2]

    def nodes_at(places: list[list[float]]) -> list[int]:
        """A bridge and the road beneath it may each have one there."""
        wanted = {tuple(place) for place in places}
        return [node for node, point in zip(ids, points) if point in wanted]

    portals, starts, finishes = map(nodes_at, (result["portals"], [result["from"]], [result["to"]]))
    if not (portals and starts and finishes):
        return "its ends or its portals are no nodes of this graph"
    if not np.isclose(dijkstra(graph, indices=starts)[:, finishes], result["diameter"], ROUNDING, 0).any():
        return f"its ends are not {result['diameter']} apart"
    to_portals, from_portals = (dijkstra(arcs, indices=portals)[:, ends] for arcs in (graph.T, graph))
    if not is_covered(to_portals, from_portals, result["upper"] * (1 + ROUNDING)):
        return f"its portals do not show that all ends are within {result['upper']}"
    return ""


def main(report: str, network: str, ends: str = "vertices") -> None:
    database = sqlite3.connect(Path(network).resolve().as_uri() + "?mode=ro", uri=True)
    for result in json.loads(Path(report).read_bytes())["results"]:
        if not result.get("portals") or result["from_site"]:
            sys.exit("The report must be of `roadspan diameter --proof`, with no --ends-layer.")
        if problem := fault(result, database, ends == "vertices"):
            sys.exit(f"Rejected, for part {result['component']}: {problem}.")
        print(
            f"Proved: {result['diameter']} <= the diameter of part {result['component']} <= {result['upper']}"
        )


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[3:] not in ([], ["junctions"]):
        sys.exit(__doc__)
    main(*sys.argv[1:])
