// For a layer of any format that has several geometries.
#pragma once

#include <string>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {

inline Error rival_geometries(const std::string& file, const std::vector<std::string>& names) {
  return {"several-geometries", file,
          "it has several geometries that hold different lines: " + quoted_list(names),
          "Say which is the road with --geometry-field"};
}

inline Error no_such_geometry(const std::string& file, const std::string& name,
                              const std::vector<std::string>& names) {
  return {
      "no-field", file, "it has no geometry \"" + name + "\", which --geometry-field names",
      names.size() > 1 ? "Give one of " + quoted_list(names) : "It has only one, so leave that option out"};
}

}  // namespace roadspan
