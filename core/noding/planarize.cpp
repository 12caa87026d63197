#include "core/noding/planarize.hpp"

#include <fmt/format.h>

#include "core/base/large_vector.hpp"
#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/noding/barriers.hpp"
#include "core/noding/excerpt.hpp"
#include "core/noding/levels.hpp"
#include "core/noding/noder.hpp"
#include "core/noding/snap.hpp"

namespace roadspan {
namespace {

Error snap_too_large(const Survey& survey, double snap) {
  return {"too-large", survey.name,
          fmt::format("--snap {} would join nearly every line to every other", snap),
          fmt::format("It is in {}, and is meant to close small gaps: give a smaller value",
                      survey.crs().is_known() ? "metres" : "layer units")};
}

Error too_large(const Survey& survey, const BuildOptions& options) {
  return {
      "too-large", survey.name,
      fmt::format("the network would have more than {} edges, the most that one run can hold",
                  with_commas(options.most_edges)),
      "Leave out minor roads with --where, simplify the lines, or measure it in parts with `roadspan batch`"};
}

/// The segments that some rule may change. With a vertex that may be split or merged come all of its
/// segments.
Excerpt excerpt_for_rules(const Arrangement& whole, const Survey& survey, const NodingRules& noding,
                          const SnapRules& snap, const Pace& pace) {
  const Flags segments = snap.vertices_only ? large_vector<std::uint8_t>(whole.segments.size())
                                            : crowded_segments(whole, snap.reach, noding, pace);
  Flags vertices = snap.vertices_only && snap.distance > 0 ? crowded_vertices(whole, snap.reach, noding, pace)
                                                           : large_vector<std::uint8_t>(whole.points.size());
  const Box extent = extent_of(whole.points);
  const bool reaches_edge =
      is_on_edge_of_map(extent.low, survey, snap) || is_on_edge_of_map(extent.high, survey, snap);
  for_indices(vertices.size(), [&](std::size_t vertex) {
    if (whole.has(vertex, mark::barrier) ||
        (reaches_edge && is_on_edge_of_map(whole.points[vertex], survey, snap))) {
      vertices[vertex] = 1;
    }
  });
  for_indices(snap.vertices_only ? 0 : segments.size(), [&](std::size_t index) {
    if (const Segment& segment = whole.segments[index]; segment.is_off_the_ground()) {
      raise_flag(vertices[segment.from]);
      raise_flag(vertices[segment.to]);
    }
  });
  return excerpt_of(whole, segments, vertices);
}

void node_and_snap(Arrangement& arrangement, const Lines& lines, const NodingRules& noding,
                   const SnapRules& snap, const Pace& pace) {
  const Survey& survey = *lines.survey;
  try {
    if (!snap.vertices_only) {
      node(arrangement, lines.roads, noding, pace.part(0, 0.6));
    }
  } catch (const TooTangled&) {
    throw Error("too-large", survey.name,
                fmt::format("the lines cross or overlap more than {} times, as tracks and flow lines do",
                            with_commas(noding.max_crossings)),
                "If they are roads, raise --max-crossings, or use --crossings vertices");
  }
  try {
    if (snap.vertices_only && snap.distance > 0) {
      merge_rounded_vertices(arrangement, lines.roads, noding);
    }
    NodingRules after_snap = noding;
    after_snap.max_crossings = std::max(noding.max_crossings, default_max_crossings(0));
    if (snap_line_ends(arrangement, lines.roads, *survey.ruler, snap, pace.part(0.6, 0.8)) &&
        !snap.vertices_only) {
      node(arrangement, lines.roads, after_snap, pace.part(0.8, 1));
    }
  } catch (const TooTangled&) {
    throw snap_too_large(survey, snap.distance);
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
        {"grade-separated",
         fmt::format("Roads were joined at {} that the data marks as a bridge, a tunnel or another "
                     "level. Use --crossings levels to keep them apart.",
                     counted(overpasses, "crossing"))});
  }
  const std::size_t before_welding = arrangement.segments.size();
  join_across_antimeridian(arrangement, *lines.survey, snap);
  if (flatten_levels(arrangement) || arrangement.segments.size() > before_welding) {
    merge_repeated_segments(arrangement.segments, lines.roads);
  }
  split_at_barriers(arrangement);
}

void apply_rules(Arrangement& whole, const Lines& lines, const BuildOptions& options,
                 std::size_t drawn_segments, Warnings& warnings, const Pace& pace) {
  const Survey& survey = *lines.survey;
  const std::uint64_t max_crossings = options.max_crossings.value_or(default_max_crossings(drawn_segments));
  // A low --max-crossings is not meant to forbid touches.
  const NodingRules noding{
      .scale = typical_magnitude(whole.points),
      .heeds_levels = options.crossings == Crossings::levels,
      .max_crossings = max_crossings,
      .most_contacts = std::max(max_crossings, default_max_crossings(whole.segments.size())),
      .most_segments = options.most_edges};
  const double snap_distance = options.snap.value_or(survey.has_node_ids ? 0 : survey.default_snap);
  const auto is_end = [](Marks marks) { return (marks & mark::any_end) != 0; };
  const SnapRules snap{
      .distance = snap_distance,
      .reach = survey.ruler->reach(whole.points, snap_distance),
      .end_count = static_cast<std::uint64_t>(std::count_if(whole.marks.begin(), whole.marks.end(), is_end)),
      .vertices_only = options.crossings == Crossings::vertices,
      .heeds_levels = noding.heeds_levels,
      .ends_join_all_levels = !survey.has_end_levels};
  Excerpt excerpt = excerpt_for_rules(whole, survey, noding, snap, pace.part(0, 0.6));
  node_and_snap(excerpt.arrangement, lines, noding, snap, pace.part(0.65, 0.95));
  settle_junctions(excerpt.arrangement, lines, snap, warnings);
  put_back(whole, excerpt);
}

}  // namespace

Arrangement planarize(Lines& lines, const BuildOptions& options, Warnings& warnings, const Pace& pace) {
  const std::size_t drawn_segments = lines.points.size() - lines.lines.size();
  if (std::max(drawn_segments, lines.roads.size()) > options.most_edges) {
    throw too_large(*lines.survey, options);
  }
  Arrangement arrangement = arrange(lines, options.crossings != Crossings::vertices, pace.part(0, 0.5));
  try {
    apply_rules(arrangement, lines, options, drawn_segments, warnings, pace.part(0.5, 1));
  } catch (const TooLarge&) {
    throw too_large(*lines.survey, options);
  }
  check_size(arrangement, *lines.survey, options);
  return arrangement;
}

void check_size(const Arrangement& arrangement, const Survey& survey, const BuildOptions& options) {
  if (arrangement.segments.size() > options.most_edges) {
    throw too_large(survey, options);
  }
}

void check_snap(const Lines& lines, const BuildOptions& options) {
  if (options.snap.value_or(0) == 0) {
    return;
  }
  const Box extent = extent_of(lines.points);
  const Metric metric = lines.survey->ruler->metric_at(lines.points.front());
  if (*options.snap >= std::sqrt(metric.squared(extent.high - extent.low))) {
    throw snap_too_large(*lines.survey, *options.snap);
  }
}

}  // namespace roadspan
