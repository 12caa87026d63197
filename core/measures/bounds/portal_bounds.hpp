#pragma once

#include <cstdint>
#include <vector>

#include "core/graph/search.hpp"
#include "core/measures/bounds/max_min.hpp"

namespace roadspan {

/// The sources and targets that are still in doubt, with their distances to and from the portals so far. On a
/// two-way graph they are one table.
class PortalBounds {
 public:
  PortalBounds(bool two_way, std::vector<VertexId> sources, std::vector<VertexId> targets, double upper);

  /// The rows that a search in this direction measures, and to which it adds a column.
  DistanceTable& table(Direction direction) {
    return two_way_ || direction == Direction::forward ? targets_ : sources_;
  }
  const std::vector<VertexId>& sources() const { return (two_way_ ? targets_ : sources_).vertices; }
  const std::vector<VertexId>& targets() const { return targets_.vertices; }

  /// No pair is farther apart than this, but for those of a live source and a live target.
  double upper() const { return upper_; }

  /// The additions and comparisons so far.
  std::uint64_t effort() const { return effort_; }

  /// Drops the rows that one portal shows to be within `limit` of all their partners.
  void retire(double limit);

  /// Drops a source that is known to be within the limit of all targets.
  void drop_source(VertexId source);

  /// A live pair that the portals do not show to be within `limit`. If there is none, `upper` covers all
  /// pairs.
  MaxMin doubtful_pair(double limit);

  /// For progress: live rows dwindle by shares, so the logarithm of their number falls about steadily.
  double share_done() const;

 private:
  template <typename Retire>
  void retire_both(const Retire& retire);

  bool two_way_;
  DistanceTable sources_;
  DistanceTable targets_;
  std::size_t first_count_;
  std::size_t portals_at_last_sifting_ = 0;
  double upper_;
  std::uint64_t effort_ = 0;
};

}  // namespace roadspan
