// Joins the ends of lines to what they nearly touch.
#pragma once

#include "core/noding/arrangement.hpp"

namespace roadspan {

struct SnapRules {
  double distance = 0;          ///< On the ground.
  double reach = 0;             ///< The most that this can be in layer units.
  std::uint64_t end_count = 0;  ///< In the whole network.
  bool vertices_only = false;
  bool heeds_levels = false;
  bool ends_join_all_levels = true;
};

/// Adds a two-way link from each line end to each place within the distance where a line is nearest to it,
/// and splits the segment that the link lands on. Nothing moves, so a gap keeps its length. Each way, a link
/// belongs to the cheapest of the roads that it joins. None leads past a barrier. Links may cross other
/// segments, so node again if this returns true.
///
/// Throws TooTangled if the distance would join each end to a great many lines.
bool snap_line_ends(Arrangement& arrangement, std::span<const Road> roads, const Ruler& ruler,
                    const SnapRules& rules, const StageProgress& progress);

/// Whether `join_across_antimeridian` might link a vertex here.
bool is_on_edge_of_map(Point point, const Metadata& metadata, const SnapRules& rules);

/// Links the vertices on the east edge of the map to those at the same place on its west edge.
void join_across_antimeridian(Arrangement& arrangement, const Metadata& metadata, const SnapRules& rules);

}  // namespace roadspan
