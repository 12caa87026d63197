// Points that may be reached from each side, and not passed.
#pragma once

#include "core/noding/arrangement.hpp"

namespace roadspan {

/// Marks each vertex that lies exactly at one of `barriers`.
void mark_barriers(Arrangement& arrangement, std::span<const Point> barriers);

/// Gives each segment that meets a barrier a vertex of its own there.
void split_at_barriers(Arrangement& arrangement);

}  // namespace roadspan
