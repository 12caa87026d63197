#include "io/read/vector/other_formats.hpp"

#include "core/base/text.hpp"
#include "io/gdal/session.hpp"
#include "io/read/text/xml_parser.hpp"

namespace roadspan {

void refuse_other_networks(const InputFile& file) {
  const std::string extension = extension_of(file.path);
  const std::string root = is_one_of(extension, {".xml", ".graphml", ".gz"}) ? root_element(file) : "";
  const std::string as_table =
      "as a CSV with the columns from, to and cost, and give that to `diameter` or `centre` with --directed";
  if (root == "graphml" || extension == ".graphml") {
    throw Error("unknown-format", file.name, "it is GraphML, which roadspan does not read",
                "From OSMnx, save the graph with `osmnx.io.save_graph_geopackage`; otherwise write its edges "
                "as a CSV with the "
                "columns source, target and cost, as `networkx.to_pandas_edgelist` does");
  }
  if (root == "net") {
    throw Error(
        "unknown-format", file.name, "it is a SUMO network, which roadspan does not read",
        "Write its edges " + as_table + "; or give the OSM file that it was made from, with --profile");
  }
  if (root == "network") {
    throw Error("unknown-format", file.name, "it is a MATSim network, which roadspan does not read",
                "Write its links " + as_table);
  }
  if (extension == ".tntp") {
    throw Error("unknown-format", file.name, "it is a TNTP network, which roadspan does not read",
                "Write its init_node, term_node and length " + as_table);
  }
}

Error unknown_format(const InputFile& file) {
  const GdalScope quiet;
  // The user's ogr2ogr may have drivers that our GDAL lacks.
  const bool gdal_knows_it =
      is_one_of(extension_of(file.path), {".dxf", ".gpx", ".topojson"}) ||
      GDALIdentifyDriverEx(file.path.c_str(), GDAL_OF_VECTOR, nullptr, nullptr) != nullptr;
  return {"unknown-format", file.name, "this is no vector layer of a kind that roadspan reads",
          std::string("Give a shapefile, GeoPackage, GeoJSON, FlatGeobuf, File Geodatabase, GML, KML, "
                      "MapInfo, SpatiaLite, "
                      "GeoParquet, CSV or OSM file, or a zip") +
              (gdal_knows_it ? "; ogr2ogr may convert this one" : "")};
}

}  // namespace roadspan
