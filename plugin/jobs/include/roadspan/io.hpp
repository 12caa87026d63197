// Certified diameters of road layers. Link with the CMake target roadspan::io.
#pragma once

#include <array>
#include <string>
#include <vector>

namespace roadspan {

/// `diameter <= the true diameter <= upper <= (1 + epsilon) * diameter`.
struct LayerDiameter {
  double diameter = 0;
  double upper = 0;
  std::string unit;              ///< `m`, or `units` if the layer has no CRS.
  std::array<double, 2> from{};  ///< x and y, in the layer's CRS.
  std::array<double, 2> to{};
  std::vector<std::string> warnings;  ///< Show these: they say what was left out or assumed.
};

/// Does what `roadspan diameter INPUT --epsilon EPSILON -o OUTPUT` does. With no output, nothing is written.
/// Throws std::runtime_error with a message for the user, or std::invalid_argument for a negative epsilon.
LayerDiameter layer_diameter(const std::string& input, double epsilon = 0.001,
                             const std::string& output = "");

}  // namespace roadspan
