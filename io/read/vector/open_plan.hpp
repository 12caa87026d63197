// For each format, the checks and the mending that come before GDAL sees a file.
#pragma once

#include <cpl_string.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "io/files/input_files.hpp"
#include "io/gdal/session.hpp"
#include "io/read/text/csv.hpp"
#include "io/read/text/gml.hpp"

namespace roadspan {

struct Sheet {
  std::string name;
  std::string text;  ///< As a CSV, so that it is read as any table is.
};

bool is_workbook(const std::string& path);

std::vector<Sheet> sheets_of(const InputFile& workbook);

struct OpenHints {
  std::string encoding;  ///< Empty if the user gave none.
  TableHints table;
  const Sheet* sheet = nullptr;  ///< If the file is a workbook, the one to open.
};

/// What to give GDAL.
struct OpenPlan {
  std::string path;
  std::vector<const char*> drivers;
  CPLStringList options;
  Warnings warnings;
  std::string crs_name;  ///< As the file spells it, for one that GDAL may not know.
  /// By layer, if the file was rewritten to have one geometry. GDAL's are then not the user's.
  std::optional<std::map<std::string, GmlGeometries>> geometries;
  TableIndex table;  ///< If the file is one.
};

/// Throws if the file is damaged, or refers to other files. Mended copies go in `memory`.
OpenPlan plan_opening(const InputFile& file, const OpenHints& hints, const MemoryFolder& memory);

/// Null if no driver of the plan knows the file. GDAL's failures are left to the caller's scope.
Dataset open_as_planned(const OpenPlan& plan);

/// For a file that none of the allowed drivers opens.
Error unknown_format(const InputFile& file);

}  // namespace roadspan
