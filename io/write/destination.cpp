#include "io/write/destination.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/system/paths.hpp"
#include "io/write/geopackage.hpp"

namespace roadspan {
namespace {

constexpr std::string_view mark_start = "<!-- roadspan format ";

const std::vector<Format> formats{
    {"GPKG", {"gpkg", "geopackage"}, {}, {}},
    {"ESRI Shapefile",
     {"shp", "shapefile", "esri shapefile"},
     {".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj"},
     {"ENCODING=UTF-8"}},
    {"GeoJSON", {"geojson", "json"}, {}, {"SIGNIFICANT_FIGURES=17"}},
    // The index would reorder the features.
    {"FlatGeobuf", {"fgb", "flatgeobuf"}, {}, {"SPATIAL_INDEX=NO"}},
};

const Format* find_format(const std::string& name) {
  const auto found = std::find_if(formats.begin(), formats.end(), [&](const Format& format) {
    return std::find(format.names.begin(), format.names.end(), lower(name)) != format.names.end();
  });
  return found == formats.end() ? nullptr : &*found;
}

const Format* format_of(const std::string& path) {
  const std::string extension = extension_of(path);
  return extension.empty() ? nullptr : find_format(extension.substr(1));
}

std::string with_extension(const std::string& path, const std::string& extension) {
  return native_path(path).replace_extension(native_path(extension)).string();
}

std::string text_if_any(const std::string& path) {
  return is_plain_file(path) ? read_bytes({absolute_path(path), path}) : "";
}

/// Windows and macOS ignore letter case.
bool is_other_spelling(const std::string& a, const std::string& b) {
  return lower(a) == lower(b) && is_same_file(a, b);
}

bool has_own_fields(OGRLayer& layer) {
  std::string fields;
  for (int index = 0; index < std::min(3, layer.GetLayerDefn()->GetFieldCount()); ++index) {
    fields +=
        fmt::format("{}{}", index == 0 ? "" : " ", layer.GetLayerDefn()->GetFieldDefn(index)->GetNameRef());
  }
  return is_one_of(fields, {"region region_id component", "component cost back_cost", "node component degree",
                            "node component width"});
}

bool starts_like_own_geojson(const std::string& path) {
  try {
    return read_bytes({absolute_path(path), path}, 1 << 12).find("\"component\"") != std::string::npos;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

std::string Destination::file_of(const std::string& layer) const {
  if (is_geopackage() || layer == family.front()) {
    return path;
  }
  return with_extension(path, "") + "_" + layer + native_path(path).extension().string();
}

std::vector<std::string> Destination::files_of(const std::string& layer) const {
  std::vector<std::string> files{file_of(layer)};
  for (const std::string& extension : format->sidecars) {
    files.push_back(with_extension(files.front(), extension));
    files.push_back(with_extension(files.front(), CPLString(extension).toupper()));
  }
  if (!format->sidecars.empty()) {
    files.push_back(with_extension(files.front(), ".SHP"));
  }
  return files;
}

std::string Destination::style_file_of(const std::string& layer) const {
  return with_extension(file_of(layer), ".qml");
}

Destination destination_of(const OutputOptions& options, const std::vector<std::string>& family) {
  const Format* by_extension = format_of(options.path);
  const Format* format = options.format.empty() ? by_extension : find_format(options.format);
  if (format == nullptr) {
    throw UsageError(options.format.empty() ? options.path : "--format " + options.format,
                     "this names no format that roadspan writes",
                     "Use gpkg, shp, geojson or fgb, as the output's extension or with --format");
  }
  if (by_extension != nullptr && by_extension != format) {
    throw UsageError(options.path, "its extension contradicts --format " + options.format,
                     "Change one of them");
  }
  std::string path = options.path;
  // GDAL knows these two formats only by an extension in lower case.
  if (format->driver == "ESRI Shapefile" || format->driver == "FlatGeobuf") {
    path = (by_extension == nullptr ? path : with_extension(path, "")) + "." + format->names.front();
  }
  return {path, format, family, options.overwrite};
}

std::string style_mark(std::string_view batch) {
  return fmt::format("{}{}{}{} -->\n", mark_start, format_version, batch.empty() ? "" : " batch ", batch);
}

bool is_own_style(const std::string& path) {
  return text_if_any(path).find(mark_start) != std::string::npos;
}

bool is_own_layer(OGRLayer& layer) {
  return layer.GetMetadataItem(format_key) != nullptr;
}

bool is_own_file(const std::string& path, const Format* format) {
  format = format == nullptr ? format_of(path) : format;
  if (format == nullptr || size_of(absolute_path(path)) == 0) {
    return false;
  }
  const bool has_own_style = is_own_style(with_extension(path, ".qml"));
  // GDAL would parse all of a large GeoJSON only to open it.
  if (format->driver == "GeoJSON" && !has_own_style && !starts_like_own_geojson(path)) {
    return false;
  }
  const GdalScope scope;
  const std::array<const char*, 2> driver{format->driver.c_str(), nullptr};
  const Dataset dataset(GDALDataset::Open(absolute_path(path).c_str(), GDAL_OF_VECTOR, driver.data()));
  OGRLayer* layer = dataset ? dataset->GetLayer(0) : nullptr;
  // An empty GeoJSON layer has no fields.
  return layer != nullptr &&
         (has_own_fields(*layer) ||
          (has_own_style && layer->GetLayerDefn()->GetFieldCount() == 0 && layer->GetFeatureCount() == 0));
}

std::string users_namesake(const std::string& file) {
  for (const char* extension : {".shp", ".SHP", ".gpkg", ".geojson", ".fgb"}) {
    const std::string other = with_extension(file, extension);
    if (other != file && path_exists(other) && !is_other_spelling(other, file) && !is_own_file(other)) {
      return other;
    }
  }
  return "";
}

bool is_own_output(const std::string& path) {
  const GdalScope scope;
  const Dataset dataset = open_geopackage(path, false);
  if (!dataset) {
    return is_own_file(path);
  }
  bool has_own_layer = false;
  for (OGRLayer* layer : dataset->GetLayers()) {
    const bool is_own = is_own_layer(*layer) || has_own_fields(*layer);
    if (!is_own && layer->GetGeomType() != wkbNone) {
      return false;
    }
    has_own_layer = has_own_layer || is_own;
  }
  return has_own_layer;
}

bool was_written_by_batch(const Destination& destination, std::string_view batch) {
  const std::string& first = destination.family.front();
  if (!destination.is_geopackage()) {
    return text_if_any(destination.style_file_of(first)).ends_with(fmt::format(" batch {} -->\n", batch));
  }
  const GdalScope scope;
  const Dataset dataset = open_geopackage(destination.path, false);
  OGRLayer* layer = dataset ? dataset->GetLayerByName(first.c_str()) : nullptr;
  const char* stamp = layer == nullptr ? nullptr : layer->GetMetadataItem(batch_key);
  return stamp != nullptr && stamp == batch;
}

}  // namespace roadspan
