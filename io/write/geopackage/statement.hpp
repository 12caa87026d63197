// SQL on the connection that GDAL holds to a GeoPackage, and so within its transaction.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace roadspan {

using Value = std::variant<std::monostate, std::int64_t, double, std::string_view>;

/// A prepared statement. Like GDAL, it reports a failure to the current GdalScope.
class Statement {
 public:
  Statement(sqlite3* database, const std::string& sql);

  /// Parameters count from 1. Text and bytes must live until `run` has returned.
  void bind(int parameter, const Value& value);
  void bind_bytes(int parameter, std::string_view bytes);

  /// Runs it with these values for its first parameters. False if it failed.
  bool run(std::initializer_list<Value> values = {});

  /// The first column of each row of a query.
  std::vector<std::string> column(std::initializer_list<Value> values = {});

 private:
  struct Finalize {
    void operator()(sqlite3_stmt* statement) const;
  };

  void bind_all(std::initializer_list<Value> values);
  bool finish(int status);

  sqlite3* database_;
  std::unique_ptr<sqlite3_stmt, Finalize> statement_;
};

}  // namespace roadspan
