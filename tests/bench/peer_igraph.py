"""igraph's exact diameter: one search from every vertex. Arguments: FILE [LAYER]"""

import sys

import igraph
import numpy as np
from peer_edges import longest_component, read_segments, weighted_edges
from peer_report import Report


def read_graph(report: Report) -> igraph.Graph:
    ends, crs = read_segments(*sys.argv[1:])
    report.end_stage("read")
    edges, lengths = weighted_edges(ends, crs)
    graph = igraph.Graph(edges=edges.tolist(), edge_attrs={"length": lengths.tolist()})
    labels = np.array(graph.connected_components().membership)
    graph = graph.induced_subgraph(longest_component(labels, edges, lengths).tolist())
    report.end_stage("build")
    return graph


if __name__ == "__main__":
    report = Report()
    diameter = read_graph(report).diameter(directed=False, weights="length")
    report.end_stage("solve")
    report.print(diameter)
