#include "io/read/vector/gdal_stream.hpp"

#include <fmt/format.h>
#include <ogr_p.h>
#include <ogrsf_frmts.h>
#include <tbb/concurrent_queue.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/base/text.hpp"
#include "io/read/vector/geopackage_rows.hpp"
#include "io/read/vector/shapefile_rows.hpp"

namespace roadspan {
namespace {

/// Few enough that a part's points are still in the cache when they are moved to their place.
constexpr GIntBig features_in_part = 16'384;
constexpr GIntBig features_between_reports = 4096;
constexpr std::size_t shapefile_text_size = 254;

FieldType type_of(const OGRFieldDefn& field) {
  switch (field.GetType()) {
    case OFTInteger:
    case OFTInteger64:
      return field.GetSubType() == OFSTBoolean ? FieldType::boolean : FieldType::integer;
    case OFTReal:
      return FieldType::real;
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
      return FieldType::time;
    default:
      return FieldType::text;
  }
}

/// Types the columns of a CSV that hold only numbers or only dates. GDAL's booleans are left as text, since
/// it takes the directions `F` and `T` for such.
void guess_types(const VectorFile& file, std::vector<Field>& fields) {
  const Dataset guessed = file.open(true);
  OGRFeatureDefn& definition = *guessed->GetLayer(0)->GetLayerDefn();
  for (int index = 0; index < std::min<int>(definition.GetFieldCount(), std::ssize(fields)); ++index) {
    const FieldType type = type_of(*definition.GetFieldDefn(index));
    if (fields[index].type == FieldType::text && type != FieldType::boolean) {
      fields[index].type = type;
      fields[index].has_guessed_type = true;
    }
  }
}

/// The field that holds the OSM tags which have none of their own.
std::optional<int> find_packed_field(OGRLayer& layer) {
  const auto index_of = [&](const char* name) { return layer.GetLayerDefn()->GetFieldIndex(name); };
  const bool is_from_osm = index_of("highway") >= 0 || index_of("osm_id") >= 0;
  for (const int index :
       {index_of("other_tags"), index_of("all_tags"), is_from_osm ? index_of("tags") : -1}) {
    if (index >= 0) {
      return index;
    }
  }
  return std::nullopt;
}

/// Numbered as GDAL numbers them, with its special fields last.
Fields fields_of(OGRLayer& layer, const VectorFile& file, const LayerRequest& request) {
  std::vector<Field> list;
  const int stored = layer.GetLayerDefn()->GetFieldCount();
  for (int index = 0; index < stored; ++index) {
    const OGRFieldDefn& field = *layer.GetLayerDefn()->GetFieldDefn(index);
    list.push_back({to_utf8(field.GetNameRef()), type_of(field)});
  }
  if (file.is_csv() && !request.where.empty()) {
    guess_types(file, list);
  }
  list.resize(stored + SPECIAL_FIELD_COUNT, {.source = Field::Source::derived});
  list[stored + SPF_FID] = {"FID", FieldType::integer, Field::Source::derived};
  list[stored + SPF_OGR_GEOMETRY].name = "OGR_GEOMETRY";
  list[stored + SPF_OGR_STYLE].name = "OGR_STYLE";
  list[stored + SPF_OGR_GEOM_WKT].name = "OGR_GEOM_WKT";
  list[stored + SPF_OGR_GEOM_AREA] = {"OGR_GEOM_AREA", FieldType::real, Field::Source::derived};
  Fields fields(request.input.name, std::move(list), find_packed_field(layer).has_value());
  fields.add_alias(layer.GetFIDColumn(), stored + SPF_FID);
  fields.add_alias(layer.GetGeometryColumn(), stored + SPF_OGR_GEOMETRY);
  for (const char* name : geometry_aliases) {
    fields.add_alias(name, stored + SPF_OGR_GEOMETRY);
  }
  return fields;
}

/// Lets the driver skip all but `columns`.
void read_only(OGRLayer& layer, const std::vector<int>& columns) {
  OGRFeatureDefn& definition = *layer.GetLayerDefn();
  CPLStringList ignored;
  for (int index = 0; index < definition.GetFieldCount(); ++index) {
    const char* name = definition.GetFieldDefn(index)->GetNameRef();
    const auto is_namesake = [&](int column) {
      return column < definition.GetFieldCount() &&
             EQUAL(definition.GetFieldDefn(column)->GetNameRef(), name);
    };
    if (std::none_of(columns.begin(), columns.end(), is_namesake)) {
      ignored.AddString(name);
    }
  }
  layer.SetIgnoredFields(const_cast<const char**>(ignored.List()));
}

class GdalStream : public FeatureStream {
 public:
  GdalStream(const LayerRequest& request, std::shared_ptr<VectorFile> file,
             std::shared_ptr<GDALDataset> dataset, int layer_index)
      : FeatureStream(request, fields_of(*dataset->GetLayer(layer_index), *file, request)),
        file_(std::move(file)),
        dataset_(std::move(dataset)),
        layer_index_(layer_index),
        driver_(dataset_->GetDriverName()),
        feature_count_(layer().GetFeatureCount(file_->is_csv() ? TRUE : FALSE)),
        ids_(geopackage_ids(*dataset_, layer())),
        wkt_field_(file_->is_csv() ? layer().GetLayerDefn()->GetFieldIndex("WKT") : -1) {
    if (ids_ || driver_ == "ESRI Shapefile") {
      part_count_ = std::clamp<GIntBig>(feature_count_ / features_in_part, 1, 1 << 20);
    }
    idle_datasets_.push(dataset_);
  }

