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
  Trip trip;  ///< A shortest one between the centre and its farthest end, as it is travelled.
  Work work;
};

/// Told of each candidate once: `least <= its farthest trip <= most <= (1 + epsilon) * least`.
using Remoteness = std::function<void(const Position& candidate, double least, double most)>;

/// The candidate whose farthest trip to an end is shortest. The ends are among the candidates. A handful of
/// searches find the centre of a road network, but where every vertex is as remote as any other, as on a
/// ring, it may take one for each. Remoteness takes more.
Centre find_centre(SearchPair& searches, const Ends& candidates, const Ends& ends, Direction direction,
                   const SolveOptions& options, const Remoteness& remoteness = {});

}  // namespace roadspan
