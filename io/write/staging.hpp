// New files are written in a hidden folder beside their place, and moved there only when all are whole.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "io/system/files.hpp"

namespace roadspan {

Error cannot_write(const std::string& name, const std::string& reason);
Error cannot_write(const std::string& name, std::error_code reason);

/// Runs `step`, and reports a failure of the system as one to write `name`.
template <typename Step>
auto writing(const std::string& name, const Step& step) {
  try {
    return step();
  } catch (const std::system_error& failure) {
    throw cannot_write(name, failure.code());
  }
}

class Staging {
 public:
  /// Throws if the folder of `target` cannot be written. Clears away what a killed run left for the same
  /// target.
  explicit Staging(const std::string& target);
  ~Staging();
  Staging(const Staging&) = delete;
  Staging& operator=(const Staging&) = delete;

  /// Where to write a file that is to lie beside the target under the same name as `path`.
  std::string staged(const std::string& path) const;

  void write(const std::string& path, std::string_view bytes) const;

  /// Moves every staged file into place, and removes the `stale` ones there. On failure, all is put back.
  void commit(const std::vector<std::string>& stale = {});

 private:
  void remove_folder();

  std::string target_;
  std::filesystem::path folder_;
  std::optional<File> lock_;
};

}  // namespace roadspan
