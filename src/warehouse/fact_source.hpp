#pragma once

#include "src/warehouse/csv_facts.hpp"
#include "src/warehouse/cube.hpp"
#include "src/warehouse/query_log.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

/// Where the facts are, and what is known of them.
class FactSource {
 public:
  /// `database` is null if `facts` is a file. `dimensions` may be empty, and are then taken from
  /// the log. Throws InputError.
  FactSource(const std::string& facts, Database* database,
             const std::optional<sql::TableName>& table, const QueryLog& log,
             std::span<const std::string> dimensions, const std::optional<Table>& hierarchies,
             const ReadOptions& reading, const StopToken& stop);

  /// Its levels are the columns of the cube.
  [[nodiscard]] sql::Star& star() { return star_; }
  /// Those that `hierarchies` gave, and those among the levels of a timestamp.
  [[nodiscard]] const RollUps& roll_ups() const { return roll_ups_; }
  /// A scan gives the value of each level.
  [[nodiscard]] Facts& facts() { return *facts_; }
  [[nodiscard]] bool can_be_read_again() const {
    return file_ == nullptr || file_->can_be_read_again();
  }
  /// What the facts take, without indexes. That of a file is known once it has been scanned.
  [[nodiscard]] u64 bytes() const { return file_ != nullptr ? file_->bytes() : table_bytes_; }

 private:
  sql::Star star_;
  RollUps roll_ups_;
  std::unique_ptr<Facts> facts_;
  const CsvFacts* file_ = nullptr;  // The facts, if they are in a file.
  u64 table_bytes_ = 0;
};

}  // namespace fabevo::warehouse
