#pragma once

#include <vector>

#include "core/regions/area.hpp"
#include "core/results/measure_network.hpp"

namespace roadspan {

/// Finds a region's share of a network, in time that follows that share.
class RegionFinder {
 public:
  /// Both must outlive it. The lines are those of the network if it has groups.
  RegionFinder(const Network& network, const Lines& lines);

  RegionRoads of_area(const Area& area) const;
  RegionRoads of_group(std::size_t group) const;

 private:
  std::vector<ArcId> edges_along(Point a, Point b, std::size_t group) const;

  const Network& network_;
  const Lines& lines_;
  ChainIndex index_;
  std::vector<std::vector<ArcId>> edges_by_group_;
  std::vector<std::vector<Line>> lines_by_group_;
};

/// The whole network, for regions whose routes may leave them. Regions may be measured from any thread.
class OpenNetwork {
 public:
  /// The lines and the question must outlive it. `areas` are those of all regions.
  OpenNetwork(const Lines& lines, std::vector<Area> areas, const BuildOptions& build, PlaceChoice places,
              const Question& question, Warnings& warnings, const StageProgress& progress);

  Outcome measure_area(const Area& area, const StageProgress& progress) const;
  Outcome measure_group(std::size_t group, const StageProgress& progress) const;

 private:
  Outcome measure(RegionRoads region, const Charge& charge, const StageProgress& progress) const;

  std::vector<Area> areas_;
  bool counts_demand_;  ///< Then what lies on a border is in the charge of one region alone.
  Network network_;
  RegionFinder regions_;
  PointIndex places_;
  PointIndex stations_;
  std::vector<Charge> charge_of_group_;
  PlaceList by_vertex_;  ///< Where there are groups, and no demand is counted.
  Measurer measurer_;
};

}  // namespace roadspan
