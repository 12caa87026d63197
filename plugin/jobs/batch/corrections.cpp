#include "plugin/jobs/batch/corrections.hpp"

#include <algorithm>

#include <array>
#include "core/base/text.hpp"
#include "io/read/open_layer.hpp"
#include "io/read/read_lines.hpp"

namespace roadspan {
namespace {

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

bool are_roads_read_as_before(const InputFile& input, const Recipe& recipe) {
  const std::unique_ptr<FeatureStream> stream = open_layer(road_request(input, recipe.read));
  if (stream->junctions() != Junctions::unsaid || is_gml(stream->fields().file()) ||
      !are_fields_read_as_before(stream->fields(), recipe.read)) {
    return false;
  }
  Warnings warnings;
  return read_lines({input}, recipe.read, recipe.build, warnings).survey->crs().epoch == 0 &&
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

bool is_measured_as_before(std::span<const InputFile> roads, const Job& job) {
  try {
    return !job.recipe.read.profile && job.batch.boundary == Boundary::cut &&
           std::ranges::all_of(roads,
                               [&](auto& input) { return are_roads_read_as_before(input, job.recipe); }) &&
           std::ranges::all_of(with_side_inputs({}, job), [](auto& input) {
             return std::ranges::all_of(vector_files(input), is_side_file_read_as_before);
           });
  } catch (const Error&) {
    return false;  // Measuring it again will tell the fault.
  }
}

}  // namespace roadspan
