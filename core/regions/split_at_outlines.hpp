#pragma once

#include <span>

#include "core/noding/arrangement.hpp"
#include "core/regions/area.hpp"

namespace roadspan {

/// Gives each road a vertex wherever it crosses the outline of an area. Neighbouring areas share that vertex.
void split_at_outlines(Arrangement& arrangement, std::span<const Area> areas, const Survey& survey);

}  // namespace roadspan
