#include "io/gdal/sql.hpp"

#include <ogrsf_frmts.h>

namespace roadspan {

std::string first_value(GDALDataset& database, const std::string& query) {
  OGRLayer* result = database.ExecuteSQL(query.c_str(), nullptr, nullptr);
  if (result == nullptr) {
    return "";
  }
  std::string value;
  if (const OGRFeatureUniquePtr row{result->GetNextFeature()}) {
    value = row->GetFieldAsString(0);
  }
  database.ReleaseResultSet(result);
  return value;
}

std::string sql_text(std::string_view text) {
  return "'" + CPLString(std::string(text)).replaceAll('\'', "''") + "'";
}

std::string sql_name(std::string_view name) {
  return '"' + CPLString(std::string(name)).replaceAll('"', "\"\"") + '"';
}

}  // namespace roadspan
