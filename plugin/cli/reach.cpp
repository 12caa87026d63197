#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "plugin/cli/commands.hpp"
#include "plugin/jobs/measures/reach.hpp"

namespace roadspan::cli {
namespace {

std::function<void()> add_reach_options(OptionTable& table, Recipe& recipe) {
  const auto options = std::make_shared<ReachOptions>();
  table.group = "Reach";
  table.text("--from", "FILE", options->stations.file,
             "The stations: points or polygons, each on its nearest road");
  table.text("--from-name", "NAME", options->stations.layer, "The layer of that file [the only point layer]")
      .needs("--from");
  table.text("--from-crs", "CRS", options->stations.crs, "The CRS of the stations [the layer's]")
      .needs("--from");
  table.number("--within", "COST", options->within, 0.0, 1e100,
               "Give the share of the roads within this many metres, or seconds");
  table.flag("--coverage", options->wants_coverage,
             "Add a layer with the nearest station of each stretch of road");
  add_direction_option(table, options->direction);
  return [&table, &recipe, options] {
    if (options->stations.file.empty()) {
      throw Mistake("--from is required: give the layer of stations");
    }
    if (!table.is_given("--ends")) {
      recipe.question.ends = EndRule::anywhere;
    }
    inherit_ends_crs(options->stations, recipe);
    ask_for_reach(*options, recipe);
    // A batch's fingerprint holds --ends-crs already.
    if (options->stations.crs != recipe.places.crs) {
      recipe.question.measure.settings += " --from-crs " + options->stations.crs;
    }
  };
}

void add_reach_command_options(OptionTable& table, Request& request) {
  Recipe& recipe = request.job.recipe;
  add_road_options(table, request.job);
  table.last_steps.push_back(add_reach_options(table, recipe));
  add_epsilon_option(table, recipe.question.solve);
  table.options.back().help = "Changes nothing, since reach is always exact";
  add_end_options(table, recipe, {EndRule::anywhere, EndRule::vertices, EndRule::junctions});
  add_components_option(table, recipe.question);
  add_writing_options(table, request, Output::optional);
}

std::string reach_summary(const Report& report) {
  const Outcome& outcome = report.outcomes.front();
  const std::vector<double>& figures = outcome.routes.front().figures;
  const auto cost = [&](std::size_t index) { return describe_cost(figures[index], outcome.unit); };
  std::string text = summary_line("Reach", cost(0) + " (exact)");
  if (!std::isnan(figures[1])) {
    text += summary_line(
        "Roads", fmt::format("half within {}, 90% within {}, 95% within {}", cost(1), cost(2), cost(3)));
    text += figures.size() > 4
                ? summary_line("Covered", percent(figures[4]) + " of the road length that was measured")
                : "";
  }
  return text + describe_routes(report, "Station", "Worst");
}

}  // namespace

BatchMeasure reach_in_batch() {
  return {"reach", add_reach_options};
}

Command reach_command() {
  return {"reach",
          "Find the place that is farthest from its nearest station",
          "  roadspan reach roads.shp --from schools.shp --direction to --within 2000\n"
          "  roadspan reach city.osm.pbf --profile car --from fire_stations.csv --within 480 \\\n"
          "      --coverage -o reach.gpkg --map reach.png",
          add_reach_command_options,
          run_measure,
          reach_summary};
}

}  // namespace roadspan::cli
