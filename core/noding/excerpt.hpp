// In a clean layer, nearly every segment is already an edge. The rules for joining work on a copy of the
// rest.
#pragma once

#include <vector>

#include "core/noding/arrangement.hpp"

namespace roadspan {

struct Excerpt {
  Arrangement arrangement;
  std::vector<VertexId> vertex_in_whole;  ///< For each point that it began with, rising.
  std::vector<std::uint32_t> segment_in_whole;
};

/// Copies the segments that are flagged, or that have a flagged vertex.
Excerpt excerpt_of(const Arrangement& whole, const Flags& segments, const Flags& vertices);

/// Replaces those segments by what became of them, in no useful order. A point that the excerpt no longer
/// uses is dropped, so all of its segments must have been taken.
void put_back(Arrangement& whole, const Excerpt& excerpt);

}  // namespace roadspan
