#include "io/read/side_layer.hpp"

#include <fmt/format.h>

#include "io/gdal/projection.hpp"

namespace roadspan {

Crs crs_beside_roads(const FeatureStream& stream, const std::string& file, const Crs& stated,
                     std::string_view crs_flag, const Crs& roads_crs, Warnings& warnings) {
  for (Warning& warning : stream.warnings()) {
    warnings.push_back(std::move(warning));
  }
  Crs own = stated.is_known() ? stated : stream.crs();
  if (own.is_known() != roads_crs.is_known()) {
    warnings.push_back(
        {"no-crs", fmt::format("Only one of {} and the roads has a CRS, so their coordinates were "
                               "taken to be in the same one. If they are not, assign the missing CRS{}.",
                               file,
                               own.is_known()     ? " with --crs"
                               : crs_flag.empty() ? ""
                                                  : fmt::format(" with {}", crs_flag))});
    return roads_crs;
  }
  if (!same_crs(own, roads_crs)) {
    check_invertible(own, file);
  }
  return own;
}

void read_all(FeatureStream& stream, std::optional<int> field, const FeatureStream::Visit& visit) {
  for (std::size_t part = 0; part < stream.part_count(); ++part) {
    stream.read(part, field ? std::vector{*field} : std::vector<int>{}, visit);
  }
}

}  // namespace roadspan
