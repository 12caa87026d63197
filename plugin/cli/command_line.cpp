#include "plugin/cli/commands.hpp"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <deque>
#include <iostream>

#include "io/files/connection.hpp"

namespace roadspan::cli {
namespace {

CLI::Option* add_option(CLI::App& command, const Option& option) {
  const std::string help =
      option.help + (option.default_text.empty() ? "" : " [" + option.default_text + "]");
  if (option.kind == "switch") {
    return command.add_flag_callback(
        option.flags, [&option] { option.take(""); }, help);
  }
  if (option.kind != "texts") {
    return command.add_option_function<std::string>(option.flags, option.take, help)
        ->type_name(option.placeholder);
  }
  const auto take_each = [&option](const std::vector<std::string>& values) {
    std::for_each(values.begin(), values.end(), option.take);
  };
  return command.add_option_function<std::vector<std::string>>(option.flags, take_each, help)
      ->type_name(option.placeholder)
      ->allow_extra_args(!option.flags.starts_with('-'));
}

/// A command as the parser knows it. It must stay where it is, since its options point into it.
struct Subcommand {
  Invocation invocation;
  OptionTable table;
  CLI::App* parser = nullptr;
};

void add_command(CLI::App& app, Subcommand& entry) {
  const Command& command = entry.invocation.command;
  command.add_options(entry.table, entry.invocation.request);
  entry.parser = app.add_subcommand(command.name, command.purpose);
  if (command.alias != nullptr) {
    entry.parser->alias(command.alias);
  }
  entry.parser->footer(std::string("Examples:\n") + command.examples);
  for (const Option& option : entry.table.options) {
    CLI::Option* added = add_option(*entry.parser, option)->required(option.is_required);
    if (!option.group.empty()) {
      added->group(option.group);
    }
    for (const std::string& flag : option.needed) {
      added->needs(flag);
    }
    for (const std::string& flag : option.excluded) {
      added->excludes(flag);
    }
  }
}

ExitStatus report_mistake(const CLI::App& app, const std::string& mistake) {
  const std::string command =
      app.get_subcommands().empty() ? "" : app.get_subcommands().front()->get_name() + " ";
  const std::string text = worded(mistake);
  const std::string notes = worded(mistake, glossary_of_caller()).substr(text.size());
  std::cerr << fmt::format("error: {}. See `roadspan {}--help`.{} [usage]\n", without_password(text), command,
                           notes);
  return exit_usage;
}

}  // namespace

std::variant<Invocation, ExitStatus> parse_arguments(const Words& words) {
  CLI::App app("Finds the longest shortest route in a road network, and its centre, with a guarantee.",
               "roadspan");
  app.set_version_flag("--version", "roadspan " ROADSPAN_VERSION);
  app.add_flag_callback(
      "--describe",
      [] {
        std::cout << describe_commands();
        throw CLI::Success();
      },
      "Print the commands, options, figures and layers as JSON, and exit");
  app.allow_windows_style_options(false);  // Else a path that starts with a slash is taken for a flag.
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(32);
#if CLI11_VERSION_MAJOR * 100 + CLI11_VERSION_MINOR >= 207  // It would wrap the examples as prose.
  app.get_formatter()->enable_footer_formatting(false);
#endif
  app.footer(
      "Examples:\n"
      "  roadspan diameter roads.shp -o result.gpkg\n"
      "  roadspan batch roads.gpkg --regions districts.shp -o result.gpkg\n"
      "  roadspan diameter --help\n\n"
      "Exit status: 0 done, 1 the data or the system prevented it, 2 the command line is wrong,\n"
      "3 some regions of a batch failed.");
  std::deque<Subcommand> entries;
  for (const Command& command : all_commands()) {
    add_command(app, entries.emplace_back(Subcommand{{command}}));
  }
  try {
    app.parse(Words(words.rbegin(), words.rend() - (words.empty() ? 0 : 1)));  // CLI11 takes them reversed.
    for (Subcommand& entry : entries) {
      if (entry.parser->parsed()) {
        for (const std::function<void()>& step : entry.table.last_steps) {
          step();
        }
        entry.invocation.request.job.batch.options = entry.table.values();
        return entry.invocation;
      }
    }
  } catch (const CLI::Success& request) {
    app.exit(request);
    return exit_done;
  } catch (const CLI::ParseError& mistake) {
    // Only these hold nothing of the user's, as in "--a requires --b".
    const bool is_of_flags =
        is_one_of(mistake.get_name(), {"RequiredError", "RequiresError", "ExcludesError"});
    return report_mistake(app, is_of_flags ? with_mentions(mistake.what()) : mistake.what());
  } catch (const Mistake& mistake) {
    return report_mistake(app, mistake.what());
  }
  std::cerr << app.help();
  return exit_usage;
}

}  // namespace roadspan::cli
