#include "io/files/connection.hpp"

#include <cpl_string.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view white_space = " \t\r\n";
constexpr std::string_view key_letters = "abcdefghijklmnopqrstuvwxyz_";
/// Listing what may be shown is safer than listing what may not.
constexpr std::array shown_keys{"service", "host",          "hostaddr", "port",
                                "dbname",  "active_schema", "schemas",  "tables"};

UsageError malformed() {
  return {"malformed",
          "PG:", "the connection string is malformed, and is not repeated here since it may hold a password",
          "Write it as \"PG:host=HOST dbname=NAME user=USER\", with 'single quotes' round a value that has "
          "spaces; in a URI, write special characters as %40 and the like"};
}

bool is_uri(std::string_view text) {
  const std::string start = lower(text.substr(0, 13));
  return start.starts_with("postgresql://") || start.starts_with("postgres://");
}

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(white_space), text.size()));
}

/// Takes what precedes `separator` off the front of the text, and the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

std::string take_value(std::string_view& text) {
  const bool is_quoted = text.starts_with('\'') || text.starts_with('"');
  const std::string_view ends = is_quoted ? text.substr(0, 1) : white_space;
  std::string value;
  std::size_t at = is_quoted ? 1 : 0;
  for (; at < text.size() && ends.find(text[at]) == npos; ++at) {
    at += text[at] == '\\' && at + 1 < text.size() ? 1 : 0;
    value += text[at];
  }
  if (is_quoted && at == text.size()) {
    throw malformed();
  }
  text.remove_prefix(std::min(at + 1, text.size()));
  return value;
}

std::string percent_decoded(std::string_view text) {
  // GDAL would take a plus for a space, which PostgreSQL does not.
  const std::string encoded = CPLString(std::string(text)).replaceAll('+', "%2B");
  const std::unique_ptr<char, decltype(&VSIFree)> decoded(
      CPLUnescapeString(encoded.c_str(), nullptr, CPLES_URL), VSIFree);
  return decoded.get();
}

/// Where `?key=` starts. A question mark alone may be part of a password.
std::size_t start_of_query(std::string_view uri) {
  const std::string text = lower(uri);
  for (std::size_t at = text.find('?'); at != npos; at = text.find('?', at + 1)) {
    const std::size_t end = text.find_first_not_of(std::string(key_letters) + "%0123456789", at + 1);
    const bool is_after_password = text.find('@', at) == npos || text.find_first_of("@/") < at;
    if (end != npos && text[end] == '=' && is_after_password) {
      return at;
    }
  }
  return uri.size();
}

void add_uri(std::string_view uri, Connection& connection) {
  const auto set = [&](const std::string& key, std::string_view value) {
    if (!value.empty()) {
      connection[key] = percent_decoded(value);
    }
  };
  uri.remove_prefix(uri.find("://") + 3);
  std::string_view query = uri.substr(std::min(start_of_query(uri) + 1, uri.size()));
  uri = uri.substr(0, start_of_query(uri));
  if (const std::size_t at = uri.rfind('@'); at != npos) {
    std::string_view account = uri.substr(0, at);
    set("user", take_until(account, ':'));
    set("password", account);
    uri.remove_prefix(at + 1);
  }
  std::string_view servers = take_until(uri, '/');
  set("dbname", uri);
  std::string hosts;
  std::string ports;
  while (!servers.empty()) {
    std::string_view server = take_until(servers, ',');
    const bool is_ipv6 = server.starts_with('[');
    hosts += is_ipv6 ? take_until(server, ']').substr(1) : take_until(server, ':');
    ports += server.substr(is_ipv6 && server.starts_with(':') ? 1 : 0);
    hosts += servers.empty() ? "" : ",";
    ports += servers.empty() ? "" : ",";
  }
  set("host", hosts);
  set("port", ports);
  while (!query.empty()) {
    std::string_view pair = take_until(query, '&');
    const std::string key = lower(percent_decoded(take_until(pair, '=')));
    set(key, pair);
  }
}

