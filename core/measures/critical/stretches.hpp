#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

#include "core/graph/graph.hpp"

namespace roadspan {

using StretchId = std::uint32_t;
inline constexpr StretchId no_stretch = std::numeric_limits<StretchId>::max();

/// The runs of edges between junctions, which are where other than two ways meet. A ring with none is no
/// stretch.
class Stretches {
 public:
  /// A spur is an edge of a tree that hangs from the ways. It makes no junction, and is in no stretch.
  Stretches(const Graph& graph, const std::function<bool(ArcId)>& is_spur);

  StretchId count() const { return static_cast<StretchId>(first_.size() - 1); }

  /// In order.
  std::span<const ArcId> arcs_of(StretchId stretch) const {
    return std::span(arcs_).subspan(first_[stretch], first_[stretch + 1] - first_[stretch]);
  }

  StretchId of_arc(ArcId arc) const { return of_arc_[arc]; }

  /// The vertex itself, or for one on a spur, that from which its tree hangs.
  VertexId root_of(VertexId vertex) const { return root_.empty() ? vertex : root_[vertex]; }

  /// The stretch that a vertex lies inside or hangs from the inside of, if any.
  StretchId around(VertexId vertex) const { return around_[root_of(vertex)]; }

 private:
  std::vector<ArcId> arcs_;
  std::vector<std::uint32_t> first_{0};
  std::vector<StretchId> of_arc_;
  std::vector<StretchId> around_;
  std::vector<VertexId> root_;  ///< Empty if there are no spurs.
};

/// A copy of a graph, in which one stretch at a time is closed.
class TrialGraph {
 public:
  /// Both must outlive it.
  TrialGraph(const Graph& graph, const Stretches& stretches)
      : open_(graph), stretches_(stretches), graph_(graph) {}

  /// Opens the one that was closed.
  const Graph& without(StretchId stretch);

 private:
  const Graph& open_;
  const Stretches& stretches_;
  Graph graph_;
  std::span<const ArcId> closed_;
};

}  // namespace roadspan
