// Compressed files: zips, and gzip or bzip2 in one stream or several, as their first bytes tell.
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

/// If the file or folder lies in a zip, throws unless it and its sidecars are as they were packed.
void check_against_zip(const InputFile& file);

/// The same for all that is in a zip of any name, such as a workbook.
void check_whole_zip(const InputFile& zip);

}  // namespace roadspan
