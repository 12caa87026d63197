// A graph with no geometry.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/network/network.hpp"

namespace roadspan {

struct EdgeList {
  std::vector<Edge> edges;
  std::vector<std::int64_t> fids;  ///< For each edge.
  std::vector<std::string> names;  ///< For each vertex.
  std::vector<Point> points;       ///< For each vertex, or none.
  Crs crs;
};

/// A road for each edge, and for any two vertices the cheapest in each direction. There are no lengths, so
/// each vertex counts as one unit of length, and the largest part is the one with the most vertices.
Network network_of_edges(const EdgeList& list, std::shared_ptr<const Metadata> metadata);

}  // namespace roadspan
