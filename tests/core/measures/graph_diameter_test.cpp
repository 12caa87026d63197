#include <stdexcept>
#include <vector>

#include "roadspan/core.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {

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

TEST_CASE("planar_graph_diameter finds an embedding for edges that come in any order") {
  for (unsigned seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    Sketch sketch = random_plane_sketch(seed, 120);
    const Graph graph = sketch.graph();
    for (std::size_t index = 1; index < sketch.edges.size(); ++index) {
      std::swap(sketch.edges[index], sketch.edges[dice.below(index)]);
    }
    const std::vector<VertexId> ends = some_of(all_vertices(graph), seed % 2 == 0 ? 1 : 0.4, dice);
    const double epsilon = seed % 3 == 0 ? 0 : 0.1;
    require_certified(planar_graph_diameter(sketch.vertex_count, sketch.edges, epsilon, ends), graph, ends,
                      epsilon, exact_diameter(graph, ends));
  }
}

TEST_CASE(
    "planar_graph_diameter refuses a graph that is not planar or not two-way, which graph_diameter solves") {
  std::vector<Edge> utilities;
  for (VertexId index = 0; index < 9; ++index) {
    utilities.push_back({index / 3, 3 + index % 3, 1, 1});
  }
  CHECK_THROWS_WITH(planar_graph_diameter(6, utilities), "the graph is not planar");
  CHECK(graph_diameter(6, utilities).diameter == 2);
  utilities.pop_back();
  CHECK(planar_graph_diameter(6, utilities).diameter == 3);
  CHECK_THROWS_AS(planar_graph_diameter(2, std::vector<Edge>{{0, 1, 1, 2}}), std::invalid_argument);
}
}  // namespace roadspan::testing
