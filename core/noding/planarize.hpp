// Lines in, edges that meet only at vertices out. docs/graph.md describes the rules.
#pragma once

#include "core/base/diagnostics.hpp"
#include "core/noding/build_options.hpp"
#include "core/noding/chains.hpp"

namespace roadspan {

/// Every junction of the result is used, and no two segments join the same two points. Under
/// `Crossings::planar` the chains form a plane graph, unless a ferry crosses something. Leaves the lines only
/// their roads.
ChainSet planarize(Lines& lines, const BuildOptions& options, Warnings& warnings,
                   const StageProgress& progress);

/// Throws if that is more than a graph can hold.
void check_size(std::size_t edge_count, const Metadata& metadata, const BuildOptions& options);

/// Throws if `--snap` spans the whole input.
void check_snap(const Lines& lines, const BuildOptions& options);

}  // namespace roadspan
