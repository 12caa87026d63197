#include "io/read/text/geojson_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <cctype>
#include <map>
#include <utility>
#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {
namespace {

/// Enough to tell every key and type that matters from all others.
constexpr std::size_t longest_word = 64;
constexpr int height_number = 3;
constexpr char record_separator = '\x1e';

/// How many arrays lie round each number, or 0 if the type is unknown.
int nesting_of(const std::string& type) {
  const std::string name = lower(type);
  return name == "point"                                   ? 1
         : is_one_of(name, {"linestring", "multipoint"})   ? 2
         : is_one_of(name, {"multilinestring", "polygon"}) ? 3
         : name == "multipolygon"                          ? 4
                                                           : 0;
}

bool is_remark(std::string_view key) {
  return is_one_of(key, {"exceededTransferLimit", "numberMatched", "totalFeatures"});
}

/// A JSON object that is open, and what has been seen of its coordinates.
struct Object {
  bool is_geometry = false;
  bool is_users = false;       ///< Within properties, where any key may mean anything.
  bool is_in_feature = false;  ///< Of a collection.
  std::string key;
  std::string type;
  int open_arrays = 0;
  int numbers_in_array = 0;
  int nesting = 0;        ///< That of the numbers so far, or 0 if there were none.
  int deepest_empty = 0;  ///< How many arrays lay round the innermost empty one, itself included.
  bool is_malformed = false;
};

class Scanner {
 public:
  explicit Scanner(const std::string& file) : file_(file) {}

  void take(char letter) {
    ++offset_;
    if (is_in_string_) {
      take_in_string(letter);
    } else if (letter == '{') {
      open_object();
    } else if (letter == '\n' || letter == record_separator) {
      line_ += letter == '\n' ? 1 : 0;
      has_record_on_line_ = false;
    } else if (!objects_.empty() && letter != ' ' && letter != '\t' && letter != '\r') {
      take_in_object(letter, objects_.back());
      previous_ = letter;
    } else if (line_of_record_ > 0 && (letter == '}' || letter == '\0')) {
      throw damaged(file_, fmt::format("line {} is no whole GeoJSON record", line_));
    }
  }

  /// GDAL may complete the last record with whatever its buffer held before.
  GeoJsonFindings finish() {
    if (!objects_.empty()) {
      throw damaged(file_, fmt::format("what starts on line {} has no end", line_of_record_));
    }
    if (!is_collection_) {
      return {{}, std::move(blank_heights_)};
    }
    LayerNotes notes{.crs_name = remarks_["crs"],
                     .says_more_follow = !remarks_["next"].empty(),
                     .says_cut_short = remarks_["exceededTransferLimit"] == "true",
                     .matched = parse_plain_number(
                         remarks_[remarks_.contains("numberMatched") ? "numberMatched" : "totalFeatures"]),
                     .returned = feature_count_};
    return {std::move(notes), std::move(blank_heights_)};
  }

 private:
  void take_in_string(char letter) {
    is_in_string_ = is_escaped_ || letter != '"';
    is_escaped_ = !is_escaped_ && letter == '\\';
    if (is_in_string_ && word_.size() < longest_word) {
      word_ += letter;
    } else if (!is_in_string_ && is_value_ && objects_.back().key == "type") {
      objects_.back().type = word_;
    } else if (!is_in_string_ && is_value_ && !objects_.back().is_in_feature) {
      if (objects_.front().key == "crs" && is_one_of(objects_.back().key, {"crs", "name"})) {
        remarks_["crs"] = word_;
      } else if (objects_.front().key == "links" && objects_.back().key == "rel" && word_ == "next") {
        remarks_["next"] = word_;
      } else if (is_remark(objects_.back().key)) {
        remarks_[objects_.back().key] = word_;
      }
    }
  }

  void open_object() {
    Object object{.is_geometry = objects_.empty()};
    if (objects_.empty() && has_record_on_line_) {
      throw Error("malformed", file_, fmt::format("line {} holds more than one GeoJSON record", line_),
                  "Put each on a line of its own");
    }
    if (objects_.empty()) {
      line_of_record_ = line_;
    } else {
      Object& outer = objects_.back();
      outer.is_malformed = outer.is_malformed || (outer.is_geometry && outer.key == "coordinates");
      const bool is_feature = objects_.size() == 1 && outer.key == "features";
      feature_count_ += is_feature ? 1 : 0;
      object.is_in_feature = outer.is_in_feature || is_feature;
      object.is_users = outer.is_users || outer.key == "properties";
      object.is_geometry = !object.is_users && (outer.key == "geometry" || outer.key == "geometries");
    }
    objects_.push_back(object);
    previous_ = '{';
  }

