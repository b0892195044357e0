// A view can answer a SELECT that reads the facts alone, sees them only through dimension columns
// and aggregates that roll up, and does not care how many facts stand behind a row. A statement may
// hold any number of such SELECTs, and do what it likes with their results.
#include <algorithm>
#include <set>

#include "src/io/text.hpp"
#include "src/warehouse/sql/aggregate.hpp"
#include "src/warehouse/sql/query.hpp"

namespace fabevo::sql {
namespace {

using Columns = std::set<u32>;

TableName table_of(const Tree& range) {
  return {text_of(range, "schemaname"), text_of(range, "relname")};
}

/// The one name that a node is, or nothing.
std::string bare_name(const Tree& node) {
  const auto names = names_in(field(field(node, "ColumnRef"), "fields"));
  return names.size() == 1 ? names.front() : "";
}

/// The call that gives a result column its name, or null.
const Tree& naming_call(const Tree& value) {
  return value.contains("TypeCast") ? naming_call(value["TypeCast"]["arg"])
                                    : field(value, "FuncCall");
}

class Analyzer {
 public:
  Analyzer(const std::string& text, std::span<const std::string> columns,
           const std::optional<TableName>& facts)
      : statement_(text), columns_(columns), facts_(find_facts(facts)) {
    query_.text = text;
  }

  Query analyze() {
    read_outside(statement_.tree());
    query_.columns.assign(needed_.begin(), needed_.end());
    return std::move(query_);
  }

 private:
  /// One SELECT on the facts.
  struct Block {
    const Tree& select;
    std::string alias;
    bool aggregates = false;
  };

  [[nodiscard]] TableName find_facts(const std::optional<TableName>& given) const {
    const Tree& tree = statement_.tree();
    const auto writes = [&](const char* part) { return contains(tree, part); };
    if (!tree.contains("SelectStmt") ||
        std::ranges::any_of(
            std::array{"intoClause", "lockingClause", "InsertStmt", "UpdateStmt", "DeleteStmt"},
            writes)) {
      throw UnsupportedQuery("not a plain SELECT");
    }
    std::set<std::string> own;
    for (const Tree* name : find_all(tree, "ctename")) own.insert(name->get<std::string>());
    std::optional<TableName> found;
    for (const Tree* range : find_all(tree, "RangeVar")) {
      const TableName table = table_of(*range);
      if (given ? !given->matches(table) : table.schema.empty() && own.contains(table.name))
        continue;
      if (own.contains(table.name)) throw UnsupportedQuery("a WITH that hides the fact table");
      if (found && !given && !found->matches(table)) throw UnsupportedQuery("a join");
      found = given.value_or(table);
    }
    if (!found) throw UnsupportedQuery("not on the fact table");
    return *found;
  }

  [[nodiscard]] bool is_facts(const Tree& range) const {
    return range.is_object() && facts_.matches(table_of(range));
  }

  [[nodiscard]] bool is_block(const Tree& select) const {
    const Tree& from = field(select, "fromClause");
    return from.size() == 1 && is_facts(field(from[0], "RangeVar"));
  }

  void read_outside(const Tree& tree) {
    walk(tree, [&](const std::string& name, const Tree& value) {
      if (name == "RangeTableSample") throw UnsupportedQuery("a sample of the facts");
      if (name == "RangeVar" && is_facts(value)) throw UnsupportedQuery("a join");
      if (!is_block(value)) return true;
      read_block(value);
      return false;
    });
  }

  void read_block(const Tree& select) {
    Block block{select, read_source(select["fromClause"][0]["RangeVar"])};
    read_outside(field(select, "withClause"));
    Columns grouped;
    for (const Tree& key : field(select, "groupClause")) read_key(block, key, grouped);
    Columns shown;
    for (const char* clause : {"targetList", "havingClause", "windowClause"})
      read_expression(block, field(select, clause), shown);
    for (const Tree& order : field(select, "sortClause"))
      read_unless_result(block, order["SortBy"]["node"], shown);
    for (const Tree& key : field(select, "distinctClause")) read_unless_result(block, key, shown);
    for (const char* clause : {"whereClause", "limitCount", "limitOffset"})
      read_expression(block, field(select, clause), needed_);

    if (block.aggregates || select.contains("groupClause")) {
      for (const u32 column : shown) {
        if (!grouped.contains(column)) {
          throw UnsupportedQuery("a column outside GROUP BY and any known aggregate",
                                 quote(columns_[column]));
        }
      }
    } else if (!select.contains("distinctClause") || contains(select, "over")) {
      throw UnsupportedQuery("no aggregate of the facts");
    }
    needed_.merge(grouped);
    needed_.merge(shown);
    for (const Tree& target : field(select, "targetList")) keep_name(target["ResTarget"]);
  }

  /// Returns the name by which the SELECT knows the facts.
  std::string read_source(const Tree& range) {
    const Tree& alias = field(range, "alias");
    if (!range.contains("inh")) throw UnsupportedQuery("a sample of the facts", "ONLY");
    if (alias.contains("colnames")) throw UnsupportedQuery("other names for the facts' columns");
    const std::size_t first = statement_.first_token(range);
    std::size_t last = first;
    while (statement_.word(last + 1) == ".") last += 2;
    const std::string name = text_of(range, "relname");
    query_.sources.push_back({statement_.span(first, last), alias.is_null() ? name : ""});
    return alias.is_null() ? name : text_of(alias, "aliasname");
  }

