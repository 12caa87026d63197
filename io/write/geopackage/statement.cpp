#include "io/write/geopackage/table.hpp"

#include <cpl_error.h>
#include <sqlite3.h>

namespace roadspan {

void Statement::Finalize::operator()(sqlite3_stmt* statement) const {
  sqlite3_finalize(statement);
}

Statement::Statement(sqlite3* database, const std::string& sql) : database_(database) {
  sqlite3_stmt* prepared = nullptr;
  if (sqlite3_prepare_v2(database, sql.c_str(), -1, &prepared, nullptr) != SQLITE_OK) {
    CPLError(CE_Failure, CPLE_AppDefined, "%s", sqlite3_errmsg(database));
  }
  statement_.reset(prepared);
}

void Statement::bind(int parameter, const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) {
    sqlite3_bind_int64(statement_.get(), parameter, *integer);
  } else if (const auto* real = std::get_if<double>(&value)) {
    sqlite3_bind_double(statement_.get(), parameter, *real);
  } else if (const auto* text = std::get_if<std::string_view>(&value)) {
    sqlite3_bind_text64(statement_.get(), parameter, text->empty() ? "" : text->data(), text->size(),
                        SQLITE_STATIC, SQLITE_UTF8);
  } else {
    sqlite3_bind_null(statement_.get(), parameter);
  }
}

void Statement::bind_bytes(int parameter, std::string_view bytes) {
  // SQLite would go on with a null in place of one that is too large.
  if (sqlite3_bind_blob64(statement_.get(), parameter, bytes.data(), bytes.size(), SQLITE_STATIC) ==
      SQLITE_TOOBIG) {
    CPLError(CE_Failure, CPLE_AppDefined, "a feature is too large for a GeoPackage");
  }
}

void Statement::bind_all(std::initializer_list<Value> values) {
  int parameter = 0;
  for (const Value& value : values) {
    bind(++parameter, value);
  }
}

bool Statement::finish(int status) {
  if (status != SQLITE_DONE) {
    CPLError(CE_Failure, CPLE_AppDefined, "%s", sqlite3_errmsg(database_));
  }
  sqlite3_reset(statement_.get());
  return status == SQLITE_DONE;
}

bool Statement::run(std::initializer_list<Value> values) {
  bind_all(values);
  return finish(sqlite3_step(statement_.get()));
}

std::vector<std::string> Statement::column(std::initializer_list<Value> values) {
  bind_all(values);
  std::vector<std::string> texts;
  int status = sqlite3_step(statement_.get());
  for (; status == SQLITE_ROW; status = sqlite3_step(statement_.get())) {
    const unsigned char* text = sqlite3_column_text(statement_.get(), 0);
    texts.emplace_back(text == nullptr ? "" : reinterpret_cast<const char*>(text));
  }
  finish(status);
  return texts;
}

}  // namespace roadspan
