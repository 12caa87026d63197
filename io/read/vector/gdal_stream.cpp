#include "io/read/vector/gdal_stream.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include "core/base/text.hpp"
#include "io/gdal/projection.hpp"

namespace roadspan {
namespace {

constexpr GIntBig fewest_features_in_part = 50'000;
constexpr GIntBig features_between_reports = 4096;

/// Lets the driver skip all but `fields`, and returns those of them that hold text.
std::vector<int> read_only(OGRLayer& layer, const std::vector<int>& fields) {
  OGRFeatureDefn& definition = *layer.GetLayerDefn();
  std::vector<int> text_fields;
  CPLStringList ignored;
  for (int index = 0; index < definition.GetFieldCount(); ++index) {
    const char* name = definition.GetFieldDefn(index)->GetNameRef();
    const auto is_namesake = [&](int field) {
      return EQUAL(definition.GetFieldDefn(field)->GetNameRef(), name);
    };
    if (std::none_of(fields.begin(), fields.end(), is_namesake)) {
      ignored.AddString(name);
    } else if (definition.GetFieldDefn(index)->GetType() == OFTString) {
      text_fields.push_back(index);
    }
  }
  layer.SetIgnoredFields(const_cast<const char**>(ignored.List()));
  return text_fields;
}

void make_utf8(OGRFeature& feature, const std::vector<int>& text_fields) {
  for (const int field : text_fields) {
    if (const char* text = feature.GetFieldAsString(field); CPLIsUTF8(text, -1) == 0) {
      feature.SetField(field, to_utf8(text).c_str());
    }
  }
}

/// The fields of a CSV, with those that hold only numbers typed so. GDAL's other guesses are undone, since
/// it takes the directions `F` and `T` for booleans.
Definition with_numeric_columns(const VectorFile& file) {
  const Dataset guessed = file.open(true);
  Definition definition(guessed->GetLayer(0)->GetLayerDefn()->Clone());
  definition->Reference();
  for (int index = 0; index < definition->GetFieldCount(); ++index) {
    OGRFieldDefn& field = *definition->GetFieldDefn(index);
    const OGRFieldType type = field.GetType();
    if (field.GetSubType() == OFSTBoolean ||
        (type != OFTInteger && type != OFTInteger64 && type != OFTReal)) {
      field.SetSubType(OFSTNone);
      field.SetType(OFTString);
    }
  }
  return definition;
}

bool passes_as(OGRFeatureDefn& definition, const OGRFeature& feature, OGRFeatureQuery& query) {
  OGRFeature typed(&definition);
  typed.SetFID(feature.GetFID());
  typed.SetGeometry(feature.GetGeometryRef());
  for (int index = 0; index < definition.GetFieldCount(); ++index) {
    const char* text = feature.GetFieldAsString(index);
    if (*text != '\0' || definition.GetFieldDefn(index)->GetType() == OFTString) {
      typed.SetField(index, text);
    }
  }
  return query.Evaluate(&typed) != 0;
}

class GdalStream : public FeatureStream {
 public:
  GdalStream(LayerRequest request, std::shared_ptr<VectorFile> file, std::shared_ptr<GDALDataset> dataset,
             int layer_index)
      : request_(std::move(request)),
        file_(std::move(file)),
        dataset_(std::move(dataset)),
        layer_index_(layer_index),
        driver_(dataset_->GetDriverName()) {
    // The columns of a CSV are text. A filter that treats some as numbers sees a typed copy of each row.
    if (OGRFeatureQuery query; file_->is_csv() && !compile_filter(layer(), query).empty()) {
      filter_fields_ = with_numeric_columns(*file_);
    }
    OGRFeatureQuery query;
    if (const std::string failure = compile_filter(layer(), query); !failure.empty()) {
      throw bad_filter(request_, failure, GdalStream::field_names());
    }
    feature_count_ = layer().GetFeatureCount(file_->is_csv() ? TRUE : FALSE);
    if (driver_ == "ESRI Shapefile" || (driver_ == "GPKG" && *layer().GetFIDColumn() != '\0')) {
      part_count_ = std::clamp<GIntBig>(feature_count_ / fewest_features_in_part, 1,
                                        tbb::this_task_arena::max_concurrency());
    }
  }

  Crs crs() const override { return file_->crs_of(layer()); }

  Warnings warnings() const override { return file_->warnings(); }
  std::size_t part_count() const override { return part_count_; }

  std::vector<std::string> field_names() const override {
    std::vector<std::string> names(layer().GetLayerDefn()->GetFieldCount());
    for (std::size_t index = 0; index < names.size(); ++index) {
      names[index] = to_utf8(layer().GetLayerDefn()->GetFieldDefn(static_cast<int>(index))->GetNameRef());
    }
    return names;
  }

