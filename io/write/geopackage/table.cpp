#include "io/write/geopackage/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogrsf_frmts.h>

#include <array>
#include <bit>
#include <utility>

#include "io/gdal/sql.hpp"

namespace roadspan {
namespace {

/// The flags in the header of a geometry.
constexpr int little_endian = 1;
constexpr int has_envelope = 2;
constexpr int is_empty = 16;

template <typename Plain>
void append_raw(std::string& bytes, const Plain& value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace

GeoPackageTable::GeoPackageTable(GDALDataset& dataset, OGRLayer& layer)
    : database_(static_cast<sqlite3*>(dataset.GetInternalHandle("SQLITE_HANDLE"))), name_(layer.GetName()) {
  std::vector<std::string> columns{sql_name(layer.GetFIDColumn())};
  for (int index = 0; index < layer.GetLayerDefn()->GetFieldCount(); ++index) {
    const OGRFieldDefn& field = *layer.GetLayerDefn()->GetFieldDefn(index);
    columns.push_back(sql_name(field.GetNameRef()));
    is_binary_.push_back(field.GetType() == OFTBinary);
  }
  recoded_.resize(is_binary_.size());
  if (layer.GetGeomType() != wkbNone) {
    const auto ids =
        Statement(database_, "SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = ?").column({name_});
    srs_id_ = ids.empty() ? 0 : std::stoi(ids.front());
    columns.push_back(sql_name(layer.GetGeometryColumn()));
  }
  if (std::string rtree = fmt::format("rtree_{}_{}", name_, layer.GetGeometryColumn()); has_table(rtree)) {
    rtree_ = std::move(rtree);
  }
  set_triggers_aside();
  insert_ = std::make_unique<Statement>(
      database_, fmt::format("INSERT INTO {} ({}) VALUES ({})", sql_name(name_), fmt::join(columns, ", "),
                             fmt::join(std::string(columns.size(), '?'), ", ")));
}

bool GeoPackageTable::has_table(const std::string& name) const {
  return !Statement(database_, "SELECT name FROM sqlite_master WHERE name = ?").column({name}).empty();
}

void GeoPackageTable::set_triggers_aside() {
  const auto of_triggers = [&](const std::string& column) {
    return Statement(database_,
                     "SELECT " + column + " FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?")
        .column({name_});
  };
  triggers_ = of_triggers("sql");
  for (const std::string& trigger : of_triggers("name")) {
    Statement(database_, "DROP TRIGGER " + sql_name(trigger)).run();
  }
}

void GeoPackageTable::encode(const OGRGeometry& geometry) {
  OGREnvelope envelope;
  int flags = std::endian::native == std::endian::little ? little_endian : 0;
  if (geometry.IsEmpty() != 0) {
    flags |= is_empty;
  } else {
    flags |= geometry.getGeometryType() == wkbPoint ? 0 : has_envelope;
    geometry.getEnvelope(&envelope);
    extent_.Merge(envelope);
    if (!rtree_.empty()) {
      entries_.push_back(index_entry(rows_, envelope));
    }
  }
  blob_ = {'G', 'P', '\0', static_cast<char>(flags)};
  append_raw(blob_, srs_id_.value_or(0));
  if ((flags & has_envelope) != 0) {
    append_raw(blob_, std::array{envelope.MinX, envelope.MaxX, envelope.MinY, envelope.MaxY});
  }
  const std::size_t header_size = blob_.size();
  blob_.resize(header_size + geometry.WkbSize());
  geometry.exportToWkb(wkbNDR, reinterpret_cast<unsigned char*>(blob_.data() + header_size), wkbVariantIso);
}

bool GeoPackageTable::add(const OGRGeometry* geometry, std::span<const Value> values) {
  int parameter = 1;
  insert_->bind(parameter++, ++rows_);
  for (std::size_t field = 0; field < is_binary_.size(); ++field, ++parameter) {
    const Value value = field < values.size() ? values[field] : Value();
    const auto* text = std::get_if<std::string_view>(&value);
    if (text != nullptr && is_binary_[field]) {
      insert_->bind_bytes(parameter, *text);
    } else if (text != nullptr && !text->empty() &&
               CPLIsUTF8(text->data(), static_cast<int>(text->size())) == 0) {
      insert_->bind(parameter, recoded_[field] = to_utf8(*text));
    } else {
      insert_->bind(parameter, value);
    }
  }
  if (srs_id_ && geometry != nullptr) {
    encode(*geometry);
    insert_->bind_bytes(parameter, blob_);
  } else if (srs_id_) {
    insert_->bind(parameter, {});
  }
  return insert_->run();
}

bool GeoPackageTable::finish(const StageProgress& progress) {
  bool is_sound = fill_rtree(database_, rtree_, std::move(entries_), progress);
  if (is_sound && extent_.IsInit() != 0) {
    is_sound =
        Statement(database_,
                  "UPDATE gpkg_contents SET min_x = ?, max_x = ?, min_y = ?, max_y = ? WHERE table_name = ?")
            .run({extent_.MinX, extent_.MaxX, extent_.MinY, extent_.MaxY, name_});
  }
  if (is_sound && has_table("gpkg_ogr_contents")) {
    is_sound = Statement(database_, "UPDATE gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?")
                   .run({rows_, name_});
  }
  for (const std::string& trigger : triggers_) {
    is_sound = is_sound && Statement(database_, trigger).run();
  }
  return is_sound;
}

}  // namespace roadspan
