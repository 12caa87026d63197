#include "plugin/jobs/batch/fingerprint.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/read/open_layer.hpp"
#include "io/read/read_lines.hpp"
#include "io/rules/profile.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

class Hash {
 public:
  void add(std::string_view bytes) { value_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value_ + 1); }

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

// Stored fingerprints must stay valid, so these two lists never change. The options of format 1 are hashed
// even at their defaults. Any other is hashed only when it is not, after its flag.
constexpr std::array options_of_format_1{
    "--layer",         "--where",           "--bbox",          "--crs",
    "--encoding",      "--length",          "--level-field",   "--cost-field",
    "--speed-field",   "--default-speed",   "--speed-unit",    "--oneway-field",
    "--forward-value", "--backward-value",  "--group-by",      "--crossings",
    "--snap",          "--max-crossings",   "--ends",          "--components",
    "--ends-layer",    "--ends-layer-name", "--epsilon",       "--method",
    "--no-prune",      "--regions",         "--regions-layer", "--region-field",
    "--boundary"};
constexpr std::array options_up_to_format_3{
    "--measure",       "--ends-crs",     "--max-offset",          "--profile",
    "--metric",        "--no-ferries",   "--backward-cost-field", "--backward-speed-field",
    "--both-value",    "--closed-value", "--missing-value",       "--directed",
    "--geometry-field"};

/// Stored fingerprints have each of the first three measures, with the options that it had then, as one word.
void fold_measure_options(OptionValues& options) {
  const auto take = [&](const char* flag) { return std::move(options.extract(flag).mapped()); };
  OptionValue& measure = options.at("--measure");
  std::string& word = measure.words.front();
  if (word == "diameter") {
    word += " --proof";
    measure.is_default = take("--proof").is_default;
  } else if (word == "centre") {
    word += fmt::format(" {} {}", take("--direction").is_default, !take("--remoteness").is_default);
  } else if (word == "reach") {
    const std::string within = take("--within").words.front();
    const std::string crs = take("--from-crs").words.front();
    word +=
        fmt::format(" {} {} {} {}", take("--direction").is_default, within.empty() ? hexadecimal(-1) : within,
                    !take("--coverage").is_default, take("--from-name").words.front());
    word += crs == options.at("--ends-crs").words.front() ? "" : " --from-crs " + crs;
    options.erase("--from");  // Its name is hashed with the inputs.
  }
}

Hash hash_of_options(OptionValues options) {
  fold_measure_options(options);
  Hash hash;
  const auto add = [&](const std::string& flag, bool is_of_format_1) {
    const OptionValue value = options.at(flag);
    options.erase(flag);
    if (!is_of_format_1 && value.is_default) {
      return;
    }
    if (!is_of_format_1) {
      hash.add(flag);
    }
    for (const std::string& word : value.words) {
      hash.add(word);
    }
  };
  for (const char* flag : options_of_format_1) {
    add(flag, true);
  }
  for (const char* flag : options_up_to_format_3) {
    add(flag, false);
  }
  while (!options.empty()) {
    add(std::string(options.begin()->first), false);
  }
  return hash;
}

/// A database has no files, so the rows of its tables stand for them.
void add_tables(const std::vector<InputFile>& roads, const Settings& settings, Hash& hash) {
  const auto add = [&](const InputFile& input, Dimension dimension, const std::string& layer,
                       const std::string& geometry = "") {
    if (is_connection(input.path)) {
      scan_tables({.input = input, .dimension = dimension, .layer = layer, .geometry_field = geometry},
                  [&](std::string_view bytes) { hash.add(bytes); });
    }
  };
  for (const auto& [role, side] : settings.side_inputs) {
    if (side.file.empty()) {
      continue;
    }
    const LayerRequest request = side_request(side, "");
    if (role == InputRole::stations) {  // Stored fingerprints have every table that could hold them.
      add(request.input, Dimension::points, "");
      add(request.input, Dimension::polygons, "");
    } else {
      add(request.input, request.dimension, request.layer);
    }
  }
  for (const InputFile& input : roads) {
    add(input, Dimension::lines, settings.read.layer, settings.read.geometry_field);
  }
}

bool is_gml(const std::string& file) {
  return is_one_of(extension_of(file), {".gml", ".xml"});
}

