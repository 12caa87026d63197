#include "core/noding/planarize.hpp"

#include <fmt/format.h>

#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/noding/levels.hpp"
#include "core/noding/noder.hpp"
#include "core/noding/snap.hpp"

namespace roadspan {
namespace {

Error snap_too_large(const Metadata& metadata, double snap) {
  return {"too-large", metadata.name,
          fmt::format("{} {} would join nearly every line to every other", mention(OptionId::snap), snap),
          fmt::format("It is in {}, and is meant to close small gaps: give a smaller value",
                      metadata.crs().is_known() ? "metres" : "layer units")};
}

Error too_large(const Metadata& metadata, const BuildOptions& options) {
  return {"too-large", metadata.name,
          fmt::format("the network would have more than {} edges, the most that one run can hold",
                      with_commas(options.most_edges)),
          "Leave out minor roads with " + mention(OptionId::where) +
              ", simplify the lines, or measure it in parts with `roadspan batch`"};
}

/// Those that may be split or merged, and so bring all their chains with them.
Flags junctions_for_rules(const ChainSet& set, const std::function<bool(Point)>& is_on_edge) {
  Flags junctions(set.junctions.size());
  for_indices(junctions.size(), [&](std::size_t junction) {
    junctions[junction] =
        (set.marks[junction] & mark::barrier) != 0 || (is_on_edge && is_on_edge(set.junctions[junction]));
  });
  for (const Segment& segment : set.raised) {
    junctions[segment.from] = junctions[segment.to] = 1;
  }
  return junctions;
}

void node_and_snap(Arrangement& arrangement, const Lines& lines, const NodingRules& noding,
                   const SnapRules& snap, const StageProgress& progress) {
  const Metadata& metadata = *lines.metadata;
  try {
    if (!snap.vertices_only) {
      node(arrangement, lines.roads, noding, progress.part(0, 0.6));
    }
  } catch (const TooTangled&) {
    throw Error("too-large", metadata.name,
                fmt::format("the lines cross or overlap more than {} times, as tracks and flow lines do",
                            with_commas(noding.max_crossings)),
                "If they are roads, raise " + mention(OptionId::max_crossings) + ", or use " +
                    mention(OptionId::crossings) + " vertices");
  }
  try {
    if (snap.vertices_only && snap.distance > 0) {
      merge_rounded_vertices(arrangement, lines.roads, noding);
    }
    NodingRules after_snap = noding;
    after_snap.max_crossings = std::max(noding.max_crossings, default_max_crossings(0));
    if (snap_line_ends(arrangement, lines.roads, *metadata.ruler, snap, progress.part(0.6, 0.8)) &&
        !snap.vertices_only) {
      node(arrangement, lines.roads, after_snap, progress.part(0.8, 1));
    }
  } catch (const TooTangled&) {
    throw snap_too_large(metadata, snap.distance);
  }
}

/// Parts what noding joined but a level or a barrier keeps apart, and joins the two edges of the map.
void settle_junctions(Arrangement& arrangement, const Lines& lines, const SnapRules& snap,
                      Warnings& warnings) {
  if (snap.heeds_levels) {
    separate_overpasses(arrangement, snap.ends_join_all_levels);
  } else if (const std::size_t overpasses = count_overpasses(arrangement, snap.ends_join_all_levels);
             overpasses > 0) {
    warnings.push_back(
        {"grade-separated", fmt::format("Roads were joined at {} that the data marks as a bridge, a tunnel "
                                        "or another level. Use {} levels to keep them apart.",
                                        counted(overpasses, "crossing"), mention(OptionId::crossings))});
  }
  const std::size_t before_welding = arrangement.segments.size();
  join_across_antimeridian(arrangement, *lines.metadata, snap);
  if (flatten_levels(arrangement) || arrangement.segments.size() > before_welding) {
    merge_repeated_segments(arrangement.segments, lines.roads);
  }
  split_at_barriers(arrangement);
}

}  // namespace

ChainSet planarize(Lines& lines, const BuildOptions& options, Warnings& warnings,
                   const StageProgress& progress) {
  const Metadata& metadata = *lines.metadata;
  const std::size_t drawn_segments = lines.points.size() - lines.lines.size();
  check_size(std::max(drawn_segments, lines.roads.size()), metadata, options);
  const std::uint64_t max_crossings = options.max_crossings.value_or(default_max_crossings(drawn_segments));
  // A low --max-crossings is not meant to forbid touches.
  const NodingRules noding{.scale = typical_magnitude(lines.points),
                           .heeds_levels = options.crossings == Crossings::levels,
                           .max_crossings = max_crossings,
                           .most_contacts = std::max(max_crossings, default_max_crossings(drawn_segments)),
                           .most_segments = options.most_edges};
  const double snap_distance = options.snap.value_or(metadata.has_node_ids ? 0 : metadata.default_snap);
  SnapRules snap{.distance = snap_distance,
                 .reach = metadata.ruler->reach(lines.points, snap_distance),
                 .vertices_only = options.crossings == Crossings::vertices,
                 .heeds_levels = noding.heeds_levels,
                 .ends_join_all_levels = !metadata.has_end_levels};
  const Box extent = extent_of(lines.points);
  std::function<bool(Point)> is_on_edge;
  if (is_on_edge_of_map(extent.low, metadata, snap) || is_on_edge_of_map(extent.high, metadata, snap)) {
    is_on_edge = [&](Point point) { return is_on_edge_of_map(point, metadata, snap); };
  }

  ChainSet set = chain_lines(lines, !snap.vertices_only, is_on_edge, progress.part(0, 0.4));
  release(lines.lines);
  snap.end_count = std::ranges::count_if(set.marks, [](Marks marks) { return (marks & mark::any_end) != 0; });
  Flags crowded =
      snap.vertices_only && snap.distance == 0
          ? Flags(set.chains.size(), 0)
          : crowded_chains(set, crowding_margin(extent, snap.reach, noding), progress.part(0.4, 0.8));
  try {
    change_segments(set, lines.roads, std::move(crowded), junctions_for_rules(set, is_on_edge),
                    [&](Arrangement& part) {
                      node_and_snap(part, lines, noding, snap, progress.part(0.8, 1));
                      settle_junctions(part, lines, snap, warnings);
                    });
  } catch (const TooLarge&) {
    throw too_large(metadata, options);
  }
  check_size(set.chains.size(), metadata, options);
  return set;
}

void check_size(std::size_t edge_count, const Metadata& metadata, const BuildOptions& options) {
  if (edge_count > options.most_edges) {
    throw too_large(metadata, options);
  }
}

void check_snap(const Lines& lines, const BuildOptions& options) {
  if (options.snap.value_or(0) == 0) {
    return;
  }
  const Box extent = extent_of(lines.points);
  const Metric metric = lines.metadata->ruler->metric_at(lines.points.front());
  if (*options.snap >= std::sqrt(metric.squared(extent.high - extent.low))) {
    throw snap_too_large(*lines.metadata, *options.snap);
  }
}

}  // namespace roadspan
