#include "io/read/stream/feature_stream.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"

namespace roadspan {
namespace {

std::string describe_fields(std::vector<std::string> fields) {
  std::erase(fields, "");
  return fields.empty() ? "It has no fields at all; if it is a shapefile, its .dbf is missing"
                        : "Its fields are " + quoted_list(fields);
}

}  // namespace

std::optional<int> FeatureStream::find_field(const std::string& name) const {
  const std::vector<std::string> names = field_names();
  auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    found = std::find_if(names.begin(), names.end(),
                         [&](const std::string& other) { return same_name(other, name); });
  }
  return found == names.end() || name.empty() ? std::nullopt : std::optional<int>(found - names.begin());
}

int FeatureStream::require_field(const std::string& name, const std::string& flag,
                                 const std::string& file) const {
  if (const std::optional<int> index = find_field(name)) {
    return *index;
  }
  throw Error(file, fmt::format("it has no field \"{}\", which {} names", name, flag),
              describe_fields(field_names()));
}

Error bad_filter(const LayerRequest& request, const std::string& reason,
                 const std::vector<std::string>& fields) {
  // Quoting a number would compare it as text, by which 100 is less than 50.
  const std::string advice = reason.find("Type mismatch") == std::string::npos
                                 ? "Put text in 'single quotes', and write true and false as 1 and 0. "
                                 : "To compare a text field with a number, write CAST(field AS float). ";
  return {request.input.name, fmt::format("--where {} cannot be used: {}", request.where, reason),
          advice + describe_fields(fields)};
}

}  // namespace roadspan
