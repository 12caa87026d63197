#include <fmt/format.h>

#include "plugin/cli/commands.hpp"

namespace roadspan::cli {
namespace {

void add_network_command_options(OptionTable& table, Request& request) {
  add_road_options(table, request.job);
  add_writing_options(table, request, Output::required);
}

std::string network_summary(const Report& report) {
  const NetworkSummary& network = report.network;
  return describe_network(report) +
         summary_line("Parts",
                      fmt::format("{}; the largest holds {} of the road length",
                                  with_commas(network.components), percent(network.largest_share()))) +
         summary_line("Gaps", counted(report.gap_count.value(), "dead end") +
                                  " close to a road, and not joined to it");
}

}  // namespace

Command network_command() {
  return {.name = "network",
          .purpose = "Write the graph as built: edges, nodes and gaps",
          .examples = "  roadspan network roads.shp --snap 0.5 -o graph.gpkg",
          .add_options = add_network_command_options,
          .run = run_network,
          .summary = network_summary,
          .layers = {{"edges", "line"}, {"nodes", "point"}, {"gaps", "point"}}};
}

}  // namespace roadspan::cli
