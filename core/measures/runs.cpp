#include "core/measures/runs.hpp"

#include <algorithm>
#include <unordered_set>

namespace roadspan {
namespace {

enum class RunKind { even, forward_only, backward_only, uneven };

RunKind kind_of(const Graph& graph, ArcId arc) {
  const double forward = graph.arcs[arc].weight;
  const double backward = arc_weight(graph, arc, Direction::backward);
  return forward == backward  ? RunKind::even
         : backward == closed ? RunKind::forward_only
         : forward == closed  ? RunKind::backward_only
                              : RunKind::uneven;
}

ArcId arc_after(const Graph& graph, ArcId arc) {
  return graph.next_around(graph.arcs[arc].head, graph.arcs[arc].twin);
}

}  // namespace

std::vector<Run> runs_at(const Graph& graph, std::span<const VertexId> vertices,
                         const std::function<bool(ArcId)>& is_usable) {
  // Round a ring, a run stops short of the arc at which it began.
  const auto goes_on = [&](ArcId arc, ArcId first) {
    const ArcId next = arc_after(graph, arc);
    return graph.degree(graph.arcs[arc].head) == 2 && next != first && is_usable(next) &&
           kind_of(graph, next) == kind_of(graph, arc) && kind_of(graph, arc) != RunKind::uneven;
  };
  std::vector<Run> runs;
  std::unordered_set<ArcId> taken;
  const auto edge_of = [&](ArcId arc) { return std::min(arc, graph.arcs[arc].twin); };
  for (const VertexId vertex : vertices) {
    for (ArcId start = graph.first_arc[vertex]; start < graph.first_arc[vertex + 1]; ++start) {
      if (!is_usable(start) || taken.contains(edge_of(start))) {
        continue;
      }
      ArcId arc = start;
      while (goes_on(arc, start)) {
        arc = arc_after(graph, arc);
      }
      Run run{.end = {graph.arcs[arc].head}, .entry = {graph.arcs[arc].twin}};
      for (arc = run.entry[0];; arc = arc_after(graph, arc)) {
        taken.insert(edge_of(arc));
        run.cost[0] += arc_weight(graph, arc, Direction::forward);
        run.cost[1] += arc_weight(graph, arc, Direction::backward);
        ++run.edge_count;
        if (!goes_on(arc, run.entry[0])) {
          break;
        }
      }
      run.end[1] = graph.arcs[arc].head;
      run.entry[1] = graph.arcs[arc].twin;
      runs.push_back(run);
    }
  }
  return runs;
}

RunPiece piece_of(const Graph& graph, const Run& run, int side, double cost, Direction direction) {
  RunPiece piece;
  // Rounding must not leave a sliver of the next edge, or fall a sliver short of the last.
  const double sliver = 1e-12 * cost;
  for (ArcId arc = run.entry[side]; cost > sliver && piece.arcs.size() < run.edge_count;
       arc = arc_after(graph, arc)) {
    const double weight = arc_weight(graph, arc, direction);
    piece.arcs.push_back(arc);
    piece.last_share = cost < weight - sliver ? cost / weight : 1;
    cost -= weight;
  }
  return piece;
}

}  // namespace roadspan
