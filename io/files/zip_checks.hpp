// GDAL does not always compare what it unpacks from a zip with the checksums.
#pragma once

#include "io/files/input_files.hpp"

namespace roadspan {

/// If the file or folder lies in a zip, throws unless it and its sidecars are as they were packed.
void check_against_zip(const InputFile& file);

/// The same for all that is in a zip of any name, such as a workbook.
void check_whole_zip(const InputFile& zip);

}  // namespace roadspan
