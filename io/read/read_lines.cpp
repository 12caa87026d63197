#include "io/read/read_lines.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include <exception>
#include <utility>

#include "core/base/text.hpp"
#include "core/lines/antimeridian.hpp"
#include "io/gdal/session.hpp"
#include "io/read/feature_lines.hpp"
#include "io/read/open_layer.hpp"
#include "io/read/t_junctions.hpp"

namespace roadspan {
namespace {

constexpr double snap_in_degrees = 1e-8;
/// More metres than a point moves when it is reprojected and brought back.
constexpr double reprojection_noise = 1e-6;

CollectedRoads collect_stream(FeatureStream& stream, const FeatureRules& rules) {
  std::vector<CollectedRoads> parts(stream.part_count());
  std::vector<std::exception_ptr> failures(parts.size());
  tbb::parallel_for(std::size_t{0}, parts.size(), [&](std::size_t part) {
    try {
      CollectedRoads own;
      stream.read(part, rules.attributes.fields(),
                  [&](const OGRFeature& feature) { collect_feature(feature, rules, own); });
      parts[part] = std::move(own);
    } catch (const Error&) {
      failures[part] = std::current_exception();  // The first in the file is reported, not the first found.
    }
  });
  CollectedRoads collected;
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (failures[part]) {
      std::rethrow_exception(failures[part]);
    }
    collected.append(std::move(parts[part]));
  }
  return collected;
}

std::string describe(const Skipped& skipped) {
  std::vector<std::string> kinds;
  for (const auto& [count, noun] :
       {std::pair(skipped.points, "point"), std::pair(skipped.polygons, "polygon"),
        std::pair(skipped.empty, "empty or zero-length feature")}) {
    if (count > 0) {
      kinds.push_back(counted(count, noun));
    }
  }
  return fmt::format("{}", fmt::join(kinds, ", "));
}

NothingToMeasure no_lines(const std::string& name, const Skipped& skipped, const ReadOptions& options) {
  if (skipped.outside_box > 0) {
    return {name, "no line meets --bbox", "Give the box in the layer's CRS, with x or longitude first"};
  }
  if (const std::string others = describe(skipped); !others.empty()) {
    return {name, "the layer has no lines, only " + others,
            "Give a layer of road centre lines; --layer picks one"};
  }
  if (!options.where.empty()) {
    return {name, "no line passes --where " + options.where, "Check the values in the filter"};
  }
  return {name, "the layer has no lines", "Give a layer of road centre lines; --layer picks one"};
}

void check_crs(const Lines& lines, const ReadOptions& options, Survey& survey, Warnings& warnings) {
  const Crs& crs = survey.crs();
  const Box extent = box_of(lines.points);
  const bool could_be_degrees =
      extent.low.x >= -180 && extent.high.x <= 360 && extent.low.y >= -90 && extent.high.y <= 90;
  const std::string advice = could_be_degrees ? "The coordinates could be degrees: if so, use --crs EPSG:4326"
                                              : "Say which CRS it is in with --crs";
  if (!crs.is_known()) {
    if (!options.speed_field.empty() || options.default_speed) {
      throw Error(survey.name, "travel times need lengths in metres, and the layer has no CRS", advice);
    }
    warnings.push_back({"no-crs", fmt::format("{} has no CRS, so lengths and --snap are in layer units. {}.",
                                              survey.name, advice)});
    survey.default_snap = could_be_degrees ? snap_in_degrees : survey.default_snap;
  } else if (crs.kind == Crs::Kind::projected && could_be_degrees &&
             magnitude(extent.high - extent.low) < 20) {
    warnings.push_back(
        {"suspect-crs", fmt::format("{} is said to be in {}, where it is only a few steps wide. {}.",
                                    survey.name, crs.name, advice)});
  }
}

/// Turns each road's whole cost into a rate.
void share_out_costs(Lines& lines, const Ruler& ruler) {
  const std::vector<Point> ground = ruler.ground(lines.points);
  std::vector<double> length(lines.roads.size(), 0);
  for (const Line& line : lines.lines) {
    for (std::size_t index = line.first + 1; index < line.first + line.size; ++index) {
      length[line.road] += ruler.between(ground[index - 1], ground[index]);
    }
  }
  for (std::size_t road = 0; road < length.size(); ++road) {
    for (double* rate : {&lines.roads[road].rate, &lines.roads[road].back_rate}) {
      *rate = length[road] > 1e-100 ? *rate / length[road] : 0;
    }
  }
}

Unit cost_unit(const ReadOptions& options, const Ruler& ruler) {
  if (!options.cost_field.empty()) {
    return Unit::cost;
  }
  return !options.speed_field.empty() || options.default_speed ? Unit::seconds : ruler.unit();
}

/// Adds one input to the collected, in the common CRS, which the first input sets.
void read_input(const LayerRequest& request, std::uint32_t source, const ReadOptions& options,
                const BuildOptions& build, Crs& common_crs, CollectedRoads& collected, Warnings& warnings) {
  const std::string& file = request.input.name;
  const std::optional<Crs> stated =
      options.crs.empty() ? std::nullopt : std::optional(parse_crs(options.crs));
  const std::unique_ptr<FeatureStream> stream = open_layer(request);
  const Crs own_crs = stated ? *stated : stream->crs();
  common_crs = source == 0 ? own_crs : common_crs;
  if (own_crs.is_known() != common_crs.is_known()) {
    throw Error(
        file,
        own_crs.is_known() ? "it has a CRS, and the first input has none"
                           : "it has no CRS, and the first input has one",
        "If all inputs are in one CRS, name it with --crs; otherwise assign the missing one in a GIS");
  }
  const RoadAttributes attributes(*stream, options, build.crossings, file);
  const Reprojection reprojection(own_crs, common_crs);
  CollectedRoads own =
      collect_stream(*stream, {file, source, own_crs, common_crs, reprojection, attributes, options});
  if (!reprojection.is_identity() && build.crossings != Crossings::vertices) {
    const double usual = Survey{}.default_snap;
    const double metres = std::clamp(build.snap.value_or(usual), reprojection_noise, usual);
    keep_t_junctions(own.lines, Reprojection(common_crs, own_crs), own_crs,
                     metres / own_crs.rough_metres_per_unit());
  }
  collected.append(std::move(own));
  for (Warning& warning : stream->warnings()) {
    warnings.push_back(std::move(warning));
  }
  if (build.crossings == Crossings::levels && !attributes.has_levels()) {
    warnings.push_back(
        {"no-levels", file + " has no field called layer, bridge or tunnel, so all its lines are on "
                             "one level. Name the field with --level-field."});
  }
}

}  // namespace

