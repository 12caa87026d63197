// The fields of a GDAL layer, and their values as the file's author meant them.
#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <functional>
#include "io/read/vector/vector_file.hpp"

namespace roadspan {

/// Numbered as GDAL numbers them, with its special fields last.
Fields fields_of(GDALDataset& dataset, int layer_index, const VectorFile& file, const LayerRequest& request);

/// The field that holds the OSM tags which have none of their own.
std::optional<int> find_packed_field(OGRLayer& layer);

/// Lets the driver skip all but `columns`.
void read_only(OGRLayer& layer, const std::vector<int>& columns);

/// From the first feature on.
bool any_feature(OGRLayer& layer, const std::function<bool(OGRFeature&)>& test);

/// Reads some columns of a layer.
class CellReader {
 public:
  CellReader() = default;
  CellReader(OGRLayer& layer, std::vector<int> columns, bool is_csv);

  const std::vector<int>& columns() const { return columns_; }

  /// SQLite lets a column of numbers hold text, which GDAL gives as 0. After this, `fill` gives the text.
  void find_stray_text(GDALDataset& database, OGRLayer& layer);

  void fill(const OGRFeature& feature, Cells& cells) const;

  /// Takes off the padding of `char(n)`, and makes a list of one item that item, also where it was saved as
  /// text.
  void tidy(Cells& cells) const;

 private:
  std::vector<int> columns_;
  bool is_csv_ = false;
  struct TextColumn {
    int column;
    int width;  ///< 0 if it has none.
    bool is_json;
  };
  std::vector<TextColumn> text_columns_;
  std::map<std::pair<std::int64_t, int>, std::string> stray_text_;  ///< By feature and column.
};

}  // namespace roadspan
