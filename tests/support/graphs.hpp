// Seeded random graphs, and the slow, obvious distances to compare with.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan::testing {

/// Gives the same numbers with every standard library, which the standard distributions do not.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::uint32_t below(std::size_t limit) { return static_cast<std::uint32_t>(engine_() % limit); }
  double share() { return std::ldexp(static_cast<double>(engine_() >> 11), -53); }
  bool chance(double probability) { return share() < probability; }

 private:
  std::mt19937_64 engine_;
};

/// Edges, and the order in which they lie round each vertex.
struct Sketch {
  VertexId vertex_count = 0;
  std::vector<Edge> edges;
  std::vector<double> bearings;  ///< For each half-edge. Only their order at a vertex matters.

  void add(VertexId from, VertexId to, double bearing_at_from, double bearing_at_to, double weight = 1) {
    edges.push_back({from, to, weight, weight});
    bearings.push_back(bearing_at_from);
    bearings.push_back(bearing_at_to);
  }

  Graph graph() const {
    const auto by_bearing = [&](VertexId, std::span<HalfEdge> around) {
      std::stable_sort(around.begin(), around.end(),
                       [&](HalfEdge a, HalfEdge b) { return bearings[a] < bearings[b]; });
    };
    return make_graph(vertex_count, edges, by_bearing).graph;
  }
};

/// Each vertex hangs from one of the `span` before it.
inline Sketch tree(VertexId size, VertexId span, Dice& dice) {
  Sketch sketch{size};
  for (VertexId vertex = 1; vertex < size; ++vertex) {
    const VertexId parent = vertex - 1 - dice.below(std::min(vertex, span));
    sketch.add(parent, vertex, dice.share(), 0);
  }
  return sketch;
}

inline Sketch star(VertexId size) {
  Sketch sketch{size};
  for (VertexId leaf = 1; leaf < size; ++leaf) {
    sketch.add(0, leaf, leaf, 0);
  }
  return sketch;
}

struct Lattice {
  VertexId rows = 1;
  VertexId columns = 1;
  bool wraps = false;    ///< Each row is a ring.
  double rungs = 1;      ///< The share of the edges between rows that exist. The first column has them all.
  double diagonals = 0;  ///< The share of the cells that have one.
};

inline Sketch lattice(const Lattice& shape, Dice& dice) {
  enum Bearing { east, north_east, north, north_west, west, south_west, south, south_east };
  Sketch sketch{shape.rows * shape.columns};
  for (VertexId here = 0; here < sketch.vertex_count; ++here) {
    const VertexId column = here % shape.columns;
    const VertexId beside = here - column + (column + 1) % shape.columns;
    const bool has_beside = shape.wraps || column + 1 < shape.columns;
    const bool has_above = here + shape.columns < sketch.vertex_count;
    if (has_beside) {
      sketch.add(here, beside, east, west);
    }
    if (has_above && (column == 0 || dice.chance(shape.rungs))) {
      sketch.add(here, here + shape.columns, north, south);
    }
    if (has_beside && has_above && dice.chance(shape.diagonals)) {
      if (dice.chance(0.5)) {
        sketch.add(here, beside + shape.columns, north_east, south_west);
      } else {
        sketch.add(beside, here + shape.columns, north_west, south_east);
      }
    }
  }
  return sketch;
}

/// A triangulated tube, closed by a pole at each end.
inline Sketch sphere(VertexId rows, VertexId columns, Dice& dice) {
  Sketch sketch = lattice({.rows = rows, .columns = columns, .wraps = true, .diagonals = 1}, dice);
  const VertexId south_pole = sketch.vertex_count++;
  const VertexId north_pole = sketch.vertex_count++;
  for (VertexId column = 0; column < columns; ++column) {
    sketch.add(column, south_pole, 6, columns - column);
    sketch.add((rows - 1) * columns + column, north_pole, 2, column);
  }
  return sketch;
}

/// Each new vertex splits a triangle in three, so that a few vertices get very many edges.
inline Sketch stacked_triangulation(VertexId size, Dice& dice) {
  std::vector<std::array<double, 2>> points{{0, 0}, {1, 0}, {0, 1}};
  std::vector<std::array<VertexId, 3>> triangles{{0, 1, 2}};
  Sketch sketch{std::max<VertexId>(size, 3)};
  const auto bearing = [&](VertexId from, VertexId to) {
    return std::atan2(points[to][1] - points[from][1], points[to][0] - points[from][0]);
  };
  const auto join = [&](VertexId a, VertexId b) { sketch.add(a, b, bearing(a, b), bearing(b, a)); };
  join(0, 1);
  join(1, 2);
  join(2, 0);
  for (VertexId centre = 3; centre < size; ++centre) {
    std::swap(triangles[dice.below(triangles.size())], triangles.back());
    const auto [a, b, c] = triangles.back();
    triangles.pop_back();
    points.push_back(
        {(points[a][0] + points[b][0] + points[c][0]) / 3, (points[a][1] + points[b][1] + points[c][1]) / 3});
    triangles.insert(triangles.end(), {{a, b, centre}, {b, c, centre}, {c, a, centre}});
    join(a, centre);
    join(b, centre);
    join(c, centre);
  }
  return sketch;
}

enum class Family { tree, star, cycle, ladder, nested_rings, grid, streets, triangulation, sphere };
inline constexpr unsigned family_count = 9;

