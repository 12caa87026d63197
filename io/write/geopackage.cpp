#include "io/write/geopackage.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <array>
#include <utility>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/gdal/sql.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

constexpr const char* style_table = "layer_styles";
constexpr const char* style_name = "roadspan";

OGRLayer* create_style_table(GDALDataset& dataset) {
  CPLStringList options;
  options.SetNameValue("FID", "id");
  OGRLayer* table = dataset.CreateLayer(style_table, nullptr, wkbNone, options.List());
  for (const std::string_view name :
       {"f_table_catalog", "f_table_schema", "f_table_name", "f_geometry_column", "styleName", "styleQML",
        "styleSLD", "useAsDefault", "description", "owner", "ui", "update_time"}) {
    OGRFieldDefn field(name.data(), name == "useAsDefault"  ? OFTInteger
                                    : name == "update_time" ? OFTDateTime
                                                            : OFTString);
    field.SetSubType(name == "useAsDefault" ? OFSTBoolean : OFSTNone);
    if (table == nullptr || table->CreateField(&field) != OGRERR_NONE) {
      return nullptr;
    }
  }
  return table;
}

}  // namespace

Dataset open_geopackage(const std::string& path, bool for_update) {
  constexpr std::array<const char*, 2> driver{"GPKG", nullptr};
  return Dataset(GDALDataset::Open(
      absolute_path(path).c_str(),
      GDAL_OF_VECTOR | GDAL_OF_RASTER | (for_update ? GDAL_OF_UPDATE : GDAL_OF_READONLY), driver.data()));
}

void recover_geopackage(const std::string& path) {
  const GdalScope scope;
  const std::string whole_path = absolute_path(path);
  // SQLite does it on opening, if it may write.
  if (!unfinished_journal(whole_path).empty() && !open_geopackage(path, true) &&
      !unfinished_journal(whole_path).empty()) {
    throw Error("unfinished-change", path,
                "a change to it is not finished, and cannot be undone from " + unfinished_journal(whole_path),
                "Wait for any program that is writing to it, and check that you may write to both files and "
                "their folder");
  }
}

Dataset open_existing_geopackage(const std::string& path) {
  GdalScope scope;
  Dataset dataset = open_geopackage(path, false);
  if (!dataset) {
    throw Error(
        "unwritable", path,
        "it exists, and cannot be opened as a GeoPackage: " + scope.take_failure("it is something else"),
        "Close any program that is writing to it, or choose another name");
  }
  return dataset;
}

void delete_layer(GDALDataset& dataset, const std::string& name) {
  // Some builds of SQLite would write zeros over every page, which cannot be interrupted.
  first_value(dataset, "PRAGMA secure_delete = FAST");
  for (int index = dataset.GetLayerCount() - 1; index >= 0; --index) {
    if (dataset.GetLayer(index)->GetName() != name) {
      continue;
    }
    dataset.DeleteLayer(index);
    if (dataset.GetLayerByName(style_table) != nullptr) {
      const std::string statement =
          fmt::format("DELETE FROM {0} WHERE f_table_name = '{1}' AND styleName = '{2}' AND owner = '{2}'",
                      style_table, name, style_name);
      dataset.ExecuteSQL(statement.c_str(), nullptr, nullptr);
    }
  }
}

void embed_style(GDALDataset& dataset, OGRLayer& layer, const std::string& qml) {
  bool is_default = true;
  OGRLayer* table = dataset.GetLayerByName(style_table);
  if (table == nullptr) {
    table = create_style_table(dataset);
  } else {
    for (const auto& style : *table) {
      is_default = is_default && !(same_name(style->GetFieldAsString("f_table_name"), layer.GetName()) &&
                                   style->GetFieldAsInteger("useAsDefault") != 0);
    }
  }
  if (table == nullptr) {
    return;  // GDAL has reported why.
  }
  OGRFeature style(table->GetLayerDefn());
  // QGIS ignores the style if the catalog or the schema is null.
  style.SetField("f_table_catalog", "");
  style.SetField("f_table_schema", "");
  style.SetField("f_table_name", layer.GetName());
  style.SetField("f_geometry_column", layer.GetGeometryColumn());
  style.SetField("styleName", style_name);
  style.SetField("styleQML", qml.c_str());
  style.SetField("useAsDefault", is_default ? 1 : 0);
  style.SetField("owner", style_name);
  if (table->CreateFeature(&style) != OGRERR_NONE) {
    CPLError(CE_Failure, CPLE_AppDefined, "the style could not be stored");
  }
}

}  // namespace roadspan
