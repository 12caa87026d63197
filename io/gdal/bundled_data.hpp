#pragma once

namespace roadspan {

/// If the program came with its own data for GDAL and PROJ, makes them use that and load no plugins, whatever
/// QGIS has put in the environment for its own versions. Call it before anything else uses them.
void use_bundled_data();

}  // namespace roadspan
