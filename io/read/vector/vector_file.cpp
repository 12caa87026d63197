#include "io/read/vector/vector_file.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/sql.hpp"
#include "io/read/vector/postgis.hpp"

namespace roadspan {

VectorFile::VectorFile(InputFile file, const OpenHints& hints) : file_(std::move(file)) {
  const GdalScope scope;
  plan_ = plan_opening(file_, hints, mended_);
  if (GDALGetDriverByName(plan_.drivers.front()) == nullptr) {
    throw Error(name(),
                fmt::format("the GDAL that roadspan runs with has no driver for {}", plan_.drivers.front()),
                "Save the layer as a GeoPackage, or use conda-forge's GDAL, with libgdal-arrow-parquet for "
                "GeoParquet and libgdal-pg for PostGIS");
  }
}

Dataset VectorFile::open(bool guess_types) const {
  GdalScope scope;
  OpenPlan plan = plan_;
  if (guess_types) {
    plan.options.SetNameValue("AUTODETECT_TYPE", "YES").SetNameValue("AUTODETECT_SIZE_LIMIT", "0");
  }
  Dataset dataset = open_as_planned(plan);
  if (scope.failed()) {
    throw fault(scope.take_failure());
  }
  if (!dataset) {
    throw Error(
        name(), "this is no vector layer of a kind that roadspan reads",
        "Give a shapefile, GeoPackage, GeoJSON, FlatGeobuf, File Geodatabase, GML, KML, MapInfo, SpatiaLite, "
        "GeoParquet, CSV or OSM file, or a zip; ogr2ogr converts other kinds");
  }
  names_unknown_crs_ = scope.failed_on_crs();
  return dataset;
}

void VectorFile::check_layer(GDALDataset& dataset, int index) const {
  OGRLayer& layer = *dataset.GetLayer(index);
  if (driver() == "PostgreSQL") {
    check_one_crs(dataset, layer, name());
  } else if (is_one_of(driver(), {"GPKG", "SQLite"}) &&
             !first_value(dataset,
                          "SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL%' AND name COLLATE "
                          "NOCASE = " +
                              sql_text(layer.GetName()))
                  .empty()) {
    throw Error(name(), "the layer is a virtual table, which stands for another file",
                "Give that file itself, or copy its rows into an ordinary table");
  }
}

Crs VectorFile::crs_of(OGRLayer& layer) const {
  const GdalScope scope;
  Crs crs = crs_from(layer.GetSpatialRef());
  // For GeoJSON, GDAL falls back on WGS 84.
  if (names_unknown_crs_ && (!crs.is_known() || driver() == "GeoJSON")) {
    throw Error(name(), "it names a CRS that PROJ does not know",
                "Say which it is in with --crs (for roads), --ends-crs, --from-crs or --candidates-crs (for "
                "those layers), or `ogr2ogr -a_srs`");
  }
  return crs;
}

Error VectorFile::fault(const std::string& failure) const {
  if (is_connection(file_.path)) {
    return database_fault(file_, failure);
  }
  // The folder may be one in memory or in a zip, which means nothing to the user.
  const std::string folder = plan_.path.substr(0, plan_.path.rfind('/') + 1);
  return damaged(name(), CPLString(failure).replaceAll(folder, ""));
}

}  // namespace roadspan
