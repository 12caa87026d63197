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
};

Command diameter_command();
Command network_command();
Command batch_command();
Command merge_command();

/// The options of the diameter alone, which a batch has too.
void add_diameter_options(OptionTable& table, Question& question);

}  // namespace roadspan::cli
