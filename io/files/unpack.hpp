// Files that may be compressed with gzip or bzip2, in one stream or several. Their first bytes tell.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "io/files/input_files.hpp"

namespace roadspan {

/// Passes on the content piece by piece, with the share of the file that has been read, until `visit` returns
/// false. Throws if it cannot be read whole.
void scan_unpacked(const InputFile& file, const std::function<bool(std::string_view, double)>& visit);

/// At most `limit` bytes of the content.
std::string read_unpacked(const InputFile& file, std::uint64_t limit = UINT64_MAX);

}  // namespace roadspan
