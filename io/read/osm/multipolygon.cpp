#include "io/read/osm/multipolygon.hpp"

// An osmium object keeps its text after its end, which GCC takes for a fault.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif

#include <osmium/area/geom_assembler.hpp>
#include <osmium/builder/osm_object_builder.hpp>
#include <osmium/osm/area.hpp>

namespace roadspan {

std::vector<Polygon> assemble_multipolygon(const std::vector<std::vector<Point>>& ways) {
  constexpr std::size_t first_size = 4096;
  osmium::memory::Buffer relation(first_size);
  osmium::memory::Buffer members(first_size);
  osmium::memory::Buffer area(first_size);
  for (const std::vector<Point>& points : ways) {
    {
      osmium::builder::WayBuilder way(members);
      osmium::builder::WayNodeListBuilder nodes(way);
      for (const Point point : points) {
        const osmium::Location location(point.x, point.y);
        if (!location.valid()) {
          return {};
        }
        nodes.add_node_ref(0, location);
      }
    }
    members.commit();
  }
  { const osmium::builder::RelationBuilder untagged(relation); }
  relation.commit();
  const osmium::area::AssemblerConfig config;
  if (!osmium::area::GeomAssembler(config)(relation.get<osmium::Relation>(0), members, area)) {
    return {};
  }
  std::vector<Polygon> polygons;
  const auto add_ring = [&](const osmium::NodeRefList& nodes) {
    std::vector<Point>& ring = polygons.back().emplace_back();
    for (const osmium::NodeRef& node : nodes) {
      ring.push_back({node.lon(), node.lat()});
    }
  };
  const auto& built = area.get<osmium::Area>(0);
  for (const osmium::OuterRing& outer : built.outer_rings()) {
    polygons.emplace_back();
    add_ring(outer);
    for (const osmium::InnerRing& inner : built.inner_rings(outer)) {
      add_ring(inner);
    }
  }
  return polygons;
}

}  // namespace roadspan
