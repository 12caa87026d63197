#include "io/read/text/geojson_check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"

namespace roadspan {
namespace {

/// Enough to tell every key and type that matters from all others.
constexpr std::size_t longest_word = 32;
/// GDAL reads x, y and z, and ignores the rest of a position.
constexpr int numbers_read = 3;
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

/// A JSON object that is open, and what has been seen of its coordinates.
struct Object {
  bool is_geometry = false;
  bool is_users = false;  ///< Within properties, where any key may mean anything.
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
  void finish() const {
    if (!objects_.empty()) {
      throw damaged(file_, fmt::format("what starts on line {} has no end", line_of_record_));
    }
  }

 private:
  void take_in_string(char letter) {
    is_in_string_ = is_escaped_ || letter != '"';
    is_escaped_ = !is_escaped_ && letter == '\\';
    if (is_in_string_ && word_.size() < longest_word) {
      word_ += letter;
    } else if (!is_in_string_ && is_value_ && objects_.back().key == "type") {
      objects_.back().type = word_;
    }
  }

  void open_object() {
    Object object{.is_geometry = objects_.empty()};
    if (objects_.empty() && has_record_on_line_) {
      throw Error(file_, fmt::format("line {} holds more than one GeoJSON record", line_),
                  "Put each on a line of its own");
    }
    if (objects_.empty()) {
      line_of_record_ = line_;
    } else {
      Object& outer = objects_.back();
      outer.is_malformed = outer.is_malformed || (outer.is_geometry && outer.key == "coordinates");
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
    } else if (object.is_geometry && object.key == "coordinates") {
      take_in_coordinates(letter, object);
    }
  }

  void take_in_coordinates(char letter, Object& object) const {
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
    } else {
      const bool is_null = previous_ == 'n' && letter == 'u';
      is_wrong = is_null && object.numbers_in_array <= numbers_read;
    }
    object.is_malformed = object.is_malformed || is_wrong;
  }

  void check_list_of_features() const {
    if (previous_ != ':' || (objects_.size() > 1 && objects_.front().key == "features")) {
      throw Error(file_, fmt::format("line {} has a list of features inside another", line_),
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
          file_,
          fmt::format("the \"{}\" that ends on line {} is no valid GeoJSON geometry", object.type, line_),
          "Check its type and its brackets, and give each position two or three numbers, with no quotes and "
          "no null");
    }
  }

  const std::string& file_;
  std::vector<Object> objects_;
  std::string word_;
  std::uint64_t line_ = 1;
  std::uint64_t line_of_record_ = 0;
  char previous_ = '\0';
  bool is_in_string_ = false;
  bool is_escaped_ = false;
  bool is_value_ = false;
  bool has_record_on_line_ = false;
};

}  // namespace

void check_geojson(const InputFile& file) {
  Scanner scanner(file.name);
  scan_bytes(file, [&](std::string_view block) {
    for (const char letter : block) {
      scanner.take(letter);
    }
  });
  scanner.finish();
}

}  // namespace roadspan
