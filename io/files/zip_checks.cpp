#include "io/files/zip_checks.hpp"

#include <cpl_string.h>
#include <zlib.h>

#include <set>

#include <span>
#include "io/files/byte_reader.hpp"
#include "io/gdal/session.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

constexpr std::string_view zip_prefix = "/vsizip/";

/// Of all its members, whose names have too many encodings to go by. Empty if the directory cannot be found.
std::set<std::uint64_t> checksums_in(const InputFile& zip) {
  constexpr std::uint64_t longest_tail = 1 << 17;
  constexpr std::size_t end_size = 22;
  constexpr std::size_t long_end_size = 56 + 20;  // Zip64's record, and what locates it.
  constexpr std::size_t entry_size = 46;
  const std::uint64_t size = size_of(zip.path);
  const std::uint64_t tail_start = size - std::min(size, longest_tail);
  const std::string tail(ByteReader(zip).at(tail_start, longest_tail));
  std::size_t end = tail.size() < end_size ? std::string::npos : tail.rfind("PK\5\6", tail.size() - end_size);
  if (end == std::string::npos) {
    return {};
  }
  std::uint64_t directory_size = number_at(tail, end + 12, 4, ByteOrder::little);
  if (end >= long_end_size && tail.substr(end - long_end_size, 4) == "PK\6\6") {
    end -= long_end_size;
    directory_size = number_at(tail, end + 40, 8, ByteOrder::little);
  }
  std::set<std::uint64_t> checksums;
  ByteReader reader(zip);
  for (std::uint64_t offset = tail_start + end - std::min(tail_start + end, directory_size);;) {
    const std::string_view entry = reader.at(offset, entry_size);
    if (entry.size() < entry_size || !entry.starts_with("PK\1\2")) {
      return checksums;
    }
    checksums.insert(number_at(entry, 16, 4, ByteOrder::little));
    offset += entry_size;
    for (const std::size_t length : {28, 30, 32}) {
      offset += number_at(entry, length, 2, ByteOrder::little);
    }
  }
}

void check_members(const InputFile& zip, const std::vector<std::string>& paths) {
  const GdalScope quiet;
  const std::set<std::uint64_t> checksums = checksums_in(zip);
  for (const std::string& path : checksums.empty() ? std::vector<std::string>() : paths) {
    uLong checksum = 0;
    scan_bytes({path, zip.name}, [&](std::string_view block) {
      checksum =
          crc32(checksum, reinterpret_cast<const Bytef*>(block.data()), static_cast<uInt>(block.size()));
    });
    if (!checksums.contains(checksum)) {
      throw damaged(zip.name, to_utf8(file_name(path)) + " fails the zip's checksum");
    }
  }
}

/// Empty if it is no folder.
std::vector<std::string> paths_below(const std::string& folder) {
  const CPLStringList names(VSIReadDirRecursive(folder.c_str()));
  std::vector<std::string> paths;
  for (const std::string_view name : std::span(names.List(), names.size())) {
    if (!name.ends_with('/')) {
      paths.push_back(folder + "/" + std::string(name));
    }
  }
  return paths;
}

/// The innermost one.
std::string zip_round(const std::string& path) {
  if (path[zip_prefix.size()] == '{') {
    return path.substr(zip_prefix.size() + 1, path.rfind("}/") - zip_prefix.size() - 1);
  }
  return files_on_disk({path, path}).front();
}

}  // namespace

void check_against_zip(const InputFile& file) {
  if (file.path.starts_with(zip_prefix)) {
    check_members({zip_round(file.path), file.name},
                  extension_of(file.path) == ".gdb" ? paths_below(file.path) : with_sidecars(file.path));
  }
}

void check_whole_zip(const InputFile& zip) {
  check_members(zip, paths_below(std::string(zip_prefix) + "{" + zip.path + "}"));
}

}  // namespace roadspan
