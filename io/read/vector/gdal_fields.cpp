#include "io/read/vector/gdal_fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogr_p.h>

#include <algorithm>
#include <span>

#include "core/base/text.hpp"
#include "io/gdal/sql.hpp"

namespace roadspan {
namespace {

FieldType type_of(const OGRFieldDefn& field) {
  switch (field.GetType()) {
    case OFTInteger:
    case OFTInteger64:
      return field.GetSubType() == OFSTBoolean ? FieldType::boolean : FieldType::integer;
    case OFTIntegerList:
    case OFTInteger64List:
      return field.GetSubType() == OFSTBoolean ? FieldType::boolean : FieldType::real;
    case OFTReal:
    case OFTRealList:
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

/// Before version 3.9, GDAL gives a dBASE logical field as text. Its cells stay `T` and `F`.
void find_logical_fields(const std::string& shp, std::vector<Field>& fields) {
  constexpr std::size_t entry_size = 32;
  constexpr std::size_t type_offset = 11;
  const std::optional<std::string> dbf = sidecar(shp, ".dbf");
  const std::string header = dbf ? read_bytes({*dbf, shp}, entry_size * (fields.size() + 1)) : "";
  for (std::size_t index = 0; entry_size * (index + 2) <= header.size(); ++index) {
    if (header[entry_size * (index + 1) + type_offset] == 'L' && fields[index].type == FieldType::text) {
      fields[index].type = FieldType::boolean;
      fields[index].has_guessed_type = true;
    }
  }
}

/// GDAL makes a whole field one of lists if one feature has a list. So a list of one item is that item.
template <typename Item>
void set_list(int column, std::span<const Item> items, Cells& cells) {
  if (!items.empty()) {
    cells.set_copy(column, items.size() == 1 ? fmt::format("{}", items.front())
                                             : fmt::format("[{}]", fmt::join(items, ",")));
  }
}

void fill_cell(const OGRFeature& feature, int column, Cells& cells) {
  int count = 0;
  const auto set_items = [&](const auto* items) { set_list(column, std::span(items, count), cells); };
  switch (column < feature.GetFieldCount() ? feature.GetFieldDefnRef(column)->GetType() : OFTBinary) {
    case OFTReal:
      return cells.set_number(column, feature.GetFieldAsDouble(column));
    case OFTString:
      return cells.set(column, feature.GetFieldAsString(column));
    case OFTStringList:
      count = CSLCount(feature.GetFieldAsStringList(column));
      return set_items(feature.GetFieldAsStringList(column));
    case OFTIntegerList:
      return set_items(feature.GetFieldAsIntegerList(column, &count));
    case OFTInteger64List:
      return set_items(feature.GetFieldAsInteger64List(column, &count));
    case OFTRealList:
      return set_items(feature.GetFieldAsDoubleList(column, &count));
    default:
      return cells.set_copy(column, feature.GetFieldAsString(column));
  }
}

/// Nothing unless the text is a list of one plain item: `["a"]`, `['a']`, GDAL's `(1:a)`, or in JSON `[30]`.
std::optional<std::string_view> only_item(std::string_view text, bool is_json) {
  if (text.starts_with("(1:") && text.ends_with(')')) {
    return text.substr(3, text.size() - 4);
  }
  if (!text.starts_with('[') || !text.ends_with(']')) {
    return std::nullopt;
  }
  text = trim(text.substr(1, text.size() - 2));
  const bool is_quoted =
      text.size() >= 2 && (text.front() == '"' || text.front() == '\'') && text.back() == text.front();
  const std::string marks = is_quoted ? std::string{text.front(), '\\'} : "\",{[";
  text = is_quoted ? text.substr(1, text.size() - 2) : text;
  return (is_quoted || is_json) && !text.empty() && text.find_first_of(marks) == std::string_view::npos
             ? std::optional(text)
             : std::nullopt;
}

}  // namespace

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

Fields fields_of(GDALDataset& dataset, int layer_index, const VectorFile& file, const LayerRequest& request) {
  OGRLayer& layer = *dataset.GetLayer(layer_index);
  std::vector<Field> list;
  const int stored = layer.GetLayerDefn()->GetFieldCount();
  for (int index = 0; index < stored; ++index) {
    const OGRFieldDefn& field = *layer.GetLayerDefn()->GetFieldDefn(index);
    list.push_back({to_utf8(field.GetNameRef()), type_of(field)});
  }
  if (file.is_csv() && !request.where.empty()) {
    guess_types(file, list);
  }
  if (EQUAL(dataset.GetDriverName(), "ESRI Shapefile")) {
    find_logical_fields(file.opened_path(), list);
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

bool any_feature(OGRLayer& layer, const std::function<bool(OGRFeature&)>& test) {
  layer.ResetReading();
  OGRFeatureUniquePtr feature(layer.GetNextFeature());
  while (feature && !test(*feature)) {
    feature.reset(layer.GetNextFeature());
  }
  return feature != nullptr;
}

CellReader::CellReader(OGRLayer& layer, std::vector<int> columns, bool is_csv)
    : columns_(std::move(columns)), is_csv_(is_csv) {
  for (const int column : columns_) {
    const OGRFieldDefn* field =
        column < layer.GetLayerDefn()->GetFieldCount() ? layer.GetLayerDefn()->GetFieldDefn(column) : nullptr;
    if (field != nullptr && field->GetType() == OFTString) {
      text_columns_.push_back({column, field->GetWidth(), field->GetSubType() == OFSTJSON});
    }
  }
}

void CellReader::find_stray_text(GDALDataset& database, OGRLayer& layer) {
  const GdalScope quiet;  // A view may have no ids to ask for.
  OGRFeatureDefn& definition = *layer.GetLayerDefn();
  const std::string id = *layer.GetFIDColumn() == '\0' ? "_rowid_" : sql_name(layer.GetFIDColumn());
  for (const int column : columns_) {
    const OGRFieldDefn* field =
        column < definition.GetFieldCount() ? definition.GetFieldDefn(column) : nullptr;
    if (field == nullptr || type_of(*field) == FieldType::text || type_of(*field) == FieldType::time) {
      continue;
    }
    const std::string query = fmt::format(
        "SELECT {0} || '' AS stray_id, {1} || '' AS stray_text FROM {2} WHERE typeof({1}) = 'text'{3}", id,
        sql_name(field->GetNameRef()), sql_name(layer.GetName()),
        field->GetType() == OFTReal ? ""
                                    : fmt::format(" OR typeof({}) = 'real'", sql_name(field->GetNameRef())));
    if (OGRLayer* rows = database.ExecuteSQL(query.c_str(), nullptr, nullptr)) {
      for (const auto& row : *rows) {
        stray_text_[{CPLAtoGIntBig(row->GetFieldAsString(0)), column}] = trim(row->GetFieldAsString(1));
      }
      database.ReleaseResultSet(rows);
    }
  }
}

void CellReader::fill(const OGRFeature& feature, Cells& cells) const {
  for (const int column : columns_) {
    const auto stray = stray_text_.find({feature.GetFID(), column});
    if (stray != stray_text_.end()) {
      cells.set(column, stray->second);
    } else if (feature.IsFieldSetAndNotNull(column)) {
      fill_cell(feature, column, cells);
    }
    if ((is_csv_ || stray != stray_text_.end()) && cells[column].empty()) {
      cells.set_null(column);
    }
  }
}

void CellReader::tidy(Cells& cells) const {
  for (const auto& [column, width, is_json] : text_columns_) {
    const std::string_view text = cells[column];
    if (text.ends_with(' ') && width > 0 && std::ssize(text) >= width) {
      cells.set(column, text.substr(0, text.find_last_not_of(' ') + 1));
    } else if (const std::optional<std::string_view> item = only_item(text, is_json)) {
      cells.set(column, *item);
    }
  }
}

}  // namespace roadspan