  Crs crs() const override { return file_->crs_of(layer()); }

  Warnings warnings() const override {
    Warnings warnings = filter_warnings();
    warnings.insert(warnings.begin(), file_->warnings().begin(), file_->warnings().end());
    if (const std::size_t count = cut_tags_; count > 0) {
      warnings.push_back(
          {"cut-tags", fmt::format("In {}, \"{}\" is cut short for {}, as a shapefile keeps only {} bytes. "
                                   "Any access rule, speed, direction or level in the lost tags was ignored. "
                                   "Export the OSM data as a GeoPackage, or read the .osm.pbf itself.",
                                   file_->name(), fields()[packed_field_.value_or(0)].name,
                                   counted(count, "feature"), shapefile_text_size)});
    }
    return warnings;
  }

  std::size_t part_count() const override { return part_count_; }

  void select(const Selection& selection) override {
    std::vector<bool> is_needed = needed_fields(selection);
    for (int field = 0; field < std::ssize(is_needed); ++field) {
      if (is_needed[field] && fields()[field].source == Field::Source::tag) {
        packed_field_ = find_packed_field(layer());
      }
    }
    columns_.clear();
    for (int field = 0; field < std::ssize(is_needed); ++field) {
      if ((is_needed[field] && fields()[field].source != Field::Source::tag) || field == packed_field_ ||
          field == wkt_field_) {
        columns_.push_back(field);
      }
    }
  }

  double read_rows(std::size_t part, const VisitRow& visit) override {
    GdalScope scope;
    const CPLConfigOptionSetter any_size("OGR_GEOJSON_MAX_OBJ_SIZE", "0", false);
    std::shared_ptr<GDALDataset> dataset;
    if (!idle_datasets_.try_pop(dataset)) {
      dataset = file_->open();
    }
    const GIntBig count = read_part(*dataset, part, scope, visit);
    if (scope.failed()) {
      throw file_->fault(scope.take_failure());
    }
    if (is_one_of(driver_, {"FlatGeobuf", "OpenFileGDB"}) && count < feature_count_) {
      throw damaged(file_->name(),
                    fmt::format("only {} of its {} features can be read", count, feature_count_));
    }
    idle_datasets_.push(std::move(dataset));
    return static_cast<double>(count) / static_cast<double>(std::max({feature_count_, count, GIntBig{1}}));
  }

 private:
  OGRLayer& layer() const { return *dataset_->GetLayer(layer_index_); }

  /// The ids of a GeoPackage, or the row numbers of a shapefile.
  IdRange ids_of(std::size_t part) const {
    const IdRange all = ids_.value_or(IdRange{0, feature_count_});
    const std::uint64_t step =
        (static_cast<std::uint64_t>(all.last) - static_cast<std::uint64_t>(all.first)) / part_count_;
    const auto start = [&](std::size_t index) {
      return static_cast<std::int64_t>(static_cast<std::uint64_t>(all.first) + index * step);
    };
    return {start(part), part + 1 == part_count_ ? GINTBIG_MAX : start(part + 1) - 1};
  }

  /// By the quickest way that serves. Returns the number of rows, whether or not they pass the filter.
  GIntBig read_part(GDALDataset& dataset, std::size_t part, const GdalScope& scope, const VisitRow& visit) {
    OGRLayer& source = *dataset.GetLayer(layer_index_);
    const IdRange ids = ids_of(part);
    const bool is_plain =
        request().dimension == Dimension::lines && std::ranges::all_of(columns_, [&](int column) {
          return fields()[column].source == Field::Source::stored && fields()[column].type != FieldType::time;
        });
    if (is_plain && ids_) {
      GeoPackageRows rows(dataset, source, fields(), columns_, ids);
      return read_directly(rows, source, scope, visit);
    }
    if (is_plain && columns_.empty() && driver_ == "ESRI Shapefile") {
      const std::int64_t end = std::min<std::int64_t>(ids.last, feature_count_ - 1) + 1;
      if (std::optional<ShapefileRows> rows = ShapefileRows::open(dataset.GetDescription(), ids.first, end)) {
        return read_directly(*rows, source, scope, visit);
      }
    }
    return read_features(source, part, scope, visit);
  }

  template <typename Rows>
  GIntBig read_directly(Rows& rows, OGRLayer& source, const GdalScope& scope, const VisitRow& visit) {
    Cells cells(fields().size());
    GIntBig count = 0;
    while (!scope.failed() && rows.next()) {
      count_feature(count);
      cells.clear();
      rows.fill(cells);
      if (!passes(cells)) {
        continue;
      }
      if (const auto lines = rows.lines()) {
        visit({.fid = rows.fid(), .cells = cells, .lines = *lines});
      } else if (const OGRFeatureUniquePtr feature{source.GetFeature(rows.fid())}) {
        visit({rows.fid(), cells, feature->GetGeometryRef()});
      } else {
        throw damaged(file_->name(), fmt::format("feature {} cannot be read", rows.fid()));
      }
    }
    return count;
  }

