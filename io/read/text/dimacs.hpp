// The formats of the 9th DIMACS Implementation Challenge.
#pragma once

#include <optional>
#include <string>

#include "core/network/edge_list.hpp"
#include "io/files/input_files.hpp"

namespace roadspan {

/// A `.gr` or a `.gr.gz`.
bool is_dimacs_file(const std::string& path);

/// The `.co` or `.co.gz` beside it, if there is one.
std::optional<InputFile> dimacs_coordinates(const InputFile& graph);

/// Each arc is a one-way edge whose id is its line's number. Coordinates are taken for millionths of a
/// degree, as in the challenge's road networks, if they could be; otherwise they have no CRS.
EdgeList read_dimacs(const InputFile& graph, const Progress& progress);

}  // namespace roadspan
