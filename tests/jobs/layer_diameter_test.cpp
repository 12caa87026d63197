#include <cpl_multiproc.h>

#include <filesystem>
#include <fstream>

#include "core/base/diagnostics.hpp"
#include "roadspan/io.hpp"
#include "tests/support/catch.hpp"

namespace roadspan {

TEST_CASE("The library's errors and warnings spell their flags, and keep their kind") {
  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("roadspan-" + std::to_string(CPLGetPID()));
  std::filesystem::create_directory(folder);
  const std::string roads = (folder / "roads.csv").string();
  std::ofstream(roads) << "id,WKT\n1,\"LINESTRING (0 0,900 0)\"\n";

  CHECK(layer_diameter(roads).warnings.at(0).ends_with("Say which CRS it is in with --crs."));
  std::string message;
  try {
    layer_diameter(roads, 0, (folder / "out.kml").string());
  } catch (const UsageError& error) {
    message = error.what();
  }
  CHECK(message.ends_with("or with --format."));
  std::filesystem::remove_all(folder);
}

}  // namespace roadspan
