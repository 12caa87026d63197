#include "core/measures/separator/reduce.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/graph/search.hpp"

namespace roadspan {
namespace {

template <typename Predicate>
void delete_arcs_if(MinorEditor& editor, const Graph& graph, const Predicate& unwanted) {
  for (ArcId arc = 0; arc < graph.arcs.size(); ++arc) {
    if (unwanted(arc)) {
      editor.delete_edge(arc);
    }
  }
}

/// An arc from a settled vertex back along a shortest path. Among ties the choice does not depend on the
/// order of the search, so paths from nearby sources run together instead of side by side.
ArcId first_arc_back(const Search& search, VertexId vertex) {
  const Graph& graph = search.graph();
  for (ArcId arc = graph.first_arc[vertex]; arc < graph.first_arc[vertex + 1]; ++arc) {
    const double nearer = search.distances()[graph.arcs[arc].head];
    if (nearer < search.distances()[vertex] &&
        nearer + graph.arcs[arc].weight == search.distances()[vertex]) {
      return arc;
    }
  }
  return search.parent_arc(vertex);
}

}  // namespace

ContractedPiece contract_separator(const Piece& piece, const Separator& separator, const DensePortals& dense,
                                   const Flags& marked, const Flags& remote) {
  MinorEditor editor(piece.graph);
  delete_arcs_if(editor, piece.graph, [&](ArcId arc) { return remote[piece.graph.arcs[arc].head]; });
  for (const ArcId arc : dense.contracted) {
    editor.contract(arc);
  }
  Flags pinned = marked;
  for (const std::vector<VertexId>* portals : {&dense.on_both, &dense.on_p, &dense.on_q}) {
    for (const VertexId portal : *portals) {
      pinned[portal] = 1;
    }
  }
  editor.tidy(pinned);
  Minor minor = editor.finish(pinned);

  ContractedPiece contracted;
  for (const VertexId vertex : minor.source) {
    contracted.side.push_back(separator.side[vertex]);
  }
  const auto renumber = [&](std::vector<VertexId> portals) {
    for (VertexId& portal : portals) {
      portal = std::lower_bound(minor.source.begin(), minor.source.end(), portal) - minor.source.begin();
    }
    return portals;
  };
  contracted.portals_on_p = renumber(dense.on_p);
  contracted.portals_on_q = renumber(dense.on_q);
  contracted.piece = piece_from_minor(std::move(minor), piece, marked);
  contracted.piece.stretch += stretch_per_reach * dense.reach;
  return contracted;
}

Flags portal_to_portal_arcs(const ContractedPiece& contracted, const SolveOptions& options, Work& work) {
  const Graph& graph = contracted.piece.graph;
  const bool p_has_fewer = contracted.portals_on_p.size() <= contracted.portals_on_q.size();
  const std::vector<VertexId>& sources = p_has_fewer ? contracted.portals_on_p : contracted.portals_on_q;
  const std::vector<VertexId>& targets = p_has_fewer ? contracted.portals_on_q : contracted.portals_on_p;
  std::vector<std::atomic<std::uint8_t>> needed(graph.arcs.size());
  work += search_each(graph, sources, targets, [&](std::size_t, const Search& search) {
    Flags walked(graph.vertex_count(), 0);
    for (VertexId vertex : targets) {
      while (std::exchange(walked[vertex], 1) == 0 && search.parent_arc(vertex) != no_arc) {
        const ArcId back = first_arc_back(search, vertex);
        needed[back].store(1, std::memory_order_relaxed);
        vertex = graph.arcs[back].head;
      }
    }
    options.progress(0);
  });
  return {needed.begin(), needed.end()};
}

Piece reduced_piece(const ContractedPiece& contracted, const Flags& needed_arcs, Side side) {
  const Piece& parent = contracted.piece;
  const Side far_side = side == Side::inside ? Side::outside : Side::inside;
  MinorEditor editor(parent.graph);
  delete_arcs_if(editor, parent.graph, [&](ArcId arc) {
    const Arc& along = parent.graph.arcs[arc];
    return contracted.side[along.head] == far_side && !needed_arcs[arc] && !needed_arcs[along.twin];
  });
  Flags marked = parent.marked;
  for (VertexId vertex = 0; vertex < marked.size(); ++vertex) {
    marked[vertex] = marked[vertex] && contracted.side[vertex] == side;
  }
  editor.tidy(marked);
  Piece piece = piece_from_minor(editor.finish(marked), parent, marked);
  ++piece.depth;
  return piece;
}

}  // namespace roadspan
