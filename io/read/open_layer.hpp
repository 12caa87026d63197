#pragma once

#include <memory>

#include "io/read/stream/feature_stream.hpp"

namespace roadspan {

/// Opens the named layer, or else the only one of the right dimension. Folders and zips are searched.
/// A CRS that the user has `stated` helps to choose among a table's columns.
std::unique_ptr<FeatureStream> open_layer(const LayerRequest& request, const Crs& stated = {});

/// Passes on, piece by piece, all that is in the tables that `open_layer` could choose. It stands in for the
/// bytes of a file, to tell whether a database has changed.
void scan_tables(const InputFile& database, Dimension dimension, const std::string& layer,
                 const std::function<void(std::string_view)>& visit);

}  // namespace roadspan