  GIntBig read_features(OGRLayer& source, std::size_t part, const GdalScope& scope, const VisitRow& visit) {
    read_only(source, columns_);
    const GIntBig last_fid = seek_part(source, part);
    Cells cells(fields().size());
    GIntBig count = 0;
    while (const OGRFeatureUniquePtr feature{source.GetNextFeature()}) {
      if (scope.failed() || feature->GetFID() > last_fid) {
        break;
      }
      count_feature(count);
      cells.clear();
      for (const int column : columns_) {
        fill_cell(*feature, column, cells);
      }
      if (passes(cells)) {
        check_wkt(*feature, cells);
        visit({feature->GetFID(), cells, feature->GetGeometryRef()});
      }
    }
    return count;
  }

  /// Returns the last feature id of the part.
  GIntBig seek_part(OGRLayer& source, std::size_t part) const {
    source.ResetReading();
    if (part_count_ == 1) {
      return GINTBIG_MAX;
    }
    const IdRange ids = ids_of(part);
    if (ids_) {
      const std::string id = CPLString(source.GetFIDColumn()).replaceAll('"', "\"\"");
      source.SetAttributeFilter(fmt::format("\"{}\" BETWEEN {} AND {}", id, ids.first, ids.last).c_str());
    } else {
      source.SetNextByIndex(ids.first);
    }
    return ids.last;
  }

  void count_feature(GIntBig& count) {
    if (++count % features_between_reports == 0) {
      const GIntBig done = features_read_ += features_between_reports;
      request().progress(static_cast<double>(done) / static_cast<double>(std::max(feature_count_, done)));
    }
  }

  void fill_cell(const OGRFeature& feature, int column, Cells& cells) const {
    if (!feature.IsFieldSetAndNotNull(column)) {
      return;
    }
    const OGRFieldType type =
        column < feature.GetFieldCount() ? feature.GetFieldDefnRef(column)->GetType() : OFTBinary;
    if (type == OFTReal) {
      cells.set_number(column, feature.GetFieldAsDouble(column));
      return;
    }
    const std::string_view text = feature.GetFieldAsString(column);
    if (type == OFTStringList || type == OFTIntegerList || type == OFTInteger64List || type == OFTRealList) {
      const std::size_t start = text.find(':') + 1;  // GDAL writes a list as (2:a,b).
      cells.set_copy(column, fmt::format("[{}]", text.substr(start, text.size() - start - 1)));
    } else if (type != OFTString) {
      cells.set_copy(column, text);
    } else if (!file_->is_csv() || !text.empty()) {
      cells.set(column, text);
    }
  }

  /// Adds the tags to the cells, and applies the filter.
  bool passes(Cells& cells) {
    if (packed_field_) {
      const std::string_view packed = cells[*packed_field_];
      // A cut that falls between two pairs shows only in the length.
      const bool fills_field = packed.size() >= shapefile_text_size && driver_ == "ESRI Shapefile";
      if (!fields().set_packed_tags(packed, cells) || fills_field) {
        ++cut_tags_;
      }
    }
    add_implied_tags(cells);
    return filter().passes(cells);
  }

  /// GDAL gives no geometry, and no error, for WKT that it cannot parse.
  void check_wkt(const OGRFeature& feature, const Cells& cells) const {
    if (wkt_field_ < 0 || feature.GetGeometryRef() != nullptr) {
      return;
    }
    const std::string_view text = trim(cells[wkt_field_]);
    if (!is_one_of(lower(text), {"", "null", "none", "na", "nan"})) {
      throw Error(
          file_->name(),
          fmt::format("the geometry of feature {} is not valid WKT: \"{:.60}\"", feature.GetFID(), text),
          "Correct or remove that row; a spreadsheet may have cut the cell short");
    }
  }

  std::shared_ptr<VectorFile> file_;
  std::shared_ptr<GDALDataset> dataset_;
  tbb::concurrent_queue<std::shared_ptr<GDALDataset>> idle_datasets_;  ///< One must not serve two threads.
  int layer_index_;
  std::string driver_;
  GIntBig feature_count_;
  std::optional<IdRange> ids_;
  int wkt_field_;
  std::size_t part_count_ = 1;
  std::vector<int> columns_;         ///< The fields that come from the driver.
  std::optional<int> packed_field_;  ///< Only if a tag is needed.
  std::atomic<GIntBig> features_read_ = 0;
  std::atomic<std::size_t> cut_tags_ = 0;
};

}  // namespace

std::unique_ptr<FeatureStream> open_gdal_stream(const LayerRequest& request, std::shared_ptr<VectorFile> file,
                                                std::shared_ptr<GDALDataset> dataset, int layer_index) {
  return std::make_unique<GdalStream>(request, std::move(file), std::move(dataset), layer_index);
}

}  // namespace roadspan
