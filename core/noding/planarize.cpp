#include "core/noding/planarize.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "core/noding/barriers.hpp"
#include "core/noding/levels.hpp"
#include "core/noding/noder.hpp"
#include "core/noding/snap.hpp"

namespace roadspan {
namespace {

Error snap_too_large(const Survey& survey, double snap) {
  return {survey.name, fmt::format("--snap {} would join nearly every line to every other", snap),
          fmt::format("It is in {}, and is meant to close small gaps: give a smaller value",
                      survey.crs().is_known() ? "metres" : "layer units")};
}

void node_and_snap(Arrangement& arrangement, const Lines& lines, const NodingRules& noding,
                   const SnapRules& snap) {
  const Survey& survey = *lines.survey;
  std::vector<Segment> calm;
  try {
    if (!snap.vertices_only) {
      calm = take_calm_segments(arrangement, snap.reach, noding);
      node(arrangement, lines.roads, noding);
    }
  } catch (const TooTangled&) {
    throw Error(survey.name,
                fmt::format("the lines cross or overlap more than {} times, as tracks and flow lines do",
                            with_commas(noding.max_crossings)),
                "If they are roads, raise --max-crossings, or use --crossings vertices");
  }
  try {
    NodingRules after_snap = noding;
    after_snap.max_crossings = std::max(noding.max_crossings, default_max_crossings(0));
    if (snap_line_ends(arrangement, lines.roads, *survey.ruler, snap) && !snap.vertices_only) {
      node(arrangement, lines.roads, after_snap);
    }
  } catch (const TooTangled&) {
    throw snap_too_large(survey, snap.distance);
  }
  calm.insert(calm.end(), arrangement.segments.begin(), arrangement.segments.end());
  arrangement.segments = std::move(calm);
}

}  // namespace

Arrangement planarize(const Lines& lines, const BuildOptions& options, Warnings& warnings,
                      const Progress& progress) {
  const Survey& survey = *lines.survey;
  Arrangement arrangement = arrange(lines);
  if (options.crossings == Crossings::vertices && flatten_levels(arrangement)) {
    merge_repeated_segments(arrangement.segments, lines.roads);
  }
  const NodingRules noding{.scale = typical_magnitude(arrangement.points),
                           .heeds_levels = options.crossings == Crossings::levels,
                           .max_crossings = options.max_crossings.value_or(
                               default_max_crossings(lines.points.size() - lines.lines.size())),
                           .progress = [&](double share) { progress(Stage::build, 0.2 + 0.5 * share); }};
  const double snap_distance = options.snap.value_or(survey.default_snap);
  const SnapRules snap{.distance = snap_distance,
                       .reach = survey.ruler->reach(arrangement.points, snap_distance),
                       .vertices_only = options.crossings == Crossings::vertices,
                       .heeds_levels = noding.heeds_levels,
                       .ends_join_all_levels = !survey.has_end_levels};
  node_and_snap(arrangement, lines, noding, snap);

  if (options.crossings == Crossings::levels) {
    separate_overpasses(arrangement, !survey.has_end_levels);
  } else if (const std::size_t overpasses = count_overpasses(arrangement, !survey.has_end_levels);
             overpasses > 0) {
    warnings.push_back(
        {"grade-separated",
         fmt::format("Roads were joined at {} that the data marks as a bridge, a tunnel or another "
                     "level. Use --crossings levels to keep them apart.",
                     counted(overpasses, "crossing"))});
  }
  const std::size_t before_welding = arrangement.segments.size();
  join_across_antimeridian(arrangement, survey, snap);
  if (flatten_levels(arrangement) || arrangement.segments.size() > before_welding) {
    merge_repeated_segments(arrangement.segments, lines.roads);
  }
  split_at_barriers(arrangement);
  drop_unused_points(arrangement);
  return arrangement;
}

void check_snap(const Lines& lines, const BuildOptions& options) {
  if (options.snap.value_or(0) == 0) {
    return;
  }
  const Box extent = box_of(lines.points);
  const Metric metric = lines.survey->ruler->metric_at(lines.points.front());
  if (*options.snap >= std::sqrt(metric.squared(extent.high - extent.low))) {
    throw snap_too_large(*lines.survey, *options.snap);
  }
}

}  // namespace roadspan
