#include "src/warehouse/sql/join_matching.hpp"

#include <algorithm>
#include <ranges>

#include "src/io/text.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {
namespace {

/// A FROM clause as the inner joins and then the left joins. Conditions of inner joins commute with
/// left joins, so all of them can wait for WHERE.
struct FlatFrom {
  struct Item {
    Source source;
    bool outer;
    std::vector<Expression> on{};  ///< Of a left join.
  };

  void add(Source source, std::vector<Expression>& where) {
    if (source.kind != Source::kInnerJoin &&
        (source.kind != Source::kLeftJoin || !source.reads_facts()))
      return items.push_back({std::move(source), false});
    add(std::move(source.sides.front()), where);
    if (source.kind == Source::kLeftJoin)
      return items.push_back({std::move(source.sides.back()), true, std::move(source.expressions)});
    add(std::move(source.sides.back()), where);
    where.insert(where.begin(), source.expressions.begin(), source.expressions.end());
  }

  std::vector<Item> items;
};

/// Whether `=` between two columns is the equality under which the first is unique.
bool compare_exactly(const CatalogColumn& key, const CatalogColumn& reference) {
  const auto is_plain_text = [](const CatalogColumn& column) {
    return column.type == "text" || column.type == "varchar";
  };
  const bool integers =
      type_named(key.type) == Type::kInteger && type_named(reference.type) == Type::kInteger;
  return key.equality == Equality::kExact && reference.equality == Equality::kExact &&
         (key.type == reference.type || integers ||
          (is_plain_text(key) && is_plain_text(reference)));
}

class JoinMatcher {
 public:
  JoinMatcher(Select& select, Star& star) : select_(select), star_(star) {
    for (Source& source : select.from) from_.add(std::move(source), select.where);
    select.from.clear();
  }

  Source replace(bool absorb) {
    Source view = take_facts();
    // A table that has gone may be the parent of one that was passed over, so the search starts
    // again.
    for (auto item = from_.items.begin(); absorb && item != from_.items.end();) {
      const bool gone = try_absorb(*item);
      if (gone) from_.items.erase(item);
      item = gone ? from_.items.begin() : item + 1;
    }
    Source joined = view;
    std::ranges::stable_partition(from_.items,
                                  [](const FlatFrom::Item& item) { return !item.outer; });
    for (auto& [source, outer, on] : from_.items) {
      joined = {.kind = outer ? Source::kLeftJoin : Source::kInnerJoin,
                .sides = {std::move(joined), std::move(source)},
                .expressions = std::move(on)};
    }
    select_.from.push_back(std::move(joined));
    for (const StarColumn& test : match_tests_)
      select_.where.insert(select_.where.begin(), star_column(test));
    mark_star_columns(select_);
    return view;
  }

 private:
  /// An equality between a column of a table and one of the star.
  struct Link {
    std::size_t condition;
    std::string key;
    StarColumn reference;
  };

  Source take_facts() {
    const auto reads_facts = [](const FlatFrom::Item& item) { return item.source.reads_facts(); };
    if (std::ranges::count_if(from_.items, reads_facts) > 1)
      throw UnsupportedQuery("a join of the facts with themselves");
    const auto facts = std::ranges::find_if(from_.items, reads_facts);
    if (facts->outer || facts->source.kind != Source::kFacts)
      throw UnsupportedQuery("an outer join that keeps rows with no fact");
    Source view{Source::kView, facts->source.relation, facts->source.alias};
    join_of_[view.relation] = 0;
    from_.items.erase(facts);
    return view;
  }

  [[nodiscard]] std::vector<Link> links_to(const Source& source,
                                           std::span<const Expression> conditions) const {
    std::vector<Link> links;
    for (std::size_t i = 0; i < conditions.size(); ++i) {
      const std::vector<Expression>& sides = conditions[i].arguments;
      if (conditions[i].kind != Expression::kOperator || conditions[i].name != "=" ||
          conditions[i].pieces[1] != " = " ||
          std::ranges::count(sides, Expression::kColumn, &Expression::kind) != 2) {
        continue;
      }
      const bool key_first = sides.front().relation == source.relation;
      const Expression& key = key_first ? sides.front() : sides.back();
      const Expression& other = key_first ? sides.back() : sides.front();
      const auto parent = join_of_.find(other.relation);
      if (key.relation != source.relation || parent == join_of_.end()) continue;
      const StarColumn reference{parent->second, other.name};
      const CatalogColumn* theirs = source.table->column(key.name);
      const CatalogColumn* ours = star_.describe(reference);
      if (theirs != nullptr && ours != nullptr && compare_exactly(*theirs, *ours))
        links.push_back({i, key.name, reference});
    }
    std::ranges::stable_sort(links, {}, [](const Link& link) { return link.reference.join; });
    return links;
  }

