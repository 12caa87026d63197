// A libFuzzer target for the value parsers and the noder. The first byte chooses between them.
#include <fuzzer/FuzzedDataProvider.h>

#include <cstdlib>
#include <iostream>

#include "io/read/text/csv.hpp"
#include "io/read/text/encoding.hpp"
#include "io/rules/values.hpp"
#include "tests/support/lines.hpp"

namespace roadspan::testing {
namespace {

void require(bool condition, std::string_view fault) {
  if (!condition) {
    std::cerr << fault << '\n';
    std::abort();
  }
}

void fuzz_values(const std::string& text) {
  require(std::isfinite(parse_number(text).value_or(0)), "a number is not finite");
  require(std::isfinite(parse_speed(text, SpeedUnit::miles_per_hour).value_or(0)), "a speed is not finite");
  parse_oneway(text);
  parse_structure(text);
  parse_level(text);
  try {
    require(tidy_csv(decode_text(text, "", "fuzz"), {}, "fuzz").text.ends_with('\n'), "a table is cut short");
  } catch (const Error&) {
    return;
  }
}

/// Points on a coarse lattice make overlaps and concurrent crossings likely, and nudges make them only nearly
/// so.
Lines fuzzed_lines(FuzzedDataProvider& data) {
  constexpr std::size_t most_lines = 10;
  const Point origin = data.PickValueInArray({Point{}, Point{11.9, 57.7}, Point{400'000, 5'000'000}});
  const double spacing = data.PickValueInArray({1.0, 0.1, 1000.0 / 3});
  const double nudge = std::ldexp(1, -data.ConsumeIntegralInRange(10, 55));
  const auto coordinate = [&] {
    return spacing * data.ConsumeIntegralInRange(0, 15) + nudge * data.ConsumeIntegralInRange(-7, 8);
  };
  std::vector<Polyline> polylines;
  while (data.remaining_bytes() > 0 && polylines.size() < most_lines) {
    for (Point& point : polylines.emplace_back(data.ConsumeIntegralInRange(2, 4))) {
      point = origin + Point{coordinate(), coordinate()};
    }
  }
  return make_lines(polylines);
}

void fuzz_noder(FuzzedDataProvider& data) {
  const BuildOptions options{
      data.PickValueInArray({Crossings::planar, Crossings::levels, Crossings::vertices}),
      data.PickValueInArray({0.0, 1e-8, 0.001, 0.05})};
  const auto traits = data.ConsumeIntegral<std::uint64_t>();
  Lines lines = fuzzed_lines(data);
  for (Road& road : lines.roads) {
    const std::uint64_t own = traits >> 6 * road.fid;
    road.from_level = static_cast<std::int16_t>(own & 1);
    road.to_level = static_cast<std::int16_t>((own >> 1) & 1);
    road.oneway = static_cast<Oneway>(((own >> 2) & 3) % 3);
  }
  try {
    const Network network = make_network(lines, options);
    const std::string fault = options.crossings == Crossings::planar ? plane_fault(network) : "";
    require(fault.empty(), fault);
  } catch (const NothingToMeasure&) {
    return;
  } catch (const Error& refusal) {
    // So few lines are never too tangled; only a snap that is large for them may be refused.
    require(std::string_view(refusal.what()).find("--snap") != std::string_view::npos, refusal.what());
  }
}

}  // namespace
}  // namespace roadspan::testing

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  FuzzedDataProvider data(bytes, size);
  if (data.ConsumeBool()) {
    roadspan::testing::fuzz_noder(data);
  } else {
    roadspan::testing::fuzz_values(data.ConsumeRemainingBytesAsString());
  }
  return 0;
}
