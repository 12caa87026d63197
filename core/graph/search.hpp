// Dijkstra's search. One object serves many searches, and each costs only what it reaches.
#pragma once

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"
#include "core/graph/vertex_heap.hpp"

namespace roadspan {

struct Work {
  std::uint64_t searches = 0;
  std::uint64_t settled = 0;  ///< Vertices settled, over all searches.
  std::uint64_t pieces = 0;   ///< Pieces that the separator recursion visited.
  std::uint64_t depth = 0;    ///< The deepest level of that recursion; the whole graph is level 0.

  Work& operator+=(const Work& other);
};

enum class Direction { forward, backward };

inline Direction opposite(Direction direction) {
  return direction == Direction::forward ? Direction::backward : Direction::forward;
}

/// What an arc adds to a search that follows it. Going backward, that is the cost of its twin.
inline double arc_weight(const Graph& graph, ArcId arc, Direction direction) {
  return graph.arcs[direction == Direction::forward || graph.two_way ? arc : graph.arcs[arc].twin].weight;
}

/// A source that is some way off already.
struct Seed {
  VertexId vertex;
  double distance;
};

class Search {
 public:
  /// The graph must outlive the search.
  explicit Search(const Graph& graph);

  /// Settles vertices outward from `source` until all `targets` are settled, or nothing more is in reach.
  /// Going backward, distances are those of routes *to* the source.
  void run(VertexId source, std::span<const VertexId> targets, Direction direction = Direction::forward);

  /// The same, from the nearest of several sources.
  void run(std::span<const Seed> seeds, std::span<const VertexId> targets, Direction direction);

  /// Continues the last search until everything within `radius` of its source is settled.
  void extend(double radius = closed);

  const Graph& graph() const { return *graph_; }

  /// Exact for a settled vertex, and `closed` for one that was not reached.
  double distance(VertexId vertex) const { return distance_[vertex]; }

  std::span<const double> distances() const { return distance_; }

  /// The arc that leads from a settled vertex back toward the source; `no_arc` at the source.
  ArcId parent_arc(VertexId vertex) const { return parent_arc_[vertex]; }

  /// In order of distance.
  std::span<const VertexId> settled() const { return settled_; }

  /// The first of the settled `vertices` that lies farthest from the source.
  VertexId farthest(std::span<const VertexId> vertices) const;

  /// The vertices of the tree path from the source to a settled vertex.
  std::vector<VertexId> path_to(VertexId vertex) const;

  /// The work done since the last call.
  Work take_work();

 private:
  VertexId settle_next();

  const Graph* graph_;
  bool against_arcs_ = false;
  std::vector<double> distance_;
  std::vector<ArcId> parent_arc_;
  Flags wanted_;
  std::vector<VertexId> settled_;
  VertexHeap heap_;
  Work work_;
};

inline constexpr VertexId fewest_vertices_for_threads = 2000;

/// Searches from each source to the targets, in parallel, and calls `use(index of the source, search)`.
template <typename Use>
Work search_each(const Graph& graph, std::span<const VertexId> sources, std::span<const VertexId> targets,
                 const Use& use) {
  if (graph.vertex_count() < fewest_vertices_for_threads) {
    Search search(graph);
    for (std::size_t index = 0; index < sources.size(); ++index) {
      search.run(sources[index], targets);
      use(index, search);
    }
    return search.take_work();
  }
  tbb::enumerable_thread_specific<Search> searches(std::cref(graph));
  tbb::parallel_for(std::size_t{0}, sources.size(), [&](std::size_t index) {
    Search& search = searches.local();
    search.run(sources[index], targets);
    use(index, search);
  });
  Work work;
  for (Search& search : searches) {
    work += search.take_work();
  }
  return work;
}

}  // namespace roadspan
