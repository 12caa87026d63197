#include "core/results/stretches.hpp"

#include <vector>

#include "core/graph/vertex_set.hpp"
#include "core/results/edges.hpp"

namespace roadspan {

void for_each_stretch(const Part& part, const std::function<void(std::span<const ArcId>)>& visit) {
  const Network& network = part.network;
  const Graph& graph = network.graph;
  const VertexSet inside(part.vertices);
  // An edge that joins the two sides of the map has no length, and would be drawn right across it.
  const auto is_road = [&](VertexId tail, ArcId arc) {
    const VertexId head = graph.arcs[arc].head;
    return inside.contains(head) && part.has_road(arc) &&
           !network.survey->crs().wraps(network.points[tail].x, network.points[head].x);
  };
  const auto is_bend = [&](VertexId vertex) {
    const ArcId arc = graph.first_arc[vertex];
    return graph.degree(vertex) == 2 && is_road(vertex, arc) && is_road(vertex, arc + 1) &&
           &road_of_edge(network, arc) == &road_of_edge(network, arc + 1);
  };
  Flags is_passed(part.vertices.size(), 0);
  std::vector<ArcId> arcs;
  const auto follow = [&](VertexId start, ArcId first) {
    arcs.assign(1, first);
    for (VertexId vertex = graph.arcs[first].head; vertex != start && is_bend(vertex);
         vertex = graph.arcs[arcs.back()].head) {
      is_passed[inside.index_of(vertex)] = 1;
      arcs.push_back(graph.next_around(vertex, graph.arcs[arcs.back()].twin));
    }
    visit(arcs);
  };
  for (const VertexId start : part.vertices) {
    for (ArcId arc = graph.first_arc[start]; arc < graph.first_arc[start + 1] && !is_bend(start); ++arc) {
      const VertexId head = graph.arcs[arc].head;
      if (is_road(start, arc) && (is_bend(head) ? !is_passed[inside.index_of(head)] : start < head)) {
        follow(start, arc);
      }
    }
  }
  // What is left are rings of one feature.
  for (std::size_t index = 0; index < part.vertices.size(); ++index) {
    if (const VertexId start = part.vertices[index]; !is_passed[index] && is_bend(start)) {
      follow(start, graph.first_arc[start]);
    }
  }
}

}  // namespace roadspan
