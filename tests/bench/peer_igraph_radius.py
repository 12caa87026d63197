"""The exact radius with igraph, whose own `radius` takes no weights before 0.11. Arguments: FILE [LAYER]"""

from peer_igraph import read_graph
from peer_report import Report

SOURCES_AT_ONCE = 16

report = Report()
graph = read_graph(report)
vertices = range(graph.vcount())
radius = min(
    max(row)
    for first in vertices[::SOURCES_AT_ONCE]
    for row in graph.distances(vertices[first : first + SOURCES_AT_ONCE], weights="length")
)
report.end_stage("solve")
report.print(radius, "radius")
