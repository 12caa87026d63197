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

/// For reading. Throws unless the existing file is a GeoPackage.
Dataset open_existing_geopackage(const std::string& path);

/// With the style that roadspan gave it.
void delete_layer(GDALDataset& dataset, const std::string& name);

/// Stores a style where QGIS looks for it. It becomes the default unless the user has chosen another.
void embed_style(GDALDataset& dataset, OGRLayer& layer, const std::string& qml);

}  // namespace roadspan
