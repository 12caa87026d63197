// What every method is asked, and what it answers.
#pragma once

#include <span>
#include <string_view>

#include "core/base/diagnostics.hpp"
#include "core/measures/bounds/ends.hpp"

namespace roadspan {

enum class Method { automatic, portals, separator, all_pairs };

/// The name that users type and reports give.
std::string_view method_name(Method method);

struct SolveOptions {
  double epsilon = 0.001;
  Method method = Method::automatic;
  bool prune = true;
  StageProgress progress;
  /// For the separator: the order in which the arcs of a vertex lie round it.
  ArcOrder rotation = std::less();
  /// For the separator: if the rotation order is no plane drawing, look for another that is.
  bool finds_embedding = false;
  /// For the separator with pruning: from this many ends on, a sweep first drops those that cannot matter.
  std::size_t fewest_ends_to_sweep = 4096;
};

/// Guarantees `diameter <= the true diameter <= upper <= (1 + epsilon) * diameter`. The trip is a shortest
/// one between two ends, and costs `diameter`.
struct Solution {
  double diameter = 0;
  double upper = 0;
  Trip trip;
  Method method = Method::portals;
  Work work;
  /// Those searched by `portals`. If that method finished, they prove `upper`.
  std::vector<Position> portals;

  /// After a forward search from an end: takes the trip to the farthest, if it is the longest yet.
  void keep_longest(const Search& search, const FarthestEnd& farthest) {
    if (trip.start.vertex == no_vertex || farthest.distance > diameter) {
      diameter = farthest.distance;
      trip = search.trip_to(farthest.position);
    }
  }
};

/// Sums of the same weights in different orders may differ by this share, and then count as equal.
inline constexpr double rounding_slack = 1e-12;

/// Given a real pair this far apart, no pair within the returned distance needs a closer look.
inline double good_enough(double known_distance, double epsilon) {
  return known_distance * (1 + epsilon) * (1 + rounding_slack);
}

/// The bound, brought to between `cost` and (1 + epsilon) times it. Throws std::logic_error if more than
/// rounding put it above that.
double certified_upper(const Graph& graph, double cost, double upper, double epsilon);

/// The same for a lower bound, which is brought to where `cost` is at most (1 + epsilon) times it.
double certified_lower(const Graph& graph, double cost, double lower, double epsilon);
}  // namespace roadspan
