#include "io/read/side_inputs.hpp"

#include <fmt/format.h>
#include <ogr_geometry.h>

#include "io/gdal/geometry.hpp"
#include "io/gdal/projection.hpp"
#include "io/read/feature_lines.hpp"
#include "io/read/polygons.hpp"
#include "io/read/side_layer.hpp"

namespace roadspan {
namespace {

/// Reads every part in order.
void read_named_rows(FeatureStream& stream, std::optional<int> name_field,
                     const FeatureStream::VisitRow& visit) {
  stream.select(selection_of(name_field));
  for (std::size_t part = 0; part < stream.part_count(); ++part) {
    stream.read_rows(part, visit);
  }
}

/// Empty unless the geometry is one line, or parts that follow on from each other.
std::vector<Point> points_of_line(const FeatureRow& row) {
  OGRMultiLineString lines;
  for (const std::span<const Point> line : row.lines) {
    lines.addGeometryDirectly(curve_through(line).release());
  }
  const OGRGeometry* geometry = row.lines.empty() ? row.geometry : &lines;
  const std::unique_ptr<OGRGeometry> joined(
      geometry == nullptr ? nullptr : OGRGeometryFactory::forceToLineString(geometry->clone(), false));
  std::vector<Point> points;
  if (joined && geometry->getDimension() == 1 && wkbFlatten(joined->getGeometryType()) == wkbLineString) {
    for (const OGRPoint& point : *joined->toLineString()) {
      points.push_back({point.getX(), point.getY()});
    }
  }
  return points;
}

}  // namespace

std::vector<NamedShape> read_regions(const SideInput& side, const std::string& encoding, const Crs& roads_crs,
                                     const Box& extent, Warnings& warnings) {
  const SideLayer layer = open_side_layer(side, encoding, roads_crs, warnings);
  const RegionProjection projection(layer.crs, roads_crs, extent);
  const std::optional<int> name_field =
      side.name_field.empty()
          ? layer.stream->find_field("name")
          : layer.stream->fields().require(side.name_field, mention(OptionId::region_field));
  std::vector<NamedShape> shapes;
  bool has_polygon = false;
  bool has_wide_region = false;
  read_named_rows(*layer.stream, name_field, [&](const FeatureRow& row) {
    NamedShape& shape = shapes.emplace_back();
    shape.name = name_field ? std::string(row.cells[*name_field]) : std::to_string(row.fid);
    const OGRGeometry* geometry = row.geometry;
    has_polygon = has_polygon || (geometry != nullptr && geometry->getDimension() == 2);
    try {
      const PolygonSource source{layer.file, row.fid};
      std::vector<Polygon> polygons = polygons_of(geometry, layer.crs, source);
      if (!has_wide_region && has_wide_edge(polygons, layer.crs)) {
        has_wide_region = true;
        warnings.push_back(wide_edge_warning(shape.name, layer.file));
      }
      shape.polygons = projection.apply(std::move(polygons), source);
    } catch (const Error& error) {
      shape.fault = error.what();
    }
  });
  finish_side_layer(layer, shapes.size(), warnings);
  if (!has_polygon) {
    throw Error("no-layer", layer.file, "the layer has no polygons",
                "Give " + mention(OptionId::regions) + " a layer of polygons");
  }
  return shapes;
}

std::vector<Proposal> read_proposals(const SideInput& side, const std::string& encoding,
                                     const Metadata& metadata, Warnings& warnings) {
  const SideLayer layer = open_side_layer(side, encoding, metadata.crs(), warnings);
  const Reprojection reprojection(layer.crs, metadata.crs());
  const std::optional<int> name_field = layer.stream->find_field("name");
  std::vector<Proposal> proposals;
  read_named_rows(*layer.stream, name_field, [&](const FeatureRow& row) {
    Proposal proposal{name_field ? std::string(row.cells[*name_field]) : "", row.fid, points_of_line(row)};
    proposal.name = proposal.name.empty() ? std::to_string(proposal.fid) : proposal.name;
    for (const Point point : proposal.points) {
      check_coordinates(point, layer.crs, layer.file, proposal.fid, layer.crs_option);
    }
    if (proposal.points.size() < 2 || !reprojection.apply(proposal.points)) {
      throw Error("bad-geometry", layer.file,
                  fmt::format("feature {} {}", proposal.fid,
                              proposal.points.size() < 2 ? "is not one unbroken line"
                                                         : "has no place in " + metadata.crs().name),
                  "Draw each link as a line of its own, from one road to another");
    }
    for (Point& point : proposal.points) {
      point.x = metadata.crs().near(point.x, metadata.west + metadata.crs().period / 2);
    }
    proposals.push_back(std::move(proposal));
  });
  finish_side_layer(layer, proposals.size(), warnings);
  if (proposals.empty()) {
    throw Error("no-layer", layer.file, "the layer has no lines",
                "Give " + layer.option + " a layer with a line for each link");
  }
  return proposals;
}

}  // namespace roadspan
