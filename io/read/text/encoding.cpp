#include "io/read/text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cstdint>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";

}  // namespace

std::string wide_encoding(std::string_view start) {
  if (start.size() < 4) {
    return "";
  }
  if (start.substr(2, 2) == "\0\0"sv || start.starts_with("\0\0"sv)) {
    return start.front() == '\0' ? "UTF-32BE" : "UTF-32LE";
  }
  if (start.starts_with("\xff\xfe") || start[1] == '\0') {
    return "UTF-16LE";
  }
  return start.starts_with("\xfe\xff") || start[0] == '\0' ? "UTF-16BE" : "";
}

std::string decode_text(std::string bytes, const std::string& encoding, const std::string& file) {
  std::string from = wide_encoding(bytes);
  from = from.empty() && !bytes.starts_with(byte_order_mark) ? encoding : from;
  if (!from.empty()) {
    // Only glibc knows the name without its hyphen.
    iconv_t converter = iconv_open("UTF-8", lower(from) == "utf8" ? "UTF-8" : from.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) == -1) {
      throw UsageError("usage", file, "no such encoding is known as " + from,
                       "Give " + mention(OptionId::encoding) + " a name such as CP1251 or GBK");
    }
    std::string decoded(3 * bytes.size() + 4, '\0');
    char* in = bytes.data();
    char* out = decoded.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = decoded.size();
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left > 0) {
      throw Error("malformed", file,
                  fmt::format("the text is not valid {} at byte {}", from, bytes.size() - in_left),
                  "Save the file as UTF-8");
    }
    decoded.resize(decoded.size() - out_left);
    bytes = std::move(decoded);
  }
  while (bytes.starts_with(byte_order_mark)) {
    bytes.erase(0, byte_order_mark.size());
  }
  return bytes;
}

}  // namespace roadspan