  void take_in_object(char letter, Object& object) {
    if (letter == '"') {
      is_in_string_ = true;
      is_value_ = previous_ == ':';
      word_.clear();
    }
    if (letter == ':') {
      object.key = word_;
    } else if (letter == '}') {
      check(object);
      objects_.pop_back();
      has_record_on_line_ = objects_.empty();
    } else if (letter == '[' && object.key == "features" && !object.is_users) {
      check_list_of_features();
      is_collection_ = true;
    } else if (object.is_geometry && object.key == "coordinates") {
      take_in_coordinates(letter, object);
    } else if (!object.is_in_feature && std::isalnum(static_cast<unsigned char>(letter)) != 0 &&
               is_remark(object.key)) {
      std::string& remark = remarks_[object.key];
      remark = (previous_ == ':' ? "" : remark.substr(0, longest_word)) + letter;
    }
  }

  void take_in_coordinates(char letter, Object& object) {
    bool is_wrong = false;
    if (letter == '[' || letter == ']') {
      is_wrong = object.numbers_in_array == 1;
      if (letter == ']' && previous_ == '[') {
        object.deepest_empty = std::max(object.deepest_empty, object.open_arrays);
      }
      object.open_arrays += letter == '[' ? 1 : -1;
      object.numbers_in_array = 0;
    } else if (object.open_arrays == 0) {
      is_wrong = previous_ == ':';
    } else if (previous_ == '[' || previous_ == ',') {
      is_wrong = letter == '"' || (object.nesting != 0 && object.nesting != object.open_arrays);
      object.nesting = object.open_arrays;
      ++object.numbers_in_array;
      number_start_ = offset_ - 1;
    } else if (previous_ == 'n' || previous_ == 'N') {
      is_wrong = letter == 'u' && object.numbers_in_array < height_number;
      if ((letter == 'u' || letter == 'a' || letter == 'A') && object.numbers_in_array >= height_number) {
        blank_heights_.push_back(number_start_);
      }
    }
    object.is_malformed = object.is_malformed || is_wrong;
  }

  void check_list_of_features() const {
    if (previous_ != ':' || (objects_.size() > 1 && objects_.front().key == "features")) {
      throw Error("malformed", file_, fmt::format("line {} has a list of features inside another", line_),
                  "Put all the features directly in one list");
    }
  }

  void check(const Object& object) const {
    if (objects_.size() == 1 && nesting_of(object.type) == 0) {
      return;  // A feature or a collection, and not a bare geometry.
    }
    // An empty line is harmless, but an empty position within a line is not.
    const bool is_misnested =
        object.nesting != nesting_of(object.type) || object.deepest_empty >= object.nesting;
    if (object.is_malformed || (object.nesting != 0 && is_misnested)) {
      throw Error(
          "bad-geometry", file_,
          fmt::format("the \"{}\" that ends on line {} is no valid GeoJSON geometry", object.type, line_),
          "Check its type and its brackets, and give each position two or three numbers, with no quotes and "
          "no null");
    }
  }

  const std::string& file_;
  std::vector<Object> objects_;
  std::string word_;
  std::map<std::string, std::string> remarks_;  ///< What a collection says of itself.
  std::vector<std::uint64_t> blank_heights_;
  double feature_count_ = 0;
  bool is_collection_ = false;
  std::uint64_t offset_ = 0;
  std::uint64_t number_start_ = 0;
  std::uint64_t line_ = 1;
  std::uint64_t line_of_record_ = 0;
  char previous_ = '\0';
  bool is_in_string_ = false;
  bool is_escaped_ = false;
  bool is_value_ = false;
  bool has_record_on_line_ = false;
};

}  // namespace

GeoJsonFindings check_geojson(const InputFile& file) {
  Scanner scanner(file.name);
  scan_bytes(file, [&](std::string_view block) {
    for (const char letter : block) {
      scanner.take(letter);
    }
  });
  return scanner.finish();
}

std::string with_heights_filled(std::string text, const std::vector<std::uint64_t>& blank_heights) {
  for (const std::uint64_t start : blank_heights) {
    const std::size_t size = std::min(text.find_first_not_of("-+nulNaA", start), text.size()) - start;
    text.replace(start, size, size, ' ')[start] = '0';
  }
  return text;
}

}  // namespace roadspan
