#include "io/read/vector/geometry_choice.hpp"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <memory>

#include "io/gdal/geometry.hpp"
#include "io/gdal/session.hpp"
#include "io/read/text/geometry_errors.hpp"
#include "io/read/vector/gdal_fields.hpp"

namespace roadspan {
namespace {

/// A table often holds each line a second time, in another CRS.
bool holds_other_lines(OGRLayer& layer, int rival, int chosen) {
  const GdalScope quiet;
  const auto crs_of = [&](int index) {
    return layer.GetLayerDefn()->GetGeomFieldDefn(index)->GetSpatialRef();
  };
  const std::unique_ptr<OGRCoordinateTransformation> transformation(
      crs_of(rival) != nullptr && crs_of(chosen) != nullptr
          ? OGRCreateCoordinateTransformation(crs_of(rival), crs_of(chosen))
          : nullptr);
  return any_feature(layer, [&](OGRFeature& feature) {
    OGRGeometry* geometry = feature.GetGeomFieldRef(rival);
    if (geometry != nullptr && transformation) {
      geometry->transform(transformation.get());
    }
    return roadspan::holds_other_lines(geometry, feature.GetGeomFieldRef(chosen));
  });
}

}  // namespace

bool has_dimension(OGRLayer& layer, int index, Dimension dimension) {
  return any_feature(layer, [&](OGRFeature& feature) {
    const OGRGeometry* geometry = feature.GetGeomFieldRef(index);
    return geometry != nullptr && geometry->getDimension() == static_cast<int>(dimension);
  });
}

int choose_geometry(OGRLayer& layer, const LayerRequest& request) {
  std::vector<std::string> names(layer.GetLayerDefn()->GetGeomFieldCount());
  const int count = static_cast<int>(names.size());
  for (int index = 0; index < count; ++index) {
    names[index] = to_utf8(layer.GetLayerDefn()->GetGeomFieldDefn(index)->GetNameRef());
    if (!request.geometry_field.empty() && same_name(names[index], request.geometry_field)) {
      return index;
    }
  }
  const auto is_alias = [&](const char* alias) { return same_name(alias, request.geometry_field); };
  if (!request.geometry_field.empty() && (count > 1 || std::ranges::none_of(geometry_aliases, is_alias))) {
    throw no_such_geometry(request.input.name, request.geometry_field, names);
  }
  int chosen = 0;
  while (count > 1 && chosen < count && !has_dimension(layer, chosen, request.dimension)) {
    ++chosen;
  }
  for (int rival = chosen + 1; rival < count && request.is_for_roads; ++rival) {
    if (holds_other_lines(layer, rival, chosen)) {
      throw rival_geometries(request.input.name, {names[chosen], names[rival]});
    }
  }
  return chosen < count ? chosen : 0;
}

}  // namespace roadspan
