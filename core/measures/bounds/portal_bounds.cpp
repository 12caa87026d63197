#include "core/measures/bounds/portal_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace roadspan {
namespace {

/// Usual networks are finished with fewer portals than this.
constexpr std::size_t portals_between_siftings = 12;

}  // namespace

PortalBounds::PortalBounds(bool two_way, std::vector<VertexId> sources, std::vector<VertexId> targets,
                           double upper)
    : two_way_(two_way),
      sources_{two_way ? std::vector<VertexId>() : std::move(sources)},
      targets_{std::move(targets)},
      first_count_(targets_.vertices.size()),
      upper_(upper) {}

template <typename Retire>
void PortalBounds::retire_both(const Retire& retire) {
  upper_ = std::max(upper_, retire(table(Direction::backward), targets_));
  if (!two_way_) {
    upper_ = std::max(upper_, retire(targets_, sources_));
  }
}

void PortalBounds::retire(double limit) {
  retire_both(
      [&](DistanceTable& rows, const DistanceTable& partners) { return retire_rows(rows, partners, limit); });
}

void PortalBounds::drop_source(VertexId source) {
  Flags keep(sources().size());
  std::transform(sources().begin(), sources().end(), keep.begin(),
                 [&](VertexId row) { return row != source; });
  table(Direction::backward) = select_rows(table(Direction::backward), keep);
}

MaxMin PortalBounds::doubtful_pair(double limit) {
  // Where no single portal retires a row, as on a sphere, each max-min would otherwise sort through them all.
  if (targets_.columns.size() >= portals_at_last_sifting_ + portals_between_siftings) {
    retire_both([&](DistanceTable& rows, const DistanceTable& partners) {
      return retire_unpaired_rows(rows, partners, limit, effort_);
    });
    portals_at_last_sifting_ = targets_.columns.size();
  }
  const MaxMin worst = max_min(table(Direction::backward), targets_, limit, Wanted::large_pair);
  effort_ += worst.effort;
  upper_ = worst.has_pair() ? upper_ : std::max(upper_, worst.bound);
  return worst;
}

double PortalBounds::share_done() const {
  return 1 - std::log1p(targets_.vertices.size()) / std::log(first_count_ + 2);
}

}  // namespace roadspan
