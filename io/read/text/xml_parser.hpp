// Expat, with exceptions.
#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "io/files/input_files.hpp"

struct XML_ParserStruct;

namespace roadspan {

class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  /// Empty if there is none.
  std::string_view operator[](std::string_view name) const;

  /// Calls `visit(name, value)`.
  void for_each(const auto& visit) const {
    for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
      visit(std::string_view(pair[0]), std::string_view(pair[1]));
    }
  }

 private:
  const char** pairs_;
};

/// A reader overrides what it wants to be told, and may throw.
class XmlParser {
 public:
  explicit XmlParser(std::string file);
  virtual ~XmlParser() = default;
  XmlParser(const XmlParser&) = delete;
  XmlParser& operator=(const XmlParser&) = delete;

  /// Throws if the document is malformed, or declares entities, which can stand for other files.
  void feed(std::string_view text);
  /// Throws if it is cut short.
  void finish();

 protected:
  virtual void start(std::string_view name, XmlAttributes attributes) = 0;
  virtual void end(std::string_view /*name*/) {}
  virtual void text(std::string_view /*piece*/) {}

  const std::string& file() const { return file_; }
  std::size_t line() const;

  /// Where the tag in hand starts and ends, in bytes.
  std::size_t tag_start() const;
  std::size_t tag_end() const;

 private:
  void parse(std::string_view text, bool is_last);
  static void guarded(void* self, const auto& step);

  std::string file_;
  std::shared_ptr<XML_ParserStruct> parser_;
  std::exception_ptr failure_;
};

inline std::string_view without_prefix(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

/// The name of the file's first element, with no prefix. Empty if it is no XML.
std::string root_element(const InputFile& file);

}  // namespace roadspan
