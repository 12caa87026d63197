#include "core/measures/centre.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {

TEST_CASE("the radius and every vertex's remoteness are those of all pairs, within epsilon") {
  for (unsigned seed = 0; seed < 2400; ++seed) {
    CAPTURE(seed);
    const RoadCase road(seed);
    Searchable searchable(road.graph);
    const CentreOptions options{static_cast<Direction>(seed / 3 % 2), seed / 6 % 2 == 0};
    const double epsilon = std::array{0.0, 0.0, 0.01, 0.2, 5.0}.at(seed / 12 % 5);
    const auto eccentricity = [&](VertexId vertex) {
      double farthest = 0;
      for (const VertexId end : road.ends) {
        farthest = std::max(farthest, road.distance(vertex, end, options.direction));
      }
      return farthest;
    };
    const Centre centre = find_centre(searchable.searches, road.vertices, road.ends, options, {epsilon});
    double radius = closed;
    bool is_bracketed = true;
    for (std::size_t index = 0; index < road.vertices.size(); ++index) {
      const double truth = eccentricity(road.vertices[index]);
      radius = std::min(radius, truth);
      is_bracketed =
          is_bracketed && (!options.wants_remoteness ||
                           (at_most(centre.least[index], truth) && at_most(truth, centre.most[index]) &&
                            centre.most[index] <= (1 + epsilon) * centre.least[index]));
    }
    REQUIRE(is_bracketed);
    REQUIRE(at_most(centre.lower, radius));
    REQUIRE(centre.lower <= centre.radius);
    REQUIRE(centre.radius <= (1 + epsilon) * centre.lower);
    REQUIRE(same_length(centre.radius, eccentricity(centre.path.front())));
    REQUIRE(same_length(centre.radius,
                        road.distance(centre.path.front(), centre.path.back(), options.direction)));
    REQUIRE(std::count(road.ends.begin(), road.ends.end(), centre.path.back()) == 1);
  }
}

}  // namespace roadspan::testing
