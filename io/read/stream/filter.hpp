// A --where. GDAL parses it and makes each comparison, but drivers and versions of GDAL disagree about nulls,
// so the logic is done here: a comparison with a null is false, and NOT makes that true.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include <map>
#include "io/read/stream/numbers.hpp"

class swq_expr_node;

namespace roadspan {

/// The uses of a column of text that a filter casts to a number.
using CastColumns = std::map<const swq_expr_node*, NumberColumn>;

class Filter {
 public:
  /// Empty text passes every row. Throws if the text is not valid, or names a field that cannot exist.
  Filter(std::string where, OptionId option, Fields& fields);
  ~Filter();
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;

  const std::vector<int>& used_fields() const { return used_; }

  /// Safe to call from many threads, each within a GdalScope.
  bool passes(const Cells& cells) const { return !tree_ || holds(clause_, cells, Doubts::stand); }

  /// Whether the row would pass if a null counted as unlike every value, as "no", and as within every limit.
  bool passes_but_for_nulls(const Cells& cells) const {
    return has_doubt_ && holds(clause_, cells, Doubts::pass_if_null);
  }

  /// The filter that means that.
  std::string text_that_keeps_nulls() const { return text_of(clause_, false); }

  /// Whether the row passes the comparisons that leave no doubt about nulls, as `amenity = 'school'` does.
  /// False if a row of nulls would.
  bool is_of_named_kind(const Cells& cells) const {
    return names_kind_ && holds(clause_, cells, Doubts::pass);
  }

  bool names(std::string_view field) const;

 private:
  /// What becomes of a comparison that a user could well expect a null to pass.
  enum class Doubts { stand, pass_if_null, pass };

  struct Clause {
    enum class Kind { any, all, opposite, comparison };

    Kind kind = Kind::comparison;
    std::vector<Clause> parts;
    swq_expr_node* comparison = nullptr;
    bool is_reversed = false;   ///< The comparison is an `=` that stands for a `<>`.
    std::vector<int> nullable;  ///< If one of these fields is null, the comparison is false.
    std::string text;           ///< Of a comparison.
    std::string null_test;      ///< Empty unless a user could well expect a null to pass.
  };

  Clause clause_of(swq_expr_node& node, Fields& fields, bool is_negated);
  Error unusable(const std::string& reason) const;
  static std::string text_of(const Clause& clause, bool is_inner);
  bool holds(const Clause& clause, const Cells& cells, Doubts doubts) const;

  std::string where_;
  OptionId option_;
  const Fields& fields_;
  std::unique_ptr<swq_expr_node> tree_;
  Clause clause_;
  std::vector<int> used_;
  CastColumns casts_;
  bool has_doubt_ = false;
  bool names_kind_ = false;
};

}  // namespace roadspan
