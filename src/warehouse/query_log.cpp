#include "src/warehouse/query_log.hpp"

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/encoding.hpp"
#include "src/io/files.hpp"
#include "src/io/table/name_index.hpp"
#include "src/io/text.hpp"
#include "src/warehouse/server_log.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::warehouse {
namespace {

class LogBuilder {
 public:
  /// Adds each statement of a text, without the comments around it, unless `measure` sent it.
  void add_all(const std::string& text, double calls, std::optional<double> pages = {}) {
    if (trim(text).ends_with(kMeasureComment)) return;
    try {
      for (const std::string_view statement : sql::split_script(text, ""))
        add(statement, calls, pages);
    } catch (const InputError&) {
      add(text, calls);  // The analysis will say what is wrong with it.
    }
  }

  void add(std::string_view text, double calls, std::optional<double> pages = {}) {
    const u32 number = texts_.add(text);
    if (number == log_.size()) log_.push_back({std::string(text), 0, pages});
    log_[number].calls += calls;
  }

  [[nodiscard]] QueryLog take() { return std::move(log_); }

 private:
  NameIndex texts_;
  QueryLog log_;
};

bool starts_with_header(std::string_view text) {
  const auto cells = split(split(trim(text.substr(0, 1U << 16)), "\r\n").front(), ",;\t|");
  const auto has = [&](auto test) { return std::ranges::any_of(cells, test); };
  return has([](std::string_view cell) { return fold(cell) == "query"; }) &&
         !has([](std::string_view cell) {
           return cell.starts_with("--") || lower(cell).starts_with("select ");
         });
}

bool is_named_as_table(const std::filesystem::path& file) {
  const std::string extension = lower(file.extension().string());
  return extension == ".csv" || extension == ".tsv";
}

}  // namespace

TableSpec queries_table() {
  return {"queries",
          {{"query", ColumnSpec::kFreeText, true, "A query to rewrite with --sql."},
           {"calls", ColumnSpec::kNumber, false, "How many times it ran (default: 1)."},
           {"pages", ColumnSpec::kNumber, false,
            "What it reads of the facts. It stays on them if a view would take more.", false}},
          false};
}

QueryLog read_log(const Table& table) {
  const std::vector<double> calls = table.numbers("calls", {}, 1);
  constexpr double kNotKnown = -1;
  const std::vector<double> pages = table.numbers("pages", {}, kNotKnown);
  LogBuilder log;
  for (u32 row = 0; row < table.rows(); ++row) {
    log.add_all(std::string(unguarded(table.text(row, "query"))), calls[row],
                pages[row] == kNotKnown ? std::nullopt : std::optional(pages[row]));
  }
  return log.take();
}

QueryLog read_log(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string source = source_of(file);
  const std::string text = to_utf8(read_file(file), options.encoding, source, options.warn);
  LogBuilder log;
  if (const auto statements = statements_in_server_log(text)) {
    if (statements->empty()) {
      throw InputError(source +
                       " is a PostgreSQL server's log with no statement in it; set "
                       "log_min_duration_statement = 0, or log_statement = 'all'");
    }
    for (const std::string& statement : *statements) log.add_all(statement, 1);
    return log.take();
  }
  if (is_named_as_table(file) || starts_with_header(text))
    return read_log(Table(read_csv(text, source), queries_table(), options));
  for (const std::string_view statement : sql::split_script(text, source)) log.add(statement, 1);
  return log.take();
}

QueryLog read_log(Database& database) {
  LogBuilder log;
  try {
    database.query(
        "SELECT query, calls FROM pg_stat_statements WHERE dbid = (SELECT oid FROM pg_database "
        "WHERE datname = current_database()) ORDER BY calls DESC, query",
        [&](std::span<const FactValue> row) {
          log.add_all(std::string(row[0].value_or("")),
                      parse_number(row[1].value_or(""), DecimalMark::kPoint).value_or(0));
        });
  } catch (const InputError& error) {
    throw InputError(std::string("--queries: ") + error.what() +
                     "; the extension must be in shared_preload_libraries, and created here");
  }
  return log.take();
}

}  // namespace fabevo::warehouse
