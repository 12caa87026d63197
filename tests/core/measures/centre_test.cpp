#include "core/measures/centre.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {

TEST_CASE("the radius and every vertex's remoteness are those of all pairs, within epsilon") {
  for (unsigned seed = 0; seed < 2400; ++seed) {
    CAPTURE(seed);
    const RoadCase road(seed, 16);
    Searchable searchable(road.graph);
    const CentreOptions options{static_cast<Direction>(seed / 3 % 2), seed / 6 % 2 == 0};
    const double epsilon = std::array{0.0, 0.0, 0.01, 0.2, 5.0}.at(seed / 12 % 5);
    const auto eccentricity = [&](const Position& point) {
      double farthest = 0;
      for (const Position& end : road.ends) {
        farthest = std::max(farthest, road.distance(point, end, options.direction));
      }
      return farthest;
    };
    std::vector<Position> told;
    bool is_bracketed = true;
    const Remoteness check = [&](const Position& point, double least, double most) {
      told.push_back(point);
      is_bracketed = is_bracketed && at_most(least, eccentricity(point)) &&
                     at_most(eccentricity(point), most) && most <= (1 + epsilon) * least;
    };
    const Centre centre =
        find_centre(searchable.searches, road.all_points(), road.chosen_ends(), options.direction, {epsilon},
                    options.wants_remoteness ? check : Remoteness());
    double radius = closed;
    for (const Position& point : road.points) {
      radius = std::min(radius, eccentricity(point));
    }
    std::sort(told.begin(), told.end());
    REQUIRE((!options.wants_remoteness || told == road.points));
    REQUIRE(is_bracketed);
    REQUIRE(at_most(centre.lower, radius));
    REQUIRE(centre.lower <= centre.radius);
    REQUIRE(centre.radius <= (1 + epsilon) * centre.lower);
    const Trip& trip = centre.trip;
    const bool is_outward = options.direction == Direction::forward;
    REQUIRE(is_continuous(road.graph, trip));
    REQUIRE(same_length(centre.radius, eccentricity(is_outward ? trip.start : trip.finish)));
    REQUIRE(same_length(centre.radius, road.distance(trip.start, trip.finish)));
    REQUIRE(std::ranges::binary_search(road.ends, is_outward ? trip.finish : trip.start));
  }
}

}  // namespace roadspan::testing
