#include "io/read/vector/vector_file.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <memory>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/gdal/geometry.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/gdal/sql.hpp"
#include "io/read/stream/fields.hpp"
#include "io/read/vector/damage_checks.hpp"
#include "io/read/vector/gdal_fields.hpp"
#include "io/read/vector/open_plan.hpp"
#include "io/read/vector/postgis.hpp"

namespace roadspan {
namespace {

/// A table often holds each line a second time, in another CRS.
bool holds_other_lines(OGRLayer& layer, int rival, int chosen) {
  const GdalScope quiet;
  const auto crs_of = [&](int index) {
    return layer.GetLayerDefn()->GetGeomFieldDefn(index)->GetSpatialRef();
  };
  const std::unique_ptr<OGRCoordinateTransformation> transformation(
      crs_of(rival) != nullptr && crs_of(chosen) != nullptr
          ? OGRCreateCoordinateTransformation(crs_of(rival), crs_of(chosen))
          : nullptr);
  return any_feature(layer, [&](OGRFeature& feature) {
    OGRGeometry* geometry = feature.GetGeomFieldRef(rival);
    if (geometry != nullptr && transformation) {
      geometry->transform(transformation.get());
    }
    return roadspan::holds_other_lines(geometry, feature.GetGeomFieldRef(chosen));
  });
}

}  // namespace

VectorFile::VectorFile(InputFile file, const OpenHints& hints) : file_(std::move(file)) {
  const GdalScope scope;
  plan_ = plan_opening(file_, hints, mended_);
  if (GDALGetDriverByName(plan_.drivers.front()) == nullptr) {
    throw Error("unknown-format", name(),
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
    throw unknown_format(file_);
  }
  names_unknown_crs_ = scope.failed_on_crs();
  return dataset;
}

int VectorFile::check_layer(GDALDataset& dataset, int index, LayerRequest request) {
  OGRLayer& layer = *dataset.GetLayer(index);
  if (driver() == "ESRI Shapefile") {
    check_shapefile_records({plan_.path, name()});
  } else if (is_one_of(driver(), {"GPKG", "SQLite"}) &&
             !first_value(dataset,
                          "SELECT name FROM sqlite_master WHERE sql LIKE 'CREATE VIRTUAL%' AND name COLLATE "
                          "NOCASE = " +
                              sql_text(layer.GetName()))
                  .empty()) {
    throw Error("refers-to-files", name(), "the layer is a virtual table, which stands for another file",
                "Give that file itself, or copy its rows into an ordinary table");
  }
  if (plan_.geometries) {
    if (const auto found = plan_.geometries->find(layer.GetName()); found != plan_.geometries->end()) {
      const auto& [names, rivals] = found->second;
      const auto is_chosen = [&](const std::string& each) { return same_name(each, request.geometry_field); };
      if (!request.geometry_field.empty() && std::ranges::none_of(names, is_chosen)) {
        throw no_such_geometry(name(), request.geometry_field, {names.begin(), names.end()});
      }
      if (request.is_for_roads && !rivals.empty()) {
        throw rival_geometries(name(), {rivals.begin(), rivals.end()});
      }
    }
    request.geometry_field.clear();
  }
  const int geometry = choose_geometry(layer, request);
  if (driver() == "PostgreSQL" && layer.GetLayerDefn()->GetGeomFieldCount() > 0) {
    plan_.crs_name = srid_of_rows(dataset, layer.GetName(),
                                  layer.GetLayerDefn()->GetGeomFieldDefn(geometry)->GetNameRef(), name());
  }
  return geometry;
}

std::vector<std::string> VectorFile::partitions(GDALDataset& dataset) const {
  return driver() == "PostgreSQL" ? partitions_in(dataset) : std::vector<std::string>();
}

Crs VectorFile::crs_of(OGRLayer& layer, int geometry) const {
  const GdalScope scope;
  OGRFeatureDefn& definition = *layer.GetLayerDefn();
  Crs crs =
      crs_from(geometry > 0 ? definition.GetGeomFieldDefn(geometry)->GetSpatialRef() : layer.GetSpatialRef());
  // For GeoJSON, GDAL falls back on WGS 84.
  const bool is_unknown = !crs.is_known() || (names_unknown_crs_ && driver() == "GeoJSON");
  if (Crs named = is_unknown ? crs_by_code(plan_.crs_name) : Crs{}; named.is_known()) {
    return named;
  }
  if (names_unknown_crs_ && is_unknown) {
    throw Error("bad-crs", name(), "it names a CRS that PROJ does not know",
                "Say which it is in with " + mention(OptionId::crs) + " (for roads), " +
                    mention(OptionId::places_crs) + ", " + mention(OptionId::stations_crs) + " or " +
                    mention(OptionId::candidates_crs) + " (for those layers), or `ogr2ogr -a_srs`");
  }
  return crs;
}

Error VectorFile::fault(const std::string& failure) const {
  if (is_connection(file_.path)) {
    return database_fault(file_, failure);
  }
  if (driver().ends_with("KML") && (failure.find("bad_alloc") != std::string::npos ||
                                    lower(failure).find("out of memory") != std::string::npos)) {
    return {"out-of-memory", name(),
            "there was not enough memory to read it, since KML needs about ten times its size",
            "Use a larger machine, or export the layer as a GeoPackage"};
  }
  // The folder may be one in memory or in a zip, which means nothing to the user.
  const std::string folder = plan_.path.substr(0, plan_.path.rfind('/') + 1);
  return damaged(name(), CPLString(failure).replaceAll(folder, ""));
}

bool has_dimension(OGRLayer& layer, int index, Dimension dimension) {
  return any_feature(layer, [&](OGRFeature& feature) {
    const OGRGeometry* geometry = feature.GetGeomFieldRef(index);
    return geometry != nullptr &&
           (dimension == Dimension::any || geometry->getDimension() == static_cast<int>(dimension));
  });
}

int choose_geometry(OGRLayer& layer, const LayerRequest& request) {
  std::vector<std::string> names(layer.GetLayerDefn()->GetGeomFieldCount());
  const int count = static_cast<int>(names.size());
  for (int index = 0; index < count; ++index) {
    names[index] = to_utf8(layer.GetLayerDefn()->GetGeomFieldDefn(index)->GetNameRef());
    if (!request.geometry_field.empty() && same_name(names[index], request.geometry_field)) {
      return index;
    }
  }
  const auto is_alias = [&](const char* alias) { return same_name(alias, request.geometry_field); };
  if (!request.geometry_field.empty() && (count > 1 || std::ranges::none_of(geometry_aliases, is_alias))) {
    throw no_such_geometry(request.input.name, request.geometry_field, names);
  }
  int chosen = 0;
  while (count > 1 && chosen < count && !has_dimension(layer, chosen, request.dimension)) {
    ++chosen;
  }
  for (int rival = chosen + 1; rival < count && request.is_for_roads; ++rival) {
    if (holds_other_lines(layer, rival, chosen)) {
      throw rival_geometries(request.input.name, {names[chosen], names[rival]});
    }
  }
  return chosen < count ? chosen : 0;
}

}  // namespace roadspan
