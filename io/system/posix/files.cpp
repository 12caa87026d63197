#ifndef _WIN32

#include "io/system/files.hpp"
#include "io/system/paths.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

namespace roadspan {
namespace {

/// Linux moves under 2 GB in one call, and macOS refuses more.
constexpr std::size_t largest_transfer = 1 << 30;

void require(bool has_succeeded) {
  if (!has_succeeded) {
    throw std::system_error(errno, std::generic_category());
  }
}

int descriptor(std::intptr_t handle) {
  return static_cast<int>(handle);
}

}  // namespace

File::File(const std::string& path) : handle_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  require(handle_ >= 0);
}

File::~File() {
  close(descriptor(handle_));
}

File::Lock File::try_lock() const {
  if (flock(descriptor(handle_), LOCK_EX | LOCK_NB) == 0) {
    return Lock::granted;
  }
  return errno == EWOULDBLOCK ? Lock::held_by_another : Lock::unsupported;
}

bool File::is_removed() const {
  struct stat status {};
  return fstat(descriptor(handle_), &status) != 0 || status.st_nlink == 0;
}

std::uint64_t File::size() const {
  struct stat status {};
  require(fstat(descriptor(handle_), &status) == 0);
  return status.st_size;
}

void File::resize(std::uint64_t size) const {
  require(ftruncate(descriptor(handle_), static_cast<off_t>(size)) == 0);
}

std::string File::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = pread(descriptor(handle_), &bytes[done], std::min(count - done, largest_transfer),
                              static_cast<off_t>(offset + done));
    if (got <= 0) {
      return "";
    }
    done += got;
  }
  return bytes;
}

void File::write(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor(handle_), bytes.data(), std::min(bytes.size(), largest_transfer),
                                 static_cast<off_t>(offset));
    require(count >= 0);
    bytes.remove_prefix(count);
    offset += count;
  }
}

void File::sync() const {
  require(fsync(descriptor(handle_)) == 0 || errno == EINVAL);
}

void move_file(const std::string& from, const std::string& to) {
#ifdef RENAME_NOREPLACE
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) {
    return;
  }
  require(errno == EINVAL || errno == ENOSYS || errno == EOPNOTSUPP);  // As on NFS.
#endif
  if (struct stat status{}; lstat(to.c_str(), &status) == 0) {
    throw std::system_error(std::make_error_code(std::errc::file_exists));
  }
  require(std::rename(from.c_str(), to.c_str()) == 0);
}

bool is_held_open(const std::string& /*path*/) {
  return false;
}

std::string make_hidden_folder(const std::string& prefix) {
  std::string path = prefix + "XXXXXX";
  require(mkdtemp(path.data()) != nullptr);
  return path;
}

bool is_writable(const std::string& path) {
  return access(path.c_str(), W_OK) == 0;
}

std::error_code folder_access_error(const std::string& path) {
  return {access(path.c_str(), R_OK | X_OK) == 0 ? 0 : errno, std::generic_category()};
}

std::filesystem::path native_path(const std::string& path) {
  return path;
}

bool is_same_file(const std::string& a, const std::string& b) {
  std::error_code ignored;
  return std::filesystem::equivalent(a, b, ignored);
}

std::string absolute_path(const std::string& path) {
  return std::filesystem::absolute(path);
}

std::string real_path(const std::string& path) {
  return std::filesystem::canonical(path);
}

}  // namespace roadspan

#endif
