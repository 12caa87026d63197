// Lines made in memory, and a slow check that a network is a plane drawing.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/geometry/orientation.hpp"
#include "core/graph/embedding.hpp"
#include "core/graph/search.hpp"
#include "core/network/network.hpp"

namespace roadspan::testing {

using Polyline = std::vector<Point>;

/// With no CRS. Line `i` is road `i`, and has the feature id `i`.
inline Lines make_lines(
    const std::vector<Polyline>& polylines, const std::function<void(Metadata&)>& adjust = [](Metadata&) {}) {
  auto metadata = std::make_shared<Metadata>();
  metadata->name = "lines";
  metadata->sources = {"lines"};
  metadata->ruler = std::make_unique<Ruler>(Crs{}, LengthRule::planar, metadata->name);
  metadata->unit = Unit::layer_units;
  adjust(*metadata);
  Lines lines{metadata};
  for (const Polyline& polyline : polylines) {
    lines.start_line(static_cast<RoadId>(lines.roads.size()));
    lines.roads.push_back({.fid = static_cast<std::int64_t>(lines.roads.size())});
    for (const Point point : polyline) {
      lines.add_point(point);
    }
    lines.end_line();
  }
  return lines;
}

/// With a vertex for each bend, so that every edge is straight.
inline Network make_network(const Lines& lines, const BuildOptions& options) {
  Warnings warnings;
  Network network = build_network(lines, options, warnings);
  std::vector<Cut> cuts;
  const ChainIndex chains(network);
  for (const ArcId edge : chains.edges) {
    for (std::uint32_t index = 0; index < network.points_of(edge).size(); ++index) {
      cuts.push_back({edge, index, network.points_of(edge)[index]});
    }
  }
  cut_chains(network, cuts);
  return network;
}

inline VertexId nearest_vertex(const Network& network, Point point) {
  const auto nearest = std::min_element(network.points.begin(), network.points.end(), [&](Point a, Point b) {
    return squared(a - point) < squared(b - point);
  });
  return static_cast<VertexId>(nearest - network.points.begin());
}

inline double route_cost(const Network& network, Point from, Point to) {
  Search search(network.graph);
  search.start({nearest_vertex(network, from)});
  return search.settle(nearest_vertex(network, to));
}

/// Whether the graph is plane, with its arcs in the order in which they are drawn.
inline bool is_plane(const Network& network) {
  std::vector<Edge> edges;
  std::vector<ArcId> arcs;
  network.for_each_edge([&](VertexId tail, ArcId arc) {
    edges.push_back({tail, network.graph.arcs[arc].head});
    arcs.insert(arcs.end(), {arc, network.graph.arcs[arc].twin});
  });
  return is_plane(make_graph(network.graph.vertex_count(), edges, [&](VertexId, std::span<HalfEdge> around) {
                    std::ranges::sort(around, [&](HalfEdge a, HalfEdge b) {
                      return network.comes_first_around(arcs[a], arcs[b]);
                    });
                  }).graph);
}

/// What keeps the network from being a plane drawing, or nothing. It looks at every pair of edges.
inline std::string plane_fault(const Network& network) {
  std::vector<std::pair<VertexId, VertexId>> edges;
  network.for_each_edge(
      [&](VertexId tail, ArcId arc) { edges.emplace_back(tail, network.graph.arcs[arc].head); });
  const std::vector<Point>& points = network.points;
  for (const auto& [a, b] : edges) {
    const Box box = box_of(points[a], points[b]);
    for (const auto& [c, d] : edges) {
      if (box.meets(box_of(points[c], points[d])) &&
          cross_properly(points[a], points[b], points[c], points[d])) {
        return "two edges cross";
      }
    }
    for (VertexId vertex = 0; vertex < points.size(); ++vertex) {
      if (vertex != a && vertex != b && box.meets({points[vertex], points[vertex]}) &&
          orientation(points[a], points[b], points[vertex]) == 0) {
        return "a vertex lies on an edge";
      }
    }
  }
  return is_plane(network) ? "" : "Euler's formula fails";
}

}  // namespace roadspan::testing
