// The part of a graph that is worth searching. Most vertices of a road network mark a bend or lie on a dead
// end. With those trees peeled off and those chains spliced, what remains are the *junctions*. Every other
// vertex lies on a *branch*: a tree that meets at most two junctions, from whose distances its own follow in
// two passes.
#pragma once

#include <span>
#include <vector>

#include <mutex>
#include "core/graph/components.hpp"
#include "core/graph/minor.hpp"
#include "core/graph/search.hpp"
#include "core/graph/vertex_set.hpp"

namespace roadspan {

class Skeleton {
 public:
  /// Linear time. Both arguments must outlive it. `component` has the strong component of each vertex, and
  /// may be empty if no arc is closed. Routes that leave a component are lost.
  Skeleton(const Graph& graph, std::span<const ComponentId> component);

  const Graph& full_graph() const { return *full_; }
  std::span<const ComponentId> component() const { return component_; }

  /// Whether each arc within the vertex's component weighs the same as its twin. The first call takes linear
  /// time.
  bool is_two_way_around(VertexId vertex) const;

  /// The junctions, with an edge for each chain between two of them. Its rotation order means nothing.
  const Graph& graph() const { return is_whole() ? *full_ : graph_; }

  bool is_junction(VertexId vertex) const { return is_whole() || roles_[vertex] == Role::junction; }
  VertexId junction_of(VertexId vertex) const { return is_whole() ? vertex : junction_set_.index_of(vertex); }
  VertexId vertex_of(VertexId junction) const { return is_whole() ? junction : junctions_[junction]; }

  /// The arcs of the full graph along the lightest chain from one junction to the next, which are vertices of
  /// it. Going backward, it is the lightest for the way back.
  std::vector<ArcId> lightest_chain(VertexId from, VertexId to, Direction direction) const;

  /// The full graph's minor on the sorted vertices, each of which is a junction or comes with all its
  /// neighbours. It has an edge for each chain between two of them, and keeps the rotation order.
  Minor minor_on(std::vector<VertexId> vertices) const;

 private:
  enum class Role : std::uint8_t { on_chain, in_tree, junction };

  /// Edges end to end, taken as one.
  struct Chain {
    ArcId last;
    double forward;
    double backward;
  };

  /// Where few vertices could be left out, all stay, which spares a copy of the graph.
  bool is_whole() const { return roles_.empty(); }

  /// Whether no route within a component can use the arc's edge.
  bool is_useless(VertexId tail, ArcId arc) const;
  void assign_roles();
  void link_junctions();
  bool starts_chain(ArcId arc) const { return is_whole() || roles_[full_->arcs[arc].head] != Role::in_tree; }

  /// Goes on from `first` until `stops` is true of an arc.
  template <typename Stops>
  Chain follow(ArcId first, const Stops& stops) const;

  const Graph* full_;
  std::span<const ComponentId> component_;
  std::vector<Role> roles_;
  std::vector<VertexId> junctions_;
  VertexSet junction_set_;
  Graph graph_;
  mutable std::once_flag sought_uneven_;
  mutable std::vector<ComponentId> uneven_;  ///< The components that are not two-way, sorted.
};

}  // namespace roadspan
