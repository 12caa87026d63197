// Connection strings for PostGIS, which stand where the name of a file would.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

namespace roadspan {

/// Whether the text starts with `PG:`, `postgresql://` or `postgres://`, in any letter case.
bool is_connection(std::string_view text);

/// The settings of a connection, by their names in lower case.
using Connection = std::map<std::string, std::string>;

/// From `key=value` pairs or a URI. Throws UsageError, which repeats nothing of the text.
Connection parse_connection(std::string_view text);

/// As `PG:key='value' ...`, password included.
std::string connection_text(const Connection& connection);

/// For messages and outputs. Of a connection string, only the settings that say which database is meant. Any
/// other text is cut wherever something in it looks like a password.
std::string without_password(std::string_view text);

/// For a message that may repeat an argument, such as a connection string that was given to the wrong option.
std::string without_passwords_of(std::span<const std::string> arguments, const std::string& message);

}  // namespace roadspan
