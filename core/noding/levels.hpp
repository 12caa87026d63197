// Noding shares a vertex among all lines at one place. This parts those that pass over each other, or that a
// barrier divides.
#pragma once

#include "core/noding/arrangement.hpp"

namespace roadspan {

/// The number of vertices at which lines of different levels meet without joining. If `ends_join_all_levels`,
/// a vertex at which a line ends is never one of them.
std::size_t count_overpasses(const Arrangement& arrangement, bool ends_join_all_levels);

/// Gives each level at such a vertex a vertex of its own.
void separate_overpasses(Arrangement& arrangement, bool ends_join_all_levels);

/// Puts every segment on the ground. False if all were there already.
bool flatten_levels(Arrangement& arrangement);

/// Gives each segment that meets a barrier a vertex of its own there.
void split_at_barriers(Arrangement& arrangement);

}  // namespace roadspan
