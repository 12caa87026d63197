// What the recursion works on: the paper's G at the top, and its G_in+ and G_out+ below.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/minor.hpp"
#include "core/graph/search.hpp"

namespace roadspan {

/// A connected, two-way, plane graph. Between marked vertices, its distances are at least those of the
/// original graph, and exceed them by at most `stretch`.
struct Piece {
  Graph graph;
  Flags marked;
  std::vector<Position> original;  ///< For each vertex, where it lies in the original graph.
  double stretch = 0;
  unsigned depth = 0;
};

/// After a search from one marked vertex to the others: no shortest path between two of them strays farther
/// than this from the source.
double horizon(double farthest_mark);

/// The part of the graph that routes between the sorted ends can use, with a marked vertex for each. Nothing
/// if some of that is not two-way. The result is a valid piece only if it is plane.
std::optional<Piece> top_piece(SearchPair& searches, std::span<const Position> ends,
                               const ArcOrder& rotation);

/// A minor of a piece's graph, as a piece. `marked` is indexed like the parent.
Piece piece_from_minor(Minor minor, const Piece& parent, const Flags& marked);

/// What a part of the recursion has learnt about distances in the original graph.
struct Finding {
  double upper = 0;  ///< No pair that it dealt with is farther apart.
  double lower = 0;  ///< Some end is at least this far from `source`.
  Position source;   ///< In the original graph; at `no_vertex` if `lower` was known beforehand.
  Work work;

  void add_bound(double bound) { upper = std::max(upper, bound); }

  void add_candidate(const Position& end, double distance) {
    if (distance > lower) {
      lower = distance;
      source = end;
    }
  }

  void add(const Finding& other) {
    add_bound(other.upper);
    add_candidate(other.source, other.lower);
    work += other.work;
  }
};

}  // namespace roadspan
