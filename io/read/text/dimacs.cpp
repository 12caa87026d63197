#include "io/read/text/dimacs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/base/text.hpp"
#include "io/files/unpack.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/rules/values.hpp"

namespace roadspan {
namespace {

constexpr double most_vertices = 1 << 30;
/// Sums of larger costs could overflow.
constexpr double greatest_number = 1e100;

class LineOfWords {
 public:
  explicit LineOfWords(const std::string& file) : file_(file) {}

  void take(std::string_view line) {
    ++number_;
    words_.clear();
    constexpr std::string_view spaces = " \t\r\xef\xbb\xbf";
    for (std::size_t start = line.find_first_not_of(spaces); start != std::string_view::npos;) {
      const std::size_t end = std::min(line.find_first_of(spaces, start), line.size());
      words_.push_back(line.substr(start, end - start));
      start = line.find_first_not_of(spaces, end);
    }
  }

  std::int64_t number() const { return number_; }
  bool is_comment() const { return words_.empty() || words_.front().starts_with('c'); }
  bool is(std::string_view letter, std::size_t word_count) const {
    return words_.front() == letter && words_.size() == word_count;
  }

  Error fault(const std::string& cause) const {
    return {"malformed", file_, fmt::format("line {} {}", number_, cause),
            "Correct it, or download the file again"};
  }

  double number_at(std::size_t word, double least, double most, const char* meaning,
                   bool is_whole = true) const {
    const std::optional<double> value = parse_number(words_[word]);
    if (!value || *value < least || *value > most || (is_whole && *value != std::floor(*value))) {
      throw fault(fmt::format("has \"{:.40}\", which is no {}", to_utf8(words_[word]), meaning));
    }
    return *value;
  }

  VertexId vertex_at(std::size_t word, std::size_t vertex_count) const {
    return static_cast<VertexId>(
               number_at(word, 1, static_cast<double>(vertex_count), "vertex that its `p` line allows")) -
           1;
  }

 private:
  const std::string& file_;
  std::int64_t number_ = 0;
  std::vector<std::string_view> words_;
};

/// Leaves out comments.
void for_each_line(const InputFile& file, const std::function<void(const LineOfWords&)>& visit) {
  LineOfWords words(file.name);
  std::string line;
  const auto end_line = [&] {
    words.take(line);
    if (!words.is_comment()) {
      visit(words);
    }
    line.clear();
  };
  scan_unpacked(file, [&](std::string_view block, double /*share*/) {
    for (std::size_t end = block.find('\n'); end != std::string_view::npos; end = block.find('\n')) {
      line += block.substr(0, end);
      end_line();
      block.remove_prefix(end + 1);
    }
    line += block;
    return true;
  });
  end_line();
}

void read_coordinates(const InputFile& file, EdgeList& list) {
  list.points.assign(list.names.size(), {NAN, NAN});
  bool could_be_millionths = true;
  double largest = 0;
  for_each_line(file, [&](const LineOfWords& line) {
    if (line.is("v", 4)) {
      const Point point{line.number_at(2, -1e15, 1e15, "coordinate", false),
                        line.number_at(3, -1e15, 1e15, "coordinate", false)};
      list.points[line.vertex_at(1, list.names.size())] = point;
      could_be_millionths = could_be_millionths && std::abs(point.x) <= 180e6 && std::abs(point.y) <= 90e6 &&
                            point == Point{std::floor(point.x), std::floor(point.y)};
      largest = std::max(largest, magnitude(point));
    } else if (!line.is("p", 5)) {
      throw line.fault("is not of the form `v VERTEX X Y`");
    }
  });
  if (const auto lost = std::find_if(list.points.begin(), list.points.end(),
                                     [](Point point) { return std::isnan(point.x); });
      lost != list.points.end()) {
    throw damaged(file.name, fmt::format("it has no place for vertex {}", lost - list.points.begin() + 1));
  }
  if (could_be_millionths && largest > 1e6) {
    list.crs = parse_crs("EPSG:4326");
    for (Point& point : list.points) {
      point = {point.x / 1e6, point.y / 1e6};
    }
  }
}

}  // namespace

bool is_dimacs_file(const std::string& path) {
  return lower(path).ends_with(".gr") || lower(path).ends_with(".gr.gz");
}

std::optional<InputFile> dimacs_coordinates(const InputFile& graph) {
  const auto base_of = [](const std::string& path) { return path.substr(0, lower(path).rfind(".gr")); };
  for (const char* extension : {".co", ".co.gz", ".CO", ".CO.GZ"}) {
    if (is_dimacs_file(graph.path) && size_of(base_of(graph.path) + extension) > 0) {
      return InputFile{base_of(graph.path) + extension, base_of(graph.name) + extension};
    }
  }
  return std::nullopt;
}

EdgeList read_dimacs(const InputFile& graph, const Progress& progress) {
  EdgeList list;
  std::optional<double> arc_count;
  std::size_t vertex_count = 0;
  for_each_line(graph, [&](const LineOfWords& line) {
    if (line.is("p", 4) && !arc_count) {
      vertex_count =
          static_cast<std::size_t>(line.number_at(2, 0, most_vertices, "number of vertices up to 2^30"));
      arc_count = line.number_at(3, 0, most_vertices, "number of arcs up to 2^30");
      return;
    }
    if (!line.is("a", 4) || !arc_count) {
      throw line.fault(arc_count ? "is not of the form `a FROM TO COST`"
                                 : "is not of the form `p sp VERTICES ARCS`");
    }
    list.edges.push_back({line.vertex_at(1, vertex_count), line.vertex_at(2, vertex_count),
                          line.number_at(3, 0, greatest_number, "cost of 0 or more", false), closed});
    list.fids.push_back(line.number());
    if (list.edges.size() % 65536 == 0) {
      progress(Stage::read, static_cast<double>(list.edges.size()) / std::max(*arc_count, 1.0));
    }
  });
  if (static_cast<double>(list.edges.size()) != arc_count.value_or(0)) {
    throw damaged(graph.name,
                  fmt::format("it has {}, and its `p` line says {}", counted(list.edges.size(), "arc"),
                              with_commas(static_cast<std::uint64_t>(*arc_count))));
  }
  for (std::size_t vertex = 1; vertex <= vertex_count; ++vertex) {
    list.names.push_back(std::to_string(vertex));
  }
  if (const std::optional<InputFile> coordinates = dimacs_coordinates(graph)) {
    read_coordinates(*coordinates, list);
  }
  return list;
}

}  // namespace roadspan
