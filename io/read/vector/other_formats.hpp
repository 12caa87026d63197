// Advice for the files that roadspan does not read.
#pragma once

#include "io/files/input_files.hpp"

namespace roadspan {

/// Throws if the file is a network of a kind that ogr2ogr cannot convert either.
void refuse_other_networks(const InputFile& file);

/// For a file that none of the allowed drivers opens.
Error unknown_format(const InputFile& file);

}  // namespace roadspan
