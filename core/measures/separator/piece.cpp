#include "core/measures/separator/piece.hpp"

#include <algorithm>
#include <utility>

#include "core/measures/bounds/solution.hpp"

namespace roadspan {

double horizon(const Search& search, std::span<const VertexId> marked) {
  return 2 * search.distance(search.farthest(marked)) * (1 + rounding_slack);
}

Piece top_piece(Search& search, std::span<const VertexId> ends) {
  search.run(ends.front(), ends);
  search.extend(horizon(search, ends));
  std::vector<VertexId> near(search.settled().begin(), search.settled().end());
  std::sort(near.begin(), near.end());
  Minor minor = induced_subgraph(search.graph(), std::move(near));
  Flags marked(minor.source.size(), 0);
  for (const VertexId end : ends) {
    marked[std::lower_bound(minor.source.begin(), minor.source.end(), end) - minor.source.begin()] = 1;
  }
  Piece piece{std::move(minor.graph), std::move(marked), std::move(minor.source)};
  if (ends.size() == piece.marked.size()) {
    return piece;
  }
  // Otherwise each vertex of a long unmarked road could become a portal.
  MinorEditor editor(piece.graph);
  editor.tidy(piece.marked);
  return piece_from_minor(editor.finish(piece.marked), piece, piece.marked);
}

Piece piece_from_minor(Minor minor, const Piece& parent, const Flags& marked) {
  Piece piece{std::move(minor.graph), {}, {}, parent.stretch, parent.depth};
  piece.marked.reserve(minor.source.size());
  piece.original.reserve(minor.source.size());
  for (const VertexId vertex : minor.source) {
    piece.marked.push_back(marked[vertex]);
    piece.original.push_back(parent.original[vertex]);
  }
  return piece;
}

}  // namespace roadspan
