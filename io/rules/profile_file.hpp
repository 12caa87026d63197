#pragma once

#include <memory>
#include <string>

#include "io/rules/profile.hpp"

namespace roadspan {

/// `car`, `bike`, `foot`, or the path of a TOML file. Throws UsageError, which names the key of any mistake.
std::shared_ptr<const Profile> load_profile(const std::string& name);

}  // namespace roadspan
