#include "io/gdal/projection.hpp"

#include <ogr_spatialref.h>

#include <array>
#include <atomic>
#include <numbers>

#include "core/base/diagnostics.hpp"
#include "core/base/parallel.hpp"
#include "core/base/text.hpp"
#include "io/gdal/session.hpp"

namespace roadspan {
namespace {

/// Sets the period of the projections in which meridians are evenly spaced upright lines.
void find_period(const OGRSpatialReference& reference, Crs& crs) {
  const char* attribute = reference.GetAttrValue("PROJECTION");
  const std::string method = lower(attribute == nullptr ? "" : attribute);
  if (!method.starts_with("mercator") && !is_one_of(method, {"equirectangular", "cylindrical_equal_area"})) {
    return;
  }
  const Crs base = geographic_base(crs);
  const double meridian = reference.GetNormProjParm(SRS_PP_CENTRAL_MERIDIAN);
  std::array<Point, 2> points{Point{meridian / base.unit, 0}, Point{(meridian + 90) / base.unit, 0}};
  if (Reprojection(base, crs).apply(points)) {
    crs.period = 4 * std::abs(points[1].x - points[0].x);
    crs.middle = points[0].x;
  }
}

bool transform_block(OGRCoordinateTransformation* transformation, std::span<Point> points) {
  std::vector<double> x(points.size());
  std::vector<double> y(points.size());
  std::vector<int> placed(points.size(), 0);
  for (std::size_t index = 0; index < points.size(); ++index) {
    x[index] = points[index].x;
    y[index] = points[index].y;
  }
  if (transformation != nullptr) {
    transformation->Transform(static_cast<int>(points.size()), x.data(), y.data(), nullptr, placed.data());
  }
  bool all_placed = true;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const bool is_placed = placed[index] != 0 && std::isfinite(x[index]) && std::isfinite(y[index]);
    points[index] = is_placed ? Point{x[index], y[index]} : Point{HUGE_VAL, HUGE_VAL};
    all_placed = all_placed && is_placed;
  }
  return all_placed;
}

}  // namespace

void ReleaseReference::operator()(OGRSpatialReference* reference) const {
  reference->Release();
}

Crs crs_from(const OGRSpatialReference* reference) {
  Crs crs;
  if (reference == nullptr || (!reference->IsGeographic() && !reference->IsProjected())) {
    return crs;
  }
  const GdalScope scope;
  const std::string name = to_utf8(reference->GetName() == nullptr ? "" : reference->GetName());
  if (lower(name).starts_with("undefined") && lower(name).ends_with("srs")) {
    return crs;
  }
  crs.name = name;
  char* wkt = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2_2019", nullptr};
  reference->exportToWkt(&wkt, options.data());
  crs.wkt = wkt == nullptr ? "" : wkt;
  CPLFree(wkt);
  crs.semi_major_axis = reference->GetSemiMajor();
  crs.flattening = reference->GetInvFlattening() == 0 ? 0 : 1 / reference->GetInvFlattening();
  if (reference->IsGeographic()) {
    crs.kind = Crs::Kind::geographic;
    // The unit is stored with few digits, and a turn is a whole number of degrees or grads.
    const double turn = 2 * std::numbers::pi / reference->GetAngularUnits();
    crs.period = std::abs(turn - std::round(turn)) < 1e-6 ? std::round(turn) : turn;
    crs.unit = 360 / crs.period;
  } else {
    crs.kind = Crs::Kind::projected;
    crs.unit = reference->GetLinearUnits();
    find_period(*reference, crs);
  }
  return crs;
}

Crs parse_crs(const std::string& text) {
  const GdalScope scope;
  const bool is_bare_code = text.find_first_not_of("0123456789") == std::string::npos;
  OGRSpatialReference reference;
  Crs crs;
  if (reference.SetFromUserInput((is_bare_code ? "EPSG:" + text : text).c_str()) == OGRERR_NONE) {
    crs = crs_from(&reference);
  }
  if (!crs.is_known()) {
    throw UsageError("--crs " + text, "this is no geographic or projected CRS that PROJ knows",
                     "Give a code such as EPSG:4326, WKT, a PROJ string or a .prj file");
  }
  return crs;
}

SpatialReference spatial_reference(const Crs& crs) {
  if (!crs.is_known()) {
    return nullptr;
  }
  SpatialReference reference(new OGRSpatialReference(crs.wkt.c_str()));
  reference->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

bool same_crs(const Crs& a, const Crs& b) {
  if (a.kind != b.kind || a.wkt == b.wkt) {
    return a.kind == b.kind;
  }
  const GdalScope scope;
  const std::array<const char*, 2> options{"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", nullptr};
  return spatial_reference(a)->IsSame(spatial_reference(b).get(), options.data()) != 0;
}

Crs geographic_base(const Crs& crs) {
  const GdalScope scope;
  return crs_from(SpatialReference(spatial_reference(crs)->CloneGeogCS()).get());
}

Ruler make_ruler(const Crs& crs, LengthRule rule, const std::string& file) {
  if (rule == LengthRule::planar || crs.kind != Crs::Kind::projected) {
    return {crs, rule, file};
  }
  const Crs base = geographic_base(crs);
  const auto to_base = std::make_shared<Reprojection>(crs, base);
  return {
      crs, rule, file, {[to_base](std::span<Point> points) { return to_base->apply(points); }, base.unit}};
}

Reprojection::Reprojection(const Crs& from, const Crs& to)
    : from_(from), to_(to), identity_(!from.is_known() || !to.is_known() || same_crs(from, to)) {}

Reprojection::~Reprojection() = default;

bool Reprojection::apply(std::span<Point> points) const {
  if (identity_) {
    return true;
  }
  std::atomic<bool> all_placed = true;
  for_blocks(points.size(), [&](std::size_t begin, std::size_t end) {
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    bool exists = false;
    Transformation& transformation = transformations_.local(exists);
    if (!exists) {
      transformation.reset(
          OGRCreateCoordinateTransformation(spatial_reference(from_).get(), spatial_reference(to_).get()),
          OGRCoordinateTransformation::DestroyCT);
    }
    constexpr std::size_t batch = 4096;
    for (; begin < end; begin += batch) {
      if (!transform_block(transformation.get(), points.subspan(begin, std::min(batch, end - begin)))) {
        all_placed = false;
      }
    }
  });
  return all_placed;
}

}  // namespace roadspan
