#include "io/read/text/xml.hpp"

#include <cpl_minixml.h>
#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <new>
#include <utility>

#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/gdal/session.hpp"
#include "io/read/text/encoding.hpp"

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

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

struct Findings {
  XML_Parser parser;
  std::size_t placemarks = 0;
  std::size_t network_links = 0;
  bool has_entity = false;
  bool is_in_coordinates = false;
  bool has_stray_text = false;
};

void watch(XML_Parser parser, Findings& findings) {
  XML_SetUserData(parser, &findings);
  XML_SetElementHandler(
      parser,
      [](void* data, const char* name, const char** /*attributes*/) {
        auto& found = *static_cast<Findings*>(data);
        found.placemarks += without_prefix(name) == "Placemark" ? 1 : 0;
        found.network_links += without_prefix(name) == "NetworkLink" ? 1 : 0;
        found.is_in_coordinates = is_one_of(without_prefix(name), {"coordinates", "posList", "pos"});
      },
      [](void* data, const char* /*name*/) { static_cast<Findings*>(data)->is_in_coordinates = false; });
  XML_SetCharacterDataHandler(parser, [](void* data, const char* text, int size) {
    auto& found = *static_cast<Findings*>(data);
    // An unknown height is often written as NaN.
    if (found.is_in_coordinates &&
        std::string_view(text, size).find_first_not_of("0123456789 .,;-+eE\t\r\nNan") !=
            std::string_view::npos) {
      found.has_stray_text = true;
      XML_StopParser(found.parser, XML_FALSE);
    }
  });
  XML_SetEntityDeclHandler(parser, [](void* data, auto... /*declaration*/) {
    auto& found = *static_cast<Findings*>(data);
    found.has_entity = true;
    XML_StopParser(found.parser, XML_FALSE);
  });
}

bool parse(XML_Parser parser, std::string_view text) {
  constexpr std::size_t block = 1 << 20;
  for (; !text.empty(); text.remove_prefix(std::min(block, text.size()))) {
    if (XML_Parse(parser, text.data(), static_cast<int>(std::min(block, text.size())),
                  text.size() <= block ? 1 : 0) != XML_STATUS_OK) {
      return false;
    }
  }
  return true;
}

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

  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser(XML_ParserCreate(nullptr),
                                                                            XML_ParserFree);
  if (!parser) {
    throw std::bad_alloc();
  }
  Findings findings{parser.get()};
  watch(parser.get(), findings);
  if (parse(parser.get(), text)) {
    return {std::move(text), findings.placemarks, findings.network_links};
  }
  const auto line = XML_GetCurrentLineNumber(parser.get());
  if (findings.has_entity) {
    throw Error(file, "it declares XML entities, which can stand for other files",
                "If you trust it, write them out with `xmllint --noent --dropdtd`");
  }
  if (findings.has_stray_text) {
    throw Error(file, fmt::format("the coordinates on line {} have stray text", line),
                "Correct that feature");
  }
  throw damaged(file, fmt::format("its XML breaks off on line {}", line));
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
