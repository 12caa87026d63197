// Between the program's UTF-8 and Windows' UTF-16. What is not valid becomes U+FFFD.
#pragma once

#include <windows.h>

#include <string>
#include <string_view>

namespace roadspan {

inline std::wstring widen(std::string_view text) {
  const auto size = static_cast<int>(text.size());
  std::wstring wide(text.size(), L'\0');
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size));
  return wide;
}

inline std::string narrow(std::wstring_view wide) {
  const auto size = static_cast<int>(wide.size());
  std::string text(3 * wide.size(), '\0');
  text.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), size, text.data(), 3 * size, nullptr, nullptr));
  return text;
}

/// Calls one of the functions that fill a buffer with a path and return its length. Empty on failure.
template <typename Fill>
std::string path_from(const Fill& fill) {
  constexpr DWORD longest_path = 32'768;
  std::wstring path(longest_path, L'\0');
  const DWORD length = fill(path.data(), longest_path);
  return narrow({path.data(), length < longest_path ? length : 0});
}

}  // namespace roadspan
