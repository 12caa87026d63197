#include "io/read/text/xml_parser.hpp"

#include <expat.h>
#include <fmt/format.h>

#include <algorithm>
#include <new>
#include <utility>

#include "io/files/unpack.hpp"

namespace roadspan {

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (*pair[0] == name.front() && name == pair[0]) {
      return pair[1];
    }
  }
  return {};
}

/// No exception may pass through expat.
void XmlParser::guarded(void* self, const auto& step) {
  auto& reader = *static_cast<XmlParser*>(self);
  try {
    if (!reader.failure_) {
      step(reader);
    }
  } catch (...) {
    reader.failure_ = std::current_exception();
    XML_StopParser(reader.parser_.get(), XML_FALSE);
  }
}

XmlParser::XmlParser(std::string file)
    : file_(std::move(file)), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
  if (!parser_) {
    throw std::bad_alloc();
  }
  XML_SetUserData(parser_.get(), this);
  XML_SetElementHandler(
      parser_.get(),
      [](void* self, const char* name, const char** pairs) {
        guarded(self, [&](XmlParser& reader) { reader.start(name, XmlAttributes(pairs)); });
      },
      [](void* self, const char* name) { guarded(self, [&](XmlParser& reader) { reader.end(name); }); });
  XML_SetCharacterDataHandler(parser_.get(), [](void* self, const char* piece, int size) {
    guarded(self, [&](XmlParser& reader) { reader.text(std::string_view(piece, size)); });
  });
  XML_SetEntityDeclHandler(parser_.get(), [](void* self, auto... /*declaration*/) {
    guarded(self, [](XmlParser& reader) {
      throw Error("refers-to-files", reader.file_,
                  "it declares XML entities, which can stand for other files",
                  "If you trust it, write them out with `xmllint --noent --dropdtd`");
    });
  });
}

void XmlParser::feed(std::string_view text) {
  constexpr std::size_t block = 1 << 20;
  for (; !text.empty(); text.remove_prefix(std::min(block, text.size()))) {
    parse(text.substr(0, block), false);
  }
}

void XmlParser::finish() {
  parse("", true);
}

void XmlParser::parse(std::string_view text, bool is_last) {
  if (XML_Parse(parser_.get(), text.data(), static_cast<int>(text.size()), is_last ? 1 : 0) ==
      XML_STATUS_OK) {
    return;
  }
  if (failure_) {
    std::rethrow_exception(failure_);
  }
  if (XML_GetErrorCode(parser_.get()) == XML_ERROR_NO_MEMORY) {
    throw std::bad_alloc();
  }
  throw damaged(file_, fmt::format("its XML breaks off on line {}", line()));
}

std::size_t XmlParser::line() const {
  return XML_GetCurrentLineNumber(parser_.get());
}

std::size_t XmlParser::tag_start() const {
  return XML_GetCurrentByteIndex(parser_.get());
}

std::size_t XmlParser::tag_end() const {
  return tag_start() + XML_GetCurrentByteCount(parser_.get());
}

std::string root_element(const InputFile& file) {
  struct Root : XmlParser {
    using XmlParser::XmlParser;
    std::string name;
    void start(std::string_view element, XmlAttributes /*attributes*/) override {
      name = name.empty() ? std::string(without_prefix(element)) : name;
    }
  } root(file.name);
  try {
    root.feed(read_unpacked(file, 1 << 16));
    return root.name;
  } catch (const Error&) {
    return root.name;  // Whoever reads the file will tell its fault.
  }
}

}  // namespace roadspan
