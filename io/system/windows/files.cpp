#ifdef _WIN32

#include "io/system/files.hpp"
#include "io/system/paths.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <random>
#include <tuple>

#include "io/system/windows/wide_text.hpp"

namespace roadspan {
namespace {

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
constexpr std::size_t largest_transfer = 1 << 30;

std::error_code last_error() {
  switch (const DWORD code = GetLastError()) {
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
      return std::make_error_code(held_open);
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
      return std::make_error_code(std::errc::no_such_file_or_directory);
    case ERROR_ALREADY_EXISTS:
    case ERROR_FILE_EXISTS:
      return std::make_error_code(std::errc::file_exists);
    case ERROR_ACCESS_DENIED:
      return std::make_error_code(std::errc::permission_denied);
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return std::make_error_code(std::errc::no_space_on_device);
    default:
      return {static_cast<int>(code), std::system_category()};
  }
}

void require(bool has_succeeded) {
  if (!has_succeeded) {
    throw std::system_error(last_error());
  }
}

HANDLE native(std::intptr_t handle) {
  return reinterpret_cast<HANDLE>(handle);
}

OVERLAPPED position(std::uint64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;

/// A file or a folder. Null if it cannot be opened with those rights.
Handle open_existing(const std::string& path, DWORD rights) {
  const HANDLE handle = CreateFileW(widen(path).c_str(), rights, share_all, nullptr, OPEN_EXISTING,
                                    FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, CloseHandle};
}

/// Virus scanners and indexers open a new file for a moment, so one refusal proves little.
template <typename Attempt>
bool patiently(const Attempt& attempt) {
  for (DWORD milliseconds = 10; !attempt(); milliseconds *= 2) {
    if (milliseconds > 500 || last_error() != held_open) {
      return false;
    }
    Sleep(milliseconds);
  }
  return true;
}

/// Some network drives give every file the number 0, which says nothing.
std::optional<std::tuple<DWORD, DWORD, DWORD>> number_of(const Handle& file) {
  BY_HANDLE_FILE_INFORMATION facts{};
  if (!GetFileInformationByHandle(file.get(), &facts) || (facts.nFileIndexHigh | facts.nFileIndexLow) == 0) {
    return std::nullopt;
  }
  return std::tuple(facts.dwVolumeSerialNumber, facts.nFileIndexHigh, facts.nFileIndexLow);
}

}  // namespace

File::File(const std::string& path) {
  require(patiently([&] {
    handle_ = reinterpret_cast<std::intptr_t>(CreateFileW(widen(path).c_str(), GENERIC_READ | GENERIC_WRITE,
                                                          share_all, nullptr, OPEN_ALWAYS, 0, nullptr));
    return native(handle_) != INVALID_HANDLE_VALUE;
  }));
}

File::~File() {
  CloseHandle(native(handle_));
}

File::Lock File::try_lock() const {
  // Others cannot read a locked byte, so this one lies far past the end.
  OVERLAPPED place = position(std::uint64_t{1} << 62);
  if (LockFileEx(native(handle_), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &place)) {
    return Lock::granted;
  }
  return GetLastError() == ERROR_LOCK_VIOLATION ? Lock::held_by_another : Lock::unsupported;
}

bool File::is_removed() const {
  FILE_STANDARD_INFO facts{};
  return GetFileInformationByHandleEx(native(handle_), FileStandardInfo, &facts, sizeof facts) &&
         facts.DeletePending;
}

std::uint64_t File::size() const {
  LARGE_INTEGER size;
  require(GetFileSizeEx(native(handle_), &size));
  return size.QuadPart;
}

void File::resize(std::uint64_t size) const {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  require(SetFileInformationByHandle(native(handle_), FileEndOfFileInfo, &end, sizeof end));
}

std::string File::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  for (std::size_t done = 0; done < count;) {
    OVERLAPPED place = position(offset + done);
    const auto wanted = static_cast<DWORD>(std::min(count - done, largest_transfer));
    DWORD got = 0;
    if (!ReadFile(native(handle_), &bytes[done], wanted, &got, &place) || got == 0) {
      return "";
    }
    done += got;
  }
  return bytes;
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    OVERLAPPED place = position(offset);
    const auto wanted = static_cast<DWORD>(std::min(bytes.size(), largest_transfer));
    DWORD count = 0;
    require(WriteFile(native(handle_), bytes.data(), wanted, &count, &place));
    bytes.remove_prefix(count);
    offset += count;
  }
}

void File::sync() const {
  require(FlushFileBuffers(native(handle_)) || GetLastError() == ERROR_INVALID_FUNCTION);
}

void move_file(const std::string& from, const std::string& to) {
  require(
      patiently([&] { return MoveFileExW(widen(from).c_str(), widen(to).c_str(), MOVEFILE_WRITE_THROUGH); }));
}

bool is_held_open(const std::string& path) {
  return !patiently([&] { return open_existing(path, DELETE) != nullptr; }) && last_error() == held_open;
}

std::string make_hidden_folder(const std::string& prefix) {
  for (std::random_device random;;) {
    const std::string path = prefix + std::to_string(random() % 1'000'000);
    if (CreateDirectoryW(widen(path).c_str(), nullptr)) {
      SetFileAttributesW(widen(path).c_str(), FILE_ATTRIBUTE_HIDDEN);
      return path;
    }
    require(GetLastError() == ERROR_ALREADY_EXISTS);
  }
}

bool is_writable(const std::string& path) {
  return open_existing(path, GENERIC_WRITE) != nullptr || last_error() == held_open;
}

std::error_code folder_access_error(const std::string& path) {
  return open_existing(path, FILE_LIST_DIRECTORY) != nullptr ? std::error_code() : last_error();
}

std::filesystem::path native_path(const std::string& path) {
  return widen(without_verbatim_prefix(path));
}

bool is_same_file(const std::string& a, const std::string& b) {
  const Handle first = open_existing(a, 0);
  const Handle second = open_existing(b, 0);
  if (!first || !second) {
    return false;
  }
  const auto number = number_of(first);
  return number ? number == number_of(second)
                : lstrcmpiW(widen(real_path(a)).c_str(), widen(real_path(b)).c_str()) == 0;
}

std::string absolute_path(const std::string& path) {
  if (path.starts_with("/vsi")) {
    return path;
  }
  std::string whole = path_from([&](wchar_t* buffer, DWORD size) {
    return GetFullPathNameW(native_path(path).c_str(), size, buffer, nullptr);
  });
  require(!whole.empty());
  // GDAL knows a network path by the backslashes at its start.
  std::replace(whole.begin() + (whole.starts_with(R"(\\)") ? 2 : 0), whole.end(), '\\', '/');
  return whole;
}

std::string real_path(const std::string& path) {
  const Handle file = open_existing(path, 0);
  require(file != nullptr);
  const std::string real = path_from(
      [&](wchar_t* buffer, DWORD size) { return GetFinalPathNameByHandleW(file.get(), buffer, size, 0); });
  // RAM disks and some cloud drives cannot say.
  return real.empty() ? absolute_path(path) : real;
}

}  // namespace roadspan

#endif
