#include "core/graph/branch.hpp"
#include "core/graph/embedding.hpp"
#include "tests/support/certificates.hpp"
#include "tests/support/road_graphs.hpp"

namespace roadspan::testing {

TEST_CASE("a search of the skeleton gives the distances, sources and paths of the full graph") {
  int contracted = 0;
  for (unsigned seed = 0; seed < 1500; ++seed) {
    CAPTURE(seed);
    RoadCase road(seed);
    Searchable searchable(road.graph);
    contracted += searchable.skeleton.graph().vertex_count() < road.graph.vertex_count() / 2 ? 1 : 0;
    SkeletonSearch& search = searchable.searches[0];
    for (const Direction direction : {Direction::forward, Direction::backward}) {
      const std::vector<VertexId> sources = some_of(road.vertices, seed % 2 == 0 ? 0 : 0.05, road.dice);
      search.run(sources, Goal(searchable.skeleton, road.ends), direction);
      const std::vector<double> found = search.distances(road.ends);
      const std::vector<VertexId> nearest = search.nearest_sources(road.ends);
      bool all_agree = true;
      for (std::size_t index = 0; index < road.ends.size(); ++index) {
        const VertexId end = road.ends[index];
        double truth = closed;
        for (const VertexId source : sources) {
          truth = std::min(truth, road.distance(source, end, direction));
        }
        const std::vector<VertexId> path = search.path_to(end);
        all_agree = all_agree && same_length(found[index], truth) &&
                    same_length(road.distance(nearest[index], end, direction), truth) &&
                    std::count(sources.begin(), sources.end(), nearest[index]) == 1 &&
                    std::count(sources.begin(), sources.end(), path.front()) == 1 && path.back() == end &&
                    same_length(cost_of(road.graph, trip_found(road.graph, path, direction)), truth);
      }
      REQUIRE(all_agree);
    }
  }
  CHECK(contracted > 700);
}

TEST_CASE("a ring and a tree each come down to one junction") {
  Dice dice(0);
  const Graph ring = plane_sketch(Family::cycle, 50, dice).graph();
  const Graph bush = tree(50, 4, dice).graph();
  CHECK(Skeleton(ring, {}).graph().vertex_count() == 1);
  CHECK(Skeleton(bush, {}).graph().vertex_count() == 1);
}

TEST_CASE("the minor on all junctions and some branches keeps their distances, and stays plane") {
  for (unsigned seed = 1; seed < 600; seed += 3) {
    CAPTURE(seed);
    RoadCase road(seed);
    const Skeleton skeleton(road.graph, {});
    std::vector<VertexId> kept = road.vertices;
    std::erase_if(kept, [&](VertexId vertex) { return !skeleton.is_junction(vertex); });
    for_each_branch(skeleton, road.ends, [&](const Branch& branch) {
      for (const Branch::Node& node : branch.nodes()) {
        kept.push_back(node.vertex);
      }
    });
    const Minor minor = skeleton.minor_on(sorted_set(kept));
    REQUIRE(is_plane(minor.graph));
    const Matrix found = floyd_warshall(minor.graph);
    for (VertexId vertex = 0; vertex < found.size(); ++vertex) {
      REQUIRE(same_length(found[0][vertex], road.distances[minor.source[0]][minor.source[vertex]]));
    }
  }
}

}  // namespace roadspan::testing
