// Deleting and contracting edges of a two-way graph. Both keep the rotation order, so a plane graph stays
// plane. Neither shortens a distance between the vertices that remain.
#pragma once

#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

struct Minor {
  Graph graph;
  std::vector<VertexId> source;  ///< For each vertex, its id in the graph that the minor was taken from.
};

class MinorEditor {
 public:
  explicit MinorEditor(const Graph& graph);

  /// Does nothing if the edge is gone already.
  void delete_edge(ArcId arc);

  /// Moves the arc's tail onto its head, and adds the distance moved to the tail's other edges.
  void contract(ArcId arc);

  /// Drops loops, the heavier of parallel edges and unpinned leaves, and splices out unpinned vertices of
  /// degree 2. Distances between pinned vertices do not change. Linear time.
  void tidy(const Flags& pinned);

  /// The vertices that are pinned or still have an edge.
  Minor finish(const Flags& pinned) const;

 private:
  struct Link {
    ArcId next;
    ArcId previous;
  };

  VertexId tail(ArcId arc) const { return arcs_[arcs_[arc].twin].head; }
  void unlink(VertexId vertex, ArcId arc);
  void collect_arcs(VertexId vertex, std::vector<ArcId>& arcs) const;
  std::size_t drop_parallel_edges();
  void drop_thin_vertices(const Flags& pinned);

  std::vector<Arc> arcs_;
  std::vector<Link> links_;  ///< A ring round each vertex; `next` is `no_arc` once the arc is gone.
  std::vector<ArcId> any_arc_;
  std::vector<ArcId> degree_;
  std::size_t edge_count_;
};

}  // namespace roadspan
