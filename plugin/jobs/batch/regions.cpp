#include "plugin/jobs/batch/regions.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "core/network/put_on_roads.hpp"
#include "core/noding/planarize.hpp"
#include "core/regions/open_network.hpp"
#include "core/regions/region_roads.hpp"
#include "core/results/measure_network.hpp"
#include "io/gdal/session.hpp"
#include "io/read/polygons.hpp"
#include "io/read/read_lines.hpp"

namespace roadspan {
namespace {

/// Takes over what was measured, and keeps what the outcome had: its region and its warnings.
void adopt(Outcome& outcome, Outcome measured) {
  measured.region = std::move(outcome.region);
  measured.warnings.insert(measured.warnings.begin(), outcome.warnings.begin(), outcome.warnings.end());
  outcome = std::move(measured);
}

PlaceChoice without_places(const PlaceChoice& choice) {
  return {
      .has_ends = choice.has_ends, .range = choice.range, .measures_all_parts = choice.measures_all_parts};
}

/// How far a place may be from the roads depends on the whole input, not on the few roads of its region.
BuildOptions options_for_parts(const Lines& whole, const PlaceChoice& places, BuildOptions options) {
  if (!options.max_offset && !places.places.empty() && !whole.points.empty()) {
    options.max_offset = default_max_offset(*whole.metadata->ruler, whole.points);
  }
  return options;
}

std::vector<Area> areas_of(const std::vector<NamedShape>& shapes, const Metadata& metadata) {
  std::vector<Area> areas;
  for (const NamedShape& shape : shapes) {
    if (shape.fault.empty()) {
      areas.emplace_back(shape.polygons, metadata);
    }
  }
  return areas;
}

void warn_of_landmarks_outside(const std::vector<Area>& areas, const PlaceChoice& choice,
                               const PointIndex& index, OptionId stations, Warnings& warnings) {
  std::vector<bool> is_inside(choice.places.size());
  for (const Area& area : areas) {
    for (const std::uint32_t place : index.within(area)) {
      is_inside[place] = true;
    }
  }
  std::vector<std::string> labels;
  for (std::size_t place = 0; place < choice.places.size(); ++place) {
    if (choice.places[place].is_landmark && !is_inside[place]) {
      labels.push_back(choice.places[place].label());
    }
  }
  warn_of_landmarks(labels, stations, "in no region",
                    mention(OptionId::boundary) + " open lets them serve the regions", warnings);
}

void measure_alone(Lines lines, const PlaceChoice& places, const BuildOptions& build,
                   const Question& question, Outcome& outcome, const Progress& progress) {
  if (lines.lines.empty()) {
    throw NothingToMeasure("no-roads", lines.metadata->name, "no road lies in the region",
                           "Check that the layers cover the same area");
  }
  Network network = build_network(std::move(lines), build, outcome.warnings, {progress, Stage::build});
  put_on_roads(network, places, build.max_offset, outcome.warnings);
  adopt(outcome, measure_network(network, question, {progress, Stage::solve}));
}

}  // namespace

Regions regions_by_file(std::vector<InputFile> files, const Settings& settings) {
  Regions regions;
  std::map<std::string, int> uses;
  for (const InputFile& file : files) {
    ++uses[stem_of(file.path)];
  }
  for (const InputFile& file : files) {
    regions.names.push_back(to_utf8(uses[stem_of(file.path)] > 1 ? file.name : stem_of(file.path)));
  }
  regions.measure = [&settings, files = std::move(files)](std::size_t id, Outcome& outcome,
                                                          const Progress& progress) {
    Lines lines = read_lines({files[id]}, settings.read, settings.build, outcome.warnings, progress);
    outcome.crs = lines.metadata->crs();
    outcome.region->shape = convex_hull(lines.points, outcome.crs);
    check_snap(lines, settings.build);
    // A file has no polygon, and no neighbours in sight, to say which places are its own.
    const PlaceChoice places = choose_places_near(lines, settings, outcome.warnings);
    measure_alone(std::move(lines), places, settings.build, settings.question, outcome, progress);
  };
  return regions;
}

Regions regions_by_polygon(Lines lines, const SideInput& layer, Boundary boundary, const Settings& settings,
                           Warnings& warnings, const Progress& progress) {
  Regions regions{.roads = std::make_shared<Lines>(std::move(lines))};
  const Metadata& metadata = *regions.roads->metadata;
  std::vector<NamedShape> shapes =
      read_regions(layer, settings.read.encoding, metadata.crs(), box_of(regions.roads->points), warnings);
  for (const NamedShape& shape : shapes) {
    regions.names.push_back(shape.name);
  }

  const PlaceChoice all_places = choose_places(settings, metadata, warnings);
  // Otherwise a region's area is made only when its turn comes, and on any core.
  const bool needs_areas = !all_places.places.empty() || boundary == Boundary::open;
  const std::vector<Area> areas = needs_areas ? areas_of(shapes, metadata) : std::vector<Area>();
  std::function<void(const Area&, Outcome&, const Progress&)> measure_area;

  if (boundary == Boundary::open) {
    measure_area = [network = std::make_shared<OpenNetwork>(*regions.roads, areas, settings.build, all_places,
                                                            settings.question, warnings,
                                                            StageProgress(progress, Stage::build))](
                       const Area& area, Outcome& outcome, const Progress& report) {
      adopt(outcome, network->measure_area(area, {report, Stage::solve}));
    };
  } else {
    std::vector<Point> points(all_places.places.size());
    std::ranges::transform(all_places.places, points.begin(), &Place::point);
    const auto place_index = std::make_shared<PointIndex>(std::move(points));
    if (const std::optional<OptionId> stations = settings.question.measure.needs.stations) {
      warn_of_landmarks_outside(areas, all_places, *place_index, *stations, warnings);
    }
    measure_area = [&settings, index = std::make_shared<LineIndex>(*regions.roads), all_places, place_index,
                    build = options_for_parts(*regions.roads, all_places, settings.build)](
                       const Area& area, Outcome& outcome, const Progress& report) {
      PlaceChoice places = without_places(all_places);
      for (const std::uint32_t place : place_index->within(area)) {
        places.places.push_back(all_places.places[place]);
      }
      measure_alone(index->clipped_to(area), places, build, settings.question, outcome, report);
    };
  }
  regions.measure = [roads = regions.roads, shapes = std::move(shapes), measure_area](
                        std::size_t id, Outcome& outcome, const Progress& report) {
    outcome.crs = roads->metadata->crs();
    outcome.region->shape = shapes[id].polygons;
    if (!shapes[id].fault.empty()) {
      throw std::runtime_error(shapes[id].fault);
    }
    measure_area(Area(shapes[id].polygons, *roads->metadata), outcome, report);
  };
  return regions;
}

Regions regions_by_group(Lines lines, Boundary boundary, const Settings& settings, Warnings& warnings,
                         const Progress& progress) {
  Regions regions{.names = lines.metadata->groups};
  regions.roads = std::make_shared<Lines>(std::move(lines));
  std::vector<std::vector<Line>> members(regions.names.size());
  for (const Line& line : regions.roads->lines) {
    members[regions.roads->roads[line.road].group].push_back(line);
  }
  const PlaceChoice all_places = choose_places(settings, *regions.roads->metadata, warnings);
  std::shared_ptr<OpenNetwork> network;
  std::vector<std::vector<Place>> places(members.size());
  if (boundary == Boundary::open) {
    network =
        std::make_shared<OpenNetwork>(*regions.roads, std::span<const Area>(), settings.build, all_places,
                                      settings.question, warnings, StageProgress(progress, Stage::build));
  } else if (!all_places.places.empty()) {
    places = places_by_group(all_places.places, *regions.roads);
  }
  regions.measure = [&settings, roads = regions.roads, members = std::move(members), network,
                     places = std::move(places), rules = without_places(all_places),
                     build = options_for_parts(*regions.roads, all_places, settings.build)](
                        std::size_t id, Outcome& outcome, const Progress& report) {
    Lines own = subset_of(*roads, members[id]);
    outcome.crs = roads->metadata->crs();
    outcome.region->shape = convex_hull(own.points, outcome.crs);
    if (network) {
      adopt(outcome, network->measure_group(id, {report, Stage::solve}));
    } else {
      PlaceChoice choice = rules;
      choice.places = places[id];
      measure_alone(std::move(own), choice, build, settings.question, outcome, report);
    }
  };
  return regions;
}

}  // namespace roadspan
