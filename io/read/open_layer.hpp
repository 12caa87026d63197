#pragma once

#include <memory>

#include "io/read/stream/feature_stream.hpp"
#include "io/rules/read_options.hpp"

namespace roadspan {

LayerRequest road_request(const InputFile& input, const ReadOptions& options);

/// Opens the named layer, or else the only one of the right dimension. Folders and zips are searched.
/// A CRS that the user has `stated` helps to choose among a table's columns.
std::unique_ptr<FeatureStream> open_layer(const LayerRequest& request, const Crs& stated = {});

/// Opens the one table that has all the `columns`, in any letter case, and needs no geometry. Throws
/// NothingToMeasure if there is none.
std::unique_ptr<FeatureStream> open_table(const LayerRequest& request,
                                          const std::vector<std::string>& columns);

/// Passes on, piece by piece, all that is in the tables that `open_layer` could choose. It stands in for the
/// bytes of a file, to tell whether a database has changed.
void scan_tables(const LayerRequest& request, const std::function<void(std::string_view)>& visit);

}  // namespace roadspan
