#include "plugin/cli/commands.hpp"

namespace roadspan::cli {
namespace {

void add_merge_command_options(OptionTable& table, Request& request) {
  table.texts("PART", request.job.inputs, "The outputs of `roadspan batch --shard`").required();
  add_writing_options(table, request, Output::required);
  add_summary_option(table, request.job.output);
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join the outputs of a sharded batch",
          "  roadspan merge part-*.gpkg -o result.gpkg --summary result.csv",
          add_merge_command_options,
          run_merge,
          describe_regions};
}

}  // namespace roadspan::cli
