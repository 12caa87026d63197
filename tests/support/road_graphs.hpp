// Seeded graphs with the texture of roads, and bends inside their edges.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "core/graph/components.hpp"
#include "core/graph/trip.hpp"
#include "core/measures/bounds/ends.hpp"
#include "tests/support/graphs.hpp"

namespace roadspan::testing {

/// Divides some edges, and hangs trees, loops and lollipops on some vertices. A plane graph stays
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
  for (std::size_t left = dice.below(1 + sketch.edges.size()); left > 0; --left) {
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

/// A graph with bends and one of its components, with all or some of that as ends. The slow, obvious
/// distances are those of a copy in which each bend is a vertex.
class RoadCase {
 public:
  explicit RoadCase(unsigned seed, VertexId largest_size = 25)
      : dice(seed),
        sketch(random_road_sketch(seed, largest_size)),
        graph(sketch.graph()),
        vertices(random_component(graph, dice)) {
    add_bends(std::array{0.0, 0.2, 0.4}.at(dice.below(3)));
    const std::size_t choice = dice.below(5);
    has_bends_as_ends_ = choice < 3;
    end_vertices_ = has_bends_as_ends_ ? vertices : some_of(vertices, choice == 3 ? 0.7 : 0.1, dice);
    for (std::size_t index = 1; choice == 2 && index < vertices.size(); index += 1 + dice.below(3)) {
      excluded_.push_back(vertices[index]);
    }
    for (const auto& [point, id] : id_of_) {
      if (std::ranges::binary_search(vertices, point.vertex)) {
        points.push_back(point);
      }
      if (std::ranges::binary_search(end_vertices_, point.vertex) &&
          (point.arc == no_arc ? !std::ranges::binary_search(excluded_, point.vertex) : has_bends_as_ends_)) {
        ends.push_back(point);
      }
    }
  }
  RoadCase(const RoadCase&) = delete;

  bool holds(ArcId arc) const {
    return std::ranges::binary_search(vertices, graph.tail(arc)) &&
           std::ranges::binary_search(vertices, graph.arcs[arc].head);
  }

  Ends all_points() const {
    return {vertices, [this](ArcId edge) { return shares_[edge]; }};
  }

  Ends chosen_ends() const {
    return {end_vertices_, has_bends_as_ends_ ? all_points().bends : nullptr, excluded_};
  }

  /// From the source, or going backward, to it.
  double distance(const Position& source, const Position& point,
                  Direction direction = Direction::forward) const {
    return direction == Direction::forward ? distances_[id_of_.at(source)][id_of_.at(point)]
                                           : distance(point, source);
  }

  double diameter() const {
    double longest = 0;
    for (const Position& from : ends) {
      for (const Position& to : ends) {
        longest = std::max(longest, distance(from, to));
      }
    }
    return longest;
  }

  Dice dice;
  Sketch sketch;
  Graph graph;
  std::vector<VertexId> vertices;
  std::vector<Position> points;  ///< The vertices and the bends.
  std::vector<Position> ends;

 private:
  void add_bends(double chance) {
    for (VertexId vertex = 0; vertex < graph.vertex_count(); ++vertex) {
      id_of_[{vertex}] = vertex;
    }
    shares_.resize(graph.arcs.size());
    std::vector<Edge> edges;
    for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
      const Arc& twin = graph.arcs[graph.arcs[arc].twin];
      const bool is_open = std::min(graph.arcs[arc].weight, twin.weight) != closed;
      VertexId from = twin.head;
      for (double share = 0; share < 1 && arc < graph.arcs[arc].twin;) {
        const double step =
            holds(arc) && is_open && dice.chance(chance) ? (1 - share) * (1 + dice.below(7)) / 8 : 1 - share;
        const auto to = static_cast<VertexId>((share += step) < 1 ? id_of_.size() : graph.arcs[arc].head);
        edges.push_back({std::exchange(from, to), to, step * graph.arcs[arc].weight, step * twin.weight});
        if (share < 1) {
          id_of_[{twin.head, arc, share}] = to;
          shares_[arc].push_back(share);
        }
      }
    }
    distances_ = floyd_warshall(make_graph(static_cast<VertexId>(id_of_.size()), edges).graph);
  }

  std::map<Position, VertexId> id_of_;
  std::vector<std::vector<double>> shares_;
  Matrix distances_;
  std::vector<VertexId> end_vertices_;
  std::vector<VertexId> excluded_;
  bool has_bends_as_ends_ = false;
};

/// Whether each leg is open, costs its share of its arc, and starts where the last one ends.
inline bool is_continuous(const Graph& graph, const Trip& trip, const Link& link = {}) {
  const auto plain = [&](const Position& point) {
    return point.arc == no_arc || point.share < 1e-9 ? Position{point.vertex}
           : point.share > 1 - 1e-9                  ? Position{graph.arcs[point.arc].head}
                                                     : point;
  };
  const auto on = [&](ArcId arc, double share) {
    const ArcId edge = graph.edge_of(arc);
    return Position{graph.tail(edge), edge, edge == arc ? share : 1 - share};
  };
  const auto are_same = [&](const Position& a, const Position& b) {
    return plain(a).vertex == plain(b).vertex && plain(a).arc == plain(b).arc &&
           std::abs(plain(a).share - plain(b).share) < 1e-9;
  };
  Position here = trip.start;
  for (const Leg& leg : trip.legs) {
    const auto at = [&](double share) {
      return leg.arc != no_arc ? on(leg.arc, share) : share == 0 ? link.from : link.to;
    };
    const double whole = leg.arc == no_arc ? link.cost : graph.arcs[leg.arc].weight;
    if (!are_same(std::exchange(here, at(leg.to)), at(leg.from)) || whole == closed ||
        std::abs(leg.cost - std::abs(leg.to - leg.from) * whole) > 1e-9 * whole) {
      return false;
    }
  }
  return are_same(here, trip.finish);
}

}  // namespace roadspan::testing
