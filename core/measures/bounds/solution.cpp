#include "core/measures/bounds/solution.hpp"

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

void keep_longest_route(Certificate& certificate, const Search& search, std::span<const VertexId> ends) {
  const VertexId farthest = search.farthest(ends);
  if (certificate.path.empty() || search.distance(farthest) > certificate.diameter) {
    certificate.diameter = search.distance(farthest);
    certificate.path = search.path_to(farthest);
  }
}

}  // namespace roadspan
