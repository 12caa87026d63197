#pragma once

#include <cpl_multiproc.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace roadspan::testing {

/// A folder on disk, removed with its owner. A process may have one at a time.
class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directories(path_); }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string path_of(const std::string& name) const { return (path_ / name).string(); }

  /// Returns the new file's path.
  std::string add(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_of(name);
  }

 private:
  std::filesystem::path path_ = std::filesystem::temp_directory_path() /
                                ("roadspan-scratch-" + std::to_string(CPLGetCurrentProcessID()));
};

}  // namespace roadspan::testing
