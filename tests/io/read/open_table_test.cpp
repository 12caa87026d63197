#include <string>
#include <vector>

#include "io/gdal/session.hpp"
#include "io/read/open_layer.hpp"
#include "tests/support/catch.hpp"

namespace roadspan::testing {

TEST_CASE("A table with no geometry is found by its columns, below any title") {
  const MemoryFolder folder;
  const LayerRequest request{
      {folder.add("edges.csv", "Edges of the town\nSource;TARGET;wkt\na;b;not read\n\nb;c;\n"), "edges.csv"}};
  const auto table = open_table(request, {"source", "target"});
  const int source = table->find_field("source").value();
  const int target = table->find_field("target").value();
  std::vector<std::string> edges;
  table->select({{source, target}});
  table->read_rows(0, [&](const FeatureRow& row) {
    edges.push_back(std::string(row.cells[source]) + std::string(row.cells[target]));
  });
  CHECK(edges == std::vector<std::string>{"ab", "bc"});
  CHECK_THROWS_AS(open_table(request, {"source", "cost"}), NothingToMeasure);
}

}  // namespace roadspan::testing
