#include <ogr_geometry.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "io/gdal/geometry.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/read/arcs.hpp"
#include "io/read/feature_lines.hpp"
#include "io/read/polygons.hpp"
#include "io/read/side_inputs.hpp"
#include "io/read/side_layer.hpp"
#include "io/read/stream/name_field.hpp"

namespace roadspan {
namespace {

/// Also true of a bow tie with equal halves.
bool has_no_signed_area(const std::vector<Point>& ring) {
  double area = 0;
  for (std::size_t index = 2; index < ring.size(); ++index) {
    area += cross(ring[index - 1] - ring.front(), ring[index] - ring.front());
  }
  return area == 0;
}

class ClosureReader {
 public:
  ClosureReader(const SideLayer& layer, const Metadata& metadata, const Box& extent, Warnings& warnings)
      : layer_(layer),
        crs_(metadata.crs()),
        middle_(metadata.west + crs_.period / 2),
        extent_(extent),
        reprojection_(layer.crs, crs_),
        projection_(layer.crs, crs_, extent),
        warnings_(warnings) {}

  void add_shapes(const FeatureRow& row, Closure& closure) {
    if (row.point) {
      add_point(*row.point, closure);
    }
    for (const std::span<const Point> line : row.lines) {
      add_line({line.begin(), line.end()}, closure);
    }
    add_geometry(row.geometry, closure);
  }

 private:
  void check(std::span<const Point> points, const Closure& closure) const {
    for (const Point point : points) {
      check_coordinates(point, layer_.crs, layer_.file, closure.fid, layer_.crs_option);
    }
  }

  void add_geometry(const OGRGeometry* geometry, Closure& closure) {
    if (geometry == nullptr || geometry->IsEmpty() != 0) {
      return;
    }
    const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
    if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
      for (const OGRGeometry* part : *geometry->toGeometryCollection()) {
        add_geometry(part, closure);
      }
    } else if (type == wkbPoint || type == wkbLineString) {
      add_line(vertices_of(*geometry), closure);
    } else if (OGR_GT_IsCurve(type) != 0) {
      const std::vector<Point> stored = vertices_of(*geometry);
      check(stored, closure);
      add_line(chords_of(*geometry->toCurve(), layer_.crs).value_or(stored), closure);
    } else {
      check(vertices_of(*geometry), closure);
      std::vector<Polygon> polygons = polygons_of(geometry, layer_.crs, {layer_.file, closure.fid});
      if (!has_warned_ && has_wide_edge(polygons, layer_.crs)) {
        has_warned_ = true;
        warnings_.push_back(wide_edge_warning(
            closure.name.empty() ? std::to_string(closure.fid) : closure.name, layer_.file));
      }
      for (Polygon& polygon : polygons) {
        add_polygon(std::move(polygon), closure);
      }
    }
  }

  void add_point(Point point, Closure& closure) const {
    check({&point, 1}, closure);
    if (reprojection_.apply({&point, 1})) {
      closure.points.push_back({crs_.near(point.x, middle_), point.y});
    }
  }

  void add_line(std::vector<Point> line, Closure& closure) const {
    check(line, closure);
    for (std::size_t index = 1; index < line.size(); ++index) {
      line[index].x = layer_.crs.near(line[index].x, line[index - 1].x);  // The short way, as a road goes.
    }
    line.erase(std::unique(line.begin(), line.end()), line.end());
    if (line.size() < 2) {
      return line.empty() ? void() : add_point(line.front(), closure);
    }
    try {
      line = projection_.traced_line(line, {layer_.file, closure.fid});
    } catch (const Error&) {
      return;  // It has no place in the CRS of the roads.
    }
    std::ranges::move(on_roads_turn(line), std::back_inserter(closure.lines));
  }

  void add_polygon(Polygon polygon, Closure& closure) const {
    const PolygonSource source{layer_.file, closure.fid};
    // Projecting such a ring would give it a sliver of area.
    if (has_no_signed_area(polygon.front()) && valid_parts({polygon.front()}, source).empty()) {
      return add_line(std::move(polygon.front()), closure);
    }
    std::vector<Polygon> images;
    try {
      images = projection_.traced({std::move(polygon)}, source);
    } catch (const Error&) {
      return;  // It has no place in the CRS of the roads.
    }
    for (const Polygon& image : images) {
      for (const double shift : shifts_for(image.front())) {
        const Polygon moved = shifted(image, shift);
        std::vector<Polygon> parts = valid_parts(moved, source);
        if (parts.empty()) {
          closure.lines.push_back(moved.front());
        }
        std::ranges::move(parts, std::back_inserter(closure.polygons));
      }
    }
  }

  /// To the turn of the roads; and to the next, if the shape lies across the seam and meets them there too.
  std::vector<double> shifts_for(std::span<const Point> points) const {
    const Box box = box_of(points);
    if (crs_.period <= 0) {
      return {0};
    }
    const double nearest = crs_.period * std::round((middle_ - (box.low.x + box.high.x) / 2) / crs_.period);
    std::vector<double> shifts{nearest};
    for (const double shift : {nearest - crs_.period, nearest + crs_.period}) {
      if (box.low.x + shift < extent_.high.x && box.high.x + shift > extent_.low.x) {
        shifts.push_back(shift);
      }
    }
    return shifts;
  }

  static Polygon shifted(Polygon rings, double shift) {
    for (std::vector<Point>& ring : rings) {
      for (Point& point : ring) {
        point.x += shift;
      }
    }
    return rings;
  }

  std::vector<std::vector<Point>> on_roads_turn(const std::vector<Point>& line) const {
    std::vector<std::vector<Point>> lines;
    for (const double shift : shifts_for(line)) {
      lines.push_back(std::move(shifted({line}, shift).front()));
    }
    return lines;
  }

  const SideLayer& layer_;
  const Crs& crs_;
  double middle_;  ///< Of the roads' turn of the globe.
  Box extent_;
  Reprojection reprojection_;
  RegionProjection projection_;
  Warnings& warnings_;
  bool has_warned_ = false;
};

}  // namespace

std::vector<Closure> read_closures(const SideInput& side, const std::string& encoding,
                                   const Metadata& metadata, const Box& extent, Warnings& warnings) {
  const SideLayer layer = open_side_layer(side, encoding, metadata.crs(), warnings);
  const std::optional<int> name_field = guess_name_field(layer.stream->fields());
  layer.stream->select(selection_of(name_field));
  ClosureReader reader(layer, metadata, extent, warnings);
  std::vector<Closure> closures;
  for (std::size_t part = 0; part < layer.stream->part_count(); ++part) {
    layer.stream->read_rows(part, [&](const FeatureRow& row) {
      const GdalScope quiet;  // A point that cannot be projected is no damage to the file.
      closures.push_back({.fid = row.fid, .name = std::string(name_field ? row.cells[*name_field] : "")});
      reader.add_shapes(row, closures.back());
    });
  }
  finish_side_layer(layer, closures.size(), warnings);
  return closures;
}

}  // namespace roadspan
