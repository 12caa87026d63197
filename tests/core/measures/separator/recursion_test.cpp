#include <algorithm>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "core/graph/embedding.hpp"
#include "tests/support/certificates.hpp"

namespace roadspan::testing {
namespace {

/// The distances between all marked vertices, by their ids in the graph.
Matrix distances_between(const Graph& graph, const std::vector<VertexId>& marked) {
  Matrix distance(graph.vertex_count());
  Search search(graph);
  for (const VertexId source : marked) {
    search.start({source});
    distance[source].resize(graph.vertex_count());
    for (const VertexId target : marked) {
      distance[source][target] = search.settle(target);
    }
  }
  return distance;
}

/// Checks each level of a recursion. Catch2 cannot assert from other threads, so it collects what is wrong.
class Inspector {
 public:
  Inspector(const Matrix& original_distance, bool pruned) : truth_(original_distance), pruned_(pruned) {}

  void inspect(const Piece& piece, const Separator& separator, const std::vector<Piece>& children) {
    const std::lock_guard lock(mutex_);
    for (ArcId arc = 0; arc < piece.graph.arcs.size(); ++arc) {
      expect(separator.side[piece.graph.tail(arc)] != Side::inside ||
                 separator.side[piece.graph.arcs[arc].head] != Side::outside,
             "no edge joins the two sides");
    }
    std::map<Side, std::set<VertexId>> marks;
    for (const VertexId vertex : flagged(piece.marked)) {
      marks[separator.side[vertex]].insert(piece.original[vertex].vertex);
    }
    std::vector<std::set<VertexId>> unclaimed{marks[Side::inside], marks[Side::outside]};
    for (const std::set<VertexId>& side : unclaimed) {
      expect(3 * side.size() <= 2 * flagged(piece.marked).size(), "a side has at most 2/3 of the marks");
    }
    for (const Piece& child : children) {
      expect(child.depth == piece.depth + 1, "a child is one level deeper");
      claim_marks(child, unclaimed);
      inspect_child(child);
    }
    expect(pruned_ || (unclaimed[0].size() < 2 && unclaimed[1].size() < 2), "only pruning drops a pair");
  }

  const std::set<std::string>& broken() const { return broken_; }
  double largest_stretch() const { return largest_stretch_; }

 private:
  void expect(bool holds, const char* promise) {
    if (!holds) {
      broken_.insert(promise);
    }
  }

  void claim_marks(const Piece& child, std::vector<std::set<VertexId>>& unclaimed) {
    const std::vector<VertexId> marked = flagged(child.marked);
    std::set<VertexId>& side =
        unclaimed[unclaimed[0].contains(child.original[marked.front()].vertex) ? 0 : 1];
    for (const VertexId vertex : marked) {
      expect(side.erase(child.original[vertex].vertex) == 1, "a child's marks come from one side");
    }
  }

  void inspect_child(const Piece& child) {
    expect(is_plane(child.graph), "Euler's formula holds");
    largest_stretch_ = std::max(largest_stretch_, child.stretch);
    const std::vector<VertexId> marked = flagged(child.marked);
    const Matrix distance = distances_between(child.graph, marked);
    for (const VertexId u : marked) {
      for (const VertexId v : marked) {
        const double truth = truth_[child.original[u].vertex][child.original[v].vertex];
        expect(at_most(truth, distance[u][v]), "no distance shrinks");
        expect(at_most(distance[u][v], truth + child.stretch), "no distance grows by more than the stretch");
      }
    }
  }

