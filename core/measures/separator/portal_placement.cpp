#include "core/measures/separator/portal_placement.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace roadspan {
namespace {

void cover_path(std::span<const PathVertex> path, double reach, Portals& portals) {
  std::size_t next = 0;
  while (next < path.size()) {
    std::size_t portal = next;
    while (portal + 1 < path.size() && path[portal + 1].distance - path[next].distance <= reach) {
      ++portal;
    }
    for (; next < path.size() && path[next].distance - path[portal].distance <= reach; ++next) {
      portals.nearest[path[next].vertex] = portals.vertices.size();
      portals.reach = std::max(portals.reach, std::abs(path[next].distance - path[portal].distance));
    }
    portals.vertices.push_back(path[portal].vertex);
  }
}

}  // namespace

Portals place_portals(const Separator& separator, double reach) {
  Portals portals;
  cover_path(separator.p, reach, portals);
  cover_path(std::span(separator.q).subspan(separator.shared), reach, portals);
  return portals;
}

DensePortals place_dense_portals(const Graph& graph, const Separator& separator, double reach) {
  DensePortals dense;
  const std::size_t fork = separator.shared - 1;
  // Places portals on path[start + 1 .. last], given one at path[start].
  const auto place = [&](const TreePath& path, std::size_t start, std::size_t last,
                         std::vector<VertexId>& portals) {
    double portal_distance = path[start].distance;
    for (std::size_t index = start + 1; index <= last; ++index) {
      const PathVertex& step = path[index];
      const bool is_exit = graph.degree(step.vertex) > 2 || index == last;
      const double moved = is_exit ? step.distance - portal_distance : 0;
      if (index == fork || moved > reach) {
        portals.push_back(step.vertex);
        portal_distance = step.distance;
      } else {
        dense.contracted.push_back(step.parent_arc);
        dense.reach = std::max(dense.reach, moved);
      }
    }
  };
  dense.on_both.push_back(separator.p.front().vertex);
  place(separator.p, 0, fork, dense.on_both);
  place(separator.p, fork, separator.p.size() - 1, dense.on_p);
  place(separator.q, fork, separator.q.size() - 1, dense.on_q);
  return dense;
}

}  // namespace roadspan
