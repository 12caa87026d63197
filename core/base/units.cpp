#include "core/base/units.hpp"

#include <fmt/format.h>

#include <cmath>

namespace roadspan {
namespace {

std::string describe_time(double seconds) {
  if (seconds < 59.5) {
    return fmt::format("{:.3g} s", seconds);
  }
  if (const double whole = std::round(seconds); whole < 3600) {
    return fmt::format("{:.0f} min {:02.0f} s", std::floor(whole / 60), std::fmod(whole, 60));
  }
  const double minutes = std::round(seconds / 60);
  return fmt::format("{:.0f} h {:02.0f} min", std::floor(minutes / 60), std::fmod(minutes, 60));
}

}  // namespace

std::string_view unit_name(Unit unit) {
  switch (unit) {
    case Unit::metres:
      return "m";
    case Unit::seconds:
      return "s";
    case Unit::cost:
      return "cost";
    case Unit::layer_units:
      break;
  }
  return "units";
}

std::string describe_cost(double cost, Unit unit) {
  switch (unit) {
    case Unit::metres:
      return cost < 1000 ? fmt::format("{:.1f} m", cost) : fmt::format("{:.3f} km", cost / 1000);
    case Unit::seconds:
      return describe_time(cost);
    case Unit::cost:
      return fmt::format("{:.8g} in cost", cost);
    case Unit::layer_units:
      break;
  }
  return fmt::format("{:.8g} layer units", cost);
}

double in_metres_per_second(double speed, SpeedUnit unit) {
  switch (unit) {
    case SpeedUnit::kilometres_per_hour:
      return speed * 1000 / 3600;
    case SpeedUnit::miles_per_hour:
      return speed * 1609.344 / 3600;
    case SpeedUnit::knots:
      return speed * 1852 / 3600;
    case SpeedUnit::metres_per_second:
      break;
  }
  return speed;
}

}  // namespace roadspan
