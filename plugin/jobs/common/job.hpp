// What every job is given, and what it gives back. docs/cli.md has the meaning of each option.
#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/results/measure.hpp"
#include "io/files/input_files.hpp"
#include "io/read/read_places.hpp"
#include "io/rules/read_options.hpp"
#include "io/write/destination.hpp"

namespace roadspan {

/// Everything that decides an answer.
struct Recipe {
  ReadOptions read;
  BuildOptions build;
  PlaceLayer places;
  Question question;
};

enum class Boundary { cut, open };

/// Every `count`-th region, starting from `index`.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  bool operator==(const Shard&) const = default;
};

struct BatchOptions {
  RegionLayer regions;
  Boundary boundary = Boundary::cut;
  std::optional<Shard> shard;
  bool resume = false;
};

struct Job {
  std::vector<std::string> inputs;
  Recipe recipe;
  BatchOptions batch;
  OutputOptions output;
};

struct Seconds {
  double read = 0;
  double build = 0;
  double solve = 0;
  double write = 0;
};

struct Report {
  MeasureTerms terms;
  std::vector<Outcome> outcomes;  ///< Without their geometry.
  NetworkSummary network;
  std::size_t gap_count = 0;
  Crs crs;
  Warnings warnings;
  Seconds seconds;
  std::vector<std::string> files;
};

class Stopwatch {
 public:
  /// The seconds since the last lap.
  double lap() {
    const auto now = std::chrono::steady_clock::now();
    return std::chrono::duration<double>(now - std::exchange(last_, now)).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

/// Throws if one does not exist.
inline std::vector<InputFile> inputs_of(const Job& job) {
  std::vector<InputFile> inputs(job.inputs.size());
  std::transform(job.inputs.begin(), job.inputs.end(), inputs.begin(), local_input);
  return inputs;
}

/// The road inputs, followed by the layers of regions and of ends.
inline std::vector<InputFile> with_side_inputs(std::vector<InputFile> inputs, const Job& job) {
  for (const std::string& name : {job.batch.regions.file, job.recipe.places.file}) {
    if (!name.empty()) {
      inputs.push_back(local_input(name));
    }
  }
  return inputs;
}

}  // namespace roadspan
