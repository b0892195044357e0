#pragma once

#include "src/warehouse/database.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

/// The levels of a star in PostgreSQL. Values are told apart by their text.
class TableFacts final : public Facts {
 public:
  /// `database` must outlive this.
  TableFacts(Database& database, const sql::Star& star);

  void scan(const Visit& visit) override { database_.query(select_, visit); }

 private:
  Database& database_;
  std::string select_;
};

}  // namespace fabevo::warehouse
