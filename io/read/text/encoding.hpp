// Text in whichever encoding it was saved, as UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace roadspan {

/// UTF-16 or UTF-32 and its byte order, if the first bytes show it; otherwise empty.
std::string wide_encoding(std::string_view start);

/// In UTF-8, with no byte-order mark. What the file itself shows wins over `encoding`, which may be empty.
std::string decode_text(std::string bytes, const std::string& encoding, const std::string& file);

}  // namespace roadspan
