// Certified diameters of weighted graphs. Link with the CMake target roadspan::core.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace roadspan {

using VertexId = std::uint32_t;

/// The cost of a direction that may not be travelled.
inline constexpr double closed = std::numeric_limits<double>::infinity();

/// Loops, parallel edges and costs of zero are all allowed.
struct Edge {
  VertexId from = 0;
  VertexId to = 0;
  double forward = 0;   ///< The cost of going from `from` to `to`, or `closed`.
  double backward = 0;  ///< The cost of coming back, or `closed`.
};

/// Guarantees `diameter <= the true diameter <= upper <= (1 + epsilon) * diameter`, up to the rounding of
/// floating-point sums. `path` is a shortest route between its ends, and costs `diameter`.
struct Certificate {
  double diameter = 0;
  double upper = 0;
  std::vector<VertexId> path;
};

/// The longest shortest route between two of `ends`, or between any two vertices if `ends` is empty.
/// Throws std::invalid_argument for a negative cost or epsilon, a vertex that does not exist, or ends that
/// cannot all reach each other.
Certificate graph_diameter(VertexId vertex_count, std::span<const Edge> edges, double epsilon = 0.001,
                           std::span<const VertexId> ends = {});

/// The same by the separator method of Weimann and Yuster, on an embedding that it finds itself. Also throws
/// std::invalid_argument if an edge's two costs differ, or if what routes between the ends can use is not
/// planar.
Certificate planar_graph_diameter(VertexId vertex_count, std::span<const Edge> edges, double epsilon = 0.001,
                                  std::span<const VertexId> ends = {});
}  // namespace roadspan
