#include "io/read/vector/postgis.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/sql.hpp"

namespace roadspan {
namespace {

constexpr std::string_view spatial_columns =
    "pg_class, pg_namespace, pg_attribute, pg_type WHERE relnamespace = pg_namespace.oid AND attrelid = "
    "pg_class.oid AND "
    "atttypid = pg_type.oid AND typname IN ('geometry', 'geography') AND relkind IN ('r', 'p', 'v', 'm', "
    "'f') AND NOT attisdropped";
constexpr int srid_bits = 0x0fff'ff00;  ///< Where PostGIS keeps it in a column's type.

std::vector<std::string> tables_where(GDALDataset& database, const std::string& condition) {
  const std::string list =
      first_value(database, fmt::format("SELECT string_agg(DISTINCT CASE WHEN nspname = current_schema THEN "
                                        "'' ELSE nspname || '.' END || relname, chr(10)) "
                                        "FROM {} AND has_table_privilege(pg_class.oid, 'SELECT') AND {}",
                                        spatial_columns, condition));
  const CPLStringList names(CSLTokenizeString2(list.c_str(), "\n", 0));
  return {names.List(), names.List() + names.size()};
}

}  // namespace

OpenPlan plan_postgis(const InputFile& database) {
  Connection connection = parse_connection(database.path);
  OpenPlan plan{.drivers = {"PostgreSQL"}};
  // These are GDAL's own, and it does not expect them in quotes.
  for (const char* key : {"tables", "schemas", "active_schema"}) {
    if (const auto setting = connection.extract(key)) {
      plan.options.SetNameValue(CPLString(key).toupper(), setting.mapped().c_str());
    }
  }
  if (CPLGetConfigOption("PGCONNECT_TIMEOUT", nullptr) == nullptr) {
    connection.try_emplace("connect_timeout", "30");
  }
  // Otherwise the scan of a large table starts wherever another is, and regions would change their numbers.
  plan.options.SetNameValue("PRELUDE_STATEMENTS",
                            "SET synchronize_seqscans = off; SET standard_conforming_strings = on");
  plan.path = connection_text(connection);
  return plan;
}

Error database_fault(const InputFile& database, const std::string& failure) {
  constexpr std::string_view gdal_preface = "PQconnectdb failed. ";
  CPLString reason = failure.substr(failure.starts_with(gdal_preface) ? gdal_preface.size() : 0);
  // What follows a space in an unquoted password is taken for a setting, and would be repeated.
  if (reason.find("invalid ") != std::string::npos && failure.starts_with(gdal_preface)) {
    reason = "a setting has a name or a value that PostgreSQL does not know";
  }
  for (const auto& [key, value] : parse_connection(database.path)) {
    if (key.find("password") != std::string::npos && !value.empty()) {
      reason.replaceAll(value, "...");
    }
  }
  return {"unreadable", database.name, "the database cannot be read: " + reason,
          "Check the connection string, that the server is running, and that this user may read the table"};
}

void list_tables(GDALDataset& database, const CPLStringList& options) {
  database.GetLayerCount();
  if (options.FetchNameValue("TABLES") != nullptr) {
    return;
  }
  const char* schemas = options.FetchNameValue("SCHEMAS");
  const std::string in_schemas =
      schemas == nullptr ? ""
                         : fmt::format(" AND nspname = ANY(string_to_array({}, ','))", sql_text(schemas));
  for (const std::string& name : tables_where(database, "relkind = 'p'" + in_schemas)) {
    database.GetLayerByName(name.c_str());
  }
}

std::vector<std::string> partitions_in(GDALDataset& database) {
  return tables_where(database, "relispartition");
}

std::string srid_of_rows(GDALDataset& database, const std::string& table, const std::string& column,
                         const std::string& name) {
  // The server quotes the names for the second query.
  const std::string query = first_value(
      database,
      fmt::format("SELECT format('SELECT string_agg(DISTINCT ST_SRID(%I)::text, '','') FROM %I.%I', attname, "
                  "nspname, relname) "
                  "FROM {0} AND attname = {1} AND (atttypmod < 0 OR atttypmod & {3} = 0) "
                  "AND (nspname || '.' || relname = {2} OR relname = {2}) ORDER BY nspname <> current_schema",
                  spatial_columns, sql_text(column), sql_text(table), srid_bits));
  std::string srids = query.empty() ? "" : first_value(database, query);
  if (srids.find(',') != std::string::npos) {
    throw Error("bad-crs", name, fmt::format("the rows of \"{}\" are in more than one CRS", table),
                "Read a view that brings them into one with ST_Transform");
  }
  return srids;
}

void scan_table(OGRLayer& table, bool takes_first_geometry,
                const std::function<void(std::string_view)>& visit) {
  visit(crs_from(table.GetSpatialRef()).wkt);
  OGRFeatureDefn& fields = *table.GetLayerDefn();
  for (int index = 0; index < fields.GetFieldCount(); ++index) {
    visit(fields.GetFieldDefn(index)->GetNameRef());
  }
  // Stored fingerprints hold only the first geometry, which was then the only one that could be read.
  const int geometry_count = takes_first_geometry ? 1 : fields.GetGeomFieldCount();
  std::string bytes;
  for (const auto& row : table) {
    visit(std::to_string(row->GetFID()));
    for (int index = 0; index < fields.GetFieldCount(); ++index) {
      visit(!row->IsFieldSetAndNotNull(index) ? "null"
            : fields.GetFieldDefn(index)->GetType() == OFTReal
                ? fmt::format("{}", row->GetFieldAsDouble(index))
                : fmt::format("'{}", row->GetFieldAsString(index)));
    }
    for (int index = 0; index < geometry_count; ++index) {
      const OGRGeometry* geometry = row->GetGeomFieldRef(index);
      bytes.resize(geometry == nullptr ? 0 : geometry->WkbSize());
      if (geometry != nullptr) {
        geometry->exportToWkb(wkbNDR, reinterpret_cast<unsigned char*>(bytes.data()), wkbVariantIso);
      }
      visit(bytes);
    }
  }
}

}  // namespace roadspan
