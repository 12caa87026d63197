// Shortest paths in a full graph, found by a search of its skeleton. The distances of other vertices are
// worked out when they are asked for, at a cost that follows the size of their branches.
#pragma once

#include <tbb/parallel_invoke.h>

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/search.hpp"
#include "core/graph/skeleton.hpp"

namespace roadspan {

/// How far a search must go to know the distances of some vertices.
struct Goal {
  /// `vertices` are sorted, and lie in one component.
  Goal(const Skeleton& skeleton, std::span<const VertexId> vertices);

  bool is_everything;  ///< The vertices outnumber the junctions, so it is not worth finding out.
  std::vector<VertexId> junctions;
};

/// The distances of sorted vertices from sorted sources, given those of the junctions.
std::vector<double> distances_of(const Skeleton& skeleton, std::span<const double> at_junctions,
                                 std::span<const VertexId> sources, Direction direction,
                                 std::span<const VertexId> vertices);

class SkeletonSearch {
 public:
  /// The skeleton must outlive the search.
  explicit SkeletonSearch(const Skeleton& skeleton) : skeleton_(&skeleton), search_(skeleton.graph()) {}

  /// From the nearest of the sorted sources, which lie in the goal's component. Going backward, distances are
  /// those of routes *to* it.
  void run(std::span<const VertexId> sources, const Goal& goal, Direction direction = Direction::forward);
  void run(VertexId source, const Goal& goal, Direction direction = Direction::forward) {
    run({&source, 1}, goal, direction);
  }

  const Skeleton& skeleton() const { return *skeleton_; }

  /// The search of the junctions.
  Search& junctions() { return search_; }

  /// For sorted vertices within the goal.
  std::vector<double> distances(std::span<const VertexId> vertices) const;
  std::vector<VertexId> nearest_sources(std::span<const VertexId> vertices) const;

  /// The vertices of the full graph on a shortest path from its nearest source to a vertex within the goal.
  std::vector<VertexId> path_to(VertexId vertex) const;

 private:
  const Skeleton* skeleton_;
  Search search_;
  Direction direction_ = Direction::forward;
  std::vector<VertexId> sources_;
  std::vector<Seed> seeds_;
  std::vector<VertexId> source_of_seed_;
};

/// Two searches of one skeleton. Measures choose what to search two at a time whatever the number of threads,
/// so that their answers do not depend on it. Each takes its memory when it is first used.
class SearchPair {
 public:
  explicit SearchPair(const Skeleton& skeleton) : skeleton_(&skeleton) {}

  const Skeleton& skeleton() const { return *skeleton_; }
  bool is_two_way() const { return skeleton_->full_graph().two_way; }

  SkeletonSearch& operator[](std::size_t index) {
    return searches_[index] ? *searches_[index] : searches_[index].emplace(*skeleton_);
  }

  /// Calls `use(index, search)` for the first `count` searches, at the same time.
  template <typename Use>
  void side_by_side(std::size_t count, const Use& use) {
    if (count == 2 && skeleton_->full_graph().vertex_count() >= fewest_vertices_for_threads) {
      tbb::parallel_invoke([&] { use(0, (*this)[0]); }, [&] { use(1, (*this)[1]); });
      return;
    }
    for (std::size_t index = 0; index < count; ++index) {
      use(index, (*this)[index]);
    }
  }

  /// The work done since the last call.
  Work take_work();

 private:
  const Skeleton* skeleton_;
  std::array<std::optional<SkeletonSearch>, 2> searches_;
};

}  // namespace roadspan