/// Lists, padding and empty text were misread in the formats that have types, and booleans and decimal commas
/// in the others.
bool are_fields_read_as_before(Fields& fields, const ReadOptions& options) {
  if ((options.where + options.cost_field + options.speed_field + options.oneway_field + options.group_field)
          .empty() &&
      options.level_fields.empty()) {
    return true;
  }
  for (int field = 0; field < std::ssize(fields); ++field) {
    if (fields[field].type == FieldType::boolean) {
      return false;
    }
  }
  const auto has = [&](const std::string& name, const Fields::ValueTest& test) {
    const std::optional<int> field = fields.find_stored(name);
    return field && fields.any_value(*field, test);
  };
  const auto has_marks = [&](const std::string& name) {
    return has(name, [](std::string_view text) {
      return text.find(',') != std::string_view::npos || text.find('.') != text.rfind('.');
    });
  };
  return (is_text_table(fields.file()) || extension_of(fields.file()) == ".shp") &&
         lower(options.where).find("cast") == std::string::npos &&
         !has(options.oneway_field,
              [](std::string_view text) {
                return is_one_of(text, {"t", "f"});
              }) &&
         std::ranges::none_of(std::array{options.cost_field, options.backward_cost_field}, has_marks);
}

bool are_roads_read_as_before(const InputFile& input, const Settings& settings) {
  const std::unique_ptr<FeatureStream> stream = open_layer(road_request(input, settings.read));
  if (stream->junctions() != Junctions::unsaid || is_gml(stream->fields().file()) ||
      !are_fields_read_as_before(stream->fields(), settings.read)) {
    return false;
  }
  Warnings warnings;
  return read_lines({input}, settings.read, settings.build, warnings).metadata->crs().epoch == 0 &&
         std::ranges::none_of(warnings, [](const Warning& warning) {
           return is_one_of(warning.code,
                            {"incomplete-download", "filter-nulls", "stray-point", "directed-rows"});
         });
}

/// Coordinates with a degree sign were skipped.
bool is_side_file_read_as_before(const InputFile& file) {
  return !is_gml(file.path) &&
         !(is_text_table(file.path) && read_bytes(file).find_first_of("\xb0\xba") != std::string::npos);
}

}  // namespace

Fingerprint batch_fingerprint(const std::vector<InputFile>& roads, const Job& job) {
  Hash hash = hash_of_options(job.batch.options);
  Hash of_format_1 = hash;
  std::map<std::string, std::string> known;  // Many regions may lie in one zip.
  for (const InputFile& input : with_side_inputs(roads, job)) {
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
  add_tables(roads, job.settings, hash);
  return {hash.text(), of_format_1.text()};
}

std::string rules_mark(const Settings& settings) {
  // Raise this when a correction changes what the same inputs and options give.
  constexpr int revision = 3;
  Hash hash;
  hash.add(settings.read.profile ? settings.read.profile->text : "");
  // The fingerprint cannot tell this from the default, which some data overrules.
  hash.add(settings.build.crossings_for(true) == Crossings::planar ? "planar" : "");
  for (const InputFile& file : crs_files(settings)) {  // Stored fingerprints have only their names.
    hash.add(hash_of_file(file.path));
  }
  return fmt::format("{} {}", revision, hash.text());
}

bool is_measured_as_before(std::span<const InputFile> roads, const Job& job) {
  const ReadOptions& read = job.settings.read;
  const OptionValues& options = job.batch.options;
  const bool had_rounded_ids = !options.at("--remoteness").is_default;
  // A link took the cost of one of the roads that it joins, and not of the cheapest.
  const bool had_other_links = job.settings.build.snap && (read.measures_time() || !read.cost_field.empty());
  // Places were put on bridges, and stations needed a way back.
  const bool has_places = job.settings.has(InputRole::places) || job.settings.has(InputRole::stations);
  try {
    return !has_places && !had_rounded_ids && !had_other_links && !read.profile &&
           crs_files(job.settings).empty() && job.batch.boundary == Boundary::cut &&
           std::ranges::all_of(roads,
                               [&](auto& input) { return are_roads_read_as_before(input, job.settings); }) &&
           std::ranges::all_of(with_side_inputs({}, job), [](auto& input) {
             return std::ranges::all_of(vector_files(input), is_side_file_read_as_before);
           });
  } catch (const Error&) {
    return false;  // Measuring it again will tell the fault.
  }
}

}  // namespace roadspan
