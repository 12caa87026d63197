#include "io/read/vector/mapinfo_checks.hpp"

#include <cpl_conv.h>
#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "io/read/vector/damage_checks.hpp"

namespace roadspan {
namespace {

/// Takes a line off the front of the text, and returns it trimmed and in lower case.
std::string take_line(std::string_view& text) {
  const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
  std::string line = lower(trim(text.substr(0, end)));
  text.remove_prefix(std::min(end + 1, text.size()));
  return line;
}

std::string_view first_word(std::string_view line) {
  return line.substr(0, line.find_first_of(" \t("));
}

struct MifOutline {
  std::size_t objects = 0;
  bool has_columns = false;
  bool ends_with_number = false;
};

MifOutline outline_of(std::string_view text) {
  MifOutline outline;
  outline.ends_with_number =
      !text.empty() && std::string_view("0123456789.-").find(text.back()) != std::string_view::npos;
  bool is_data = false;
  int parts_to_come = 0;
  while (!text.empty()) {
    const std::string line = take_line(text);
    const std::string_view word = first_word(line);
    const auto number = [&] { return static_cast<int>(CPLAtoGIntBig(line.c_str() + word.size())); };
    if (!is_data) {
      outline.has_columns = outline.has_columns || (word == "columns" && number() > 0);
      is_data = line == "data";
    } else if (is_one_of(word, {"none", "point", "line", "pline", "region", "arc", "text", "rect",
                                "roundrect", "ellipse", "multipoint", "collection"})) {
      outline.objects += parts_to_come == 0 ? 1 : 0;
      parts_to_come = word == "collection" ? number() : std::max(parts_to_come - 1, 0);
    }
  }
  return outline;
}

/// A row of one blank cell is a blank line, so this gives the fewest and the most rows that there can be.
std::pair<std::size_t, std::size_t> count_rows(std::string_view text) {
  std::size_t filled = 0;
  std::size_t all = 0;
  bool is_in_quotes = false;
  while (!text.empty()) {
    const std::string line = take_line(text);
    filled += !is_in_quotes && line.find_first_not_of('\x1a') != std::string::npos ? 1 : 0;
    is_in_quotes = is_in_quotes != (std::count(line.begin(), line.end(), '"') % 2 == 1);
    ++all;
  }
  return {filled, all};
}

}  // namespace

bool is_mapinfo_table(const InputFile& tab) {
  return lower(read_bytes(tab, 64)).find("!table") != std::string::npos;
}

void check_mapinfo_table(const InputFile& tab) {
  const std::string bytes = read_bytes(tab);
  bool has_fields = false;
  for (std::string_view text = bytes; !text.empty();) {
    const std::string line = take_line(text);
    if (line.starts_with("create view") ||
        (line.starts_with(R"("\isseamless")") && line.find("true") != std::string::npos)) {
      throw Error(tab.name, "it is a view or a seamless table, which only names other files",
                  "Give the tables that it names, or save a copy of it as one table");
    }
    has_fields = has_fields || first_word(line) == "fields";
  }
  if (!has_fields) {
    throw NothingToMeasure(tab.name, "this MapInfo table is no vector layer",
                           "Give a table of lines, not of an image");
  }
  if (!sidecar(tab.path, ".map") && !sidecar(tab.path, ".id")) {
    throw NothingToMeasure(tab.name, "it has no geometry, or its .map is missing",
                           "Copy all the parts together");
  }
  for (const char* extension : {".map", ".id", ".dat"}) {
    if (!sidecar(tab.path, extension) &&
        !(extension == std::string_view(".dat") && sidecar(tab.path, ".dbf"))) {
      throw Error(tab.name, fmt::format("its {} is missing", extension), "Copy all the parts together");
    }
  }
  check_mapinfo_parts(tab);
}

void check_mif(const InputFile& mif) {
  const std::string text = read_bytes(mif);
  const MifOutline outline = outline_of(text);
  const std::optional<std::string> mid = sidecar(mif.path, ".mid");
  const std::string rows = mid ? read_bytes({*mid, mif.name}) : "";
  if (text.find('\0') != std::string::npos || rows.ends_with('\0')) {
    throw damaged(mif.name, "a part of it is all zeros");
  }
  if (outline.ends_with_number) {
    throw Error(mif.name, "it may be truncated, since it stops at a number, with no end of line",
                "Copy it again; if it is whole, add a line break at its end");
  }
  if (!outline.has_columns) {
    return;
  }
  if (!mid) {
    throw Error(mif.name, "its .mid is missing", "Copy all the parts together");
  }
  if (const auto [fewest, most] = count_rows(rows); outline.objects < fewest || outline.objects > most) {
    throw damaged(mif.name, fmt::format("it has {}, and its .mid has {}", counted(outline.objects, "object"),
                                        counted(fewest, "row")));
  }
}

}  // namespace roadspan
