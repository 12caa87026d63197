#include "core/measures/reach.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/edge_points.hpp"

namespace roadspan::testing {

TEST_CASE("the worst-served place and the spread of costs are those of all pairs") {
  constexpr int steps = 200;
  const std::array shares{0.5, 0.9, 0.95};
  for (unsigned seed = 0; seed < 900; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed, 12);
    Searchable searchable(road.graph);
    const auto direction = static_cast<Direction>(seed / 3 % 2);
    const std::vector<VertexId> stations = some_of(road.vertices, 0.05, road.dice);
    const Service service(
        searchable.searches[0], stations, road.vertices, [](ArcId) { return 2.0; }, direction);
    const auto least_of = [&](const auto& from_station) {
      double least = closed;
      for (const VertexId station : stations) {
        least = std::min(least, from_station(station));
      }
      return least;
    };

    double worst = 0;
    for (const VertexId end : road.ends) {
      worst =
          std::max(worst, least_of([&](VertexId station) { return road.distance(station, end, direction); }));
    }
    REQUIRE(same_length(service.worst_among(road.ends).cost, worst));

    std::vector<double> costs;
    for (const EdgePoint& point : points_along_edges(road, steps)) {
      costs.push_back(
          least_of([&](VertexId station) { return distance_to(road, station, point, direction); }));
    }
    if (costs.empty()) {
      REQUIRE(std::isnan(service.spread(shares, 1).covered));
      continue;
    }
    std::sort(costs.begin(), costs.end());
    const double step = greatest_open_cost(road) / steps;
    const WorstServed anywhere = service.worst_anywhere();
    REQUIRE(at_most(costs.back(), anywhere.cost));
    REQUIRE(at_most(anywhere.cost, costs.back() + step));
    REQUIRE(is_continuous(road.graph, anywhere.trip));
    REQUIRE(std::count(stations.begin(), stations.end(), anywhere.station) == 1);

    const double within = 0.61 * costs.back();
    const Service::Spread spread = service.spread(shares, within);
    const auto count = static_cast<double>(costs.size());
    const auto covered =
        static_cast<double>(std::upper_bound(costs.begin(), costs.end(), within) - costs.begin());
    REQUIRE(spread.covered == Approx(covered / count).margin(1.0 / steps));
    for (std::size_t index = 0; index < shares.size(); ++index) {
      REQUIRE(spread.percentiles[index] ==
              Approx(costs[std::llround(shares.at(index) * count) - 1]).margin(step));
    }
  }
}

}  // namespace roadspan::testing
