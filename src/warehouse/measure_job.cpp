#include "src/warehouse/measure_job.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/app/read_options.hpp"
#include "src/io/csv/reader.hpp"
#include "src/report/format.hpp"
#include "src/warehouse/csv_facts.hpp"
#include "src/warehouse/query_log.hpp"
#include "src/warehouse/sql/query.hpp"
#include "src/warehouse/table_facts.hpp"

namespace fabevo::warehouse {
namespace {

constexpr std::string_view kLiveLog = "pg_stat_statements";

Cube read_cube(const Options& options, ReadOptions reading) {
  const auto dimensions = options.text("dimensions");
  if (!dimensions) throw InputError("name the finest level of each dimension: --dimensions A,B,..");
  Input::Sources sources;
  if (const auto source = options.table("hierarchies")) sources.emplace("hierarchies", *source);
  reading.delimiter.reset();  // --delimiter is that of the facts.
  Input input({}, {hierarchies_table(), queries_table()}, sources, reading);
  return {read_list(*dimensions, ',', "--dimensions"), input.find("hierarchies")};
}

std::string describe_views(const ViewCardinalities& counted_views) {
  const auto exact =
      static_cast<std::size_t>(std::ranges::count(counted_views.views, true, &Count::exact));
  const std::string views = readable(Cell(counted_views.views.size()));
  if (exact == counted_views.views.size()) return views + ", all counted exactly";
  return fmt::format("{}: {} counted exactly, and the rest estimated to within 2%", views,
                     readable(Cell(exact)));
}

}  // namespace

std::vector<OptionSpec> MeasureJob::options() {
  return {
      {"dimensions", "A,B,..", "the finest level of each dimension (required)"},
      {"hierarchies", "FILE", "a table of level, rolls_up_to"},
      {"table", "NAME", "the facts in the database and in the queries: TABLE or SCHEMA.TABLE"},
      {"queries", "FILE",
       "SQL, or a CSV of query, [calls]; or the word pg_stat_statements, to ask the database "
       "(default: every view counts once)"},
      {"column", "NAME=HEADER", "your header for a column of the hierarchies or queries", true},
      {"encoding", "NAME", "encoding of text files, if not UTF-8, UTF-16 or Windows-1252"},
      {"delimiter", "CHAR", "the character between the facts' cells, or 'tab' (default: detected)"},
      {"threads", "N", "CPU threads (default: all)"}};
}

MeasureJob::MeasureJob(const std::string& facts, const Options& options, const Warn& warn,
                       StopToken stop)
    : reading_(read_options(options, warn)),
      stop_(std::move(stop)),
      threads_(options.count("threads", 1, ThreadPool::kMaxThreads).value_or(0)),
      table_(options.text("table")),
      cube_(read_cube(options, reading_)) {
  open_facts(facts);
  if (const auto queries = options.text("queries")) read_queries(*queries);
}

void MeasureJob::open_facts(const std::string& facts) {
  const auto adopt = [&](auto opened) {
    cube_.respell(opened->columns());
    facts_ = std::move(opened);
  };
  if (!is_database_url(facts))
    return adopt(std::make_unique<CsvFacts>(facts, cube_.columns(), reading_));
  if (!table_) throw InputError("say which table or view has the facts: --table NAME");
  const auto table = sql::TableName::parse(*table_);
  database_ = connect(facts, stop_);
  adopt(std::make_unique<TableFacts>(*database_, table, cube_.columns()));
}

void MeasureJob::read_queries(const std::string& source) {
  has_log_ = true;
  const auto table = table_ ? std::optional(sql::TableName::parse(*table_)) : std::nullopt;
  const bool live = database_ && source == kLiveLog;
  for (const auto& [text, calls] : live ? read_log(*database_) : read_log(source, reading_)) {
    if (stop_.requested()) throw Interrupted("interrupted; nothing was written");
    try {
      const u64 view = cube_.schema().closure(sql::analyze(text, cube_.columns(), table).columns);
      frequency_[view] += calls;
      used_.add({text, Cell::exact(calls), cube_.name_of(view)});
    } catch (const sql::UnsupportedQuery& error) {
      ++skipped_for_[error.what()];
      skipped_.add({text, Cell::exact(calls), error.in_full()});
    }
  }
  if (frequency_.empty()) reading_.warn("no query could be used, so every view counts once");
}

std::vector<std::string> MeasureJob::tables() const {
  std::vector<std::string> names{"views", "base"};
  if (!cube_.roll_ups().empty()) names.emplace_back("hierarchies");
  if (has_log_) names.insert(names.end(), {used_.name(), skipped_.name()});
  return names;
}

Report MeasureJob::run(const std::function<void(const CountingProgress&)>& on_progress) {
  std::vector<u64> bits;
  for (u32 column = 0; column < cube_.columns().size(); ++column)
    bits.push_back(cube_.schema().bit(column));
  ThreadPool pool(threads_);
  const ViewCardinalities counted_views =
      count_view_rows(*facts_, bits, cube_.views(), pool, stop_, on_progress);
  if (counted_views.facts == 0) throw InputError("the facts have no rows");

  ResultTable views("views", {"view", "rows", "frequency", "exact"});
  for (std::size_t i = 0; i < counted_views.views.size(); ++i) {
    const auto asked = frequency_.find(cube_.views()[i]);
    const double unasked = frequency_.empty() ? 1 : 0;
    views.add({cube_.name_of(cube_.views()[i]), counted_views.views[i].rows,
               Cell::exact(asked != frequency_.end() ? asked->second : unasked),
               counted_views.views[i].exact});
  }
  ResultTable base("base", {"rows"});
  base.add({counted_views.facts});
  ResultTable hierarchies("hierarchies", {"level", "rolls_up_to"});
  for (const auto& [level, coarser] : cube_.roll_ups())
    hierarchies.add({cube_.columns()[level], cube_.columns()[coarser]});

  Report report;
  report.summary = {{"Facts", counted(counted_views.facts, "row")},
                    {"Views", describe_views(counted_views)}};
  report.tables = {std::move(views), std::move(base)};
  if (hierarchies.rows() > 0) report.tables.push_back(std::move(hierarchies));
  describe_queries(report);
  return report;
}

void MeasureJob::describe_queries(Report& report) const {
  if (!has_log_) {
    report.summary.emplace_back("Queries", "none were given, so every view counts once");
    return;
  }
  report.summary.emplace_back(
      "Queries", fmt::format("{} used, and {} skipped{}", readable(Cell(used_.rows())),
                             readable(Cell(skipped_.rows())),
                             skipped_for_.empty() ? "" : ", which skipped.csv lists:"));
  for (const auto& [reason, count] : skipped_for_)
    report.summary.emplace_back("", fmt::format("{:>6}  {}", readable(Cell(count)), reason));
  report.tables.insert(report.tables.end(), {used_, skipped_});
}

}  // namespace fabevo::warehouse