  /// The result column that a key means by its name or its number, or null.
  static const Tree* result_named(const Block& block, const Tree& key) {
    const std::string name = bare_name(key);
    const Tree& number = field(field(field(key, "A_Const"), "ival"), "ival");
    for (int place = 1; const Tree& target : field(block.select, "targetList")) {
      const Tree& value = target["ResTarget"]["val"];
      const Tree& call = naming_call(value);
      std::string own = text_of(target["ResTarget"], "name");
      if (own.empty() && call.is_object()) own = function_of(call);
      if (number == place++ || (!name.empty() && own == name)) return &value;
    }
    return nullptr;
  }

  /// In GROUP BY, a column of the facts outranks one of the result.
  void read_key(Block& block, const Tree& key, Columns& grouped) {
    const Tree& members = key.contains("GroupingSet") ? field(key["GroupingSet"], "content")
                                                      : field(field(key, "RowExpr"), "args");
    for (const Tree& member : members) read_key(block, member, grouped);
    if (!members.empty()) return;
    const Tree* result = dimension(bare_name(key)) == kNone ? result_named(block, key) : nullptr;
    if (result == nullptr) return read_expression(block, key, grouped);
    for (const Tree* column : find_all(*result, "ColumnRef"))
      grouped.insert(require_dimension(block, *column));
  }

  void read_unless_result(Block& block, const Tree& key, Columns& seen) {
    if (result_named(block, key) == nullptr) read_expression(block, key, seen);
  }

  /// Adds to `seen` the columns that are not within an aggregate.
  void read_expression(Block& block, const Tree& expression, Columns& seen) {
    walk(expression, [&](const std::string& name, const Tree& value) {
      if (name == "ColumnRef") seen.insert(require_dimension(block, value));
      if (name == "SelectStmt") {
        if (!is_block(value)) throw UnsupportedQuery("a subquery on something else");
        read_block(value);
        return false;
      }
      if (name != "FuncCall") return true;
      if (kind_of(function_of(value)) == FunctionKind::kVolatile)
        throw UnsupportedQuery("a function that differs from row to row", function_of(value));
      if (!is_aggregate(value)) return true;
      read_aggregate(block, value);
      return false;
    });
  }

  void read_aggregate(Block& block, const Tree& call) {
    block.aggregates = true;
    const Tree& arguments = field(call, "args");
    const Tree& filter = field(call, "agg_filter");
    const bool plain_filter = on_dimensions(block, filter);
    const bool ignores_repeats =
        call.contains("agg_distinct") || kind_of(function_of(call)) == FunctionKind::kIdempotent;
    if (ignores_repeats && on_dimensions(block, call)) return read_expression(block, call, needed_);

    Query::Call found{{}, measure_of(statement_, call, !plain_filter), ""};
    for (const Tree* column : find_all(arguments, "ColumnRef"))
      static_cast<void>(name_of(block, *column));
    const CallTokens tokens(statement_, call);
    found.span = statement_.span(tokens.first, tokens.last);
    if (plain_filter && tokens.last != tokens.close) {
      read_expression(block, filter, needed_);
      (found.filter += ' ') += statement_.text(statement_.span(tokens.close + 1, tokens.last));
    }
    query_.calls.push_back(std::move(found));
  }

  void keep_name(const Tree& target) {
    const Tree& call = naming_call(target["val"]);
    if (target.contains("name") || !call.is_object() || !is_aggregate(call)) return;
    const std::size_t first = statement_.first_token(target);
    std::size_t end = first;
    for (std::string word; !(word = statement_.word(end)).empty() && word != "," && word != "from";)
      end = 1 + (word == "(" ? statement_.closing(end) : end);
    query_.unnamed.push_back({statement_.span(first, end - 1), function_of(call)});
  }

  [[nodiscard]] bool on_dimensions(const Block& block, const Tree& expression) const {
    return !contains(expression, "SubLink") &&
           std::ranges::all_of(find_all(expression, "ColumnRef"), [&](const Tree* column) {
             return dimension(name_of(block, *column)) != kNone;
           });
  }

  static std::string name_of(const Block& block, const Tree& column) {
    const std::vector<std::string> names = names_in(field(column, "fields"));
    if (names.back().empty()) throw UnsupportedQuery("no aggregate of the facts");
    if (names.size() > 2 || (names.size() == 2 && lower(names[0]) != lower(block.alias)))
      throw UnsupportedQuery("a column of something else", quote(names[0] + "." + names[1]));
    return names.back();
  }

  [[nodiscard]] u32 require_dimension(const Block& block, const Tree& column) const {
    const std::string name = name_of(block, column);
    const u32 found = dimension(name);
    if (found == kNone) throw UnsupportedQuery("a column that is no dimension", quote(name));
    return found;
  }

  /// DuckDB and SQLite ignore case even in quotes.
  [[nodiscard]] u32 dimension(const std::string& name) const {
    auto found = std::ranges::find(columns_, name);
    if (found == columns_.end()) found = std::ranges::find(columns_, lower(name), lower);
    return found == columns_.end() ? kNone : static_cast<u32>(found - columns_.begin());
  }

  Statement statement_;
  std::span<const std::string> columns_;
  TableName facts_;
  Columns needed_;
  Query query_;
};

}  // namespace

Query analyze(const std::string& text, std::span<const std::string> columns,
              const std::optional<TableName>& facts) {
  return Analyzer(text, columns, facts).analyze();
}

}  // namespace fabevo::sql
