// The reduced pieces, G_in+ and G_out+ (section 2.3 of the paper).
#pragma once

#include <vector>

#include "core/measures/bounds/solution.hpp"
#include "core/measures/separator/piece.hpp"
#include "core/measures/separator/portal_placement.hpp"

namespace roadspan {

/// A piece whose separator has been contracted onto its dense portals.
struct ContractedPiece {
  Piece piece;
  std::vector<Side> side;
  std::vector<VertexId> portals_on_p;  ///< Past the common prefix.
  std::vector<VertexId> portals_on_q;
};

/// A shortest path can be made to follow each of the two paths once, at a detour of twice the reach each
/// time.
inline constexpr double stretch_per_reach = 4;

/// `marked` replaces the piece's marks, and must leave the separator unmarked. Vertices flagged in `remote`,
/// which no shortest path between marked vertices uses, are deleted.
ContractedPiece contract_separator(const Piece& piece, const Separator& separator, const DensePortals& dense,
                                   const Flags& marked, const Flags& remote);

/// Flags the arcs of one shortest path from each dense portal on P to each on Q. One arc of a pair of twins
/// may be flagged without the other.
Flags portal_to_portal_arcs(const ContractedPiece& contracted, const SolveOptions& options, Work& work);

/// One side and the separator, with only the flagged arcs of the other side. It is one level deeper.
Piece reduced_piece(const ContractedPiece& contracted, const Flags& needed_arcs, Side side);

}  // namespace roadspan
