// GML and KML, made safe for any of the parsers that GDAL may choose.
#pragma once

#include <cstddef>
#include <string>

namespace roadspan {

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
