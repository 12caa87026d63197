#include "core/regions/open_network.hpp"

#include <algorithm>
#include <utility>

#include "core/regions/split_at_outlines.hpp"

namespace roadspan {

namespace {

BoxTree tree_of_vertices(const Network& network) {
  return {network.points.size(),
          [&](std::size_t id) { return box_of(network.points[id], network.points[id]); }};
}

std::vector<VertexId> vertices_in(const Area& area, const Network& network, const BoxTree& tree) {
  std::vector<VertexId> vertices;
  tree.query(area.box(), [&](VertexId vertex) {
    if (area.contains(network.points[vertex])) {
      vertices.push_back(vertex);
    }
  });
  return vertices;
}

std::size_t group_of(const Network& network, ArcId arc) {
  const ArcId twin = network.graph.arcs[arc].twin;
  return network.roads[std::min(network.road_of_arc[arc], network.road_of_arc[twin])].group;
}

/// For each group, the vertices of its edges. Those on a link across a gap lie on no line.
std::vector<std::vector<VertexId>> vertices_by_group(const Network& network) {
  const Graph& graph = network.graph;
  std::vector<std::vector<VertexId>> by_group(network.survey->groups.size());
  for (VertexId vertex = 0; vertex < network.points.size() && !by_group.empty(); ++vertex) {
    for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
      std::vector<VertexId>& vertices = by_group[group_of(network, arc)];
      if (vertices.empty() || vertices.back() != vertex) {
        vertices.push_back(vertex);
      }
    }
  }
  return by_group;
}

/// For each group, the vertices at which all edges are its own.
std::vector<std::vector<VertexId>> inner_vertices(const Network& network) {
  std::vector<std::vector<VertexId>> inner = vertices_by_group(network);
  for (std::size_t group = 0; group < inner.size(); ++group) {
    std::erase_if(inner[group], [&](VertexId vertex) {
      ArcId arc = network.graph.first_arc[vertex];
      while (arc < network.graph.first_arc[vertex + 1] && group_of(network, arc) == group) {
        ++arc;
      }
      return arc < network.graph.first_arc[vertex + 1];
    });
  }
  return inner;
}

std::vector<ComponentId> largest_part_of_each(const Network& network, std::span<const Area> areas) {
  std::vector<ComponentId> parts;
  const auto add = [&](std::span<const VertexId> vertices) {
    if (!vertices.empty()) {
      parts.push_back(holdings_among(network, vertices).front().component);
    }
  };
  for (const std::vector<VertexId>& vertices : vertices_by_group(network)) {
    add(vertices);
  }
  if (!areas.empty()) {
    const BoxTree tree = tree_of_vertices(network);
    for (const Area& area : areas) {
      add(sorted_set(vertices_in(area, network, tree)));
    }
  }
  return parts;
}

RegionNeeds needs_of(std::span<const Area> areas, const Question& question, const Survey& survey) {
  RegionNeeds needs{
      .measured_parts = [areas](const Network& network) { return largest_part_of_each(network, areas); }};
  // A measure of every point of the roads must see them right up to the boundary.
  if (!areas.empty() && (question.ends == EndRule::anywhere || !question.measure.landmark_flag.empty())) {
    needs.split = [areas, &survey](Arrangement& arrangement) {
      split_at_outlines(arrangement, areas, survey);
    };
  }
  return needs;
}

}  // namespace

OpenNetwork::OpenNetwork(const Lines& lines, std::span<const Area> areas, const BuildOptions& build,
                         const PlaceChoice& places, const Question& question, Warnings& warnings,
                         const Progress& progress)
    : network_(
          build_network(lines, build, places, warnings, progress, needs_of(areas, question, *lines.survey))),
      vertices_(tree_of_vertices(network_)),
      inner_vertices_(inner_vertices(network_)),
      measurer_(network_, question) {}

/// A vertex of a bridge right above the segment is not on it, so an edge there must be the group's. Where
/// roads overlap an edge knows only one of them, so one that runs along the segment counts too, and is
/// `shared`.
void OpenNetwork::add_vertices_on(Point a, Point b, std::size_t group, std::vector<VertexId>& found,
                                  std::vector<ArcId>& shared) const {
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
      if (group_of(network_, arc) == group) {
        found.push_back(vertex);
      } else if (is_on_segment(graph.arcs[arc].head)) {
        found.push_back(vertex);
        shared.push_back(arc);
      }
    }
  });
}

/// `is_own` says which places are the region's. The road of such a place may lie outside it.
Outcome OpenNetwork::measure(std::vector<VertexId> vertices,
                             const std::function<bool(const PlaceOnRoad&)>& is_own, const OwnEdges& own_edges,
                             const Progress& progress) {
  std::vector<PlaceOnRoad> places;
  if (network_.places) {
    std::copy_if(network_.places->begin(), network_.places->end(), std::back_inserter(places), is_own);
  }
  for (const PlaceOnRoad& place : places) {
    vertices.push_back(place.vertex);
  }
  return measurer_.measure_among(sorted_set(std::move(vertices)), places, own_edges, progress);
}

Outcome OpenNetwork::measure_area(const Area& area, const Progress& progress) {
  const auto is_own = [&](const PlaceOnRoad& placed) { return area.contains(placed.place.point); };
  const auto is_own_edge = [&](ArcId arc) { return area.contains(point_along(network_, arc, 0.5)); };
  return measure(vertices_in(area, network_, vertices_), is_own, is_own_edge, progress);
}

Outcome OpenNetwork::measure_group(std::size_t group, const Lines& lines, const Progress& progress) {
  std::vector<VertexId> vertices = inner_vertices_[group];
  std::vector<ArcId> shared;
  for (const Line& line : lines.lines) {
    for (std::size_t index = line.first + 1; index < line.first + line.size; ++index) {
      add_vertices_on(lines.points[index - 1], lines.points[index], group, vertices, shared);
    }
  }
  vertices = sorted_set(std::move(vertices));
  std::sort(shared.begin(), shared.end());
  const auto is_own = [&](const PlaceOnRoad& place) {
    return std::binary_search(vertices.begin(), vertices.end(), place.vertex);
  };
  const auto is_own_edge = [&](ArcId arc) {
    return group_of(network_, arc) == group || std::binary_search(shared.begin(), shared.end(), arc);
  };
  return measure(vertices, is_own, is_own_edge, progress);
}

}  // namespace roadspan
