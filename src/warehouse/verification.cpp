#include "src/warehouse/verification.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdlib>

#include "src/io/table/name_index.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"
#include "src/warehouse/sql/envelope.hpp"
#include "src/warehouse/sql/tree.hpp"

namespace fabevo::warehouse {
namespace {

/// Sums in double precision differ by about this share, at most, when their order changes.
constexpr double kRelativeTolerance = 1e-9;

using Row = Database::Rows::value_type;

/// What a query gave.
struct Result {
  std::vector<Database::Field> fields;
  Database::Rows rows;
  double milliseconds = 0;
};

std::optional<std::string> run(Database& database, const std::string& select, Result& result) {
  return database.attempt([&] {
    const auto start = std::chrono::steady_clock::now();
    result.rows = database.rows(select, &result.fields);
    result.milliseconds =
        std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
  });
}

/// Orders and compares rows, whose floating-point columns come last and go by value.
class RowOrder {
 public:
  explicit RowOrder(std::span<const Database::Field> fields) {
    constexpr u32 kFloat4 = 700;
    constexpr u32 kFloat8 = 701;
    for (std::size_t i = 0; i < fields.size(); ++i)
      (fields[i].type == kFloat4 || fields[i].type == kFloat8 ? rounded_ : exact_).push_back(i);
  }

  bool operator()(const Row& a, const Row& b) const {
    for (const std::size_t i : exact_) {
      if (a[i] != b[i]) return a[i] < b[i];
    }
    for (const std::size_t i : rounded_) {
      if (number_in(a[i]) != number_in(b[i])) return number_in(a[i]) < number_in(b[i]);
    }
    return false;
  }

  [[nodiscard]] bool same(const Row& a, const Row& b) const {
    const auto close = [&](std::size_t i) {
      const auto x = number_in(a[i]);
      const auto y = number_in(b[i]);
      return a[i] == b[i] ||
             (x && y &&
              std::abs(*x - *y) <= kRelativeTolerance * std::min(std::abs(*x), std::abs(*y)));
    };
    return std::ranges::all_of(exact_, [&](std::size_t i) { return a[i] == b[i]; }) &&
           std::ranges::all_of(rounded_, close);
  }

 private:
  static std::optional<double> number_in(const std::optional<std::string>& cell) {
    return cell && *cell != "NaN" ? std::optional(std::strtod(cell->c_str(), nullptr))
                                  : std::nullopt;
  }

