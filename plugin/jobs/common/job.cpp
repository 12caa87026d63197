#include "plugin/jobs/common/job.hpp"

#include <algorithm>

#include "io/rules/profile.hpp"
#include "io/system/paths.hpp"

namespace roadspan {

std::vector<InputFile> inputs_of(const Job& job) {
  std::vector<InputFile> inputs(job.inputs.size());
  std::transform(job.inputs.begin(), job.inputs.end(), inputs.begin(), local_input);
  return inputs;
}

std::vector<InputFile> with_side_inputs(std::vector<InputFile> inputs, const Job& job) {
  for (const std::string& name :
       {job.batch.regions.file, job.recipe.places.file, job.recipe.landmarks.file}) {
    if (!name.empty()) {
      inputs.push_back(local_input(name));
    }
  }
  return inputs;
}

std::vector<InputFile> files_to_keep(std::vector<InputFile> inputs, const Job& job) {
  const Recipe& recipe = job.recipe;
  for (const std::string& name : {recipe.read.profile ? recipe.read.profile->file : "", recipe.read.crs,
                                  recipe.places.crs, recipe.landmarks.crs}) {
    if (is_plain_file(name)) {
      inputs.push_back(local_input(name));
    }
  }
  return with_side_inputs(std::move(inputs), job);
}

PlaceChoice choose_places(const Recipe& recipe, const Survey& survey, Warnings& warnings, Unplaced unplaced) {
  PlaceChoice choice{.has_ends = !recipe.places.file.empty()};
  choice.measures_all_parts = recipe.question.components == ComponentRule::all;
  if (choice.has_ends) {
    choice.places = read_places(recipe.places, recipe.read.encoding, survey, unplaced, warnings);
  }
  if (recipe.landmarks.read) {
    for (Place& landmark : recipe.landmarks.read(survey, unplaced, warnings)) {
      landmark.is_landmark = true;
      choice.places.push_back(std::move(landmark));
    }
  }
  return choice;
}

PlaceChoice choose_places_near(const Lines& lines, const Recipe& recipe, Warnings& warnings) {
  PlaceChoice choice = choose_places(recipe, *lines.survey, warnings, Unplaced::skip);
  choice.range = std::max(far_place_distance, recipe.build.max_offset.value_or(0));
  // A projection may not even be able to measure the way to a far place.
  if (!choice.places.empty() && lines.survey->crs().period == 0) {
    const Box near = box_of(lines.points).grown(lines.survey->ruler->reach(lines.points, choice.range));
    std::erase_if(choice.places, [&](const Place& place) { return !near.meets({place.point, place.point}); });
  }
  return choice;
}

}  // namespace roadspan
