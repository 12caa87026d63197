// GML, rewritten where GDAL would misread it. GDAL takes a list of coordinates in pairs unless the list
// itself says otherwise, and with no schema keeps only the last geometry of a feature.
#pragma once

#include <cstddef>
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

// GML and KML, made safe for any of the parsers that GDAL may choose.

struct PlainXml {
  std::string text;               ///< Well formed, in UTF-8, and with no entities of its own.
  std::size_t placemarks = 0;     ///< KML's features.
  std::size_t network_links = 0;  ///< KML's references to other documents.
};

/// Throws if the document is cut short, declares entities, which can stand for other files, or has a list of
/// coordinates that GDAL would read only in part. `encoding` may be empty.
PlainXml plain_xml(std::string bytes, const std::string& encoding, const std::string& file);

/// An XML schema without its imports. Empty if it is malformed, or needs other files that it includes.
std::string lone_schema(const std::string& text);

}  // namespace roadspan
