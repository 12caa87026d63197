// Paths are UTF-8 strings. On Windows std::filesystem would take a string for some other encoding, so it must
// be given only what native_path returns. Its string() gives UTF-8 back.
#pragma once

#include <algorithm>
#include <filesystem>
#include <string>

namespace roadspan {

std::filesystem::path native_path(const std::string& path);

/// A Windows path without the start that turns off its parsing, with which std::filesystem finds no file.
inline std::string without_verbatim_prefix(const std::string& path) {
  std::string start = path.substr(0, 8);
  std::replace(start.begin(), start.end(), '/', '\\');
  if (start == R"(\\?\UNC\)" || start == R"(\\?\unc\)") {
    return R"(\\)" + path.substr(start.size());
  }
  const bool has_prefix = start.starts_with(R"(\\?\)") || start.starts_with(R"(\\.\)");
  return has_prefix && start.size() > 5 && start[5] == ':' ? path.substr(4) : path;
}

/// With `/` between its parts, and so fit for GDAL. A path that starts with GDAL's `/vsi` stays as it is.
std::string absolute_path(const std::string& path);

/// The one name of an existing file or folder, whichever links lead to it.
std::string real_path(const std::string& path);

/// False if either is missing.
bool is_same_file(const std::string& a, const std::string& b);

inline bool path_exists(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::exists(native_path(path), ignored);
}

inline bool is_plain_file(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_regular_file(native_path(path), ignored);
}

inline std::string file_name(const std::string& path) {
  return native_path(path).filename().string();
}

inline std::string with_file_name(const std::string& path, const std::string& name) {
  return path.substr(0, path.size() - file_name(path).size()) + name;
}

}  // namespace roadspan
