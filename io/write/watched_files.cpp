#include "io/write/staging.hpp"

#include <cpl_error.h>
#include <cpl_vsi.h>

#include <cerrno>
#include <memory>
#include <mutex>
#include <string_view>
#include <system_error>
#include <utility>

namespace roadspan {
namespace {

constexpr const char* prefix = "/vsiroadspan/";

struct WatchedFile {
  VSILFILE* file;
  bool is_writing = false;
};

VSILFILE* file_of(void* handle) {
  return static_cast<WatchedFile*>(handle)->file;
}

/// Returns the status that it is given.
int report(int status) {
  if (status != 0) {
    CPLError(CE_Failure, CPLE_FileIO, "%s",
             std::generic_category().message(errno == 0 ? EIO : errno).c_str());
  }
  return status;
}

/// Between reading and writing, GDAL would empty its buffer without a look at the outcome.
VSILFILE* turned(void* handle, bool to_writing) {
  if (std::exchange(static_cast<WatchedFile*>(handle)->is_writing, to_writing) && !to_writing) {
    report(VSIFFlushL(file_of(handle)));
  }
  return file_of(handle);
}

void install() {
  // Some versions of GDAL keep no copy of these.
  static VSIFilesystemPluginCallbacksStruct calls{};
  calls.stat = [](void*, const char* path, VSIStatBufL* status, int flags) {
    return VSIStatExL(path, status, flags);
  };
  calls.unlink = [](void*, const char* path) { return VSIUnlink(path); };
  calls.read_dir = [](void*, const char* path, int most) { return VSIReadDirEx(path, most); };
  calls.open = [](void*, const char* path, const char* mode) -> void* {
    VSILFILE* file = VSIFOpenL(path, mode);
    report(file == nullptr && !std::string_view(mode).starts_with('r') ? -1 : 0);
    return file == nullptr ? nullptr : new WatchedFile{file};
  };
  calls.tell = [](void* handle) { return VSIFTellL(file_of(handle)); };
  calls.eof = [](void* handle) { return VSIFEofL(file_of(handle)); };
  calls.seek = [](void* handle, vsi_l_offset offset, int whence) {
    return report(VSIFSeekL(file_of(handle), offset, whence));
  };
  calls.read = [](void* handle, void* bytes, std::size_t size, std::size_t count) {
    return VSIFReadL(bytes, size, count, turned(handle, false));
  };
  calls.write = [](void* handle, const void* bytes, std::size_t size, std::size_t count) {
    const std::size_t written = VSIFWriteL(bytes, size, count, turned(handle, true));
    report(size > 0 && written < count ? -1 : 0);
    return written;
  };
  calls.flush = [](void* handle) { return report(VSIFFlushL(file_of(handle))); };
  calls.truncate = [](void* handle, vsi_l_offset size) {
    return report(VSIFTruncateL(turned(handle, false), size));
  };
  calls.close = [](void* handle) {
    const std::unique_ptr<WatchedFile> owned(static_cast<WatchedFile*>(handle));
    return report(VSIFCloseL(owned->file));
  };
  VSIInstallPluginHandler(prefix, &calls);
}

}  // namespace

std::string watched_path(const std::string& path) {
  static std::once_flag installed;
  std::call_once(installed, install);
  return prefix + path;
}

}  // namespace roadspan
