// Each command has a file of its name beside this one, with its options, its summary and its report.
#pragma once

#include <string>

#include "plugin/cli/options/shared_options.hpp"
#include "plugin/cli/report/json_report.hpp"
#include "plugin/cli/report/summary.hpp"
#include "plugin/jobs/jobs.hpp"

namespace roadspan::cli {

struct Command {
  const char* name;
  const char* purpose;
  const char* examples;
  void (*add_options)(OptionTable&, Request&);
  Report (*run)(const Job&, const Progress&);
  std::string (*summary)(const Report&);
  std::string (*json)(const Report&) = [](const Report& report) { return json_report(report); };
  bool can_resume = false;
  const char* alias = nullptr;
};

Command diameter_command();
Command centre_command();
Command reach_command();
Command shortcut_command();
Command network_command();
Command batch_command();
Command merge_command();

/// A measure that a batch can have. `add_options` adds those that are its own. It returns the step that puts
/// it in the recipe once they are read, which may throw Mistake.
struct BatchMeasure {
  const char* name;
  std::function<void()> (*add_options)(OptionTable&, Recipe&);
};

BatchMeasure diameter_in_batch();
BatchMeasure centre_in_batch();
BatchMeasure reach_in_batch();

}  // namespace roadspan::cli
