// A libFuzzer target for the decoders that are ours and not a library's. Each may refuse its bytes, and none
// may crash on them. Any sample file will do for a seed, since each input goes to all of them.
#include <cstdlib>
#include <functional>

#include "io/files/unpack.hpp"
#include "io/gdal/session.hpp"
#include "io/read/osm/relations.hpp"
#include "io/read/overture/segment_rules.hpp"
#include "io/read/stream/packed_tags.hpp"
#include "io/read/text/csv_geometry.hpp"
#include "io/read/text/dimacs.hpp"
#include "io/read/text/geojson_check.hpp"
#include "io/read/text/gml.hpp"
#include "io/read/vector/damage_checks.hpp"
#include "io/read/vector/geopackage_rows.hpp"
#include "io/read/vector/shapefile_rows.hpp"

namespace roadspan {
namespace {

void touch(std::optional<std::span<const std::span<const Point>>> lines) {
  for (const std::span<const Point> line : lines.value_or(std::span<const std::span<const Point>>())) {
    [[maybe_unused]] const volatile double last = line.empty() ? 0 : line.back().y;
  }
}

/// The last two bytes say where the .shx and the .dbf start.
InputFile split_shapefile(std::string_view bytes, const MemoryFolder& folder) {
  const std::size_t index =
      bytes.size() < 2 ? 0 : bytes.size() * static_cast<unsigned char>(bytes.back()) / 256;
  const std::size_t table =
      bytes.size() < 2 ? 0 : bytes.size() * static_cast<unsigned char>(bytes[bytes.size() - 2]) / 256;
  folder.add("a.shx", bytes.substr(index));
  folder.add("a.dbf", bytes.substr(table));
  return {folder.add("a.shp", bytes), "a.shp"};
}

void read_shapes(const InputFile& shp) {
  for (const std::vector<int>& columns : {std::vector<int>{}, std::vector{0, 1}}) {
    std::optional<ShapefileRows> rows = ShapefileRows::open(shp.path, 0, 2, columns);
    for (Cells cells(2); rows && rows->next(); cells.clear()) {
      touch(rows->lines());
      rows->point();
      rows->fill(cells);
    }
  }
  check_shapefile(shp);
  check_shapefile_records(shp);
}

void read_relations(const InputFile& file) {
  Relations relations;
  const auto keep = [&](const OsmRelation& relation) { relations.add(relation); };
  read_osm(file, [](double) {}, {[](OsmNode, std::span<const OsmTag>) {}, [](const OsmWay&) {}, keep});
  relations.itineraries(file, [](double) {});
}

void read_segment(std::string_view text) {
  const std::array points{Point{0, 0}, Point{0, 0}, Point{5, 0}, Point{5, 9}};
  const std::array<std::span<const Point>, 2> lines{std::span(points).first(3), std::span(points).last(2)};
  const Cells none(0);
  for (const std::string_view list : SegmentRules::lists) {
    const SegmentRules rules([&](const char* name) { return name == list ? text : ""; });
    for (const CourseVertex& vertex : course_of({.fid = 0, .cells = none, .lines = lines}, rules, {})) {
      rules.tags_at(vertex.share);
      if (!std::isfinite(vertex.point.x + vertex.point.y)) {
        std::abort();
      }
    }
  }
}

void decode(const std::string& bytes) {
  const GdalScope scope;
  const MemoryFolder folder;
  const auto file = [&](const std::string& name) { return InputFile{folder.add(name, bytes), name}; };
  const std::initializer_list<std::function<void()>> decoders{
      [&] {
        touch(BlobLines().decode(bytes));
        blob_point(bytes);
      },
      [&] { read_shapes(split_shapefile(bytes, folder)); },
      [&] { with_heights_filled(bytes, check_geojson(file("b.json")).blank_heights); },
      [&] { tidy_gml(plain_xml(bytes, "", "c.gml").text, 1, "", "c.gml"); },
      [&] { read_relations(file("d.osm")); },
      [&] { check_whole_zip(file("e.zip")); },
      [&] { read_unpacked(file("f.gz"), 1 << 20); },
      [&] { read_dimacs(file("g.gr"), no_progress); },
      [&] { file("h.mid"), check_mif(file("h.mif")); },
      [&] { read_segment(bytes); },
      [&] { parse_degrees(bytes, Axis::latitude); }};
  for (const std::function<void()>& decoder : decoders) {
    try {
      decoder();
    } catch (const Error&) {
      continue;
    }
  }
  for (PackedTags tags(bytes); tags.next();) {
  }
}

}  // namespace
}  // namespace roadspan

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  roadspan::decode({bytes, bytes + size});
  return 0;
}
