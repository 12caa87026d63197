#include <stdexcept>
#include <vector>

#include "roadspan/core.hpp"
#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("graph_diameter takes the long way round a one-way triangle") {
  const std::vector<Edge> edges{{0, 1, 3, closed}, {1, 2, 4, closed}, {2, 0, 5, closed}};
  const Certificate certificate = graph_diameter(3, edges, 0);
  CHECK(certificate.diameter == 9);
  CHECK(certificate.upper == 9);
  CHECK(certificate.path == std::vector<VertexId>{1, 2, 0});
}

TEST_CASE("graph_diameter refuses a graph that has no diameter") {
  CHECK_THROWS_AS(graph_diameter(3, std::vector<Edge>{{0, 1, 1, 1}}), std::invalid_argument);
  CHECK_THROWS_AS(graph_diameter(2, std::vector<Edge>{{0, 1, -1, 1}}), std::invalid_argument);
  CHECK_THROWS_AS(graph_diameter(2, std::vector<Edge>{{0, 2, 1, 1}}), std::invalid_argument);
}

}  // namespace roadspan
