#pragma once

#include <random>

#include "core/geometry/point.hpp"

namespace roadspan::testing {

inline double between(std::mt19937& random, double low, double high) {
  return std::uniform_real_distribution(low, high)(random);
}

inline Point anywhere(std::mt19937& random, double size) {
  return {between(random, 0, size), between(random, 0, size)};
}

}  // namespace roadspan::testing
