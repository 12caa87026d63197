#pragma once

#include <algorithm>
#include <numeric>
#include <span>

#include "core/base/large_vector.hpp"
#include "core/base/parallel.hpp"
#include "core/graph/graph.hpp"

namespace roadspan {

/// `make_graph` for edges in any form, on every thread. `tail_of(half_edge)` is the vertex that it leaves.
/// The weights are left at 0.
template <typename TailOf>
BuiltGraph link_arcs(VertexId vertex_count, std::size_t edge_count, const TailOf& tail_of,
                     const Rotation& rotate, const StageProgress& progress = {}) {
  const std::size_t arc_count = 2 * edge_count;
  const std::size_t spare = arc_count / 8;  // For the edges that places split.
  std::vector<ArcId> first_arc = large_vector<ArcId>(std::size_t{vertex_count} + 1, spare);
  std::vector<HalfEdge> halves = large_vector<HalfEdge>(arc_count, spare);
  std::vector<Arc> arcs = large_vector<Arc>(arc_count, spare);

  // Until the last pass, the entry of `arcs` with a half-edge's number keeps a note on it in `head`: first
  // its rank at its tail, and then its arc.
  for_indices(arc_count, progress.part(0.1, 0.3),
              [&](std::size_t half) { arcs[half].head = take_ticket(first_arc[tail_of(half)]); });
  std::exclusive_scan(first_arc.begin(), first_arc.end(), first_arc.begin(), ArcId{0});
  for_indices(arc_count, progress.part(0.3, 0.45), [&](std::size_t half) {
    halves[first_arc[tail_of(half)] + arcs[half].head] = static_cast<HalfEdge>(half);
  });
  for_indices(vertex_count, progress.part(0.45, 0.8), [&](std::size_t vertex) {
    const auto own = std::span(halves).subspan(first_arc[vertex], first_arc[vertex + 1] - first_arc[vertex]);
    // The ranks depend on the threads.
    if (!std::is_sorted(own.begin(), own.end())) {
      std::sort(own.begin(), own.end());
    }
    if (rotate && own.size() > 2) {
      rotate(static_cast<VertexId>(vertex), own);
    }
    for (ArcId arc = first_arc[vertex]; arc < first_arc[vertex + 1]; ++arc) {
      arcs[halves[arc]].head = arc;
    }
  });
  for_indices(arc_count, progress.part(0.8, 0.9),
              [&](std::size_t arc) { arcs[arc].twin = arcs[halves[arc] ^ 1].head; });
  for_indices(arc_count, progress.part(0.9, 1),
              [&](std::size_t arc) { arcs[arc].head = tail_of(halves[arc] ^ 1); });

  BuiltGraph built;
  built.graph.first_arc = std::move(first_arc);
  built.graph.arcs = std::move(arcs);
  built.half_edge_of_arc = std::move(halves);
  return built;
}

}  // namespace roadspan