  const Matrix& truth_;
  bool pruned_;
  std::mutex mutex_;
  std::set<std::string> broken_;
  double largest_stretch_ = 0;
};

/// Runs the separator method at each epsilon, checks every level, and returns the greatest depth.
std::uint64_t require_sound_recursion(const Graph& graph, const std::vector<VertexId>& ends, bool prune) {
  const Matrix distance = distances_between(graph, ends);
  const double truth = exact_diameter(graph, ends);
  std::uint64_t depth = 0;
  for (const double epsilon : {0.0, 0.01, 0.1, 0.5}) {
    CAPTURE(epsilon, prune);
    Inspector inspector(distance, prune);
    const Solution solution = solved(graph, ends, {epsilon, Method::separator, prune},
                                     [&](const auto&... level) { inspector.inspect(level...); });
    REQUIRE(inspector.broken() == std::set<std::string>{});
    REQUIRE(inspector.largest_stretch() <= epsilon * solution.diameter);
    REQUIRE(solution.method == Method::separator);
    require_certified(solution, graph, ends, epsilon, truth);
    depth = std::max(depth, solution.work.depth);
  }
  return depth;
}

Graph square_grid(VertexId side, Weights weights) {
  Dice dice(side);
  Sketch sketch = lattice({.rows = side, .columns = side, .rungs = weights == Weights::unit ? 1 : 0.7}, dice);
  weigh(sketch, weights, dice);
  return sketch.graph();
}

}  // namespace

TEST_CASE("the separator method keeps its promises at every level, on every family of plane graphs") {
  const bool prune = GENERATE(false, true);
  std::map<unsigned, std::uint64_t> depth_of_family;
  for (unsigned seed = 0; seed < 2250; ++seed) {
    CAPTURE(seed);
    Dice dice(seed);
    const Graph graph = random_plane_sketch(seed, seed < 90 ? 500 : 110).graph();
    const std::array mark_shares{1.0, 1.0, 0.4, 0.15};
    const std::vector<VertexId> ends = flagged(random_marks(graph, mark_shares[seed % 4], dice));
    std::uint64_t& depth = depth_of_family[seed % family_count];
    depth = std::max(depth, require_sound_recursion(graph, ends, prune));
  }
  std::uint64_t deepest = 0;
  for (const auto& [family, depth] : depth_of_family) {
    CAPTURE(family);
    CHECK((prune || depth >= 4));
    deepest = std::max(deepest, depth);
  }
  CHECK(deepest >= 2);
}

TEST_CASE("ends that lie close together are certified, however far the rest of the graph stretches") {
  for (unsigned seed = 0; seed < 270; ++seed) {
    CAPTURE(seed);
    const Graph graph = random_plane_sketch(seed, 600).graph();
    Search search(graph);
    search.start({graph.vertex_count() / 2});
    std::vector<VertexId> nearest = all_vertices(graph);
    std::ranges::stable_sort(nearest, {}, [&](VertexId vertex) { return search.settle(vertex); });
    nearest.resize(std::min<std::size_t>(50, nearest.size()));
    require_sound_recursion(graph, nearest, seed % 4 == 0);
  }
}

TEST_CASE("reduced pieces really shrink, even on a grid full of ties") {
  const Graph graph = square_grid(100, GENERATE(Weights::unit, Weights::near_unit));
  std::mutex mutex;
  std::map<unsigned, std::vector<VertexId>> sizes_at_depth;
  solved(graph, all_vertices(graph), {0.5, Method::separator, false},
         [&](const Piece&, const Separator&, const std::vector<Piece>& children) {
           const std::lock_guard lock(mutex);
           for (const Piece& child : children) {
             sizes_at_depth[child.depth].push_back(child.graph.vertex_count());
           }
         });
  REQUIRE(sizes_at_depth.size() >= 8);
  for (const auto& [depth, sizes] : sizes_at_depth) {
    CAPTURE(depth);
    CHECK(std::reduce(sizes.begin(), sizes.end()) <= 2 * graph.vertex_count());
    CHECK(*std::max_element(sizes.begin(), sizes.end()) <= std::pow(0.75, depth) * graph.vertex_count());
  }
}

TEST_CASE("without pruning, the work for each vertex grows slowly, and pruning cuts it") {
  const auto settled_per_vertex = [](VertexId side, bool prune) {
    const Graph graph = square_grid(side, Weights::near_unit);
    const Solution solution = solved(graph, all_vertices(graph), {0.5, Method::separator, prune});
    return static_cast<double>(solution.work.settled) / graph.vertex_count();
  };
  const double small = settled_per_vertex(60, false);
  CHECK(settled_per_vertex(190, false) <= 1.8 * small);
  CHECK(settled_per_vertex(60, true) <= small / 4);
}

}  // namespace roadspan::testing
