// Who is served, and by which station.
#pragma once

#include <map>

#include "core/results/measure.hpp"

namespace roadspan {

/// In weight for places, and in length for roads.
struct DemandTally {
  double reached = 0;
  double served = 0;
  double loss = 0;      ///< Of what is served, if its station closed. Known only by station.
  double cost_sum = 0;  ///< Of weight times cost.
  double worst = NAN;

  void add(const DemandTally& other);
};

/// Whether a place at this cost is served. The same costs summed in another order must not decide it.
inline bool is_within(double cost, double target) {
  return cost != closed && cost <= target * (1 + rounding_slack);
}

/// The demand that lies in the part, for any measure.
double tally_reached(const Part& part);

/// Of the part's demand that is reached. The target may be `closed`.
DemandTally tally_demand(const Part& part, double target);

/// The same, by the index of each station that is nearest to some.
std::map<std::uint32_t, DemandTally> tally_by_station(const Part& part, double target);

}  // namespace roadspan