/// A connected plane graph of about `size` vertices, with unit weights.
inline Sketch plane_sketch(Family family, VertexId size, Dice& dice) {
  const auto side = static_cast<VertexId>(std::ceil(std::sqrt(size)));
  switch (family) {
    case Family::tree:
      return tree(size, 1 + dice.below(size), dice);
    case Family::star:
      return star(size);
    case Family::cycle:
      return lattice({.columns = size, .wraps = true}, dice);
    case Family::ladder:
      return lattice({.rows = 2, .columns = (size + 1) / 2, .wraps = dice.chance(0.5)}, dice);
    case Family::nested_rings:
      return lattice({.rows = (side + 1) / 2, .columns = 2 * side, .wraps = true, .rungs = 0.2}, dice);
    case Family::grid:
      return lattice({.rows = side, .columns = side}, dice);
    case Family::streets:
      return lattice({.rows = side, .columns = side, .rungs = 0.6, .diagonals = 0.1}, dice);
    case Family::triangulation:
      return stacked_triangulation(size, dice);
    case Family::sphere:
      break;
  }
  return sphere((side + 1) / 2, 2 * side, dice);
}

enum class Weights { unit, near_unit, uniform, many_zeros, nine_orders };
inline constexpr unsigned weights_count = 5;

inline double random_weight(Weights weights, Dice& dice) {
  switch (weights) {
    case Weights::unit:
      return 1;
    case Weights::near_unit:
      return 1 + dice.share() / 4;
    case Weights::uniform:
      return dice.share();
    case Weights::many_zeros:
      return dice.below(3);
    case Weights::nine_orders:
      break;
  }
  return std::pow(10, 9 * dice.share() - 3);
}

inline void weigh(Sketch& sketch, Weights weights, Dice& dice) {
  for (Edge& edge : sketch.edges) {
    edge.forward = edge.backward = random_weight(weights, dice);
  }
}

/// Lays a twin or a loop close beside some of the edges. A plane graph stays plane.
inline void add_parallels_and_loops(Sketch& sketch, Dice& dice) {
  constexpr double hair = 1e-11;
  for (std::size_t index = sketch.edges.size(); index-- > 0;) {
    const Edge edge = sketch.edges[index];
    const double at_from = sketch.bearings[2 * index];
    if (dice.chance(0.2)) {
      sketch.add(edge.from, edge.to, at_from + hair, sketch.bearings[2 * index + 1] - hair);
    } else if (dice.chance(0.1)) {
      sketch.add(edge.from, edge.from, at_from + hair, at_from + 2 * hair);
    }
  }
}

/// Consecutive seeds run through every family with every kind of weight. A third have parallels and loops.
inline Sketch random_plane_sketch(unsigned seed, VertexId largest_size) {
  Dice dice(seed);
  Sketch sketch = plane_sketch(static_cast<Family>(seed % family_count), 1 + dice.below(largest_size), dice);
  if (dice.below(3) == 0) {
    add_parallels_and_loops(sketch, dice);
  }
  weigh(sketch, static_cast<Weights>(seed % weights_count), dice);
  return sketch;
}

/// Edges between random vertices, many of them one-way. It is seldom plane, and may fall into parts.
inline Sketch random_one_way_sketch(unsigned seed, VertexId largest_size) {
  Dice dice(seed);
  const auto weights = static_cast<Weights>(seed % weights_count);
  Sketch sketch{1 + dice.below(largest_size)};
  for (VertexId left = sketch.vertex_count * (1 + dice.below(3)); left > 0; --left) {
    const VertexId from = dice.below(sketch.vertex_count);
    sketch.add(from, dice.below(sketch.vertex_count), 0, 0, random_weight(weights, dice));
    sketch.edges.back().backward = dice.chance(0.6) ? closed : random_weight(weights, dice);
  }
  return sketch;
}

inline std::vector<VertexId> all_vertices(const Graph& graph) {
  std::vector<VertexId> vertices(graph.vertex_count());
  std::iota(vertices.begin(), vertices.end(), 0);
  return vertices;
}

/// About the given share of the vertices, and at least one.
inline Flags random_marks(const Graph& graph, double share, Dice& dice) {
  Flags marked(graph.vertex_count());
  std::generate(marked.begin(), marked.end(), [&] { return dice.chance(share); });
  marked[dice.below(marked.size())] = 1;
  return marked;
}

using Matrix = std::vector<std::vector<double>>;

inline Matrix floyd_warshall(const Graph& graph) {
  const VertexId size = graph.vertex_count();
  Matrix distance(size, std::vector<double>(size, closed));
  for (VertexId vertex = 0; vertex < size; ++vertex) {
    distance[vertex][vertex] = 0;
  }
  for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
    double& direct = distance[graph.tail(arc)][graph.arcs[arc].head];
    direct = std::min(direct, graph.arcs[arc].weight);
  }
  for (VertexId via = 0; via < size; ++via) {
    for (std::vector<double>& row : distance) {
      const double to_via = row[via];
      for (VertexId to = 0; to < size; ++to) {
        row[to] = std::min(row[to], to_via + distance[via][to]);
      }
    }
  }
  return distance;
}

/// `closed` if two consecutive vertices have no open arc between them.
inline double path_cost(const Graph& graph, const std::vector<VertexId>& path) {
  double cost = 0;
  for (std::size_t step = 1; step < path.size(); ++step) {
    double least = closed;
    for (ArcId arc = graph.first_arc[path[step - 1]]; arc < graph.first_arc[path[step - 1] + 1]; ++arc) {
      least = graph.arcs[arc].head == path[step] ? std::min(least, graph.arcs[arc].weight) : least;
    }
    cost += least;
  }
  return cost;
}

/// Comparisons that forgive the rounding of sums taken in different orders.
inline bool at_most(double a, double b) {
  return a <= b * (1 + 1e-11);
}

inline bool same_length(double a, double b) {
  return at_most(a, b) && at_most(b, a);
}

}  // namespace roadspan::testing
