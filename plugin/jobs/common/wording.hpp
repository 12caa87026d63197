// Messages refer to options by `mention`. They are worded here, before they are shown, stored or returned.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/base/diagnostics.hpp"

namespace roadspan {

/// What a program that runs the command has in place of its options.
struct Glossary {
  std::string program;                       ///< `QGIS`
  std::map<std::string, std::string> notes;  ///< By flag: `--snap is "Snapping distance"`.
  bool is_for_errors_only = false;           ///< Then warnings are those that the command gives anyone.
};

/// For the messages of `plugin`, which may spell the flag.
std::string mention(std::string_view flag);

/// For text that has its flags spelt out: the parser's, or what a batch has stored.
std::string with_mentions(std::string_view message);

/// With a flag for each mention, and then the glossary's notes on those. Any other text stays as it is.
std::string worded(std::string_view message, const Glossary& glossary = {});
Warnings worded(Warnings warnings, const Glossary& glossary = {});

}  // namespace roadspan
