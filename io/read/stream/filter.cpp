#include "io/read/stream/filter.hpp"

#include <fmt/format.h>
#include <ogr_p.h>
#include <ogr_swq.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <span>
#include <utility>

#include "core/base/text.hpp"
#include "io/gdal/session.hpp"

namespace roadspan {
namespace {

using Tree = std::unique_ptr<swq_expr_node>;
using Types = std::map<std::string, swq_field_type>;

std::span<swq_expr_node*> operands_of(const swq_expr_node& node) {
  return {node.papoSubExpr, static_cast<std::size_t>(node.nSubExprCount)};
}

bool is_operation(const swq_expr_node& node, std::initializer_list<swq_op> operations) {
  return node.eNodeType == SNT_OPERATION &&
         std::find(operations.begin(), operations.end(), node.nOperation) != operations.end();
}

/// Calls `visit(column, parent)`. The root is its own parent.
template <typename Visit>
void for_columns(swq_expr_node& node, const swq_expr_node& parent, const Visit& visit) {
  if (node.eNodeType == SNT_COLUMN) {
    visit(node, parent);
  }
  for (swq_expr_node* operand : operands_of(node)) {
    for_columns(*operand, node, visit);
  }
}

/// With its columns unchecked, which GDAL allows only within a whole statement. Null if it fails.
Tree parse(const std::string& where) {
  const GdalScope quiet;
  swq_select statement;
  const CPLErr failure = statement.preparse(("SELECT * FROM roads WHERE " + where).c_str());
  return Tree(failure == CE_None ? std::exchange(statement.where_expr, nullptr) : nullptr);
}

/// Null if it fails.
Tree compile(const std::string& where, const Types& types) {
  CPLStringList names;
  std::vector<swq_field_type> listed;
  for (const auto& [name, type] : types) {
    names.AddString(name.c_str());
    listed.push_back(type);
  }
  swq_expr_node* root = nullptr;
  const CPLErr failure =
      swq_expr_compile(where.c_str(), names.size(), names.List(), listed.data(), TRUE, nullptr, &root);
  return Tree(failure == CE_None ? root : nullptr);
}

swq_field_type sql_type(FieldType type) {
  switch (type) {
    case FieldType::integer:
      return SWQ_INTEGER64;
    case FieldType::real:
      return SWQ_FLOAT;
    case FieldType::boolean:
      return SWQ_BOOLEAN;
    case FieldType::time:
      return SWQ_TIMESTAMP;
    case FieldType::text:
      break;
  }
  return SWQ_STRING;
}

/// `2020-2-1` as `2020-02-01`, which later versions of GDAL insist on.
std::string padded_date(std::string_view date) {
  const auto is_digit = [&](std::size_t index) {
    return index < date.size() && std::isdigit(static_cast<unsigned char>(date[index])) != 0;
  };
  std::string padded;
  for (std::size_t index = 0; index < date.size(); ++index) {
    const bool is_lone = is_digit(index) && !is_digit(index - 1) && !is_digit(index + 1);
    padded += is_lone && !padded.ends_with('.') ? "0" : "";
    padded += date[index];
  }
  return padded;
}

void pad_dates(swq_expr_node& comparison) {
  for (swq_expr_node* operand : operands_of(comparison)) {
    if (operand->eNodeType == SNT_CONSTANT && operand->string_value != nullptr) {
      CPLFree(std::exchange(operand->string_value, CPLStrdup(padded_date(operand->string_value).c_str())));
    }
  }
}

/// Whether a column that only looks like numbers or dates is meant as text here, as in `zip LIKE '01%'`.
bool is_used_as_text(const Field& field, const swq_expr_node& column, const swq_expr_node& use) {
  const auto is_text = [&](const swq_expr_node* operand) {
    OGRField date;
    return operand->eNodeType == SNT_CONSTANT && operand->string_value != nullptr &&
           (field.type == FieldType::time
                ? OGRParseDate(padded_date(operand->string_value).c_str(), &date, 0) == 0
                : CPLGetValueType(operand->string_value) == CPL_VALUE_STRING ||
                      operand->string_value[0] == '0');
  };
  return is_operation(use, {SWQ_LIKE, SWQ_ILIKE, SWQ_CONCAT}) ||
         (is_operation(use, {SWQ_SUBSTR}) && use.papoSubExpr[0] == &column) ||
         (is_operation(use, {SWQ_EQ, SWQ_NE, SWQ_IN}) && std::ranges::any_of(operands_of(use), is_text));
}

/// A list, such as `[30,50]`, gives its mean.
double number_in(const std::string& text) {
  if (!text.starts_with('[')) {
    return CPLAtofM(text.c_str());
  }
  const CPLStringList items(CSLTokenizeString2(text.c_str(), "[],", 0));
  double sum = 0;
  for (int index = 0; index < items.size(); ++index) {
    sum += CPLAtof(items[index]);
  }
  return sum / std::max(items.size(), 1);
}

struct CurrentRow {
  const Cells& cells;
  const CastColumns& casts;
};

swq_expr_node* fetch_cell(swq_expr_node* column, void* row) {
  const auto& [cells, casts] = *static_cast<const CurrentRow*>(row);
  std::string text(cells[column->field_index]);
  if (const auto cast = casts.find(column); cast != casts.end()) {
    const std::optional<double> number = cast->second.parse(text);
    // GDAL would stop at a decimal comma. What it reads rightly stays as it is, and so keeps every digit.
    text = number && number != parse_plain_number(text) ? fmt::format("{:.15f}", *number) : text;
  }
  Tree value;
  if (column->field_type == SWQ_FLOAT) {
    value = std::make_unique<swq_expr_node>(number_in(text));
  } else if (column->field_type == SWQ_BOOLEAN && is_one_of(lower(text), {"t", "y", "true"})) {
    value = std::make_unique<swq_expr_node>(GIntBig{1});
  } else if (SWQ_IS_INTEGER(column->field_type) || column->field_type == SWQ_BOOLEAN) {
    value = std::make_unique<swq_expr_node>(CPLAtoGIntBig(text.c_str()));
  } else {
    value = std::make_unique<swq_expr_node>(text.c_str());
    if (column->field_type == SWQ_TIMESTAMP) {
      value->MarkAsTimestamp();
    }
  }
  value->is_null = cells.is_null(column->field_index) ? TRUE : FALSE;
  return value.release();
}

/// Later versions of GDAL take a context, whose default keeps the earlier meaning of LIKE.
template <typename Node>
Tree evaluate(Node& node, CurrentRow in_hand) {
  void* const row = &in_hand;
  if constexpr (requires { node.Evaluate(fetch_cell, row, {}); }) {
    return Tree(node.Evaluate(fetch_cell, row, {}));
  } else {
    return Tree(node.Evaluate(fetch_cell, row));
  }
}

std::string name_of(const swq_expr_node& column) {
  return swq_expr_node::QuoteIfNecessary(column.string_value, '"');
}

/// GDAL would put brackets round each operand that is no constant.
std::string unparsed(swq_expr_node& node) {
  if (node.eNodeType == SNT_COLUMN) {
    return name_of(node);
  }
  if (node.eNodeType == SNT_CONSTANT) {
    const std::unique_ptr<char, decltype(&VSIFree)> text(node.Unparse(nullptr, '"'), VSIFree);
    return text ? text.get() : "";
  }
  CPLStringList operands;
  for (swq_expr_node* operand : operands_of(node)) {
    const bool is_type_name = is_operation(node, {SWQ_CAST}) && operands.size() == 1;
    operands.AddString(
        (is_type_name ? fmt::format("'{}'", operand->string_value) : unparsed(*operand)).c_str());
  }
  return node.UnparseOperationFromUnparsedSubExpr(operands.List());
}

/// `tunnel <> 'yes'`, `tunnel = 'no'` and `layer >= 0` are seldom meant to drop what is not tagged.
bool could_mean_to_keep_nulls(const swq_expr_node& comparison) {
  const auto is_no = [](const swq_expr_node* operand) {
    return operand->eNodeType == SNT_CONSTANT &&
           (operand->string_value != nullptr
                ? is_one_of(lower(operand->string_value), {"no", "n", "false", "0", ""})
                : SWQ_IS_INTEGER(operand->field_type) && operand->int_value == 0);
  };
  const auto is_empty = [](const swq_expr_node* operand) {
    return operand->eNodeType == SNT_CONSTANT && operand->string_value != nullptr &&
           *operand->string_value == '\0';
  };
  return is_operation(comparison, {SWQ_LT, SWQ_LE, SWQ_GT, SWQ_GE, SWQ_BETWEEN}) ||
         (is_operation(comparison, {SWQ_NE}) && std::ranges::none_of(operands_of(comparison), is_empty)) ||
         (is_operation(comparison, {SWQ_EQ, SWQ_IN}) && std::ranges::any_of(operands_of(comparison), is_no));
}

/// A NULL in a list matches nothing. Older versions of GDAL let it spoil the whole list.
void drop_null_items(swq_expr_node& list) {
  for (int index = list.nSubExprCount - 1; index >= 1 && list.nSubExprCount > 2; --index) {
    if (list.papoSubExpr[index]->is_null != 0) {
      const Tree dropped(std::exchange(list.papoSubExpr[index], list.papoSubExpr[list.nSubExprCount - 1]));
      --list.nSubExprCount;
    }
  }
}

}  // namespace

Filter::Filter(std::string where, OptionId option, Fields& fields)
    : where_(std::move(where)), option_(option), fields_(fields) {
  if (where_.empty()) {
    return;
  }
  GdalScope scope;
  const Tree parsed = parse(where_);
  if (!parsed) {
    compile(where_, {});  // For a message that quotes only the user's text.
    throw unusable(scope.take_failure());
  }
  Types types;
  Types as_used;
  for_columns(*parsed, *parsed, [&](const swq_expr_node& column, const swq_expr_node& use) {
    const std::optional<int> found = fields.find(column.string_value);
    if (!found) {
      throw unusable(fmt::format("there is no field \"{}\"", column.string_value));
    }
    const Field& field = fields[*found];
    used_.push_back(*found);
    types[column.string_value] = sql_type(field.type);
    if (field.has_guessed_type && is_used_as_text(field, column, use)) {
      as_used[column.string_value] = SWQ_STRING;
    }
  });
  as_used.insert(types.begin(), types.end());
  tree_ = compile(where_, as_used);
  tree_ = tree_ ? std::move(tree_) : compile(where_, types);
  if (!tree_) {
    throw unusable(scope.take_failure());
  }
  clause_ = clause_of(*tree_, fields, false);
  names_kind_ = has_doubt_ && !holds(clause_, Cells(fields.size()), Doubts::pass);
}

Filter::~Filter() = default;

Error Filter::unusable(const std::string& reason) const {
  // Quoting a number would compare it as text, by which 100 is less than 50.
  const std::string advice = reason.find("Type mismatch") == std::string::npos
                                 ? "Put text in 'single quotes', and write true and false as 1 and 0. "
                                 : "To compare a text field with a number, write CAST(field AS float). ";
  return {"bad-filter", fields_.file(),
          fmt::format("{} {} cannot be used: {}", mention(option_), where_, reason),
          advice + fields_.describe()};
}

Filter::Clause Filter::clause_of(swq_expr_node& node, Fields& fields, bool is_negated) {
  Clause clause;
  if (is_operation(node, {SWQ_OR, SWQ_AND, SWQ_NOT})) {
    clause.kind = node.nOperation == SWQ_OR    ? Clause::Kind::any
                  : node.nOperation == SWQ_AND ? Clause::Kind::all
                                               : Clause::Kind::opposite;
    for (swq_expr_node* operand : operands_of(node)) {
      clause.parts.push_back(
          clause_of(*operand, fields, is_negated || clause.kind == Clause::Kind::opposite));
    }
    return clause;
  }
  clause.comparison = &node;
  clause.text = unparsed(node);
  const bool leaves_doubt = !is_negated && could_mean_to_keep_nulls(node);
  for_columns(node, node, [&](swq_expr_node& column, const swq_expr_node& use) {
    column.field_index = fields.find(column.string_value).value_or(0);
    if (is_operation(use, {SWQ_CAST}) && column.field_type == SWQ_STRING &&
        (use.field_type == SWQ_FLOAT || SWQ_IS_INTEGER(use.field_type))) {
      casts_.try_emplace(&column, fields, column.field_index);
    }
    if (!is_operation(node, {SWQ_ISNULL}) && !is_operation(use, {SWQ_ISNULL})) {
      clause.nullable.push_back(column.field_index);
      // What has no class is no road.
      if (leaves_doubt && !is_one_of(lower(column.string_value), {"highway", "fclass"})) {
        clause.null_test += fmt::format(" OR {} IS NULL", name_of(column));
        has_doubt_ = true;
      }
    }
  });
  if (is_operation(node, {SWQ_IN})) {
    drop_null_items(node);
  }
  const bool compares_dates =
      is_operation(node, {SWQ_EQ, SWQ_NE, SWQ_LT, SWQ_LE, SWQ_GT, SWQ_GE, SWQ_IN, SWQ_BETWEEN}) &&
      node.papoSubExpr[0]->field_type == SWQ_TIMESTAMP;
  if (compares_dates) {
    pad_dates(node);
  }
  // GDAL reads both sides of `=` as dates, but compares those of `<>` as text.
  if (compares_dates && node.nOperation == SWQ_NE && node.papoSubExpr[1]->is_null == 0) {
    node.nOperation = SWQ_EQ;
    clause.is_reversed = true;
  }
  return clause;
}

bool Filter::names(std::string_view field) const {
  return std::ranges::any_of(used_, [&](int used) { return same_name(fields_[used].name, field); });
}

std::string Filter::text_of(const Clause& clause, bool is_inner) {
  std::string text = clause.text + clause.null_test;
  for (const Clause& part : clause.parts) {
    text += text.empty() ? "" : clause.kind == Clause::Kind::any ? " OR " : " AND ";
    text += text_of(part, clause.kind != Clause::Kind::opposite);
  }
  if (clause.kind == Clause::Kind::opposite) {
    return "NOT (" + text + ")";
  }
  return is_inner && text != clause.text ? "(" + text + ")" : text;
}

bool Filter::holds(const Clause& clause, const Cells& cells, Doubts doubts) const {
  const auto part_holds = [&](const Clause& part) { return holds(part, cells, doubts); };
  switch (clause.kind) {
    case Clause::Kind::any:
      return std::ranges::any_of(clause.parts, part_holds);
    case Clause::Kind::all:
      return std::ranges::all_of(clause.parts, part_holds);
    case Clause::Kind::opposite:
      return std::ranges::none_of(clause.parts, part_holds);
    case Clause::Kind::comparison:
      break;
  }
  if (doubts == Doubts::pass && !clause.null_test.empty()) {
    return true;
  }
  if (std::ranges::any_of(clause.nullable, [&](int field) { return cells.is_null(field); })) {
    return doubts == Doubts::pass_if_null && !clause.null_test.empty();
  }
  const Tree result = evaluate(*clause.comparison, {cells, casts_});
  if (!result) {
    throw unusable("a value cannot be compared; write dates like '2024-12-31'");
  }
  const bool is_truth = SWQ_IS_INTEGER(result->field_type) || result->field_type == SWQ_BOOLEAN;
  return is_truth && result->is_null == 0 && (result->int_value != 0) != clause.is_reversed;
}

}  // namespace roadspan
