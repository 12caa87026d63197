#include <fmt/format.h>

#include "plugin/cli/commands.hpp"
#include "plugin/jobs/measures/diameter.hpp"

namespace roadspan::cli {
namespace {

void add_options(OptionTable& table, Request& request) {
  Recipe& recipe = request.job.recipe;
  recipe.question.measure = diameter_measure();
  add_road_options(table, request.job);
  add_epsilon_option(table, recipe.question.solve);
  add_diameter_options(table, recipe.question);
  add_end_options(table, recipe);
  add_writing_options(table, request, Output::optional);
}

std::string summary(const Report& report) {
  const Outcome& outcome = report.outcomes.front();
  const double diameter = outcome.routes.front().cost();
  const double upper = outcome.routes.front().figures[1];
  const double error = relative_gap(diameter, upper);
  const std::string guarantee = error == 0 ? "exact"
                                           : fmt::format("the true diameter is at most {:.2g}% more: {}",
                                                         100 * error, describe_cost(upper, outcome.unit));
  return summary_line("Diameter", describe_cost(diameter, outcome.unit) + " (" + guarantee + ")") +
         describe_routes(report);
}

}  // namespace

void add_diameter_options(OptionTable& table, Question& question) {
  std::vector<std::pair<std::string, Method>> methods;
  for (const Method method : {Method::automatic, Method::portals, Method::separator, Method::all_pairs}) {
    methods.emplace_back(method_name(method), method);
  }
  table.choice("--method", question.solve.method, methods, "How to find the diameter; all are certified");
  table.flag("--no-prune", question.solve.prune, "With separator: recurse to the leaves, as the paper does",
             false);
}

Command diameter_command() {
  return {"diameter",
          "Measure all inputs as one network",
          "  roadspan diameter roads.shp -o result.gpkg --map result.png\n"
          "  roadspan diameter city.osm.pbf --crossings vertices --oneway-field oneway \\\n"
          "      --speed-field maxspeed --default-speed 30\n"
          "  roadspan diameter roads.gpkg --ends-layer schools.shp --epsilon 0 --json",
          add_options,
          run_measure,
          summary};
}

}  // namespace roadspan::cli
