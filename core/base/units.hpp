#pragma once

#include <string>
#include <string_view>

namespace roadspan {

/// What a route's cost is counted in.
enum class Unit { metres, seconds, cost, layer_units };

enum class SpeedUnit { kilometres_per_hour, miles_per_hour, knots, metres_per_second };

/// `m`, `s`, `cost` or `units`.
std::string_view unit_name(Unit unit);

/// For people: `22.177 km`, `1 h 05 min`.
std::string describe_cost(double cost, Unit unit);

double in_metres_per_second(double speed, SpeedUnit unit);

}  // namespace roadspan
