// Signs that lines were read rightly, and are still not what the user takes them for.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/lines/lines.hpp"

namespace roadspan {

/// Of the roads with a vertex at 0,0, or far outside all the others. Either would decide the answer.
void warn_of_stray_points(const Lines& lines, Warnings& warnings);

/// For two-way rows, each given as the numbers of its two ends: if most have a reversed twin and some have
/// none, each is probably one direction.
void warn_of_directed_rows(std::vector<std::pair<std::uint64_t, std::uint64_t>> rows, const std::string& name,
                           Warnings& warnings);
void warn_of_directed_rows(const Lines& lines, Warnings& warnings);

}  // namespace roadspan
