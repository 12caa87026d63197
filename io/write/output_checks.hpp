#pragma once

#include <string>
#include <vector>

#include "io/files/input_files.hpp"
#include "io/write/destination.hpp"

namespace roadspan {

/// Makes the output readable again if a run was killed while changing it. An output that is also one of the
/// inputs is left alone. `check_outputs` does the same, so this is for those who look at the output before
/// that.
void recover_output(const OutputOptions& options, const std::vector<InputFile>& inputs);

/// Throws, before any work is done, if an output cannot be written, exists without --overwrite, or would
/// replace an input or another output. `layers` are those of `family` that the run will write.
void check_outputs(const OutputOptions& options, const std::vector<std::string>& family,
                   const std::vector<std::string>& layers, const std::vector<InputFile>& inputs);

}  // namespace roadspan
