#pragma once

#include <cpl_string.h>

#include "core/base/diagnostics.hpp"
#include "io/files/input_files.hpp"
#include "io/gdal/session.hpp"

namespace roadspan {

/// A file that has been checked for damage and, if need be, mended in memory. It opens only through drivers
/// that cannot be made to read other files or URLs.
class VectorFile {
 public:
  VectorFile(InputFile file, const std::string& encoding);

  const std::string& name() const { return file_.name; }
  const Warnings& warnings() const { return warnings_; }
  bool is_csv() const { return is_csv_; }

  /// A new handle, for one thread. `guess_types` makes the numeric columns of a CSV numbers.
  Dataset open(bool guess_types = false) const;

 private:
  void prepare_shapefile();
  void copy_sidecars(const std::string& stem, std::initializer_list<const char*> extensions) const;

  InputFile file_;
  std::string path_;
  MemoryFolder mended_;
  CPLStringList options_;
  bool is_csv_ = false;
  Warnings warnings_;
};

}  // namespace roadspan
