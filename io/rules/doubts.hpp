// Counts of the values that could not be read, for the warnings.
#pragma once

#include <cstdint>
#include <set>
#include <string>

#include "core/base/diagnostics.hpp"
#include "core/noding/build_options.hpp"
#include "io/rules/read_options.hpp"

namespace roadspan {

/// How often something happened, and its first case that had any text.
struct Tally {
  static constexpr std::size_t most_codes = 40;

  std::uint64_t count = 0;
  std::string text;
  std::int64_t fid = 0;
  std::set<std::string> codes;  ///< Each text, where the user must say what they all mean.

  void add(const Tally& other, std::optional<std::int64_t> its_fid) {
    if (text.empty() && !other.text.empty()) {
      text = other.text;
      fid = its_fid.value_or(other.fid);
    }
    count += other.count;
    for (const std::string& code : other.codes) {
      codes.insert(code);
      if (codes.size() > most_codes) {
        codes.erase(std::prev(codes.end()));
      }
    }
  }
};

struct AttributeDoubts {
  Tally default_speed;
  Tally oneway;
  Tally level;
  /// `F` means forward in some files and false in others. Only a third value, such as `B`, tells them apart.
  std::uint64_t letter_f_directions = 0;
  std::uint64_t blank_directions = 0;
  bool has_third_direction = false;

  /// With `fid`, the other's doubts are those of that one feature.
  void add(const AttributeDoubts& other, std::optional<std::int64_t> fid = std::nullopt);

  void warn(const ReadOptions& options, Crossings crossings, Warnings& warnings) const;
};

}  // namespace roadspan
