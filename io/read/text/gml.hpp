// GML, rewritten where GDAL would misread it. GDAL takes a list of coordinates in pairs unless the list
// itself says otherwise, and with no schema keeps only the last geometry of a feature.
#pragma once

#include <map>
#include <set>
#include <string>

#include "io/read/text/layer_notes.hpp"

namespace roadspan {

/// The geometries of one type of feature.
struct GmlGeometries {
  std::set<std::string> names;
  std::set<std::string>
      rivals;  ///< Those that hold different ones of the wanted kind, unless one was chosen.
};

struct TidyGml {
  std::string text;  ///< Each feature has one geometry.
  LayerNotes notes;
  std::map<std::string, GmlGeometries> geometries;  ///< By layer.
};

/// `text` is from `plain_xml`. The geometry kept is `chosen`, or if that is empty the first of that
/// `dimension`.
TidyGml tidy_gml(std::string text, int dimension, const std::string& chosen, const std::string& file);

}  // namespace roadspan
