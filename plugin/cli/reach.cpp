#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "plugin/cli/commands.hpp"
#include "plugin/jobs/measures/measures.hpp"

namespace roadspan::cli {
namespace {

std::function<void()> add_reach_options(OptionTable& table, Settings& settings) {
  const auto options = std::make_shared<ReachOptions>();
  table.group = "Reach";
  SideInput& stations = side_input(settings, InputRole::stations);
  table
      .layer("--from", stations, "--from-name", {"point", "polygon"},
             "The stations: points or polygons, each on its nearest road")
      .basic("Stations")
      .is_required = table.measure.empty();  // A batch needs it only for this measure.
  table.text("--from-crs", "CRS", stations.crs, "The CRS of the stations")
      .by_default("the layer's")
      .needs("--from");
  table
      .number("--within", "COST", options->within, 0.0, 1e100,
              "Give the share of the roads within this many metres, or seconds")
      .basic("Target, in metres or seconds");
  table.field("--delay-field", stations.value_field, "Each station's own delay", "--from");
  table
      .flag("--coverage", options->wants_coverage,
            "Add a layer with the nearest station of each stretch of road")
      .adds_layer("coverage");
  add_direction_option(table, options->direction);
  return [&table, &settings, options] {
    if (!settings.has(InputRole::stations)) {
      throw Mistake(mention("--from") + " is required: give the layer of stations");
    }
    if (!table.is_given("--ends")) {
      settings.question.ends = EndRule::anywhere;
    }
    inherit_ends_crs(InputRole::stations, settings);
    ask_for_reach(*options, settings);
  };
}

void add_reach_command_options(OptionTable& table, Request& request) {
  Settings& settings = request.job.settings;
  add_road_options(table, request.job);
  table.last_steps.push_back(add_reach_options(table, settings));
  // An empty label keeps it out of dialogs.
  add_epsilon_option(table, settings.question.solve).by_default("").more("").advanced("").help =
      "Changes nothing, since reach is always exact";
  add_end_options(table, settings, {EndRule::anywhere, EndRule::vertices, EndRule::junctions});
  add_components_option(table, settings.question);
  add_writing_options(table, request, Output::optional);
}

MeasureTerms all_reach_terms() {
  Settings settings;
  ask_for_reach({.within = 0, .wants_coverage = true}, settings);
  return settings.question.measure.terms;
}

std::string reach_summary(const Report& report) {
  const Outcome& outcome = report.outcomes.front();
  const auto cost = [&](std::string_view name) { return describe_cost(report.figure(name), outcome.unit); };
  std::string text = summary_line("Reach", cost("reach") + " (exact)");
  if (!std::isnan(report.figure("p50"))) {
    text += summary_line("Roads", fmt::format("half within {}, 90% within {}, 95% within {}", cost("p50"),
                                              cost("p90"), cost("p95")));
    text += !std::isnan(report.figure("covered"))
                ? summary_line("Covered",
                               percent(report.figure("covered")) + " of the road length that was measured")
                : "";
  }
  return text + describe_routes(report, "Station", "Worst");
}

}  // namespace

Command reach_command() {
  return {.name = "reach",
          .purpose = "Find the place that is farthest from its nearest station",
          .examples =
              "  roadspan reach roads.shp --from schools.shp --direction to --within 2000\n"
              "  roadspan reach city.osm.pbf --profile car --from fire_stations.csv --within 480 \\\n"
              "      --coverage -o reach.gpkg --map reach.png",
          .add_options = add_reach_command_options,
          .run = run_measure,
          .summary = reach_summary,
          .terms = all_reach_terms,
          .add_measure = add_reach_options};
}

}  // namespace roadspan::cli
