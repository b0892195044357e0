#pragma once

#include "src/warehouse/database.hpp"
#include "src/warehouse/sql/names.hpp"

namespace fabevo::warehouse {

/// Facts in a table or a view of PostgreSQL. Values are told apart by their text.
class TableFacts final : public Facts {
 public:
  /// Finds the `wanted` columns. `database` must outlive this. Throws InputError.
  TableFacts(Database& database, const sql::TableName& table, std::span<const std::string> wanted);

  /// The wanted columns, as the table spells them.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }

  void scan(const Visit& visit) override { database_.query(select_, visit); }

 private:
  Database& database_;
  std::vector<std::string> columns_;
  std::string select_;
};

}  // namespace fabevo::warehouse
