#include <fmt/ranges.h>

#include <algorithm>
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
  SideInput& regions = side_input(job.settings, InputRole::regions);
  table.layer("--regions", regions, "--regions-layer", {"polygon"}, "Each polygon is a region")
      .by_default("each input is one")
      .basic("Regions")
      .more("It may be in any CRS.");
  table.field("--region-field", regions.name_field, "The regions' names", "--regions")
      .by_default("name, else the feature id")
      .basic("Region name field");
  table.field("--group-by", job.settings.read.group_field, "Each value of this road field is a region")
      .excludes("--regions")
      .basic("Or group the roads by");
  table
      .choice("--boundary", batch.boundary,
              {{"cut", Boundary::cut, "Roads stop there"},
               {"open", Boundary::open, "Routes may leave and come back"}},
              "Cut roads at the edge, or let routes leave and come back")
      .basic("At a region's edge")
      .more("Either way, a route's ends lie in the region.");
  table.flag("--resume", batch.resume, "Keep the regions that an interrupted run finished")
      .changes_no_result()
      .more("It refuses if the inputs or options have changed.");
  table
      .custom("--shard", "I/N", "Do only share I (from 0) of N, for `roadspan merge` to join",
              [&](const std::string& value) { batch.shard = read_shard(value); })
      .changes_no_result()
      .more("The output must be a GeoPackage.");
  table.last_steps.emplace_back([&] {
    if (batch.boundary == Boundary::open && regions.file.empty() && job.settings.read.group_field.empty()) {
      throw Mistake(mention("--boundary") + " open needs " + mention("--regions") + " or " +
                    mention("--group-by") + ": a file has no roads outside itself");
    }
  });
}

void add_summary_option(OptionTable& table, OutputOptions& output) {
  table.text("--summary", "FILE", output.summary, "Write a CSV row for each region").changes_no_result();
}

void add_measures(OptionTable& table, Settings& settings) {
  std::vector<Command> measures = all_commands();
  std::erase_if(measures, [](const Command& command) { return command.add_measure == nullptr; });
  std::vector<std::pair<std::string, std::string>> choices;
  for (const Command& measure : measures) {
    choices.emplace_back(measure.name, measure.terms().meaning);
  }
  const auto chosen = std::make_shared<std::size_t>(0);
  Option& option = table
                       .one_of("--measure", choices, "What to find in each region",
                               [chosen](std::size_t index) { *chosen = index; })
                       .hashed_as([choices, chosen] { return Words{choices[*chosen].first}; })
                       .basic("What to find in each region")
                       .more("It takes that command's own options.");
  option.take = [take = option.take](const std::string& value) {
    take(lower(value) == "center" ? "centre" : value);
  };
  std::vector<std::function<void()>> steps;
  for (const Command& measure : measures) {
    table.measure = measure.name;
    steps.push_back(measure.add_measure(table, settings));
  }
  table.measure.clear();
  table.last_steps.emplace_back([&table, choices, chosen, steps] {
    for (const Option& own : table.options) {
      if (!own.typed.empty() && !own.measures.empty() &&
          std::count(own.measures.begin(), own.measures.end(), choices[*chosen].first) == 0) {
        throw Mistake(fmt::format("{} is for {} {}", mention(own.flags), mention("--measure"),
                                  fmt::join(own.measures, " or ")));
      }
    }
    steps[*chosen]();
  });
}

void add_batch_command_options(OptionTable& table, Request& request) {
  Job& job = request.job;
  add_road_options(table, job);
  add_epsilon_option(table, job.settings.question.solve);
  add_measures(table, job.settings);
  add_end_options(table, job.settings, {EndRule::vertices, EndRule::junctions, EndRule::anywhere});
  add_components_option(table, job.settings.question);
  add_regions(table, job);
  add_writing_options(table, request, Output::required);
  add_summary_option(table, job.output);
}

void add_merge_command_options(OptionTable& table, Request& request) {
  table.texts("PART", request.job.inputs, "The outputs of `roadspan batch --shard`").required();
  add_writing_options(table, request, Output::required);
  add_summary_option(table, request.job.output);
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
          .can_resume = true,
          .layers = {{"regions", "polygon"}}};
}

Command merge_command() {
  return {.name = "merge",
          .purpose = "Join the outputs of a sharded batch",
          .examples = "  roadspan merge part-*.gpkg -o result.gpkg --summary result.csv",
          .add_options = add_merge_command_options,
          .run = run_merge,
          .summary = describe_regions,
          .layers = batch_command().layers};
}

}  // namespace roadspan::cli
