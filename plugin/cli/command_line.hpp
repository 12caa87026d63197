#pragma once

#include <variant>

#include "plugin/cli/commands.hpp"

namespace roadspan::cli {

enum ExitStatus : int { exit_done = 0, exit_failed = 1, exit_usage = 2, exit_some_regions_failed = 3 };

struct Invocation {
  Command command;
  Request request;
};

/// If there is nothing to run, prints the help, the version or the mistake, and returns the status to exit
/// with.
std::variant<Invocation, ExitStatus> parse_arguments(int count, char** arguments);

}  // namespace roadspan::cli
