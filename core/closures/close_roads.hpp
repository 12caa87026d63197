#pragma once

#include <span>
#include <vector>

#include <utility>
#include "core/closures/closure.hpp"
#include "core/lines/area.hpp"
#include "core/network/network.hpp"

namespace roadspan {

struct ClosureRules {
  bool spares_bridges = false;
  double range = far_place_distance;  ///< A point farther than this from every road closes none.
  bool has_other_networks = false;    ///< Then a closure that lies outside this one is theirs.
};

/// What some closures mean for a whole network. It holds for any piece of that too.
class ClosurePlan {
 public:
  /// Warns of those that touch no road.
  ClosurePlan(std::vector<Closure> closures, const Network& whole, const ClosureRules& rules,
              Warnings& warnings);

  /// Without their shapes.
  std::span<const Closure> closures() const { return closures_; }

  /// A copy with those roads closed. Its places, ends and demand are the same.
  Network apply(const Network& open) const;

 private:
  /// A cordon closes what it crosses too. A line that is drawn along the roads closes only those.
  enum class Kind { polygon, cordon, along };

  struct Shape {
    Area area;
    Kind kind;
    std::uint32_t closure;
  };

  struct Touches;

  Touches touches(const Network& network, const ChainIndex& index, const Shape& shape) const;

  std::vector<Closure> closures_;
  bool spares_bridges_;
  std::vector<Shape> shapes_;
  std::vector<std::pair<Point, std::uint32_t>> spots_;  ///< On the roads, each with its closure.
};

}  // namespace roadspan
