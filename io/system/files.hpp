// What std::filesystem lacks, or does badly on Windows. Paths are UTF-8, and a failure is a std::system_error
// with errno's code on every system.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>

namespace roadspan {

/// Owns a file that is open to read and write, and is made if it is missing. It may be removed while open.
class File {
 public:
  explicit File(const std::string& path);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  /// Some network file systems have no locks at all.
  enum class Lock { granted, held_by_another, unsupported };

  /// The lock ends when the file is closed, however the process ends. It hinders no reading or writing.
  Lock try_lock() const;

  /// Whether it has lost its name since it was opened.
  bool is_removed() const;

  std::uint64_t size() const;
  void resize(std::uint64_t size) const;

  /// Empty unless all of them can be read. From any thread.
  std::string read(std::uint64_t offset, std::size_t count) const;

  void write(std::uint64_t offset, std::string_view bytes) const;

  /// Returns when the contents are on the disk.
  void sync() const;

 private:
  std::intptr_t handle_;
};

/// The failure to move a file that another program has open, which only Windows forbids.
constexpr std::errc held_open = std::errc::device_or_resource_busy;

/// In one step, within one file system. It replaces nothing: if `to` exists, it fails with `file_exists`.
void move_file(const std::string& from, const std::string& to);

/// Whether move_file would fail with `held_open`.
bool is_held_open(const std::string& path);

/// Makes a new folder, whose name is `prefix` and a random ending, and returns its path. File managers hide
/// it if the name starts with a dot.
std::string make_hidden_folder(const std::string& prefix);

bool is_writable(const std::string& path);

/// No error if the folder can be listed and entered.
std::error_code folder_access_error(const std::string& path);

}  // namespace roadspan
