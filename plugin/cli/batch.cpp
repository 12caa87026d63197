#include "plugin/cli/commands.hpp"
#include "plugin/jobs/measures/diameter.hpp"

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

void add_options(OptionTable& table, Request& request) {
  Job& job = request.job;
  job.recipe.question.measure = diameter_measure();
  add_road_options(table, job);
  add_epsilon_option(table, job.recipe.question.solve);
  add_diameter_options(table, job.recipe.question);
  add_end_options(table, job.recipe);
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
          .add_options = add_options,
          .run = run_batch,
          .summary = describe_regions,
          .can_resume = true};
}

}  // namespace roadspan::cli
