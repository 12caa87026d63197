#include "io/read/read_proposals.hpp"

#include <fmt/format.h>
#include <ogrsf_frmts.h>

#include "io/gdal/projection.hpp"
#include "io/read/feature_lines.hpp"
#include "io/read/open_layer.hpp"
#include "io/read/side_layer.hpp"

namespace roadspan {
namespace {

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

std::vector<Proposal> read_proposals(const PlaceLayer& layer, const std::string& encoding,
                                     const Survey& survey, Warnings& warnings) {
  const InputFile input = local_input(layer.file);
  const Crs stated = layer.crs.empty() ? Crs{} : parse_crs(layer.crs, "--candidates-crs or --ends-crs");
  const auto stream =
      open_layer({input, Dimension::lines, layer.layer, layer.flag + "-name", "", encoding}, stated);
  const Crs crs = crs_beside_roads(*stream, input.name, stated, layer.crs_flag(), survey.crs(), warnings);
  const Reprojection reprojection(crs, survey.crs());
  const std::optional<int> name_field = stream->find_field("name");
  std::vector<Proposal> proposals;
  read_all(*stream, name_field, [&](const OGRFeature& feature) {
    Proposal proposal{name_field ? feature.GetFieldAsString(*name_field) : "", feature.GetFID(),
                      points_of_line(feature.GetGeometryRef())};
    proposal.name = proposal.name.empty() ? std::to_string(proposal.fid) : proposal.name;
    for (const Point point : proposal.points) {
      check_coordinates(point, crs, input.name, proposal.fid, layer.crs_flag());
    }
    if (proposal.points.size() < 2 || !reprojection.apply(proposal.points)) {
      throw Error("bad-geometry", input.name,
                  fmt::format("feature {} {}", proposal.fid,
                              proposal.points.size() < 2 ? "is not one unbroken line"
                                                         : "has no place in " + survey.crs().name),
                  "Draw each link as a line of its own, from one road to another");
    }
    for (Point& point : proposal.points) {
      point.x = survey.crs().near(point.x, survey.west + survey.crs().period / 2);
    }
    proposals.push_back(std::move(proposal));
  });
  if (proposals.empty()) {
    throw Error("no-layer", input.name, "the layer has no lines",
                "Give " + layer.flag + " a layer with a line for each link");
  }
  return proposals;
}

}  // namespace roadspan
