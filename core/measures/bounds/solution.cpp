#include "core/measures/bounds/solution.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace roadspan {

std::string_view method_name(Method method) {
  switch (method) {
    case Method::portals:
      return "portals";
    case Method::separator:
      return "separator";
    case Method::all_pairs:
      return "all-pairs";
    case Method::automatic:
      break;
  }
  return "auto";
}

double certified_upper(const Graph& graph, double cost, double upper, double epsilon) {
  const double promised = (1 + epsilon) * cost;
  // Each addition along a route may round the same way, and a route may pass every vertex.
  const double tolerance =
      16 * rounding_slack + graph.vertex_count() * std::numeric_limits<double>::epsilon();
  if (!(upper <= promised * (1 + tolerance)) || cost == closed) {
    throw std::logic_error("the bound found does not certify the route found");
  }
  return std::clamp(upper, cost, promised);
}

double certified_lower(const Graph& graph, double cost, double lower, double epsilon) {
  lower = std::min(lower, cost);
  if (certified_upper(graph, lower, cost, epsilon) < cost) {
    for (lower = cost / (1 + epsilon); (1 + epsilon) * lower < cost;) {
      lower = std::nextafter(lower, cost);
    }
  }
  return lower;
}
}  // namespace roadspan
