#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <memory>

#include "plugin/cli/commands.hpp"

namespace roadspan::cli {
namespace {

Shard read_shard(const std::string& value) {
  const std::vector<std::string> parts = split(value, '/');
  const std::optional<std::uint32_t> index = read_number<std::uint32_t>(parts.front());
  const std::optional<std::uint32_t> count = read_number<std::uint32_t>(parts.back());
  if (parts.size() != 2 || !index || !count || *index >= *count) {
    reject("--shard", value, "I/N, with I from 0 to N-1");
  }
  return {*index, *count};
}

void add_regions(OptionTable& table, Job& job) {
  table.group = "Regions";
  BatchOptions& batch = job.batch;
  table.text("--regions", "FILE", batch.regions.file, "Each polygon is a region [each input is one]");
  table
      .text("--regions-layer", "NAME", batch.regions.layer, "The layer of that file [the only polygon layer]")
      .needs("--regions");
  table
      .text("--region-field", "F", batch.regions.name_field, "The regions' names [name, else the feature id]")
      .needs("--regions");
  table.text("--group-by", "F", job.recipe.read.group_field, "Each value of this road field is a region")
      .excludes("--regions");
  table.choice<Boundary>("--boundary", batch.boundary, {{"cut", Boundary::cut}, {"open", Boundary::open}},
                         "Cut roads at the edge, or let routes leave and come back");
  table.flag("--resume", batch.resume, "Keep the regions that an interrupted run finished");
  table.custom("--shard", "I/N", "Do only share I (from 0) of N, for `roadspan merge` to join",
               [&](const std::string& value) { batch.shard = read_shard(value); });
}

void check_boundary(const Job& job) {
  if (job.batch.boundary == Boundary::open && job.batch.regions.file.empty() &&
      job.recipe.read.group_field.empty()) {
    throw Mistake("--boundary open needs --regions or --group-by: a file has no roads outside itself");
  }
}

void add_measures(OptionTable& table, Recipe& recipe) {
  const std::array measures{diameter_in_batch(), centre_in_batch(), reach_in_batch()};
  std::vector<std::string> names(measures.size());
  std::transform(measures.begin(), measures.end(), names.begin(),
                 [](const BatchMeasure& measure) { return measure.name; });
  const auto chosen = std::make_shared<std::size_t>(0);
  Option& option = table.one_of("--measure", names, "What to find in each region",
                                [chosen](std::size_t index) { *chosen = index; });
  option.take = [take = option.take](const std::string& value) {
    take(lower(value) == "center" ? "centre" : value);
  };
  std::vector<std::function<void()>> steps;
  for (const BatchMeasure& measure : measures) {
    table.measure = measure.name;
    steps.push_back(measure.add_options(table, recipe));
  }
  table.measure.clear();
  table.last_steps.emplace_back([&table, names, chosen, steps] {
    for (const Option& own : table.options) {
      if (own.is_given && !own.measures.empty() &&
          std::count(own.measures.begin(), own.measures.end(), names[*chosen]) == 0) {
        throw Mistake(fmt::format("{} is for --measure {}", own.flags, fmt::join(own.measures, " or ")));
      }
    }
    steps[*chosen]();
  });
}

void add_batch_command_options(OptionTable& table, Request& request) {
  Job& job = request.job;
  add_road_options(table, job);
  add_epsilon_option(table, job.recipe.question.solve);
  add_measures(table, job.recipe);
  add_end_options(table, job.recipe, {EndRule::vertices, EndRule::junctions, EndRule::anywhere});
  add_components_option(table, job.recipe.question);
  add_regions(table, job);
  add_writing_options(table, request, Output::required);
  add_summary_option(table, job.output);
  table.last_steps.emplace_back([&job] { check_boundary(job); });
}

}  // namespace

Command batch_command() {
  return {.name = "batch",
          .purpose = "Measure each region: each file, polygon or value of a field",
          .examples =
              "  roadspan batch counties/ -o result.gpkg\n"
              "  roadspan batch roads.gpkg --regions districts.shp --region-field NAME \\\n"
              "      -o result.gpkg --summary result.csv",
          .add_options = add_batch_command_options,
          .run = run_batch,
          .summary = describe_regions,
          .can_resume = true};
}

}  // namespace roadspan::cli