Lines read_lines(const std::vector<InputFile>& inputs, const ReadOptions& options, const BuildOptions& build,
                 Warnings& warnings, const Progress& progress) {
  progress(Stage::read, 0);
  auto survey = std::make_shared<Survey>();
  survey->name = inputs.front().name;
  survey->name += inputs.size() > 1 ? " and " + counted(inputs.size() - 1, "other input") : "";
  CollectedRoads collected;
  Crs crs;
  for (std::uint32_t source = 0; source < inputs.size(); ++source) {
    const auto report = [&](double share) {
      progress(Stage::read, (source + share) / static_cast<double>(inputs.size()));
    };
    read_input({inputs[source], Dimension::lines, options.layer, "--layer", options.where, options.encoding,
                wanted_field_names(options), report},
               source, options, build, crs, collected, warnings);
    survey->sources.push_back(to_utf8(inputs[source].name));
  }
  Lines lines = std::move(collected.lines);
  survey->west = cut_at_antimeridian(lines, crs);
  if (lines.lines.empty()) {
    throw no_lines(survey->name, collected.skipped, options);
  }

  survey->groups = std::move(collected.groups);
  survey->ruler = std::make_unique<Ruler>(make_ruler(crs, options.length, survey->name));
  survey->unit = cost_unit(options, *survey->ruler);
  survey->has_end_levels = options.level_fields.size() == 2;
  check_crs(lines, options, *survey, warnings);
  if (survey->unit == Unit::cost) {
    share_out_costs(lines, *survey->ruler);
  }
  if (const std::string skipped = describe(collected.skipped); !skipped.empty()) {
    warnings.push_back(
        {"skipped-features", "Only lines are roads. Skipped " + skipped + "; --where can leave them out."});
  }
  collected.doubts.warn(options, build.crossings, warnings);
  lines.survey = std::move(survey);
  return lines;
}

}  // namespace roadspan
