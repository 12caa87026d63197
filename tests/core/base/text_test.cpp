#include "core/base/text.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <random>

#include "tests/support/catch.hpp"

namespace roadspan::testing {

TEST_CASE("Numbers in hexadecimal are spelled as in the stored fingerprints") {
  CHECK(hexadecimal(0) == "0x0p+0");
  CHECK(hexadecimal(-0.0) == "-0x0p+0");
  CHECK(hexadecimal(0.5) == "0x1p-1");
  CHECK(hexadecimal(-18) == "-0x1.2p+4");
  CHECK(hexadecimal(0.001) == "0x1.0624dd2f1a9fcp-10");
  CHECK(hexadecimal(1e-310) == "0x0.012688b70e62bp-1022");
  CHECK(hexadecimal(-std::numeric_limits<double>::infinity()) == "-inf");
}

TEST_CASE("A number in hexadecimal keeps every bit") {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 10000; ++trial) {
    if (const auto number = std::bit_cast<double>(random()); !std::isnan(number)) {
      REQUIRE(std::strtod(hexadecimal(number).c_str(), nullptr) == number);
    }
  }
}

}  // namespace roadspan::testing
