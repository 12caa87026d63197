#pragma once

#include <string>
#include <vector>

#include "core/network/gaps.hpp"
#include "io/write/destination.hpp"

namespace roadspan {

/// Writes the layers `edges`, `nodes` and `gaps` and any map, and returns the files. If it throws, no output
/// has changed.
std::vector<std::string> write_network(const Network& network, const std::vector<Gap>& gaps,
                                       const OutputOptions& options, Warnings& warnings,
                                       const Progress& progress);

}  // namespace roadspan
