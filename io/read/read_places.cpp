#include "io/read/read_places.hpp"

#include <fmt/format.h>
#include <ogr_api.h>

#include <fmt/ranges.h>
#include "core/base/text.hpp"
#include "io/gdal/session.hpp"
#include "io/read/feature_lines.hpp"
#include "io/read/open_layer.hpp"
#include "io/read/polygons.hpp"
#include "io/read/region_projection.hpp"
#include "io/read/side_layer.hpp"

namespace roadspan {
namespace {

void add_place_points(const OGRGeometry* geometry, std::vector<Point>& points) {
  if (geometry == nullptr || geometry->IsEmpty()) {
    return;
  }
  if (wkbFlatten(geometry->getGeometryType()) == wkbPoint) {
    points.push_back({geometry->toPoint()->getX(), geometry->toPoint()->getY()});
  } else if (geometry->getDimension() == 2) {
    const GdalScope scope;
    const std::unique_ptr<OGRGeometry> inside(OGRGeometry::FromHandle(
        OGR_G_PointOnSurface(OGRGeometry::ToHandle(const_cast<OGRGeometry*>(geometry)))));
    add_place_points(inside.get(), points);
  } else if (OGR_GT_IsSubClassOf(geometry->getGeometryType(), wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry->toGeometryCollection()) {
      add_place_points(part, points);
    }
  }
}

/// An edge from one side of the map to the other, or along a pole, is plainly meant so.
bool has_wide_edge(const std::vector<Polygon>& polygons, const Crs& crs) {
  const auto is_wide = [&](Point a, Point b) {
    const bool is_polar = crs.kind == Crs::Kind::geographic && std::abs(a.y) * crs.unit > 85;
    return crs.wraps(a.x, b.x) && std::abs(b.x - a.x) < 0.99999 * crs.period && !is_polar;
  };
  return std::any_of(polygons.begin(), polygons.end(), [&](const Polygon& polygon) {
    return std::adjacent_find(polygon.front().begin(), polygon.front().end(), is_wide) !=
           polygon.front().end();
  });
}

}  // namespace

std::vector<Place> read_places(const PlaceLayer& layer, const std::string& encoding, const Survey& survey,
                               Unplaced unplaced, Warnings& warnings) {
  const InputFile input = local_input(layer.file);
  const std::string& file = input.name;
  const std::string crs_flags = layer.flag == "--from" ? "--from-crs or --ends-crs" : "--ends-crs";
  const Crs stated = layer.crs.empty() ? Crs{} : parse_crs(layer.crs, crs_flags);
  const Crs& roads_crs = survey.crs();
  const auto stream =
      open_layer({input, Dimension::points, layer.layer, layer.flag + "-name", "", encoding}, stated);
  const Crs crs = crs_beside_roads(*stream, file, stated, layer.crs_flag(), roads_crs, warnings);
  const Reprojection reprojection(crs, roads_crs);
  const std::optional<int> name_field = stream->find_field(stream->find_field("name") ? "name" : "stop_name");
  std::vector<Place> places;
  std::vector<std::string> skipped;
  std::size_t not_geocoded = 0;
  bool has_point = false;
  read_all(*stream, name_field, [&](const OGRFeature& feature) {
    std::vector<Point> points;
    add_place_points(feature.GetGeometryRef(), points);
    const std::string name = name_field ? feature.GetFieldAsString(*name_field) : "";
    if (points.empty()) {
      skipped.push_back(
          fmt::format("feature {}{}", feature.GetFID(), name.empty() ? "" : " (\"" + name + "\")"));
    }
    has_point = has_point || !points.empty();
    for (Point& point : points) {
      check_coordinates(point, crs, file, feature.GetFID(), layer.crs_flag());
      const bool is_at_zero = point == Point{0, 0};  // Where geocoders put what they cannot find.
      if (reprojection.apply({&point, 1})) {
        point.x = roads_crs.near(point.x, survey.west + roads_crs.period / 2);
        places.push_back({point, to_utf8(file), feature.GetFID(), name});
      } else if (is_at_zero) {
        ++not_geocoded;
      } else if (unplaced == Unplaced::refuse) {
        throw Error("out-of-range", file,
                    fmt::format("feature {} has no place in {}", feature.GetFID(), roads_crs.name),
                    "State the layer's CRS with " + layer.crs_flag() + ", or remove that feature");
      }
    }
  });
  if (!has_point) {
    throw Error("no-layer", file, "the layer has no points",
                "Give " + layer.flag + " a layer of points or polygons");
  }
  if (not_geocoded > 0) {
    warnings.push_back(
        {"far-ends", fmt::format("Left out {} of {} at 0,0, where geocoders put what they cannot find.",
                                 counted(not_geocoded, "place"), file)});
  }
  if (!skipped.empty()) {
    constexpr std::size_t most_named = 20;
    warnings.push_back(
        {"skipped-features",
         fmt::format("Skipped {} of {} with no point or polygon that could be read: {}{}. Check their "
                     "coordinates in {}.",
                     counted(skipped.size(), "feature"), layer.flag,
                     fmt::join(std::span(skipped).first(std::min(skipped.size(), most_named)), ", "),
                     skipped.size() > most_named ? ", and more" : "", file)});
  }
  return places;
}

std::vector<NamedShape> read_regions(const RegionLayer& layer, const std::string& encoding,
                                     const Crs& roads_crs, const Box& extent, Warnings& warnings) {
  const InputFile input = local_input(layer.file);
  const std::string& file = input.name;
  const auto stream = open_layer({input, Dimension::polygons, layer.layer, "--regions-layer", "", encoding});
  const Crs crs = crs_beside_roads(*stream, file, {}, "", roads_crs, warnings);
  const RegionProjection projection(crs, roads_crs, extent);
  const std::optional<int> name_field = layer.name_field.empty()
                                            ? stream->find_field("name")
                                            : stream->require_field(layer.name_field, "--region-field", file);
  std::vector<NamedShape> shapes;
  bool has_polygon = false;
  bool has_wide_region = false;
  read_all(*stream, name_field, [&](const OGRFeature& feature) {
    NamedShape& shape = shapes.emplace_back();
    shape.name = name_field ? feature.GetFieldAsString(*name_field) : std::to_string(feature.GetFID());
    const OGRGeometry* geometry = feature.GetGeometryRef();
    has_polygon = has_polygon || (geometry != nullptr && geometry->getDimension() == 2);
    try {
      const PolygonSource source{file, feature.GetFID()};
      std::vector<Polygon> polygons = polygons_of(geometry, crs, source);
      if (!has_wide_region && has_wide_edge(polygons, crs)) {
        has_wide_region = true;
        warnings.push_back(
            {"wide-region",
             fmt::format(
                 "An edge of \"{}\" in {} spans over half the globe, and was taken "
                 "the long way, as QGIS draws it. If it is meant to cross the antimeridian, split it there.",
                 shape.name, file)});
      }
      shape.polygons = projection.apply(std::move(polygons), source);
    } catch (const Error& error) {
      shape.fault = error.what();
    }
  });
  if (!has_polygon) {
    throw Error("no-layer", file, "the layer has no polygons", "Give --regions a layer of polygons");
  }
  return shapes;
}

}  // namespace roadspan
