// The centre and the radius. Few ends are anyone's farthest, so searches from those give nearly exact lower
// bounds. See Dragan, Habib and Viennot, "Revisiting Radius, Diameter, and all Eccentricity Computation in
// Graphs through Certificates".
#pragma once

#include <span>
#include <vector>

#include "core/measures/bounds/solution.hpp"

namespace roadspan {

struct CentreOptions {
  Direction direction = Direction::forward;  ///< Trips from the centre, or to it.
  bool wants_remoteness = false;
};

/// Guarantees `lower <= the true radius <= radius <= (1 + epsilon) * lower`.
struct Centre {
  double radius = 0;
  double lower = 0;
  std::vector<VertexId>
      path;  ///< A shortest route between the centre, which comes first, and its farthest end.
  /// If remoteness is wanted, for each candidate: `least <= its farthest trip <= most <= (1 + epsilon) *
  /// least`.
  std::vector<double> least;
  std::vector<double> most;
  Work work;
};

/// The candidate whose farthest trip to an end is shortest. Both lists are sorted, the ends are among the
/// candidates, and all can reach each other. A handful of searches find the centre of a road network, but
/// where every vertex is as remote as any other, as on a ring, it may take one for each.
Centre find_centre(SearchPair& searches, std::span<const VertexId> candidates, std::span<const VertexId> ends,
                   const CentreOptions& centre_options, const SolveOptions& options);

}  // namespace roadspan
