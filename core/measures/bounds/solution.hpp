// What every method is asked, and what it answers.
#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "core/graph/search.hpp"

namespace roadspan {

enum class Method { automatic, portals, separator, all_pairs };

/// The name that users type and reports give.
std::string_view method_name(Method method);

struct SolveOptions {
  double epsilon = 0.001;
  Method method = Method::automatic;
  bool prune = true;
  /// Told the share done, from any thread. It may throw, to cancel.
  std::function<void(double)> progress = [](double) {};
};

struct Solution : Certificate {
  Method method = Method::portals;
  Work work;
};

/// Sums of the same weights in different orders may differ by this share, and then count as equal.
inline constexpr double rounding_slack = 1e-12;

/// Given a real pair this far apart, no pair within the returned distance needs a closer look.
inline double good_enough(double known_distance, double epsilon) {
  return known_distance * (1 + epsilon) * (1 + rounding_slack);
}

/// After a forward search from an end: takes the route to the farthest of `ends` if it is the longest yet.
void keep_longest_route(Certificate& certificate, const Search& search, std::span<const VertexId> ends);

}  // namespace roadspan
