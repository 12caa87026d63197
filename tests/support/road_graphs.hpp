// Seeded graphs with the texture of roads, most of whose vertices a skeleton leaves out.
#pragma once

#include <utility>
#include <vector>

#include "core/graph/components.hpp"
#include "core/graph/trip.hpp"
#include "tests/support/graphs.hpp"

namespace roadspan::testing {

/// Puts bends in some edges, and hangs trees, loops and lollipops on some vertices. A plane graph stays
/// plane.
inline void add_road_texture(Sketch& sketch, Weights weights, Dice& dice) {
  const auto add = [&](VertexId from, VertexId to, double bearing_at_from, double bearing_at_to) {
    sketch.add(from, to, bearing_at_from, bearing_at_to, random_weight(weights, dice));
  };
  for (VertexId left = dice.below(2 + sketch.vertex_count); left > 0; --left) {
    // Often on the newest vertex, which makes deep trees.
    const VertexId root = dice.chance(0.5) ? sketch.vertex_count - 1 : dice.below(sketch.vertex_count);
    const double bearing = 1000 + static_cast<double>(sketch.edges.size());
    if (dice.chance(0.15)) {
      add(root, root, bearing, bearing + 0.5);
    } else {
      add(root, sketch.vertex_count++, bearing, 0);
    }
  }
  for (std::size_t left = dice.below(1 + 3 * sketch.edges.size()); left > 0; --left) {
    const std::size_t index = dice.below(sketch.edges.size());
    const Edge whole = sketch.edges[index];
    add(sketch.vertex_count, whole.to, 1, sketch.bearings[2 * index + 1]);
    sketch.edges.back().backward = whole.backward == closed ? closed : sketch.edges.back().forward;
    sketch.edges[index].to = sketch.vertex_count++;
    sketch.bearings[2 * index + 1] = 0;
  }
}

/// Every third is one-way in part, and not plane.
inline Sketch random_road_sketch(unsigned seed, VertexId largest_size) {
  Dice dice(seed + 1);
  Sketch sketch = seed % 3 == 0 ? random_one_way_sketch(seed / 3, largest_size)
                                : random_plane_sketch(seed / 3, largest_size);
  add_road_texture(sketch, static_cast<Weights>(seed / 3 % weights_count), dice);
  return sketch;
}

/// The strong component of a random vertex.
inline std::vector<VertexId> random_component(const Graph& graph, Dice& dice) {
  const std::vector<ComponentId> component = strong_components(graph).of_vertex;
  const ComponentId chosen = component[dice.below(component.size())];
  std::vector<VertexId> vertices = all_vertices(graph);
  std::erase_if(vertices, [&](VertexId vertex) { return component[vertex] != chosen; });
  return vertices;
}

/// At least one, in order.
inline std::vector<VertexId> some_of(std::vector<VertexId> vertices, double share, Dice& dice) {
  const VertexId kept = vertices[dice.below(vertices.size())];
  std::erase_if(vertices, [&](VertexId vertex) { return vertex != kept && !dice.chance(share); });
  return vertices;
}

/// A graph and one of its components, with all or some of that as ends, and the slow, obvious distances.
struct RoadCase {
  explicit RoadCase(unsigned seed, VertexId largest_size = 25)
      : dice(seed),
        sketch(random_road_sketch(seed, largest_size)),
        graph(sketch.graph()),
        vertices(random_component(graph, dice)),
        ends(some_of(vertices, std::array{1.0, 1.0, 0.7, 0.1}.at(dice.below(4)), dice)),
        distances(floyd_warshall(graph)) {}

  /// From the source, or going backward, to it.
  double distance(VertexId source, VertexId vertex, Direction direction) const {
    return direction == Direction::forward ? distances[source][vertex] : distances[vertex][source];
  }

  double diameter() const {
    double longest = 0;
    for (const VertexId from : ends) {
      for (const VertexId to : ends) {
        longest = std::max(longest, distances[from][to]);
      }
    }
    return longest;
  }

  Dice dice;
  Sketch sketch;
  Graph graph;
  std::vector<VertexId> vertices;
  std::vector<VertexId> ends;
  Matrix distances;
};

/// Whether each arc is open and starts where the last one ends.
inline bool is_continuous(const Graph& graph, const Trip& trip) {
  VertexId vertex = trip.start;
  return std::all_of(trip.arcs.begin(), trip.arcs.end(), [&](ArcId arc) {
    return std::exchange(vertex, graph.arcs[arc].head) == graph.tail(arc) && graph.arcs[arc].weight != closed;
  });
}

}  // namespace roadspan::testing
