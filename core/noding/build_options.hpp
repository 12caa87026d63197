#pragma once

#include <cstdint>
#include <optional>

namespace roadspan {

enum class Crossings { planar, levels, vertices };

struct BuildOptions {
  Crossings crossings = Crossings::planar;
  std::optional<double> snap;
  std::optional<std::uint64_t> max_crossings;
};

}  // namespace roadspan
