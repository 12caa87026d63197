#include "io/read/vector/vector_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <utility>

#include "core/base/text.hpp"
#include "io/read/text/csv.hpp"
#include "io/read/text/encoding.hpp"
#include "io/read/text/geojson_check.hpp"
#include "io/read/vector/damage_checks.hpp"

namespace roadspan {
namespace {

constexpr std::array<const char*, 7> file_drivers{"ESRI Shapefile", "GPKG",        "GeoJSON", "GeoJSONSeq",
                                                  "FlatGeobuf",     "OpenFileGDB", nullptr};
constexpr std::array<const char*, 2> csv_driver{"CSV", nullptr};

}  // namespace

VectorFile::VectorFile(InputFile file, const std::string& encoding)
    : file_(std::move(file)), path_(file_.path) {
  const GdalScope scope;
  const std::string extension = extension_of(path_);
  if (is_one_of(extension, {".shp", ".shx", ".dbf"})) {
    if (!encoding.empty()) {
      decode_text("", encoding, file_.name);  // Refuses an unknown name, which GDAL would ignore.
      options_.SetNameValue("ENCODING", encoding.c_str());
    }
    prepare_shapefile();
  } else if (is_one_of(extension, {".csv", ".tsv", ".txt", ".psv"})) {
    is_csv_ = true;
    const std::string stem = stem_of(path_);
    path_ = mended_.add(stem + ".csv", tidy_csv(decode_text(read_bytes(file_), encoding, name()), name()));
    copy_sidecars(stem, {".prj", ".csvt"});
    options_.SetNameValue("HEADERS", "YES");
    options_.SetNameValue("MAX_LINE_SIZE", "-1");
    options_.SetNameValue("X_POSSIBLE_NAMES", fmt::format("{}", fmt::join(x_columns, ",")).c_str());
    options_.SetNameValue("Y_POSSIBLE_NAMES", fmt::format("{}", fmt::join(y_columns, ",")).c_str());
    if (read_bytes({path_, name()}, 1 << 16).find("\"WKT\"") != std::string::npos) {
      options_.SetNameValue("X_POSSIBLE_NAMES", nullptr).SetNameValue("Y_POSSIBLE_NAMES", nullptr);
    }
  } else if (extension.find("json") != std::string::npos) {
    if (!encoding.empty() || !wide_encoding(read_bytes(file_, 4)).empty()) {
      path_ = mended_.add(stem_of(path_) + extension, decode_text(read_bytes(file_), encoding, name()));
    }
    check_geojson({path_, name()});
  } else if (extension != ".gdb") {
    check_geopackage(file_);
  }
}

void VectorFile::copy_sidecars(const std::string& stem, std::initializer_list<const char*> extensions) const {
  for (const char* extension : extensions) {
    if (const auto found = sidecar(file_.path, extension)) {
      mended_.add(stem + extension, read_bytes({*found, name()}));
    }
  }
}

void VectorFile::prepare_shapefile() {
  const std::optional<std::string> shp = extension_of(path_) == ".shp" ? path_ : sidecar(path_, ".shp");
  if (!shp) {
    throw Error(name(), "this is a part of a shapefile, and its .shp is missing",
                "Copy all the parts together");
  }
  path_ = *shp;
  check_shapefile({path_, name()});
  bool gdal_finds_all = true;
  for (const std::string extension : {".shp", ".shx", ".dbf", ".prj", ".cpg"}) {
    const std::optional<std::string> part = sidecar(path_, extension);
    const std::string spelling = part ? part->substr(part->size() - 4) : extension;
    gdal_finds_all = gdal_finds_all && (spelling == extension || spelling == CPLString(extension).toupper());
  }
  const bool has_index = sidecar(path_, ".shx").has_value();
  if (has_index && gdal_finds_all) {
    return;
  }
  const std::string stem = stem_of(path_);
  copy_sidecars(stem, {".shx", ".dbf", ".prj", ".cpg"});
  path_ = mended_.add(stem + ".shp", read_bytes({path_, name()}));
  if (!has_index) {
    const CPLConfigOptionSetter restore("SHAPE_RESTORE_SHX", "YES", false);
    open();
    check_shapefile({path_, name()});
    warnings_.push_back({"no-index", name() + " has no .shx file, so its index was rebuilt in memory. Other "
                                              "programs may not open it; ogr2ogr can write a whole copy."});
  }
}

Dataset VectorFile::open(bool guess_types) const {
  GdalScope scope;
  const CPLConfigOptionSetter any_size("OGR_GEOJSON_MAX_OBJ_SIZE", "0", false);
  CPLStringList options = options_;
  if (guess_types) {
    options.SetNameValue("AUTODETECT_TYPE", "YES").SetNameValue("AUTODETECT_SIZE_LIMIT", "0");
  }
  Dataset dataset(GDALDataset::Open(path_.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY,
                                    is_csv_ ? csv_driver.data() : file_drivers.data(), options.List()));
  if (scope.failed()) {
    throw damaged(name(), scope.take_failure());
  }
  if (!dataset) {
    throw Error(
        name(), "this is no vector layer of a kind that roadspan reads",
        "Give a shapefile, GeoPackage, GeoJSON, FlatGeobuf, File Geodatabase, CSV with WKT, OSM file or "
        "zip; ogr2ogr converts other kinds");
  }
  return dataset;
}

}  // namespace roadspan
