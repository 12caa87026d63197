#pragma once

#include <functional>
#include <vector>

#include "core/regions/area.hpp"
#include "core/results/measure_network.hpp"

namespace roadspan {

/// The whole network, for regions whose routes may leave them. Regions may be measured from any thread.
class OpenNetwork {
 public:
  /// The question must outlive it. `areas` are those of all regions, and matter only if there are places or
  /// the ends are anywhere.
  OpenNetwork(const Lines& lines, std::span<const Area> areas, const BuildOptions& build,
              const PlaceChoice& places, const Question& question, Warnings& warnings,
              const Progress& progress);

  Outcome measure_area(const Area& area, const Progress& progress);

  /// `lines` are those of the group.
  Outcome measure_group(std::size_t group, const Lines& lines, const Progress& progress);

 private:
  void add_vertices_on(Point a, Point b, std::size_t group, std::vector<VertexId>& found,
                       std::vector<ArcId>& shared) const;
  Outcome measure(std::vector<VertexId> vertices, const std::function<bool(const PlaceOnRoad&)>& is_own,
                  const OwnEdges& own_edges, const Progress& progress);

  Network network_;
  BoxTree vertices_;
  std::vector<std::vector<VertexId>> inner_vertices_;
  Measurer measurer_;
};

}  // namespace roadspan
