#include "plugin/cli/options/shared_options.hpp"

#include <array>

#include "io/files/input_files.hpp"

namespace roadspan::cli {

void add_edge_list_options(OptionTable& table, Job& job) {
  table.group = "Graphs with no geometry (a DIMACS .gr file, or a CSV of edges)";
  EdgeColumns& columns = job.edges.emplace();
  table.text("--source-field", "F", columns.source, "The vertex at which each edge starts [source]");
  table.text("--target-field", "F", columns.target,
             "The vertex at which it ends [target]; --cost-field is then [cost]");
}

void add_epsilon_option(OptionTable& table, SolveOptions& solve) {
  table.group = "Solving";
  table.number("-e,--epsilon", "E", solve.epsilon, 0.0, 1e6,
               "The largest relative error; 0 is exact [0.001]");
}

void add_end_options(OptionTable& table, Recipe& recipe, std::initializer_list<EndRule> rules) {
  constexpr std::array names{"vertices", "junctions", "anywhere"};
  std::vector<std::pair<std::string, EndRule>> choices;
  for (const EndRule rule : rules) {
    choices.emplace_back(names.at(static_cast<std::size_t>(rule)), rule);
  }
  table.group = "Solving";
  table.choice<EndRule>("--ends", recipe.question.ends, choices, "Where routes may start and stop");
  table.text("--ends-layer", "FILE", recipe.places.file, "Only these points, each on its nearest road")
      .excludes("--ends");
  table
      .text("--ends-layer-name", "NAME", recipe.places.layer, "The layer of that file [the only point layer]")
      .needs("--ends-layer");
  table.text("--ends-crs", "CRS", recipe.places.crs, "The CRS of those points [the layer's]");
  table.number("--max-offset", "METRES", recipe.build.max_offset, 0.0, 1e12,
               "Leave out places farther than this from the roads [the network's diagonal]");
}

void inherit_ends_crs(PlaceLayer& layer, const Recipe& recipe) {
  if (layer.crs.empty() && recipe.places.file.empty()) {
    layer.crs = recipe.places.crs;
  }
}

void add_direction_option(OptionTable& table, Direction& direction) {
  table.choice<Direction>("--direction", direction,
                          {{"from", Direction::forward}, {"to", Direction::backward}},
                          "On one-way roads: trips from the centre or the stations, or to them");
}

void add_components_option(OptionTable& table, Question& question) {
  table.group = "Solving";
  table.choice<ComponentRule>("--components", question.components,
                              {{"largest", ComponentRule::largest}, {"all", ComponentRule::all}},
                              "Which connected parts to measure");
}

void add_writing_options(OptionTable& table, Request& request, Output need) {
  table.group = "Writing";
  OutputOptions& output = request.job.output;
  table.text("-o,--output", "FILE", output.path, "A .gpkg, .shp, .geojson or .fgb file").is_required =
      need == Output::required;
  table.text("-f,--format", "gpkg|shp|geojson|fgb", output.format, "The output's format [by the extension]")
      .needs("--output");
  table.flag("--overwrite", output.overwrite,
             "Replace existing files; in a GeoPackage, only roadspan's own layers");
  table.custom("--map", "FILE", "Draw a .png or .svg picture", [&](const std::string& value) {
    if (!is_one_of(extension_of(value), {".png", ".svg"})) {
      reject("--map", value, "a file that ends in .png or .svg");
    }
    output.map = value;
  });
  table.flag("--json", request.json, "Print a JSON report in place of the summary");
  table.flag("-q,--quiet", request.quiet, "Show no progress");
  table.flag("--progress", request.plain_progress, "Print progress as plain lines, even to a file");
  table.number("-j,--threads", "N", request.threads, 1, 4096, "The number of threads [all cores]");
}

void add_summary_option(OptionTable& table, OutputOptions& output) {
  table.group = "Writing";
  table.text("--summary", "FILE", output.summary, "Write a CSV row for each region");
}

}  // namespace roadspan::cli
