#include "io/read/vector/postgis.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include "core/base/text.hpp"
#include "io/files/connection.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/sql.hpp"

namespace roadspan {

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
  return {database.name, "the database cannot be read: " + reason,
          "Check the connection string, that the server is running, and that this user may read the table"};
}

void check_one_crs(GDALDataset& database, OGRLayer& table, const std::string& name) {
  // The server quotes the names for the second query.
  const std::string count = first_value(
      database,
      fmt::format("SELECT format('SELECT count(DISTINCT ST_SRID(%I)) FROM %I.%I', f_geometry_column, "
                  "f_table_schema, f_table_name) "
                  "FROM geometry_columns WHERE srid = 0 AND f_geometry_column = {0} AND "
                  "(f_table_schema || '.' || f_table_name = {1} OR f_table_name = {1}) ORDER BY "
                  "f_table_schema <> current_schema",
                  sql_text(table.GetGeometryColumn()), sql_text(table.GetName())));
  if (!count.empty() && !is_one_of(first_value(database, count), {"", "0", "1"})) {
    throw Error(name, fmt::format("the rows of \"{}\" are in more than one CRS", table.GetName()),
                "Read a view that brings them into one with ST_Transform");
  }
}

void scan_table(OGRLayer& table, const std::function<void(std::string_view)>& visit) {
  visit(crs_from(table.GetSpatialRef()).wkt);
  OGRFeatureDefn& fields = *table.GetLayerDefn();
  for (int index = 0; index < fields.GetFieldCount(); ++index) {
    visit(fields.GetFieldDefn(index)->GetNameRef());
  }
  std::string bytes;
  for (const auto& row : table) {
    visit(std::to_string(row->GetFID()));
    for (int index = 0; index < fields.GetFieldCount(); ++index) {
      visit(!row->IsFieldSetAndNotNull(index) ? "null"
            : fields.GetFieldDefn(index)->GetType() == OFTReal
                ? fmt::format("{}", row->GetFieldAsDouble(index))
                : fmt::format("'{}", row->GetFieldAsString(index)));
    }
    const OGRGeometry* geometry = row->GetGeometryRef();
    bytes.resize(geometry == nullptr ? 0 : geometry->WkbSize());
    if (geometry != nullptr) {
      geometry->exportToWkb(wkbNDR, reinterpret_cast<unsigned char*>(bytes.data()), wkbVariantIso);
    }
    visit(bytes);
  }
}

}  // namespace roadspan
