// What the closing of one stretch does to a finished search. Only the trees below the stretch can change.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "core/measures/critical/critical.hpp"

namespace roadspan {

/// The labels and the queue of a small search, whose steps are its user's. Clearing costs what it touched.
class LocalSearch {
 public:
  explicit LocalSearch(VertexId vertex_count) : known_(vertex_count, closed) {}

  double operator[](VertexId vertex) const { return known_[vertex]; }
  std::span<const VertexId> touched() const { return touched_; }

  void clear();
  void offer(VertexId vertex, double distance);
  /// The nearest that has not been taken, or `no_vertex`.
  VertexId take();

 private:
  std::vector<double> known_;
  std::vector<VertexId> touched_;
  std::vector<std::pair<double, VertexId>> heap_;
};

struct Damage {
  /// The tops of the trees that are still reached, each with the most that is added to any distance in it.
  std::vector<std::pair<VertexId, double>> delayed;
  std::vector<VertexId> stranded;        ///< Single vertices that are no longer reached.
  std::vector<VertexId> stranded_trees;  ///< The tops of whole trees of such.

  bool strands() const { return !stranded.empty() || !stranded_trees.empty(); }
  double most_delay() const;
};

/// The shortest-path forest of a search, among the question's members.
class Forest {
 public:
  /// The question and the search, which must have kept its tree, must outlive it. The sources are vertices.
  Forest(const CriticalQuestion& question, const Search& search, std::span<const Source> sources);

  /// For each vertex, `combine` over the values of all in its tree.
  template <typename Value, typename Combine>
  std::vector<Value> fold(std::vector<Value> values, const Combine& combine) const {
    for (auto vertex = order_.rbegin(); vertex != order_.rend(); ++vertex) {
      if (const ArcId back = search_.parent_arc(*vertex); back != no_arc) {
        Value& above = values[graph_.arcs[back].head];
        above = combine(above, values[*vertex]);
      }
    }
    return values;
  }

  std::vector<double> sums_below(std::vector<double> values) const {
    return fold(std::move(values), std::plus());
  }
  std::vector<double> most_below(std::vector<double> values) const {
    return fold(std::move(values), [](double a, double b) { return std::max(a, b); });
  }

  std::span<const VertexId> tree_of(VertexId top) const {
    return std::span(order_).subspan(rank_[top], size_[top]);
  }
  bool is_below(VertexId vertex, VertexId top) const { return rank_[vertex] - rank_[top] < size_[top]; }

  /// The junctions that are reached by way of the stretch: at most two, and `no_vertex` for the rest.
  std::array<VertexId, 2> tops_of(StretchId stretch) const;

  bool is_below(VertexId vertex, const std::array<VertexId, 2>& tops) const {
    return (tops[0] != no_vertex && is_below(vertex, tops[0])) ||
           (tops[1] != no_vertex && is_below(vertex, tops[1]));
  }

  /// Whether the edge above it is all that joins its tree to the rest, and the tree has no source.
  bool is_pendant(VertexId top) const { return is_pendant_[top] != 0; }

  /// The vertex from which the search enters an edge between two members.
  VertexId entrance_of(ArcId edge) const {
    return arc_weight(graph_, edge, direction()) != closed ? graph_.tail(edge) : graph_.arcs[edge].head;
  }

  Direction direction() const { return search_.distances().direction(); }

  /// Its cost follows the way round, and not the trees.
  Damage assess(StretchId stretch, LocalSearch& scratch) const;

  bool is_stranded(VertexId vertex, const Damage& damage) const;
  std::vector<VertexId> all_stranded(const Damage& damage) const;

  /// Leaves in `scratch` the new distance of each vertex below the stretch that is still reached.
  void reroute(StretchId stretch, LocalSearch& scratch) const;

 private:
  template <typename Visit>
  void for_each_child(VertexId vertex, const Visit& visit) const;

  /// Calls `visit(neighbour, weight)` for each open step along or against the search, but not on the stretch.
  template <typename Visit>
  void for_each_step(VertexId vertex, Direction way, StretchId stretch, const Visit& visit) const;

  double start_at(VertexId vertex) const;
  double delay_of(VertexId vertex, StretchId stretch, LocalSearch& scratch) const;

  const CriticalQuestion& question_;
  const Graph& graph_;
  const Search& search_;
  std::map<VertexId, double> starts_;
  std::vector<VertexId> order_;  ///< Each vertex comes just before the rest of its tree.
  std::vector<std::uint32_t> rank_;
  std::vector<std::uint32_t> size_;
  Flags is_pendant_;
};

}  // namespace roadspan
