#include "io/map/roads.hpp"

namespace roadspan {
namespace {

/// The area, in square page units, that the roads should cover.
constexpr double ink_area = 55'000;

}  // namespace

void add_edges(const View& view, const Network& network,
               const std::function<std::size_t(VertexId, VertexId)>& layer_of,
               std::vector<RoadLayer>& layers) {
  const Graph& graph = network.graph;
  std::vector<bool> is_drawn(graph.arcs.size(), false);
  for (ArcId arc = 0; arc < graph.arcs.size() && !network.all_take_ends; ++arc) {
    is_drawn[arc] = network.is_spur(arc);
  }
  Polyline walk;
  network.for_each_edge([&](VertexId start, ArcId first) {
    if (is_drawn[first]) {
      return;
    }
    const std::size_t layer = layer_of(start, graph.arcs[first].head);
    walk.assign(1, network.points[start]);
    for (ArcId arc = first, end = first + 1; arc < end;) {
      const VertexId vertex = graph.arcs[arc].head;
      is_drawn[arc] = is_drawn[graph.arcs[arc].twin] = true;
      network.points_of(arc).append_to(walk, 1);
      arc = graph.first_arc[vertex];
      end = graph.first_arc[vertex + 1];
      while (arc < end && (is_drawn[arc] || layer_of(vertex, graph.arcs[arc].head) != layer)) {
        ++arc;
      }
    }
    add_visible(view, walk, layers[layer].lines);
  });
}

void draw_roads(Canvas& canvas, const std::vector<RoadLayer>& layers) {
  std::size_t points = 0;
  double length = 1;
  for (const RoadLayer& layer : layers) {
    for (const Polyline& line : layer.lines) {
      points += line.size();
      length += drawn_length(line);
    }
  }
  const double width = std::clamp(ink_area / length, 0.3, 1.3);
  canvas.bounded(points > most_vector_points, [&](Canvas& target) {
    for (const RoadLayer& layer : layers) {
      target.stroke_thin(layer.lines, {layer.pen.colour, layer.pen.width * width});
    }
  });
}

}  // namespace roadspan
