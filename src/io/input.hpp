#pragma once

#include <filesystem>
#include <memory>
#include <set>

#include "src/io/table.hpp"
#include "src/io/workbook.hpp"

namespace fabevo {

/// Where a problem's tables are: a folder of `<table>.csv` files, a workbook with sheets of those
/// names, or the first table as one file, with any table replaced by a file of its own. The path
/// "-" is standard input.
class Input {
 public:
  using Files = std::map<std::string, std::filesystem::path, std::less<>>;

  /// Throws InputError if `path` does not exist, or a mapped column is in none of the tables.
  Input(std::filesystem::path path, std::vector<TableSpec> specs, Files replaced,
        ReadOptions options);

  /// Throws InputError if the table is missing, or has no rows.
  [[nodiscard]] Table table(std::string_view name);

  /// Nothing if the table is missing.
  [[nodiscard]] std::optional<Table> find(std::string_view name);

  /// A table from elsewhere, such as a plan: a file, or a folder that has it.
  [[nodiscard]] Table other(const std::filesystem::path& path, const TableSpec& spec);

  /// Throws InputError if a header given with --column was in none of the tables read.
  void require_headers_used() const;

  /// The problem's files that have been read.
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }

 private:
  /// A file that is the table, or a workbook that has it.
  [[nodiscard]] Table read(const std::filesystem::path& file, const TableSpec& spec);
  /// Null if the file is text, which is then left in `text_`.
  [[nodiscard]] const Workbook* open(const std::filesystem::path& file);
  [[nodiscard]] std::optional<std::size_t> sheet_in(const Workbook& book,
                                                    std::string_view table) const;

  std::filesystem::path path_;
  std::vector<TableSpec> specs_;
  Files replaced_;
  ReadOptions options_;
  std::vector<std::filesystem::path> files_;
  std::set<std::string> headers_seen_;
  // Standard input can be read only once, and a workbook serves several tables.
  std::map<std::filesystem::path, std::unique_ptr<Workbook>> workbooks_;
  std::string text_;
};

}  // namespace fabevo
