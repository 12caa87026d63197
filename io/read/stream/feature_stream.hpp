// The features of one layer, whatever the format.
#pragma once

#include <ogr_feature.h>

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/diagnostics.hpp"
#include "core/geometry/crs.hpp"
#include "io/files/input_files.hpp"

namespace roadspan {

enum class Dimension { points = 0, lines = 1, polygons = 2 };

struct LayerRequest {
  InputFile input;
  Dimension dimension = Dimension::lines;
  std::string layer;
  std::string layer_flag;  ///< The option that chooses the layer, for messages.
  std::string where;
  std::string encoding;
  std::vector<std::string> field_names;  ///< Those that may be asked for; OSM makes a field only for these.
  std::function<void(double)> progress = [](double) {};
};

class FeatureStream {
 public:
  using Visit = std::function<void(const OGRFeature&)>;

  FeatureStream() = default;
  FeatureStream(const FeatureStream&) = delete;
  FeatureStream& operator=(const FeatureStream&) = delete;
  virtual ~FeatureStream() = default;

  virtual Crs crs() const = 0;
  virtual Warnings warnings() const = 0;

  /// By the index of each field; empty for one that the data never has.
  virtual std::vector<std::string> field_names() const = 0;

  /// The number of parts that threads may read at the same time.
  virtual std::size_t part_count() const { return 1; }

  /// Visits the part's features that pass the filter, in order. Only `fields` need be set, and their text is
  /// UTF-8. Throws if anything could not be read.
  virtual void read(std::size_t part, const std::vector<int>& fields, const Visit& visit) = 0;

  /// In any letter case.
  std::optional<int> find_field(const std::string& name) const;

  /// Throws if there is none, naming `file`, `flag` and the fields that there are.
  int require_field(const std::string& name, const std::string& flag, const std::string& file) const;
};

/// For a --where that GDAL could not compile.
Error bad_filter(const LayerRequest& request, const std::string& reason,
                 const std::vector<std::string>& fields);

}  // namespace roadspan
