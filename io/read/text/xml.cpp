#include "io/read/text/gml.hpp"

#include <cpl_minixml.h>
#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <utility>

#include <vector>
#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/gdal/session.hpp"
#include "io/read/text/encoding.hpp"
#include "io/read/text/xml_parser.hpp"

namespace roadspan {
namespace {

constexpr std::string_view white_space = " \t\r\n";

/// From the start of the text to the end of `<?xml ... ?>`, or nothing.
std::string_view declaration_of(std::string_view text) {
  const std::size_t start = std::min(text.find_first_not_of(white_space), text.size());
  const std::size_t end = text.substr(start).starts_with("<?xml ") ? text.find("?>") : std::string_view::npos;
  return text.substr(0, end == std::string_view::npos ? 0 : end + 2);
}

/// Empty for UTF-8, and for UTF-16, which if true is seen from the bytes.
std::string declared_encoding(std::string_view text) {
  const CPLStringList words(CSLTokenizeString2(std::string(declaration_of(text)).c_str(), " \t\r\n=\"'?", 0));
  const int key = words.FindString("encoding");
  const std::string name = key >= 0 && key + 1 < words.size() ? words[key + 1] : "";
  return lower(name).starts_with("utf") ? "" : name;
}

class XmlValidator : public XmlParser {
 public:
  XmlValidator(const std::string& file, PlainXml& found) : XmlParser(file), found_(found) {}

 private:
  void start(std::string_view name, XmlAttributes /*attributes*/) override {
    name = without_prefix(name);
    found_.placemarks += name == "Placemark" ? 1 : 0;
    found_.network_links += name == "NetworkLink" ? 1 : 0;
    // A field may have such a name too.
    is_in_coordinates_ =
        is_one_of(name, {"coordinates", "posList", "pos"}) && !holds_points_.empty() && holds_points_.back();
    holds_points_.push_back(
        is_one_of(name, {"Point", "LineString", "LinearRing", "LineStringSegment", "Arc", "ArcString",
                         "Circle", "ArcByCenterPoint", "CircleByCenterPoint", "GeodesicString"}));
  }

  void end(std::string_view /*name*/) override {
    is_in_coordinates_ = false;
    holds_points_.pop_back();
  }

  void text(std::string_view piece) override {
    // An unknown height is often written as NaN.
    if (is_in_coordinates_ &&
        piece.find_first_not_of("0123456789 .,;-+eE\t\r\nNanA") != std::string_view::npos) {
      throw Error("bad-geometry", file(), fmt::format("the coordinates on line {} have stray text", line()),
                  "Correct that feature");
    }
  }

  PlainXml& found_;
  std::vector<bool> holds_points_;  ///< For each open element.
  bool is_in_coordinates_ = false;
};

/// False if it cannot be done. Comments go too, since GDAL lets a CRS in one overrule that of the data.
bool make_self_contained(CPLXMLNode& parent, int depth = 0) {
  constexpr int deepest = 100;
  for (CPLXMLNode* next = parent.psChild; next != nullptr;) {
    CPLXMLNode* child = std::exchange(next, next->psNext);
    const std::string name = child->eType == CXT_Element ? lower(without_prefix(child->pszValue)) : "";
    if (name == "import" || child->eType == CXT_Comment) {
      CPLRemoveXMLChild(&parent, child);
      CPLDestroyXMLNode(child);
    } else if (is_one_of(name, {"include", "redefine", "override"}) || depth == deepest ||
               !make_self_contained(*child, depth + 1)) {
      return false;
    }
  }
  return true;
}

}  // namespace

PlainXml plain_xml(std::string bytes, const std::string& encoding, const std::string& file) {
  const std::string from = encoding.empty() ? declared_encoding(bytes) : encoding;
  std::string text = decode_text(std::move(bytes), from, file);
  if (CPLIsUTF8(text.c_str(), -1) == 0) {
    text = to_utf8(text);
  }
  text.replace(0, declaration_of(text).size(), R"(<?xml version="1.0" encoding="UTF-8"?>)");

  PlainXml xml{std::move(text)};
  XmlValidator checker(file, xml);
  checker.feed(xml.text);
  checker.finish();
  return xml;
}

std::string lone_schema(const std::string& text) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const CPLXMLTreeCloser tree(CPLParseXMLString(text.c_str()));
  CPLXMLNode* schema = tree.get();
  while (schema != nullptr && without_prefix(schema->pszValue) != "schema") {
    schema = schema->psNext;
  }
  if (schema == nullptr) {
    return "";
  }
  if (!make_self_contained(*schema)) {
    return "";
  }
  // Only this element is written, so that nothing beside it can be taken for the schema.
  CPLDestroyXMLNode(std::exchange(schema->psNext, nullptr));
  const std::unique_ptr<char, decltype(&VSIFree)> written(CPLSerializeXMLTree(schema), VSIFree);
  return written ? written.get() : "";
}

}  // namespace roadspan
