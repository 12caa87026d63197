#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "core/graph/search.hpp"

namespace roadspan {

/// Edges end to end with no turning between them, which can stand for one edge: all cost the same both ways,
/// or all are one-way in the same direction. Any other edge is a run of its own.
struct Run {
  std::array<VertexId, 2> end;  ///< Its tail and its head.
  std::array<ArcId, 2> entry;   ///< The arc that leads into it from each.
  std::array<double, 2> cost;   ///< Of all of it, from each.
  std::uint32_t edge_count;
};

/// The longest runs of usable edges that meet the vertices, each once.
std::vector<Run> runs_at(const Graph& graph, std::span<const VertexId> vertices,
                         const std::function<bool(ArcId)>& is_usable);

/// A piece of a run that starts at one of its ends.
struct RunPiece {
  std::vector<ArcId> arcs;  ///< Away from that end.
  double last_share = 1;
};

/// The piece from end `side` that costs `cost` to a search in that direction.
RunPiece piece_of(const Graph& graph, const Run& run, int side, double cost, Direction direction);

}  // namespace roadspan
