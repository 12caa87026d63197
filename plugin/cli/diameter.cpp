#include <fmt/format.h>

#include <memory>

#include "plugin/cli/commands.hpp"
#include "plugin/jobs/measures/diameter.hpp"

namespace roadspan::cli {
namespace {

std::function<void()> add_diameter_options(OptionTable& table, Recipe& recipe) {
  Question& question = recipe.question;
  table.group = "Solving";
  std::vector<std::pair<std::string, Method>> methods;
  for (const Method method : {Method::automatic, Method::portals, Method::separator, Method::all_pairs}) {
    methods.emplace_back(method_name(method), method);
  }
  table.choice("--method", question.solve.method, methods, "How to find the diameter; all are certified");
  table.flag("--no-prune", question.solve.prune, "With separator: recurse to the leaves, as the paper does",
             false);
  const auto wants_proof = std::make_shared<bool>(false);
  table.flag("--proof", *wants_proof, "Add the portals, with which anyone can check the bound");
  return [&question, wants_proof] {
    if (question.ends == EndRule::anywhere && *wants_proof) {
      throw Mistake("--proof is for ends that are vertices, and cannot be used with --ends anywhere");
    }
    if (question.ends == EndRule::anywhere && question.solve.method == Method::separator) {
      throw Mistake("--method separator is for ends that are vertices: with --ends anywhere, leave it out");
    }
    question.measure = diameter_measure(*wants_proof);
  };
}

void add_diameter_command_options(OptionTable& table, Request& request) {
  Recipe& recipe = request.job.recipe;
  add_road_options(table, request.job);
  add_edge_list_options(table, request.job);
  add_epsilon_option(table, recipe.question.solve);
  table.last_steps.push_back(add_diameter_options(table, recipe));
  add_end_options(table, recipe, {EndRule::vertices, EndRule::junctions, EndRule::anywhere});
  add_components_option(table, recipe.question);
  add_writing_options(table, request, Output::optional);
}

std::string diameter_summary(const Report& report) {
  const Outcome& outcome = report.outcomes.front();
  const double diameter = outcome.routes.front().cost();
  const double upper = outcome.routes.front().figures[1];
  const double error = relative_gap(diameter, upper);
  const std::string guarantee = error == 0 ? "exact"
                                           : fmt::format("the true diameter is at most {:.2g}% more: {}",
                                                         100 * error, describe_cost(upper, outcome.unit));
  const std::vector<Overlay>& overlays = outcome.routes.front().overlays;
  return summary_line("Diameter", describe_cost(diameter, outcome.unit) + " (" + guarantee + ")") +
         (overlays.empty() ? "" : summary_line("Proof", counted(overlays.front().row_count(), "portal"))) +
         describe_routes(report);
}

}  // namespace

BatchMeasure diameter_in_batch() {
  return {"diameter", add_diameter_options};
}

Command diameter_command() {
  return {"diameter",
          "Measure all inputs as one network",
          "  roadspan diameter roads.shp -o result.gpkg --map result.png\n"
          "  roadspan diameter city.osm.pbf --crossings vertices --oneway-field oneway \\\n"
          "      --speed-field maxspeed --default-speed 30\n"
          "  roadspan diameter roads.gpkg --ends-layer schools.shp --epsilon 0 --json",
          add_diameter_command_options,
          run_measure,
          diameter_summary};
}

}  // namespace roadspan::cli
