#include "core/measures/bounds/distance_table.hpp"

#include <algorithm>

namespace roadspan {
namespace {

template <typename Value>
std::vector<Value> gather(const std::vector<Value>& values, const std::vector<std::uint32_t>& indices) {
  std::vector<Value> gathered(indices.size());
  std::transform(indices.begin(), indices.end(), gathered.begin(),
                 [&](std::uint32_t index) { return values[index]; });
  return gathered;
}

}  // namespace

DistanceTable select_rows(const DistanceTable& table, const Flags& keep) {
  const std::vector<std::uint32_t> rows = flagged(keep);
  DistanceTable selected{gather(table.vertices, rows), {}};
  for (const std::vector<double>& column : table.columns) {
    selected.columns.push_back(gather(column, rows));
  }
  return selected;
}

double retire_rows(DistanceTable& table, const DistanceTable& partners, double limit) {
  std::vector<double> bounds(table.vertices.size(), partners.vertices.empty() ? 0 : closed);
  for (std::size_t portal = 0; portal < table.columns.size(); ++portal) {
    double reach = 0;
    for (const double distance : partners.columns[portal]) {
      reach = std::max(reach, distance);
    }
    const std::vector<double>& column = table.columns[portal];
    for (std::size_t row = 0; row < bounds.size(); ++row) {
      bounds[row] = std::min(bounds[row], column[row] + reach);
    }
  }
  Flags keep(bounds.size());
  double dropped = 0;
  for (std::size_t row = 0; row < bounds.size(); ++row) {
    keep[row] = bounds[row] > limit;
    dropped = keep[row] ? dropped : std::max(dropped, bounds[row]);
  }
  if (std::find(keep.begin(), keep.end(), 0) != keep.end()) {
    table = select_rows(table, keep);
  }
  return dropped;
}

}  // namespace roadspan
