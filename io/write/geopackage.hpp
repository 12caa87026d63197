// What is particular to writing into a GeoPackage, which may hold the user's own layers and styles.
#pragma once

#include <string>
#include <vector>

#include "io/gdal/session.hpp"

namespace roadspan {

/// Null if the file is no GeoPackage, or cannot be opened so.
Dataset open_geopackage(const std::string& path, bool for_update);

/// Rolls back the change that a killed writer left unfinished, if there is one. Until then the file cannot be
/// opened for reading.
void recover_geopackage(const std::string& path);

/// Throws unless the existing file is a GeoPackage in which each of `layers` is free or roadspan's own.
void check_geopackage_is_usable(const std::string& path, const std::vector<std::string>& layers);

/// Deletes those of `layers` that roadspan wrote, and the styles that it gave them.
void delete_own_layers(GDALDataset& dataset, const std::vector<std::string>& layers);

/// Stores a style where QGIS looks for it. It becomes the default unless the user has chosen another.
void embed_style(GDALDataset& dataset, OGRLayer& layer, const std::string& qml);

}  // namespace roadspan
