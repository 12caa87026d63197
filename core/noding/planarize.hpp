// Lines in, edges that meet only at vertices out. docs/graph.md describes the rules.
#pragma once

#include "core/base/diagnostics.hpp"
#include "core/noding/arrangement.hpp"
#include "core/noding/build_options.hpp"

namespace roadspan {

/// Every point of the result is used, and no two segments join the same two vertices. Under
/// `Crossings::planar` the segments form a plane graph, unless a ferry crosses something.
Arrangement planarize(const Lines& lines, const BuildOptions& options, Warnings& warnings,
                      const Progress& progress = no_progress);

/// Throws if `--snap` spans the whole input.
void check_snap(const Lines& lines, const BuildOptions& options);

}  // namespace roadspan