  /// The conditions that make up a join, or none if one is missing.
  static std::set<std::size_t> conditions_of(const Join& join, std::span<const Link> links) {
    std::set<std::size_t> found;
    for (const auto& pair : join.columns) {
      const auto link = std::ranges::find_if(links, [&](const Link& candidate) {
        return candidate.key == pair.first &&
               candidate.reference == StarColumn{join.parent, pair.second};
      });
      if (link == links.end()) return {};
      found.insert(link->condition);
    }
    return found;
  }

  /// A join on one of the table's unique keys, with all its columns from one parent.
  [[nodiscard]] std::optional<Join> join_on_key(const CatalogTable& table,
                                                std::span<const Link> links) const {
    for (const Link& first : links) {
      for (const std::vector<std::string>& key : table.keys) {
        Join join{table.name.name, first.reference.join, table.name};
        for (const Link& link : links) {
          if (link.reference.join == join.parent && std::ranges::count(key, link.key) != 0)
            join.columns.emplace(link.key, link.reference.name);
        }
        if (join.columns.size() != key.size()) continue;
        const CatalogTable* parent = star_.table_of(join.parent);
        join.lossless = std::ranges::any_of(parent->foreign_keys, [&](const ForeignKey& foreign) {
          return foreign.table == table.name && foreign.columns == join.columns;
        });
        return join;
      }
    }
    return std::nullopt;
  }

  /// The star's join that the links make up, or kNone.
  u32 find_join(const CatalogTable& table, std::span<const Link> links) {
    std::set<std::string> aliases;
    for (u32 number = 0; number < star_.joins.size(); ++number) {
      const Join& known = star_.joins[number];
      if (number > 0 && known.table == table.name && !conditions_of(known, links).empty())
        return number;
      aliases.insert(lower(known.alias));
    }
    std::optional<Join> join = join_on_key(table, links);
    if (!join) return kNone;
    // A table in a second role, as dates are for orders and for shipments, is named by its
    // reference.
    join->alias = unique_name(
        aliases.contains(lower(join->alias)) ? join->columns.begin()->second : join->alias,
        aliases);
    star_.joins.push_back(std::move(*join));
    return static_cast<u32>(star_.joins.size() - 1);
  }

  bool try_absorb(FlatFrom::Item& item) {
    if (item.source.kind != Source::kTable || item.source.table == nullptr) return false;
    std::vector<Expression>& conditions = item.outer ? item.on : select_.where;
    const std::vector<Link> links = links_to(item.source, conditions);
    const u32 join = find_join(*item.source.table, links);
    if (join == kNone) return false;
    // Two aliases of one join would become one column, which grouping sets could not tell apart.
    if (select_.has_grouping_sets() && std::ranges::count(std::views::values(join_of_), join) != 0)
      return false;
    const std::set<std::size_t> used = conditions_of(star_.joins[join], links);
    if (item.outer && used.size() != conditions.size()) return false;
    for (const std::size_t condition : std::views::reverse(used))
      conditions.erase(conditions.begin() + static_cast<std::ptrdiff_t>(condition));
    if (const auto test = star_.match_test(join); test && !item.outer) match_tests_.insert(*test);
    join_of_[item.source.relation] = join;
    return true;
  }

  [[nodiscard]] Expression star_column(const StarColumn& column) const {
    Expression expression(Expression::kStarColumn, column.name);
    expression.relation = column.join;
    expression.add(star_.sql(column));
    return expression;
  }

  void mark_star_columns(Expression& expression) const {
    for (Expression& argument : expression.arguments) mark_star_columns(argument);
    const auto join = join_of_.find(expression.relation);
    if (expression.kind != Expression::kColumn || join == join_of_.end()) return;
    expression.kind = Expression::kStarColumn;
    expression.relation = join->second;
    expression.pieces = {star_.sql({join->second, expression.name})};
  }

  void mark_star_columns(Select& select) const {
    select.for_each_expression([&](Expression& expression) { mark_star_columns(expression); });
    select.for_each_subquery([&](Select& subquery) { mark_star_columns(subquery); });
  }

  Select& select_;
  Star& star_;
  FlatFrom from_;
  std::map<u32, u32> join_of_;  // By the relation that has gone.
  std::set<StarColumn> match_tests_;
};

}  // namespace

Source replace_facts(Select& select, Star& star, bool absorb) {
  return JoinMatcher(select, star).replace(absorb);
}

}  // namespace fabevo::sql
