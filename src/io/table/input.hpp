#pragma once

#include <filesystem>
#include <memory>
#include <set>

#include "src/io/table/table.hpp"
#include "src/io/xlsx/workbook.hpp"

namespace fabevo {

/// Where a problem's tables are: a folder of `<table>.csv` files, a workbook with sheets of those
/// names, or the first table as one file, with any table replaced by a source of its own. The path
/// "-" is standard input.
class Input {
 public:
  using Sources = std::map<std::string, TableSource, std::less<>>;

  /// Throws InputError if `path` does not exist, or a mapped column is in none of the tables.
  Input(std::filesystem::path path, std::vector<TableSpec> specs, Sources replaced,
        ReadOptions options);

  /// A required table. Throws InputError if it is missing, or has no rows.
  [[nodiscard]] Table table(std::string_view name);

  /// An optional table, or nothing if it is missing or has no rows.
  [[nodiscard]] std::optional<Table> find(std::string_view name);

  /// Whether there is a table with rows, which is then not read any further.
  [[nodiscard]] bool has(std::string_view name);

  /// A plan: the table itself, or a folder or a workbook that has it.
  [[nodiscard]] Table read_plan(const TableSource& source, TableSpec spec);

  /// Follows the reading of all tables. Warns of a column that is in the wrong one, and throws
  /// InputError if what --column or --totals gives was in none of the tables read.
  void finish() const;

  /// What has been read of each of the problem's tables.
  [[nodiscard]] std::vector<TableUse> uses() const;

  /// The files that have been read.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

  /// The digest of each of the problem's tables that has been read, by name.
  [[nodiscard]] const std::map<std::string, u64>& digests() const { return digests_; }

 private:
  [[nodiscard]] std::optional<TableSource> locate(std::string_view name);
  /// The table, or a workbook that has it.
  [[nodiscard]] Sheet read(const TableSource& from, const TableSpec& spec);
  /// The file as a workbook. Null if it is text, which is then left in `text_`.
  [[nodiscard]] const Workbook* open(const std::filesystem::path& file);
  [[nodiscard]] std::optional<std::size_t> sheet_in(const Workbook& book,
                                                    std::string_view table) const;

  /// The one of the names of files or sheets that may be meant for a table, and is no other's.
  [[nodiscard]] std::optional<std::string> alias_among(std::string_view table,
                                                       std::vector<std::string> names) const;
  void warn_of_near_file(std::string_view table) const;

  std::filesystem::path path_;
  std::vector<TableSpec> specs_;
  Sources replaced_;
  ReadOptions options_;
  std::vector<std::filesystem::path> files_;
  std::map<std::string, u64> digests_;
  std::vector<std::shared_ptr<const TableUse>> uses_;
  std::set<std::string> headers_seen_;
  bool reads_plan_ = false;
  // Standard input can be read only once, and a workbook serves several tables.
  std::map<std::filesystem::path, std::unique_ptr<Workbook>> workbooks_;
  std::string text_;
};

}  // namespace fabevo
