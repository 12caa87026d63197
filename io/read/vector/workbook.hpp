#pragma once

#include <string>
#include <vector>

#include "io/files/input_files.hpp"

namespace roadspan {

struct Sheet {
  std::string name;
  std::string text;  ///< As a CSV, so that it is read as any table is.
};

bool is_workbook(const std::string& path);

std::vector<Sheet> sheets_of(const InputFile& workbook);

}  // namespace roadspan
