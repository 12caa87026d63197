#include "io/read/vector/geopackage_rows.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <array>
#include <bit>
#include <cstring>
#include "core/base/text.hpp"
#include "io/gdal/sql.hpp"

namespace roadspan {
namespace {

constexpr int id_column = 0;
constexpr int geometry_column = 1;
constexpr int first_field_column = 2;

/// Null if it fails.
std::shared_ptr<sqlite3_stmt> prepare(GDALDataset& dataset, const std::string& sql) {
  sqlite3_stmt* statement = nullptr;
  if (auto* connection = static_cast<sqlite3*>(dataset.GetInternalHandle("SQLITE_HANDLE"))) {
    sqlite3_prepare_v2(connection, sql.c_str(), -1, &statement, nullptr);
  }
  return {statement, sqlite3_finalize};
}

/// Takes the type and the count off the front of some WKB in this machine's byte order.
struct WkbHead {
  std::uint32_t kind = wkbUnknown;
  std::uint32_t count = 0;
  std::size_t point_size = 0;

  explicit WkbHead(std::string_view& wkb) {
    constexpr char native_order = std::endian::native == std::endian::little ? wkbNDR : wkbXDR;
    constexpr std::array<std::size_t, 4> ordinates{2, 3, 3, 4};
    std::array<std::uint32_t, 2> words{};
    if (wkb.size() <= sizeof(words) || wkb.front() != native_order) {
      return;
    }
    std::memcpy(words.data(), wkb.data() + 1, sizeof(words));
    wkb.remove_prefix(1 + sizeof(words));
    if (words[0] / 1000 < ordinates.size()) {
      kind = words[0] % 1000;
      count = words[1];
      point_size = ordinates[words[0] / 1000] * sizeof(double);
    }
  }
};

/// Empty unless the blob has a standard header.
std::string_view wkb_of(std::string_view blob) {
  constexpr std::size_t header_size = 8;
  constexpr std::array<std::size_t, 5> envelope_sizes{0, 32, 48, 48, 64};
  if (blob.size() < header_size || !blob.starts_with("GP") || blob[2] != 0) {
    return {};
  }
  const unsigned envelope =
      static_cast<unsigned char>(blob[3]) >> 1U;  // Any higher flag puts it out of range.
  return envelope < envelope_sizes.size()
             ? blob.substr(std::min(blob.size(), header_size + envelope_sizes[envelope]))
             : std::string_view();
}

}  // namespace

std::optional<IdRange> geopackage_ids(GDALDataset& dataset, OGRLayer& layer) {
  if (!EQUAL(dataset.GetDriverName(), "GPKG") || *layer.GetFIDColumn() == '\0' ||
      *layer.GetGeometryColumn() == '\0') {
    return std::nullopt;
  }
  const auto statement = prepare(
      dataset,
      fmt::format("SELECT (SELECT min({0}) FROM {1}), (SELECT max({0}) FROM {1}) WHERE EXISTS "
                  "(SELECT 1 FROM pragma_table_info(?1) WHERE pk = 1 AND name = ?2 AND type LIKE 'integer')",
                  sql_name(layer.GetFIDColumn()), sql_name(layer.GetName())));
  if (!statement) {
    return std::nullopt;
  }
  sqlite3_bind_text(statement.get(), 1, layer.GetName(), -1, nullptr);
  sqlite3_bind_text(statement.get(), 2, layer.GetFIDColumn(), -1, nullptr);
  if (sqlite3_step(statement.get()) != SQLITE_ROW || sqlite3_column_type(statement.get(), 0) == SQLITE_NULL) {
    return std::nullopt;
  }
  return IdRange{sqlite3_column_int64(statement.get(), 0), sqlite3_column_int64(statement.get(), 1)};
}

bool has_lost_rows(GDALDataset& dataset, OGRLayer& layer, bool contradicts_its_count) {
  const auto text_from = [&](const std::string& sql) {
    const auto statement = prepare(dataset, sql);
    const int status = statement ? sqlite3_step(statement.get()) : SQLITE_DONE;
    return status == SQLITE_ROW
               ? std::string(reinterpret_cast<const char*>(sqlite3_column_text(statement.get(), 0)))
           : status == SQLITE_CORRUPT ? "corrupt"
                                      : "";
  };
  // The check also tells of a null where none is allowed, which loses no row.
  const std::string table = layer.GetName();
  if (const std::string verdict = text_from(fmt::format("PRAGMA quick_check({})", sql_text(table)));
      verdict == "corrupt" || verdict.starts_with("***")) {
    return true;
  }
  const std::string index = sql_name("rtree_" + table + "_" + layer.GetGeometryColumn());
  return contradicts_its_count &&
         !text_from(fmt::format("SELECT 'lost' FROM {} WHERE id NOT IN (SELECT {} FROM {})", index,
                                sql_name(layer.GetFIDColumn()), sql_name(table)))
              .empty();
}

GeoPackageRows::GeoPackageRows(GDALDataset& dataset, OGRLayer& layer, const Fields& fields,
                               const std::vector<int>& columns, IdRange ids)
    : fields_(fields), columns_(columns) {
  std::string names = sql_name(layer.GetGeometryColumn());
  for (const int column : columns) {
    names += ", " + sql_name(layer.GetLayerDefn()->GetFieldDefn(column)->GetNameRef());
  }
  statement_ =
      prepare(dataset, fmt::format("SELECT {0}, {1} FROM {2} WHERE {0} BETWEEN {3} AND {4} ORDER BY {0}",
                                   sql_name(layer.GetFIDColumn()), names, sql_name(layer.GetName()),
                                   ids.first, ids.last));
}

bool GeoPackageRows::next() {
  int status = statement_ ? sqlite3_step(statement_.get()) : SQLITE_CORRUPT;
  if (status == SQLITE_ROW) {
    const std::int64_t fid = sqlite3_column_int64(statement_.get(), id_column);
    status = fid > fid_ ? status : SQLITE_CORRUPT;
    fid_ = fid;
  }
  if (status == SQLITE_NOMEM) {
    throw std::bad_alloc();
  }
  if (status != SQLITE_ROW && status != SQLITE_DONE) {
    CPLError(CE_Failure, CPLE_AppDefined, "%s", sqlite3_errstr(status));
  }
  return status == SQLITE_ROW;
}

void GeoPackageRows::fill(Cells& cells) const {
  int column = first_field_column;
  for (const int field : columns_) {
    sqlite3_value* value = sqlite3_column_value(statement_.get(), column++);
    // SQLite lets any column hold a value of any type.
    const int type = sqlite3_value_type(value);
    if (type == SQLITE_NULL) {
      continue;
    }
    if (type == SQLITE_FLOAT) {
      cells.set_number(field, sqlite3_value_double(value));
    } else if (type == SQLITE_INTEGER) {
      cells.set_copy(field, fmt::format_int(sqlite3_value_int64(value)).c_str());
    } else if (const auto* text = reinterpret_cast<const char*>(sqlite3_value_text(value));
               text != nullptr && (fields_[field].type == FieldType::text || !trim(text).empty())) {
      cells.set(field, text);
    }
  }
}

std::string_view GeoPackageRows::blob() const {
  sqlite3_value* value = sqlite3_column_value(statement_.get(), geometry_column);
  const auto* bytes = static_cast<const char*>(sqlite3_value_blob(value));
  return {bytes, static_cast<std::size_t>(sqlite3_value_bytes(value))};
}

std::optional<std::span<const std::span<const Point>>> GeoPackageRows::lines() {
  return decoder_.decode(blob());
}

std::optional<Point> GeoPackageRows::point() const {
  return blob_point(blob());
}

std::optional<Point> blob_point(std::string_view blob) {
  constexpr std::size_t start = 5;  // A point has no count.
  const std::string_view wkb = wkb_of(blob);
  std::string_view rest = wkb;
  if (const WkbHead head(rest); head.kind != wkbPoint || wkb.size() < start + head.point_size) {
    return std::nullopt;
  }
  Point point;
  std::memcpy(static_cast<void*>(&point), wkb.data() + start, sizeof(point));
  return point;
}

std::optional<std::span<const std::span<const Point>>> BlobLines::decode(std::string_view blob) {
  std::string_view wkb = wkb_of(blob);
  std::uint32_t line_count = 1;
  std::string_view parts = wkb;
  if (const WkbHead head(parts); head.kind == wkbMultiLineString) {
    line_count = head.count;
    wkb = parts;
  }
  points_.resize(std::max(points_.size(), wkb.size() / sizeof(Point)));
  lines_.clear();
  for (Point* next = points_.data(); lines_.size() < line_count; next += lines_.back().size()) {
    const WkbHead head(wkb);
    if (head.kind != wkbLineString || wkb.size() < head.count * head.point_size) {
      return std::nullopt;
    }
    for (std::size_t index = 0; index < head.count; ++index) {
      std::memcpy(static_cast<void*>(next + index), wkb.data() + index * head.point_size, sizeof(Point));
    }
    wkb.remove_prefix(head.count * head.point_size);
    lines_.emplace_back(next, head.count);
  }
  return lines_;
}

}  // namespace roadspan
