#include "src/warehouse/table_facts.hpp"

#include <fmt/format.h>

#include "src/io/text.hpp"
#include "src/warehouse/columns.hpp"

namespace fabevo::warehouse {

TableFacts::TableFacts(Database& database, const sql::TableName& table,
                       std::span<const std::string> wanted)
    : database_(database) {
  const std::vector<std::string> header =
      database.query(fmt::format("SELECT * FROM {} LIMIT 0", table.sql()), {});
  std::vector<std::string> quoted;
  for (const u32 index : find_columns(wanted, header, "the table " + quote(table.name))) {
    columns_.push_back(header[index]);
    quoted.push_back(sql::identifier(header[index]));
  }
  select_ = fmt::format("SELECT {} FROM {}", fmt::join(quoted, ", "), table.sql());
}

}  // namespace fabevo::warehouse
