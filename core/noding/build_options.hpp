#pragma once

#include <cstdint>
#include <optional>

namespace roadspan {

enum class Crossings { planar, levels, vertices };

struct BuildOptions {
  Crossings crossings = Crossings::planar;
  std::optional<double> snap;
  std::optional<std::uint64_t> max_crossings;
  std::optional<double> max_offset;  ///< A place farther than this from the roads is left out.
};

}  // namespace roadspan
