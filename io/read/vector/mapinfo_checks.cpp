
#include <cpl_conv.h>
#include <cpl_string.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <utility>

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

bool is_part_of_number(char letter) {
  return std::string_view("0123456789.-").find(letter) != std::string_view::npos;
}

std::int64_t count_in(const char* text) {
  return std::clamp<std::int64_t>(CPLAtoGIntBig(text), 0, INT32_MAX);
}

/// Follows the lines of a .mif. GDAL would read a misspelt number, or a word in place of a lost point, as 0.
class MifOutline {
 public:
  std::size_t objects() const { return objects_; }
  bool has_columns() const { return has_columns_; }

  /// False if the line cannot come here.
  bool take(const std::string& line) {
    const std::string_view word = first_word(line);
    const std::int64_t count = count_in(line.c_str() + word.size());
    if (!is_data_) {
      has_columns_ = has_columns_ || (word == "columns" && count > 0);
      is_data_ = line == "data";
      return true;
    }
    if (line.empty() || is_part_of_number(line.front())) {
      return take_numbers(line);
    }
    if (is_one_of(word, {"none", "point", "line", "pline", "region", "arc", "text", "rect", "roundrect",
                         "ellipse", "multipoint", "collection"})) {
      objects_ += parts_to_come_ == 0 ? 1 : 0;
      parts_to_come_ = word == "collection" ? count : std::max<std::int64_t>(parts_to_come_ - 1, 0);
      has_counts_ = is_one_of(word, {"pline", "region"});
    }
    const bool is_expected = std::exchange(numbers_to_come_, word == "pline" ? 2 * count : 0) == 0;
    return is_expected && (!is_one_of(word, {"point", "line"}) || are_numbers(line.substr(word.size())));
  }

 private:
  static bool are_numbers(std::string_view text) {
    return text.find_first_not_of("0123456789.-+e \t,") == std::string_view::npos;
  }

  bool take_numbers(const std::string& line) {
    const int numbers = CPLStringList(CSLTokenizeString2(line.c_str(), " \t,", 0)).size();
    if (has_counts_ && numbers == 1 && numbers_to_come_ == 0) {
      numbers_to_come_ = 2 * count_in(line.c_str());
    } else if (has_counts_) {
      numbers_to_come_ -= numbers;
    }
    return numbers_to_come_ >= 0 && are_numbers(line);
  }

  std::size_t objects_ = 0;
  std::int64_t parts_to_come_ = 0;    ///< Of a collection.
  std::int64_t numbers_to_come_ = 0;  ///< Of a line or a ring.
  bool has_counts_ = false;           ///< Whether the object says how many points it has.
  bool has_columns_ = false;
  bool is_data_ = false;
};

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
      throw Error("refers-to-files", tab.name,
                  "it is a view or a seamless table, which only names other files",
                  "Give the tables that it names, or save a copy of it as one table");
    }
    has_fields = has_fields || first_word(line) == "fields";
  }
  if (!has_fields) {
    throw NothingToMeasure("unknown-format", tab.name, "this MapInfo table is no vector layer",
                           "Give a table of lines, not of an image");
  }
  if (!sidecar(tab.path, ".map") && !sidecar(tab.path, ".id")) {
    throw NothingToMeasure("missing-part", tab.name, "it has no geometry, or its .map is missing",
                           "Copy all the parts together");
  }
  for (const char* extension : {".map", ".id", ".dat"}) {
    if (!sidecar(tab.path, extension) &&
        !(extension == std::string_view(".dat") && sidecar(tab.path, ".dbf"))) {
      throw Error("missing-part", tab.name, fmt::format("its {} is missing", extension),
                  "Copy all the parts together");
    }
  }
  check_mapinfo_parts(tab);
}

void check_mif(const InputFile& mif) {
  const std::string text = read_bytes(mif);

  const std::optional<std::string> mid = sidecar(mif.path, ".mid");
  const std::string rows = mid ? read_bytes({*mid, mif.name}) : "";
  if (text.find('\0') != std::string::npos || rows.ends_with('\0')) {
    throw damaged(mif.name, "a part of it is all zeros");
  }
  if (!text.empty() && is_part_of_number(text.back())) {
    throw Error("damaged", mif.name, "it may be truncated, since it stops at a number, with no end of line",
                "Copy it again; if it is whole, add a line break at its end");
  }
  MifOutline outline;
  for (std::string_view rest = text; !rest.empty();) {
    if (!outline.take(take_line(rest))) {
      throw damaged(mif.name, fmt::format("object {} has a misspelt number, or the wrong count of points",
                                          outline.objects()));
    }
  }
  if (!outline.has_columns()) {
    return;
  }
  if (!mid) {
    throw Error("missing-part", mif.name, "its .mid is missing", "Copy all the parts together");
  }
  if (!rows.ends_with('\n') && std::count(rows.begin(), rows.end(), '"') % 2 == 1) {
    throw damaged(mif.name, "its .mid stops within quotes");
  }
  if (const auto [fewest, most] = count_rows(rows); outline.objects() < fewest || outline.objects() > most) {
    throw damaged(mif.name, fmt::format("it has {}, and its .mid has {}",
                                        counted(outline.objects(), "object"), counted(fewest, "row")));
  }
}

}  // namespace roadspan
