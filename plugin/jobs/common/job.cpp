#include "plugin/jobs/common/job.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "io/map/maps.hpp"
#include "io/rules/profile.hpp"
#include "io/system/paths.hpp"
#include "io/write/write_results.hpp"

namespace roadspan {

std::vector<InputFile> inputs_of(const Job& job) {
  std::vector<InputFile> inputs(job.inputs.size());
  std::transform(job.inputs.begin(), job.inputs.end(), inputs.begin(), local_input);
  return inputs;
}

std::vector<InputFile> with_side_inputs(std::vector<InputFile> inputs, const Job& job) {
  for (const auto& [role, side] : job.settings.side_inputs) {
    if (!side.file.empty()) {
      inputs.push_back(local_input(side.file));
    }
  }
  return inputs;
}

std::vector<InputFile> crs_files(const Settings& settings) {
  std::vector<InputFile> files;
  const auto add = [&](const std::string& crs) {
    // GDAL takes a file after this prefix too.
    if (const std::string name = crs.substr(lower(crs).starts_with("esri::") ? 6 : 0); is_plain_file(name)) {
      files.push_back(local_input(name));
    }
  };
  add(settings.read.crs);
  for (const auto& [role, side] : settings.side_inputs) {
    add(side.crs);
  }
  return files;
}

std::vector<InputFile> files_to_keep(std::vector<InputFile> inputs, const Job& job) {
  if (const auto& profile = job.settings.read.profile; profile && is_plain_file(profile->file)) {
    inputs.push_back(local_input(profile->file));
  }
  std::ranges::copy(crs_files(job.settings), std::back_inserter(inputs));
  return with_side_inputs(std::move(inputs), job);
}

PlaceChoice choose_places(const Settings& settings, const Metadata& metadata, Warnings& warnings,
                          Unplaced unplaced) {
  PlaceChoice choice{.has_ends = settings.has(InputRole::places)};
  choice.measures_all_parts = settings.question.components == ComponentRule::all;
  if (choice.has_ends) {
    choice.places =
        read_places(settings.side(InputRole::places), settings.read.encoding, metadata, unplaced, warnings);
  }
  if (settings.read_landmarks) {
    for (Place& landmark : settings.read_landmarks(metadata, unplaced, warnings)) {
      landmark.is_landmark = true;
      choice.places.push_back(std::move(landmark));
    }
  }
  return choice;
}

PlaceChoice choose_places_near(const Lines& lines, const Settings& settings, Warnings& warnings) {
  PlaceChoice choice = choose_places(settings, *lines.metadata, warnings, Unplaced::skip);
  choice.range = std::max(far_place_distance, settings.build.max_offset.value_or(0));
  // A projection may not even be able to measure the way to a far place.
  if (!choice.places.empty() && lines.metadata->crs().period == 0) {
    const Box near = box_of(lines.points).grown(lines.metadata->ruler->reach(lines.points, choice.range));
    std::erase_if(choice.places, [&](const Place& place) { return !near.meets({place.point, place.point}); });
  }
  return choice;
}

void write_outcome(const Network& network, const Outcome& outcome, const OutputOptions& output,
                   Report& report, const Progress& progress, const std::function<std::string()>& table) {
  const Results results{.terms = report.terms,
                        .count = 1,
                        .outcome = [&](std::size_t) -> const Outcome& { return outcome; },
                        .crs = report.crs,
                        .draw_map = [&] { return route_map(output.map, report.terms, network, outcome); },
                        .table = table};
  Written written = write_results(results, output, report.warnings, progress);
  report.outcomes = std::move(written.outcomes);
  report.files = std::move(written.files);
}

}  // namespace roadspan