  void read(std::size_t part, const std::vector<int>& fields, const Visit& visit) override {
    GdalScope scope;
    const CPLConfigOptionSetter any_size("OGR_GEOJSON_MAX_OBJ_SIZE", "0", false);
    const std::shared_ptr<GDALDataset> dataset = part == 0 ? dataset_ : file_->open();
    OGRLayer& source = *dataset->GetLayer(layer_index_);
    OGRFeatureQuery query;
    compile_filter(source, query);
    const int wkt_field = file_->is_csv() ? source.GetLayerDefn()->GetFieldIndex("WKT") : -1;
    const std::vector<int> text_fields = read_only(source, needed_fields(source, query, fields, wkt_field));
    const GIntBig end_fid = seek_part(source, static_cast<GIntBig>(part));

    GIntBig count = 0;
    while (const OGRFeatureUniquePtr feature{source.GetNextFeature()}) {
      if (scope.failed() || feature->GetFID() >= end_fid) {
        break;
      }
      if (++count % features_between_reports == 0) {
        const GIntBig done = features_read_ += features_between_reports;
        request_.progress(static_cast<double>(done) / static_cast<double>(std::max(feature_count_, done)));
      }
      make_utf8(*feature, text_fields);
      if (request_.where.empty() || (filter_fields_ ? passes_as(*filter_fields_, *feature, query)
                                                    : query.Evaluate(feature.get()) != 0)) {
        check_wkt(*feature, wkt_field);
        visit(*feature);
      }
    }
    if (scope.failed()) {
      throw file_->fault(scope.take_failure());
    }
    if (is_one_of(driver_, {"FlatGeobuf", "OpenFileGDB"}) && count < feature_count_) {
      throw damaged(file_->name(),
                    fmt::format("only {} of its {} features can be read", count, feature_count_));
    }
  }

 private:
  OGRLayer& layer() const { return *dataset_->GetLayer(layer_index_); }

  /// Returns why it failed, or nothing.
  std::string compile_filter(OGRLayer& source, OGRFeatureQuery& query) const {
    GdalScope scope;
    const char* const where = request_.where.c_str();
    const bool compiled =
        request_.where.empty() || (filter_fields_ ? query.Compile(filter_fields_.get(), where)
                                                  : query.Compile(&source, where)) == OGRERR_NONE;
    return compiled ? "" : scope.take_failure();
  }

  static std::vector<int> needed_fields(OGRLayer& source, OGRFeatureQuery& query, std::vector<int> fields,
                                        int wkt_field) {
    const CPLStringList in_filter(query.GetUsedFields());
    // GDAL lists nothing for a filter on a special field such as the feature id.
    const bool is_unlisted = in_filter.empty() && query.GetSWQExpr() != nullptr;
    for (int index = 0; index < source.GetLayerDefn()->GetFieldCount(); ++index) {
      if (is_unlisted || index == wkt_field ||
          in_filter.FindString(source.GetLayerDefn()->GetFieldDefn(index)->GetNameRef()) >= 0) {
        fields.push_back(index);
      }
    }
    return fields;
  }

  /// Returns the first feature id that is past the part.
  GIntBig seek_part(OGRLayer& source, GIntBig part) const {
    source.ResetReading();
    if (part_count_ == 1) {
      return GINTBIG_MAX;
    }
    const GIntBig begin = feature_count_ * part / part_count_;
    const GIntBig end = part + 1 == part_count_ ? GINTBIG_MAX : feature_count_ * (part + 1) / part_count_;
    if (driver_ == "GPKG") {
      const std::string id = CPLString(source.GetFIDColumn()).replaceAll('"', "\"\"");
      const std::string range = part == 0 ? fmt::format("(\"{0}\" < {1} OR \"{0}\" IS NULL)", id, end)
                                          : fmt::format("\"{0}\" >= {1} AND \"{0}\" < {2}", id, begin, end);
      source.SetAttributeFilter(range.c_str());
      return GINTBIG_MAX;
    }
    source.SetNextByIndex(begin);
    return end;
  }

  /// GDAL gives no geometry, and no error, for WKT that it cannot parse.
  void check_wkt(const OGRFeature& feature, int wkt_field) const {
    if (wkt_field < 0 || feature.GetGeometryRef() != nullptr) {
      return;
    }
    const std::string_view text = trim(feature.GetFieldAsString(wkt_field));
    if (!is_one_of(lower(text), {"", "null", "none", "na", "nan"})) {
      throw Error(
          file_->name(),
          fmt::format("the geometry of feature {} is not valid WKT: \"{:.60}\"", feature.GetFID(), text),
          "Correct or remove that row; a spreadsheet may have cut the cell short");
    }
  }

  LayerRequest request_;
  std::shared_ptr<VectorFile> file_;
  std::shared_ptr<GDALDataset> dataset_;
  int layer_index_;
  std::string driver_;
  Definition filter_fields_;  ///< Null if the filter sees the layer's own.
  GIntBig feature_count_ = 0;
  GIntBig part_count_ = 1;
  std::atomic<GIntBig> features_read_ = 0;
};

}  // namespace

std::unique_ptr<FeatureStream> open_gdal_stream(const LayerRequest& request, std::shared_ptr<VectorFile> file,
                                                std::shared_ptr<GDALDataset> dataset, int layer_index) {
  return std::make_unique<GdalStream>(request, std::move(file), std::move(dataset), layer_index);
}

}  // namespace roadspan
