// Lines in, edges that meet only at vertices out. docs/graph.md describes the rules.
#pragma once

#include "core/base/diagnostics.hpp"
#include "core/noding/arrangement.hpp"
#include "core/noding/build_options.hpp"

namespace roadspan {

/// Every point of the result is used, and no two segments join the same two vertices. Under
/// `Crossings::planar` the segments form a plane graph, unless a ferry crosses something. Frees the lines'
/// points.
Arrangement planarize(Lines& lines, const BuildOptions& options, Warnings& warnings, const Pace& pace);

/// Throws if there are more segments than a graph can hold.
void check_size(const Arrangement& arrangement, const Survey& survey, const BuildOptions& options);

/// Throws if `--snap` spans the whole input.
void check_snap(const Lines& lines, const BuildOptions& options);

}  // namespace roadspan
