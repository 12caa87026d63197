#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "core/lines/area.hpp"
#include "core/results/study.hpp"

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

/// With vertices where the regions need them, and its places. `areas` are those of all regions.
Network network_for_regions(const Lines& lines, std::span<const Area> areas, const BuildOptions& build,
                            PlaceChoice places, const Question& question, Warnings& warnings,
                            const StageProgress& progress);

/// The whole network, for regions whose routes may leave them. Regions may be measured from any thread.
class OpenNetwork {
 public:
  /// The study is of `network_for_regions`. The lines must outlive it.
  OpenNetwork(std::unique_ptr<const Study> study, const Lines& lines, std::vector<Area> areas,
              bool shares_out_borders);

  Outcome measure_area(const Area& area, const StageProgress& progress) const;
  Outcome measure_group(std::size_t group, const StageProgress& progress) const;

 private:
  /// The indices of some places and stations, which are the same in each of the study's networks.
  struct Members {
    std::vector<std::uint32_t> places;
    std::vector<std::uint32_t> stations;
  };

  Outcome measure(const std::function<RegionRoads(std::size_t)>& roads_in, const Members& members,
                  const StageProgress& progress) const;

  std::unique_ptr<const Study> study_;
  const Network& open_;
  std::vector<Area> areas_;
  bool shares_out_borders_;  ///< Then what lies on one is in the charge of one region alone.
  std::vector<RegionFinder> finders_;
  PointIndex places_;
  PointIndex stations_;
  std::vector<Members> members_of_group_;
  std::vector<std::pair<VertexId, std::uint32_t>>
      by_vertex_;  ///< The places, if groups may share them. Sorted.
};

}  // namespace roadspan
