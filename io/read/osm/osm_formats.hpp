// `read_osm`, for each way of writing the file.
#pragma once

#include "io/read/osm/osm_file.hpp"

namespace roadspan {

/// Through libosmium.
void read_osm_pbf(const InputFile& file, const ShareDone& progress, const OsmVisitor& visit);

/// Plain or compressed. libosmium refuses what Overpass adds to the XML, and passes over what editors do.
void read_osm_xml(const InputFile& file, const ShareDone& progress, const OsmVisitor& visit);

}  // namespace roadspan
