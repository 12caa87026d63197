#include "core/regions/open_network.hpp"

#include <algorithm>
#include <utility>

namespace roadspan {

OpenNetwork::OpenNetwork(const Lines& lines, const BuildOptions& build, const PlaceChoice& places,
                         const Question& question, Warnings& warnings, const Progress& progress)
    : network_(build_network(lines, build, places, warnings, progress)),
      vertices_(network_.points.size(),
                [&](std::size_t id) { return box_of(network_.points[id], network_.points[id]); }),
      inner_vertices_(inner_vertices()),
      measurer_(network_, question) {}

std::size_t OpenNetwork::group_of(ArcId arc) const {
  const ArcId twin = network_.graph.arcs[arc].twin;
  return network_.roads[std::min(network_.road_of_arc[arc], network_.road_of_arc[twin])].group;
}

/// For each group, the vertices at which all edges are its own. Those on a link across a gap lie on no line.
std::vector<std::vector<VertexId>> OpenNetwork::inner_vertices() const {
  const Graph& graph = network_.graph;
  std::vector<std::vector<VertexId>> inner(network_.survey->groups.size());
  for (VertexId vertex = 0; vertex < network_.points.size() && !inner.empty(); ++vertex) {
    const std::size_t group = group_of(graph.first_arc[vertex]);
    bool is_inner = true;
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      is_inner = is_inner && group_of(arc) == group;
    }
    if (is_inner) {
      inner[group].push_back(vertex);
    }
  }
  return inner;
}

/// A vertex of a bridge right above the segment is not on it, so an edge there must be the group's. Where
/// roads overlap an edge knows only one of them, so one that runs along the segment counts too.
void OpenNetwork::add_vertices_on(Point a, Point b, std::size_t group, std::vector<VertexId>& found) const {
  const Graph& graph = network_.graph;
  const double tolerance = boundary_tolerance(*network_.survey) / 100;
  const auto is_on_segment = [&](VertexId vertex) {
    return is_near_segment(network_.points[vertex], a, b, tolerance);
  };
  vertices_.query(box_of(a, b).grown(tolerance), [&](VertexId vertex) {
    if (!is_on_segment(vertex)) {
      return;
    }
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      if (group_of(arc) == group || is_on_segment(graph.arcs[arc].head)) {
        found.push_back(vertex);
        return;
      }
    }
  });
}

/// `is_own` says which places are the region's. The road of such a place may lie outside it.
Outcome OpenNetwork::measure(std::vector<VertexId> vertices,
                             const std::function<bool(const PlaceOnRoad&)>& is_own,
                             const Progress& progress) {
  std::vector<PlaceOnRoad> places;
  if (network_.places) {
    std::copy_if(network_.places->begin(), network_.places->end(), std::back_inserter(places), is_own);
  }
  for (const PlaceOnRoad& place : places) {
    vertices.push_back(place.vertex);
  }
  return measurer_.measure_among(sorted_set(std::move(vertices)), places, progress);
}

Outcome OpenNetwork::measure_area(const Area& area, const Progress& progress) {
  std::vector<VertexId> vertices;
  vertices_.query(area.box(), [&](VertexId vertex) {
    if (area.contains(network_.points[vertex])) {
      vertices.push_back(vertex);
    }
  });
  const auto is_own = [&](const PlaceOnRoad& placed) { return area.contains(placed.place.point); };
  return measure(std::move(vertices), is_own, progress);
}

Outcome OpenNetwork::measure_group(std::size_t group, const Lines& lines, const Progress& progress) {
  std::vector<VertexId> vertices = inner_vertices_[group];
  for (const Line& line : lines.lines) {
    for (std::size_t index = line.first + 1; index < line.first + line.size; ++index) {
      add_vertices_on(lines.points[index - 1], lines.points[index], group, vertices);
    }
  }
  std::sort(vertices.begin(), vertices.end());
  const auto is_own = [&](const PlaceOnRoad& place) {
    return std::binary_search(vertices.begin(), vertices.end(), place.vertex);
  };
  return measure(vertices, is_own, progress);
}

}  // namespace roadspan
