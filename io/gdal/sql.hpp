// Plain SQL for the databases behind GDAL: SQLite and PostgreSQL.
#pragma once

#include <string>
#include <string_view>

#include "io/gdal/session.hpp"

namespace roadspan {

/// The first value of a query's first row, or nothing. Failures are left to the caller's scope.
std::string first_value(GDALDataset& database, const std::string& query);

/// In single quotes, as a value.
std::string sql_text(std::string_view text);

/// In double quotes, as the name of a table or a column.
std::string sql_name(std::string_view name);

}  // namespace roadspan
