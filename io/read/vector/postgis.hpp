#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/read/vector/open_plan.hpp"

namespace roadspan {

OpenPlan plan_postgis(const InputFile& database);

/// For a failure that GDAL reported, in words that cannot give the password away.
Error database_fault(const InputFile& database, const std::string& failure);

/// Makes the layers, which GDAL puts off, and those of partitioned tables, which it may not list.
void list_tables(GDALDataset& database, const CPLStringList& options);

/// The names of the tables that are parts of another, as layers have them.
std::vector<std::string> partitions_in(GDALDataset& database);

/// Throws if the rows differ in their SRID, which a column may allow. GDAL would give all that of the first.
/// Returns their SRID if the column itself has none, and otherwise nothing.
std::string srid_of_rows(GDALDataset& database, const std::string& table, const std::string& column,
                         const std::string& name);

/// Passes on its CRS, its fields and every row, in order and without loss.
void scan_table(OGRLayer& table, bool takes_first_geometry,
                const std::function<void(std::string_view)>& visit);

}  // namespace roadspan
