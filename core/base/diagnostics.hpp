// How io talks to its caller without printing: errors, warnings and progress.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace roadspan {

/// The data or the system prevented the job. The cause and the remedy are given without a final full stop.
struct Error : std::runtime_error {
  Error(const char* its_code, const std::string& file, const std::string& cause, const std::string& remedy)
      : std::runtime_error(file + ": " + cause + ". " + remedy + "."), code(its_code) {}

  const char* code;  ///< For programs, which may rely on it. docs/errors.md lists them.
};

/// The input is sound, but holds nothing of the kind that was looked for.
struct NothingToMeasure : Error {
  using Error::Error;
};

/// The request is wrong, whatever the data.
struct UsageError : Error {
  using Error::Error;
};

/// For a progress callback to throw.
struct Cancelled : std::exception {
  const char* what() const noexcept override { return "interrupted"; }
};

struct Warning {
  std::string code;
  std::string message;

  bool operator==(const Warning&) const = default;
};

using Warnings = std::vector<Warning>;

enum class Stage { read, build, solve, regions, write };

/// Told the share of a stage that is done, from any thread. It may throw, to cancel.
using Progress = std::function<void(Stage, double)>;

inline void no_progress(Stage /*stage*/, double /*share*/) {}

}  // namespace roadspan
