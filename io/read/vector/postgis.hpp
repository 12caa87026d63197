#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "io/read/vector/open_plan.hpp"

namespace roadspan {

OpenPlan plan_postgis(const InputFile& database);

/// For a failure that GDAL reported, in words that cannot give the password away.
Error database_fault(const InputFile& database, const std::string& failure);

/// Throws if the rows differ in their SRID, which a column may allow. GDAL would give all that of the first.
void check_one_crs(GDALDataset& database, OGRLayer& table, const std::string& name);

/// Passes on its CRS, its fields and every row, in order and without loss.
void scan_table(OGRLayer& table, const std::function<void(std::string_view)>& visit);

}  // namespace roadspan
