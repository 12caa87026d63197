#include "plugin/jobs/batch/fingerprint.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <map>
#include <set>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/read/open_layer.hpp"
#include "io/rules/profile.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

/// Stored fingerprints must stay valid, so a new option may be added only when it is not at its default.
class Hash {
 public:
  void add(std::string_view bytes) { value_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value_ + 1); }
  void add(const std::optional<double>& number) { add(number ? hexadecimal(*number) : ""); }

  void add(const std::vector<std::string>& texts) {
    add(std::to_string(texts.size()));
    for (const std::string& text : texts) {
      add(text);
    }
  }

  template <typename... Values>
  void add_all(const Values&... values) {
    (add(values), ...);
  }

  /// For the options that came after the first release. Nothing is added for one that is empty.
  template <typename Value>
  void add_if_given(std::string_view flag, const Value& value) {
    if (value != Value{}) {
      add_all(flag, value);
    }
  }

  std::string text() const { return fmt::format("{:016x}", value_); }

 private:
  std::uint64_t value_ = 0;
};

/// A file that cannot be read hashes as empty, and fails later as its own region.
std::string hash_of_file(const std::string& path) {
  Hash hash;
  scan_bytes({path, path}, [&](std::string_view block) { hash.add(block); });
  return hash.text();
}

/// The sidecars of a file in an exchange format, and in a folder such files themselves.
std::set<std::string> unknown_to_format_1(const InputFile& input) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(native_path(input.path), ignored);
  std::set<std::string> paths;
  for (const InputFile& file : is_folder&& is_container(input) ? files_within(input) : std::vector{input}) {
    if (is_exchange_file(file.path) && is_plain_file(file.path)) {
      const std::vector<std::string> parts = files_on_disk(file);
      paths.insert(parts.begin(), parts.end());
    }
  }
  paths.erase(input.path);
  return paths;
}

template <typename Choice>
std::string code_of(Choice choice) {
  return std::to_string(static_cast<int>(choice));
}

/// A database has no files, so the rows of its tables stand for them. The side inputs come last in `inputs`.
void add_tables(const std::vector<InputFile>& inputs, const Recipe& recipe, const RegionLayer& regions,
                Hash& hash) {
  const auto add = [&](const InputFile& input, Dimension dimension, const std::string& layer,
                       const std::string& geometry = "") {
    if (is_connection(input.path)) {
      scan_tables({.input = input, .dimension = dimension, .layer = layer, .geometry_field = geometry},
                  [&](std::string_view bytes) { hash.add(bytes); });
    }
  };
  std::size_t roads = inputs.size();
  if (!regions.file.empty()) {
    --roads;
    add(local_input(regions.file), Dimension::polygons, regions.layer);
  }
  if (!recipe.places.file.empty()) {
    --roads;
    add(local_input(recipe.places.file), Dimension::points, recipe.places.layer);
  }
  if (!recipe.landmarks.file.empty()) {
    --roads;
    for (const Dimension dimension : {Dimension::points, Dimension::polygons}) {
      add(local_input(recipe.landmarks.file), dimension, "");
    }
  }
  for (std::size_t index = 0; index < roads; ++index) {
    add(inputs[index], Dimension::lines, recipe.read.layer, recipe.read.geometry_field);
  }
}

}  // namespace

Fingerprint batch_fingerprint(const std::vector<InputFile>& inputs, const Recipe& recipe,
                              const RegionLayer& layer, Boundary boundary) {
  Hash hash;
  const ReadOptions& read = recipe.read;
  const Box box = read.bbox.value_or(Box{});
  hash.add_all(read.layer, read.where, box.low.x, box.low.y, box.high.x, box.high.y, read.crs, read.encoding,
               code_of(read.length), read.level_fields, read.cost_field, read.speed_field, read.default_speed,
               code_of(read.speed_unit), read.oneway_field, read.forward_values, read.backward_values,
               read.group_field);
  hash.add_all(code_of(recipe.build.crossings), recipe.build.snap,
               std::optional<double>(recipe.build.max_crossings));
  hash.add_all(code_of(recipe.question.ends), code_of(recipe.question.components),
               stem_of(recipe.places.file), recipe.places.layer);
  hash.add_all(recipe.question.solve.epsilon, code_of(recipe.question.solve.method),
               code_of(recipe.question.solve.prune));
  hash.add_all(stem_of(layer.file), layer.layer, layer.name_field, code_of(boundary));
  hash.add_if_given("--measure", recipe.question.measure.settings);
  hash.add_if_given("--ends-crs", recipe.places.crs);
  hash.add_if_given("--max-offset", recipe.build.max_offset);
  hash.add_if_given("--profile", read.profile ? read.profile->identity : "");
  hash.add_if_given("--metric", std::string(read.metric == Measured::length ? "length" : ""));
  hash.add_if_given("--no-ferries", std::string(read.takes_ferries ? "" : "yes"));
  hash.add_if_given("--backward-cost-field", read.backward_cost_field);
  hash.add_if_given("--backward-speed-field", read.backward_speed_field);
  hash.add_if_given("--both-value", read.both_values);
  hash.add_if_given("--closed-value", read.closed_values);
  hash.add_if_given("--missing-value", read.missing_values);
  hash.add_if_given("--directed", std::string(read.is_directed ? "yes" : ""));
  hash.add_if_given("--geometry-field", read.geometry_field);

  Hash of_format_1 = hash;
  std::map<std::string, std::string> known;  // Many regions may lie in one zip.
  for (const InputFile& input : inputs) {
    hash.add(stem_of(input.path));
    of_format_1.add(stem_of(input.path));
    const std::set<std::string> unknown = unknown_to_format_1(input);
    for (const std::string& path : files_on_disk(input)) {
      const auto [entry, is_new] = known.try_emplace(path);
      entry->second = is_new ? hash_of_file(path) : entry->second;
      hash.add(entry->second);
      if (!unknown.contains(path)) {
        of_format_1.add(entry->second);
      }
    }
  }
  add_tables(inputs, recipe, layer, hash);
  return {hash.text(), of_format_1.text()};
}

std::string rules_mark(const Recipe& recipe) {
  // Raise this when a correction changes what the same inputs and options give.
  constexpr int revision = 1;
  Hash hash;
  hash.add(recipe.read.profile ? recipe.read.profile->text : "");
  // The fingerprint cannot tell this from the default, which some data overrules.
  hash.add(recipe.build.crossings_for(true) == Crossings::planar ? "planar" : "");
  return fmt::format("{} {}", revision, hash.text());
}

}  // namespace roadspan
