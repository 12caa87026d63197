#include "io/read/side_inputs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ogr_api.h>
#include <ogrsf_frmts.h>

#include "core/base/text.hpp"
#include "io/gdal/projection.hpp"
#include "io/gdal/session.hpp"
#include "io/read/feature_lines.hpp"
#include "io/read/open_layer.hpp"
#include "io/read/polygons.hpp"

namespace roadspan {
namespace {

/// What a role's layer holds, and the options that messages about it name.
struct RoleTerms {
  Dimension dimension;
  OptionId file;
  OptionId layer;
  std::optional<OptionId> crs;
};

RoleTerms terms_of(InputRole role) {
  constexpr std::array<RoleTerms, 4> terms{
      {{Dimension::polygons, OptionId::regions, OptionId::regions_layer},
       {Dimension::points, OptionId::places, OptionId::places_layer, OptionId::places_crs},
       {Dimension::points, OptionId::stations, OptionId::stations_layer, OptionId::stations_crs},
       {Dimension::lines, OptionId::candidates, OptionId::candidates_layer, OptionId::candidates_crs}}};
  return terms.at(static_cast<std::size_t>(role));
}

struct SideLayer {
  std::string file;
  std::string option;      ///< That named the file.
  std::string crs_option;  ///< Empty if none can state its CRS.
  std::unique_ptr<FeatureStream> stream;
  Crs crs;  ///< In which to take it.
};

SideLayer open_side_layer(const SideInput& side, const std::string& encoding, const Crs& roads_crs,
                          Warnings& warnings) {
  const RoleTerms terms = terms_of(side.role);
  const LayerRequest request = side_request(side, encoding);
  SideLayer layer{request.input.name, mention(terms.file), terms.crs ? mention(*terms.crs) : ""};
  // The others may have inherited the CRS of the places.
  const std::string heir = side.role == InputRole::places ? "" : " or " + mention(OptionId::places_crs);
  const Crs stated = side.crs.empty() ? Crs{} : parse_crs(side.crs, layer.crs_option + heir);
  layer.stream = open_layer(request, stated);
  std::ranges::copy(layer.stream->warnings(), std::back_inserter(warnings));
  layer.crs = stated.is_known() ? stated : layer.stream->crs();
  if (layer.crs.is_known() != roads_crs.is_known()) {
    const std::string option = layer.crs.is_known() ? mention(OptionId::crs) : layer.crs_option;
    warnings.push_back(
        {"no-crs", fmt::format("Only one of {} and the roads has a CRS, so their coordinates were "
                               "taken to be in the same one. If they are not, assign the missing CRS{}.",
                               layer.file, option.empty() ? "" : " with " + option)});
    layer.crs = roads_crs;
  } else if (!same_crs(layer.crs, roads_crs)) {
    check_invertible(layer.crs, layer.file);
  }
  return layer;
}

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

/// Empty unless the geometry is one line, or parts that follow on from each other.
std::vector<Point> points_of_line(const OGRGeometry* geometry) {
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

LayerRequest side_request(const SideInput& side, const std::string& encoding) {
  const RoleTerms terms = terms_of(side.role);
  return {local_input(side.file), terms.dimension, side.layer, mention(terms.layer), side.where, encoding};
}

std::vector<Place> read_places(const SideInput& side, const std::string& encoding, const Metadata& metadata,
                               Unplaced unplaced, Warnings& warnings) {
  const Crs& roads_crs = metadata.crs();
  const SideLayer layer = open_side_layer(side, encoding, roads_crs, warnings);
  const Reprojection reprojection(layer.crs, roads_crs);
  const std::optional<int> name_field =
      layer.stream->find_field(layer.stream->find_field("name") ? "name" : "stop_name");
  std::vector<Place> places;
  std::vector<std::string> skipped;
  std::size_t not_geocoded = 0;
  bool has_point = false;
  layer.stream->read_all(name_field, [&](const OGRFeature& feature) {
    std::vector<Point> points;
    add_place_points(feature.GetGeometryRef(), points);
    const std::string name = name_field ? feature.GetFieldAsString(*name_field) : "";
    if (points.empty()) {
      skipped.push_back(
          fmt::format("feature {}{}", feature.GetFID(), name.empty() ? "" : " (\"" + name + "\")"));
    }
    has_point = has_point || !points.empty();
    for (Point& point : points) {
      check_coordinates(point, layer.crs, layer.file, feature.GetFID(), layer.crs_option);
      const bool is_at_zero = point == Point{0, 0};  // Where geocoders put what they cannot find.
      if (reprojection.apply({&point, 1})) {
        point.x = roads_crs.near(point.x, metadata.west + roads_crs.period / 2);
        places.push_back({point, feature.GetFID(), name});
      } else if (is_at_zero) {
        ++not_geocoded;
      } else if (unplaced == Unplaced::refuse) {
        throw Error("out-of-range", layer.file,
                    fmt::format("feature {} has no place in {}", feature.GetFID(), roads_crs.name),
                    "State the layer's CRS with " + layer.crs_option + ", or remove that feature");
      }
    }
  });
  if (!has_point) {
    throw Error("no-layer", layer.file, "the layer has no points",
                "Give " + layer.option + " a layer of points or polygons");
  }
  if (not_geocoded > 0) {
    warnings.push_back(
        {"far-ends", fmt::format("Left out {} of {} at 0,0, where geocoders put what they cannot find.",
                                 counted(not_geocoded, "place"), layer.file)});
  }
  if (!skipped.empty()) {
    constexpr std::size_t most_named = 20;
    warnings.push_back(
        {"skipped-features",
         fmt::format("Skipped {} of {} with no point or polygon that could be read: {}{}. Check their "
                     "coordinates in {}.",
                     counted(skipped.size(), "feature"), layer.option,
                     fmt::join(std::span(skipped).first(std::min(skipped.size(), most_named)), ", "),
                     skipped.size() > most_named ? ", and more" : "", layer.file)});
  }
  return places;
}

std::vector<NamedShape> read_regions(const SideInput& side, const std::string& encoding, const Crs& roads_crs,
                                     const Box& extent, Warnings& warnings) {
  const SideLayer layer = open_side_layer(side, encoding, roads_crs, warnings);
  const RegionProjection projection(layer.crs, roads_crs, extent);
  const std::optional<int> name_field =
      layer.stream->find_field(side.name_field.empty() ? "name" : side.name_field);
  if (!name_field && !side.name_field.empty()) {
    throw layer.stream->fields().no_such_field(side.name_field, mention(OptionId::region_field));
  }
  std::vector<NamedShape> shapes;
  bool has_polygon = false;
  bool has_wide_region = false;
  layer.stream->read_all(name_field, [&](const OGRFeature& feature) {
    NamedShape& shape = shapes.emplace_back();
    shape.name = name_field ? feature.GetFieldAsString(*name_field) : std::to_string(feature.GetFID());
    const OGRGeometry* geometry = feature.GetGeometryRef();
    has_polygon = has_polygon || (geometry != nullptr && geometry->getDimension() == 2);
    try {
      const PolygonSource source{layer.file, feature.GetFID()};
      std::vector<Polygon> polygons = polygons_of(geometry, layer.crs, source);
      if (!has_wide_region && has_wide_edge(polygons, layer.crs)) {
        has_wide_region = true;
        warnings.push_back(
            {"wide-region",
             fmt::format(
                 "An edge of \"{}\" in {} spans over half the globe, and was taken "
                 "the long way, as QGIS draws it. If it is meant to cross the antimeridian, split it there.",
                 shape.name, layer.file)});
      }
      shape.polygons = projection.apply(std::move(polygons), source);
    } catch (const Error& error) {
      shape.fault = error.what();
    }
  });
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
  layer.stream->read_all(name_field, [&](const OGRFeature& feature) {
    Proposal proposal{name_field ? feature.GetFieldAsString(*name_field) : "", feature.GetFID(),
                      points_of_line(feature.GetGeometryRef())};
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
  if (proposals.empty()) {
    throw Error("no-layer", layer.file, "the layer has no lines",
                "Give " + layer.option + " a layer with a line for each link");
  }
  return proposals;
}

}  // namespace roadspan
