// The names of the few roads that get written. They are looked up after the work, so reading keeps none.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/files/input_files.hpp"
#include "io/rules/read_options.hpp"

namespace roadspan {

/// Either may be empty.
struct RoadName {
  std::string name;  ///< Or else its number.
  std::string kind;  ///< Its class, such as "residential".

  bool operator==(const RoadName&) const = default;
};

class RoadNames {
 public:
  /// With `is_asked_often`, as by the regions of a batch, a source that cannot be read by id is read once,
  /// and all its names kept. Opens nothing unless `options.name_field` is set: then it throws if an input
  /// lacks it.
  RoadNames(std::vector<InputFile> inputs, ReadOptions options, bool is_asked_often);
  ~RoadNames();
  RoadNames(const RoadNames&) = delete;
  RoadNames& operator=(const RoadNames&) = delete;

  /// For these features of one input, in their order. From any thread.
  std::vector<RoadName> of(std::size_t source, std::span<const std::int64_t> fids) const;

 private:
  struct Source;

  ReadOptions options_;
  bool is_asked_often_;
  std::vector<std::unique_ptr<Source>> sources_;
};

}  // namespace roadspan
