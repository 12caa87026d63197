#pragma once

#include <utility>
#include <vector>

#include "core/regions/area.hpp"
#include "core/results/measure_network.hpp"

namespace roadspan {

/// Finds a region's share of a network, in time that follows that share.
class EdgeIndex {
 public:
  /// Both must outlive it. The network is that of the lines.
  EdgeIndex(const Network& network, const Lines& lines);

  struct Share {
    std::vector<VertexId> vertices;
    std::vector<std::pair<ArcId, double>>
        edges;  ///< One arc of each, rising, with the road length that the region has of it.
  };

  Share of_area(const Area& area) const;
  Share of_group(std::size_t group) const;

 private:
  const Network& network_;
  const Lines& lines_;
  std::vector<ArcId> arcs_;  ///< The lower of each edge.
  BoxTree tree_;
  std::vector<std::vector<ArcId>> arcs_by_group_;
  std::vector<std::vector<Line>> lines_by_group_;
};

/// The whole network, for regions whose routes may leave them. Regions may be measured from any thread.
class OpenNetwork {
 public:
  /// The lines and the question must outlive it. `areas` are those of all regions, and matter only if there
  /// are places or the ends are anywhere.
  OpenNetwork(const Lines& lines, std::span<const Area> areas, const BuildOptions& build,
              const PlaceChoice& places, const Question& question, Warnings& warnings,
              const Progress& progress);

  Outcome measure_area(const Area& area, const Progress& progress);
  Outcome measure_group(std::size_t group, const Progress& progress);

 private:
  std::span<const PlaceOnRoad> all_places() const;

  Network network_;
  EdgeIndex edges_;
  PointIndex places_;
  Measurer measurer_;
};

}  // namespace roadspan
