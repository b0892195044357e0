#include "src/warehouse/sql/aggregate.hpp"

#include <map>

#include "src/io/text.hpp"
#include "src/warehouse/sql/names.hpp"

namespace fabevo::sql {
namespace {

/// A view is filled once, so what it stores must come from the facts alone.
void require_constant(const Tree& expression, const std::string& function) {
  bool varies = contains(expression, "ParamRef") || contains(expression, "SubLink") ||
                contains(expression, "SQLValueFunction");
  for (const Tree* call : find_all(expression, "FuncCall"))
    varies = varies || kind_of(function_of(*call)) != FunctionKind::kScalar;
  if (varies) throw UnsupportedQuery("an aggregate of more than the facts' own values", function);
}

bool counts_every_row(const Tree& call) {
  const Tree& arguments = field(call, "args");
  if (arguments.empty()) return true;
  const Tree& constant = field(arguments[0], "A_Const");
  return arguments[0].contains("ParamRef") ||
         (constant.is_object() && !constant.contains("isnull"));
}

/// Writes tokens in one way, with each column in quotes and without its table.
class CanonicalPrinter {
 public:
  CanonicalPrinter(const Statement& statement, const Tree& call) : statement_(statement) {
    for (const Tree* column : find_all(call, "ColumnRef"))
      columns_[statement.first_token(*column)] = names_in(field(*column, "fields"));
  }

  void spell(std::size_t first, std::size_t last, std::vector<std::string>& pieces) const {
    for (std::size_t token = first; token <= last; ++token) {
      const std::string word = statement_.word(token);
      const bool tight = word == ")" || word == "," || pieces.back().ends_with('(') ||
                         (pieces.size() == 1 && pieces.back().empty());
      if (!tight) pieces.back() += ' ';
      if (const auto column = columns_.find(token); column != columns_.end()) {
        pieces.push_back(identifier(column->second.back()));
        token += 2 * (column->second.size() - 1);
      } else if (word != "all" || token != first + 1) {
        pieces.back() += word;
      }
    }
  }

 private:
  const Statement& statement_;
  std::map<std::size_t, std::vector<std::string>> columns_;
};

}  // namespace

std::string function_of(const Tree& call) {
  const std::vector<std::string> names = names_in(field(call, "funcname"));
  const bool built_in = names.size() == 1 || names.front() == "pg_catalog";
  return built_in ? names.back() : names.front() + "." + names.back();
}

bool is_aggregate(const Tree& call) {
  if (call.contains("over")) return false;
  for (const char* mark : {"agg_star", "agg_distinct", "agg_filter", "agg_order"}) {
    if (call.contains(mark)) return true;
  }
  const FunctionKind kind = kind_of(function_of(call));
  // SQLite's max(a, b) is a scalar function.
  if (kind == FunctionKind::kIdempotent) return field(call, "args").size() == 1;
  return kind == FunctionKind::kAdditive || kind == FunctionKind::kHolistic;
}

CallTokens::CallTokens(const Statement& statement, const Tree& call)
    : first(statement.first_token(call)),
      open(first + (2 * field(call, "funcname").size()) - 1),
      close(statement.closing(open)),
      last(statement.word(close + 1) == "filter" && call.contains("agg_filter")
               ? statement.closing(close + 2)
               : close) {}

Measure measure_of(const Statement& statement, const Tree& call, bool with_filter) {
  Measure measure{function_of(call), {""}, ""};
  const FunctionKind kind = kind_of(measure.function);
  const Tree& arguments = field(call, "args");
  const bool distinct = call.contains("agg_distinct");
  const bool counts_all = measure.function == "count" && !distinct && counts_every_row(call);
  if ((kind != FunctionKind::kIdempotent && (kind != FunctionKind::kAdditive || distinct)) ||
      call.contains("agg_order") || (arguments.size() != 1 && !counts_all)) {
    throw UnsupportedQuery("an aggregate that cannot be rolled up",
                           printable(measure.function) + (distinct ? "(DISTINCT ...)" : ""));
  }
  const CallTokens tokens(statement, call);
  const CanonicalPrinter printer(statement, call);
  if (counts_all) {
    measure = Measure::count_all();
  } else {
    require_constant(arguments, measure.function);
    printer.spell(tokens.open, tokens.close, measure.pieces);
    const auto names = names_in(field(field(arguments[0], "ColumnRef"), "fields"));
    if (!names.empty()) measure.subject = names.back();
  }
  if (with_filter && tokens.last != tokens.close) {
    require_constant(field(call, "agg_filter"), measure.function);
    printer.spell(tokens.close + 1, tokens.last, measure.pieces);
    measure.subject.clear();
  }
  return measure;
}

}  // namespace fabevo::sql