  std::vector<std::size_t> exact_;
  std::vector<std::size_t> rounded_;
};

std::string shown(const Row& row) {
  std::vector<std::string> cells;
  for (const auto& cell : row) cells.push_back(cell.value_or("NULL"));
  return quote(fmt::to_string(fmt::join(cells, ", ")));
}

/// The first difference, or nothing.
std::optional<std::string> find_difference(Result& original, Result& rewritten) {
  if (original.fields != rewritten.fields) return "the columns have other names or types";
  if (original.rows.size() != rewritten.rows.size()) {
    return fmt::format("{} on the facts, and {} on the view", counted(original.rows.size(), "row"),
                       rewritten.rows.size());
  }
  const RowOrder order(original.fields);
  std::ranges::sort(original.rows, order);
  std::ranges::sort(rewritten.rows, order);
  const auto [theirs, ours] = std::ranges::mismatch(
      original.rows, rewritten.rows, [&](const Row& a, const Row& b) { return order.same(a, b); });
  if (theirs == original.rows.end()) return std::nullopt;
  return fmt::format("{} on the facts, and {} on the view", shown(*theirs), shown(*ours));
}

Cell rounded(std::optional<double> milliseconds) {
  return milliseconds ? Cell(std::round(*milliseconds * 100) / 100) : Cell();
}

/// Adds the plan in which the `slower` rows stay on the facts, with the views that the others read.
void add_plan_without(const std::map<u32, std::string>& slower, const Table& queries,
                      Report& report) {
  ResultTable views("views", {"view"});
  ResultTable kept("queries", {"query", "calls", "view", "relation", "sql", "reason"});
  std::set<std::string> listed{""};
  for (u32 row = 0; row < queries.rows(); ++row) {
    const auto cell = [&](const char* column) {
      return std::string(unguarded(queries.text(row, column)));
    };
    kept.add({cell("query"), cell("calls")});
    if (const auto reason = slower.find(row); reason != slower.end()) {
      kept.add({{}, {}, cell("query"), reason->second});
      continue;
    }
    kept.add({cell("view"), cell("relation"), cell("sql"), cell("reason")});
    if (listed.insert(cell("view")).second) views.add({cell("view")});
  }
  for (ResultTable* table : {&views, &kept}) {
    table->leave_out_of_text();
    report.tables.push_back(std::move(*table));
  }
}

}  // namespace

TableSpec rewritten_queries_table() {
  const auto optional = [](std::string_view name) {
    return ColumnSpec{
        .name = name, .kind = ColumnSpec::kFreeText, .required = false, .has_default = false};
  };
  return {"queries",
          {{"query", ColumnSpec::kFreeText},
           {"sql", ColumnSpec::kFreeText},
           optional("calls"),
           optional("view"),
           optional("relation"),
           optional("reason")}};
}

bool Comparison::is_slower() const {
  constexpr double kNoiseShare = 0.1;
  constexpr double kNoiseMs = 0.5;
  return original_ms && rewritten_ms &&
         *rewritten_ms > (*original_ms * (1 + kNoiseShare)) + kNoiseMs;
}

Comparison compare(Database& database, const std::string& original, const std::string& rewritten) {
  std::array<std::string, 2> selects{original, rewritten};
  bool picks_rows = false;
  try {
    // Only a SELECT is ever sent, so nothing in a plan can end the read-only transaction.
    for (std::string& text : selects) {
      const sql::Statement statement(text);
      text = sql::Envelope(statement).text;
      if (sql::contains(statement.tree(), "ParamRef"))
        return {Verdict::kNotRun, "it has parameters"};
      picks_rows |=
          sql::contains(statement.tree(), "limitCount") || sql::contains(statement.tree(), "over");
    }
  } catch (const sql::UnsupportedQuery& error) {
    return {Verdict::kFailed, error.in_full()};
  }
  Result theirs;
  Result ours;
  if (const auto error = run(database, selects[0], theirs))
    return {Verdict::kNotRun, "on the facts, " + *error};
  if (const auto error = run(database, selects[1], ours))
    return {Verdict::kFailed, *error, theirs.rows.size(), theirs.milliseconds};
  auto difference = find_difference(theirs, ours);
  if (difference && picks_rows) *difference += "; rows that tie in its order may be the cause";
  Comparison found{difference ? Verdict::kDifferent : Verdict::kSame, difference.value_or(""),
                   theirs.rows.size(), theirs.milliseconds, ours.milliseconds};
  // The first run may have had to fetch its pages from the disk, so the quickest run counts.
  constexpr int kMaxRuns = 3;
  for (int runs = 1; runs < kMaxRuns && found.is_slower(); ++runs) {
    if (run(database, selects[0], theirs) || run(database, selects[1], ours)) break;
    found.original_ms = std::min(found.original_ms, std::optional(theirs.milliseconds));
    found.rewritten_ms = std::min(found.rewritten_ms, std::optional(ours.milliseconds));
  }
  return found;
}

Report verify(Database& database, const Table& queries, double timeout_seconds,
              const std::function<void(u32 row)>& on_progress) {
  constexpr std::array<const char*, 4> kVerdicts{"same", "different", "failed", "not run"};
  database.query(fmt::format("SET statement_timeout = {:.0f}", std::ceil(timeout_seconds * 1000)),
                 {});
  Report report;
  ResultTable table("verified",
                    {"row", "verdict", "rows", "original_ms", "rewritten_ms", "detail", "slower"});
  table.leave_off_terminal({"detail", "slower"});
  std::map<u32, std::string> slower;
  std::array<u32, kVerdicts.size()> counts{};
  std::array<double, 2> milliseconds{};
  std::vector<std::pair<std::string, std::string>> details;
  for (u32 row = 0; row < queries.rows(); ++row) {
    if (queries.text(row, "sql") == queries.text(row, "query")) continue;
    on_progress(row);
    const Comparison found = compare(database, std::string(unguarded(queries.text(row, "query"))),
                                     std::string(unguarded(queries.text(row, "sql"))));
    const auto verdict = static_cast<std::size_t>(found.verdict);
    ++counts.at(verdict);
    if (found.rewritten_ms) {
      milliseconds = {milliseconds[0] + found.original_ms.value_or(0),
                      milliseconds[1] + *found.rewritten_ms};
    }
    table.add({queries.row_number(row), kVerdicts.at(verdict), found.rows,
               rounded(found.original_ms), rounded(found.rewritten_ms), found.detail,
               found.is_slower()});
    if (found.is_slower()) {
      slower[row] =
          fmt::format("slower: {} ms on the facts, and {} ms on the view",
                      readable(rounded(found.original_ms)), readable(rounded(found.rewritten_ms)));
      details.emplace_back(fmt::format("Row {}", queries.row_number(row)), slower[row]);
    }
    if (found.verdict != Verdict::kSame) {
      details.emplace_back(fmt::format("Row {}", queries.row_number(row)),
                           fmt::format("{}: {}", kVerdicts.at(verdict), found.detail));
    }
  }
  const auto [same, different, failed, not_run] = counts;
  if (same == 0 || different + failed > 0) report.status = Status::kInfeasible;
  report.summary = {
      {"Queries",
       fmt::format("{} the same, {} different, {} failed, {} not run; {} stay on the facts", same,
                   different, failed, not_run, queries.rows() - table.rows())},
      {"Time", fmt::format("{} ms on the facts, and {} ms on the views",
                           readable(milliseconds[0], 3), readable(milliseconds[1], 3))}};
  report.summary.insert(report.summary.end(), details.begin(), details.end());
  report.tables.push_back(std::move(table));
  add_plan_without(slower, queries, report);
  return report;
}

}  // namespace fabevo::warehouse