void add_pairs(std::string_view text, Connection& connection) {
  for (skip_spaces(text); !text.empty(); skip_spaces(text)) {
    if (is_uri(text)) {
      add_uri(take_value(text), connection);
      continue;
    }
    if (text.find('=') == npos) {
      throw malformed();
    }
    const std::string key = lower(trim(take_until(text, '=')));
    skip_spaces(text);
    const std::string value = take_value(text);
    if (key == "dbname" && is_uri(value)) {
      add_uri(value, connection);
    } else {
      connection[key] = value;
    }
  }
}

/// A wrong separator would put the password inside a value that messages show.
bool is_sound(const std::string& key, const std::string& value) {
  const bool is_shown =
      key == "user" || std::find(shown_keys.begin(), shown_keys.end(), key) != shown_keys.end();
  return !key.empty() && key.find_first_not_of(key_letters) == npos &&
         !(is_shown && value.find('=') != npos) &&
         !(key == "port" && value.find_first_not_of("0123456789,") != npos) &&
         !(key == "host" && value.find('@', 1) != npos);
}

std::string quoted(const std::string& value) {
  return "'" + CPLString(value).replaceAll('\\', "\\\\").replaceAll('\'', "\\'") + "'";
}

std::string shown_settings(const Connection& connection) {
  std::string text = "PG:";
  for (const char* key : shown_keys) {
    if (const auto found = connection.find(key); found != connection.end()) {
      const std::string& value = found->second;
      text += fmt::format("{}{}={}", text == "PG:" ? "" : " ", key,
                          value.find_first_of(" '\\") == npos ? value : quoted(value));
    }
  }
  return text;
}

}  // namespace

bool is_connection(std::string_view text) {
  return lower(text.substr(0, 3)) == "pg:" || is_uri(text);
}

Connection parse_connection(std::string_view text) {
  Connection connection;
  add_pairs(text.substr(is_uri(text) ? 0 : 3), connection);
  if (!std::all_of(connection.begin(), connection.end(),
                   [](auto& pair) { return is_sound(pair.first, pair.second); })) {
    throw malformed();
  }
  return connection;
}

std::string connection_text(const Connection& connection) {
  std::string text = "PG:";
  for (const auto& [key, value] : connection) {
    text += key + "=" + quoted(value) + " ";
  }
  return text;
}

std::string without_password(std::string_view text) {
  if (is_connection(text)) {
    try {
      return shown_settings(parse_connection(text));
    } catch (const UsageError&) {
      return "PG:";
    }
  }
  const std::string letters = lower(text);
  std::size_t end = npos;
  for (const std::string_view key : {"password", "passwd", "pwd"}) {
    for (std::size_t at = letters.find(key); at != npos; at = letters.find(key, at + 1)) {
      const std::size_t next = letters.find_first_not_of(white_space, at + key.size());
      end = next != npos && letters[next] == '=' ? std::min(end, next + 1) : end;
    }
  }
  for (const std::string_view start : {"pg:", "postgresql:", "postgres:"}) {
    // Not the end of a name such as `map.jpg:`.
    const std::size_t at = (" " + letters).find(" " + std::string(start));
    end = at == npos ? end : std::min(end, at + start.size());
  }
  if (const std::size_t at = letters.find("://"); at != npos && letters.find('@', at) != npos) {
    end = std::min(end, at + 3);
  }
  return std::string(text.substr(0, end)) + (end == npos ? "" : "...");
}

std::string without_passwords_of(std::span<const std::string> arguments, const std::string& message) {
  CPLString text = message;
  for (const std::string& argument : arguments) {
    const std::string value = argument.substr(argument.starts_with("--") ? argument.find('=') + 1 : 0);
    if (const std::string shown = without_password(value); shown != value) {
      text.replaceAll(value, shown);
    }
  }
  return text;
}

}  // namespace roadspan
