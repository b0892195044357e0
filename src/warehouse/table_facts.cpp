#include "src/warehouse/table_facts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace fabevo::warehouse {

TableFacts::TableFacts(Database& database, const sql::Star& star) : database_(database) {
  std::vector<std::string> columns;
  std::set<u32> joins;
  for (const sql::Level& level : star.levels) {
    columns.push_back(star.sql(level.column));
    joins.insert(level.column.join);
  }
  select_ = fmt::format("SELECT {} FROM {}", fmt::join(columns, ", "), star.from(joins));
}

}  // namespace fabevo::warehouse
