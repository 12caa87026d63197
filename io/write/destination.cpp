#include "io/write/destination.hpp"

#include <cpl_string.h>

#include <algorithm>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "io/files/input_files.hpp"
#include "io/system/paths.hpp"

namespace roadspan {
namespace {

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

}  // namespace

const Format* format_of(const std::string& path) {
  const std::string extension = extension_of(path);
  return extension.empty() ? nullptr : find_format(extension.substr(1));
}

std::string with_extension(const std::string& path, const std::string& extension) {
  return native_path(path).replace_extension(native_path(extension)).string();
}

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
    throw UsageError(
        "usage", options.format.empty() ? options.path : mention(OptionId::format) + " " + options.format,
        "this names no format that roadspan writes",
        "Use gpkg, shp, geojson or fgb, as the output's extension or with " + mention(OptionId::format));
  }
  if (by_extension != nullptr && by_extension != format) {
    throw UsageError("usage", options.path,
                     "its extension contradicts " + mention(OptionId::format) + " " + options.format,
                     "Change one of them");
  }
  std::string path = options.path;
  // GDAL knows these two formats only by an extension in lower case.
  if (format->driver == "ESRI Shapefile" || format->driver == "FlatGeobuf") {
    path = (by_extension == nullptr ? path : with_extension(path, "")) + "." + format->names.front();
  }
  return {path, format, family, options.overwrite};
}

}  // namespace roadspan
