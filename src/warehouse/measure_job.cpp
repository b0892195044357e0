#include "src/warehouse/measure_job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "kernels/problems/lattice/data.hpp"
#include "src/app/read_options.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"
#include "src/warehouse/dependencies.hpp"
#include "src/warehouse/star_tables.hpp"
#include "src/warehouse/view_bytes.hpp"

namespace fabevo::warehouse {
namespace {

constexpr std::string_view kLiveLog = "pg_stat_statements";

/// The most views that are counted if there is no log.
constexpr std::size_t kMaxViews = std::size_t{1} << 20;
/// With a log and --dimensions, a cube of up to this many views is still counted whole, so that it
/// can serve other logs too.
constexpr std::size_t kMaxViewsWithLog = 4096;
/// The unions of queried views that are counted. Each takes about as long as reading a column does.
constexpr std::size_t kMaxUnions = 2048;
/// A union with more than this share of the facts' rows saves too little to be listed.
constexpr double kMaxShareOfUnion = 0.9;

std::optional<Table> read_hierarchies(const Options& options, ReadOptions reading) {
  Input::Sources sources;
  if (const auto source = options.table("hierarchies")) sources.emplace("hierarchies", *source);
  reading.delimiter.reset();  // --delimiter is that of the facts.
  return Input({}, {hierarchies_table(), queries_table()}, sources, reading).find("hierarchies");
}

std::string describe_views(std::size_t views, std::size_t exact, bool is_whole) {
  const std::string count =
      readable(Cell(views)) + (is_whole ? "" : " (those queried, and their unions)");
  if (exact == views) return count + ", all counted exactly";
  return fmt::format("{}: {} counted exactly, and the rest estimated to within 2%", count,
                     readable(Cell(exact)));
}

std::map<std::string, std::size_t> count_reasons(const Workload& workload) {
  std::map<std::string, std::size_t> counts;
  for (const AnalyzedQuery& analyzed : workload) {
    if (analyzed.obstacle) ++counts[analyzed.obstacle->what()];
  }
  return counts;
}

}  // namespace

std::vector<OptionSpec> MeasureJob::options() {
  return {
      {"table", "NAME", "the facts in the database and in the queries: TABLE or SCHEMA.TABLE"},
      {"queries", "FILE",
       "SQL, a PostgreSQL server's log, or a CSV of query, [calls]; or the word "
       "pg_stat_statements, to ask the database (default: every view counts once)"},
      {"dimensions", "A,B,..",
       "the finest level of each dimension (default: what the queries group and filter by)"},
      {"hierarchies", "FILE",
       "a table of level, rolls_up_to (default: with no --dimensions, from keys and the data)"},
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
      has_log_(options.has("queries")),
      finds_dimensions_(!options.has("dimensions")),
      finds_hierarchies_(finds_dimensions_ && !options.has("hierarchies")) {
  if (finds_dimensions_ && !has_log_) {
    throw InputError(
        "give the --queries, or name the finest level of each dimension: --dimensions A,B,..");
  }
  std::vector<std::string> dimensions;
  if (const auto list = options.text("dimensions"))
    dimensions = read_list(*list, ',', "--dimensions");
  const std::optional<Table> hierarchies = read_hierarchies(options, reading_);
  std::optional<sql::TableName> table;
  if (const auto name = options.text("table")) table = sql::TableName::parse(*name);
  if (is_database_url(facts)) {
    if (!table) throw InputError("say which table or view has the facts: --table NAME");
    database_ = connect(facts, stop_, kMeasureComment);
  }
  QueryLog log;
  if (const auto source = options.text("queries"))
    log = database_ && *source == kLiveLog ? read_log(*database_) : read_log(*source, reading_);
  source_ = std::make_unique<FactSource>(facts, database_.get(), table, log, dimensions,
                                         hierarchies, reading_, stop_);
  workload_ = analyze_log(log, star(), {}, stop_);
  if (finds_dimensions_) check_workload();
}

/// Refuses a log from which no query could be used or, if the dimensions are given, warns of it.
void MeasureJob::check_workload() const {
  if (!has_log_ || std::ranges::any_of(workload_, [](const AnalyzedQuery& analyzed) {
        return analyzed.query.has_value();
      }))
    return;
  std::vector<std::string> reasons;
  for (const auto& [reason, count] : count_reasons(workload_))
    reasons.push_back(fmt::format("{}: {}", reason, count));
  for (const AnalyzedQuery& analyzed : workload_) {
    if (workload_.size() == 1 && analyzed.obstacle) reasons = {analyzed.obstacle->in_full()};
  }
  const std::string why =
      workload_.empty() ? "the log has no statement" : fmt::to_string(fmt::join(reasons, "; "));
  if (finds_dimensions_) {
    throw InputError(
        fmt::format("--queries: no query could be used ({}), so there are no dimensions", why));
  }
  reading_.warn(fmt::format("no query could be used ({}), so every view counts once", why));
}

std::vector<std::string> MeasureJob::tables() const {
  std::vector<std::string> names{"views", "base"};
  if (finds_hierarchies_ || !source_->roll_ups().empty()) names.emplace_back("hierarchies");
  if (has_log_) names.insert(names.end(), {"queries", "skipped"});
  for (const ResultTable& table : star_tables(star())) names.push_back(table.name());
  return names;
}

u64 MeasureJob::view_of(const Cube& cube, const sql::Query& query) const {
  return cube.schema().closure(star().places_of(query.needs().columns));
}

Report MeasureJob::run(const OnProgress& on_progress) {
  if (database_) try_measures(*database_, star(), workload_);
  check_workload();
  ThreadPool pool(threads_);
  std::vector<std::string> names;
  for (const sql::Level& level : star().levels) names.push_back(level.name);
  // With no scan to tell, each level is taken to have two values.
  LevelProfile profile{std::vector<u64>(names.size(), 2), {}};
  if (finds_dimensions_ && source_->can_be_read_again()) {
    profile = profile_levels(source_->facts(), star(), pool, stop_, on_progress);
  } else if (finds_hierarchies_) {
    reading_.warn("a pipe can be read only once, so no hierarchies were looked for");
  }
  const RollUps& roll_ups = finds_hierarchies_ ? profile.roll_ups : source_->roll_ups();
  const Cube cube(names, roll_ups);

  std::set<u64> queried;
  for (const AnalyzedQuery& analyzed : workload_) {
    if (analyzed.query) queried.insert(view_of(cube, *analyzed.query));
  }
  const auto whole = finds_dimensions_
                         ? std::nullopt
                         : cube.all_views(queried.empty() ? kMaxViews : kMaxViewsWithLog);
  if (!whole && queried.empty()) {
    throw InputError(
        fmt::format("--dimensions: these have more than {} views; leave out a dimension or a "
                    "level, or give --queries",
                    kMaxViews));
  }
  const std::vector<u64> views =
      whole ? *whole : cube.unions_of(queried, profile.values, kMaxUnions);
  std::vector<u64> bits;
  for (u32 column = 0; column < names.size(); ++column) bits.push_back(cube.schema().bit(column));
  WidthMeter meter(source_->facts());
  const ViewCardinalities counted_views =
      count_view_rows(meter, bits, views, pool, stop_, on_progress);
  if (counted_views.facts == 0) throw InputError("the facts have no rows");
  meter.set_widths(star());

  Report report;
  const ResultTable& listed =
      report.tables.emplace_back(views_table(cube, views, counted_views, whole.has_value()));
  std::size_t exact = 0;
  for (std::size_t row = 0; row < listed.rows(); ++row)
    exact += listed.at(row, 3).value() == Value(true) ? 1 : 0;
  const std::string about_views = describe_views(listed.rows(), exact, whole.has_value());
  report.tables.emplace_back("base", std::vector<std::string>{"rows"}).add({counted_views.facts});
  report.summary = {{"Facts", counted(counted_views.facts, "row")}};
  describe_star(report, roll_ups);
  report.summary.emplace_back("Views", about_views);
  describe_queries(report, cube);
  return report;
}

ResultTable MeasureJob::views_table(const Cube& cube, std::span<const u64> views,
                                    const ViewCardinalities& counted_views, bool is_whole) const {
  std::map<u64, double> frequency;
  std::map<u64, sql::Measures> asked;
  for (const AnalyzedQuery& analyzed : workload_) {
    if (!analyzed.query) continue;
    const u64 view = view_of(cube, *analyzed.query);
    frequency[view] += analyzed.entry.calls;
    asked[view].insert(analyzed.query->needs().measures.begin(),
                       analyzed.query->needs().measures.end());
  }
  ResultTable table("views", {"view", "rows", "frequency", "exact", "bytes"});
  const sql::Measure count_all = sql::Measure::count_all(star());
  for (std::size_t i = 0; i < views.size(); ++i) {
    const Count& count = counted_views.views[i];
    const auto calls = frequency.find(views[i]);
    const bool is_union =
        !is_whole && calls == frequency.end() && cube.schema().finest_in(views[i]).size() > 1;
    if (is_union && static_cast<double>(count.rows) >
                        kMaxShareOfUnion * static_cast<double>(counted_views.facts))
      continue;
    // A view is charged for the measures of all the queries that it could answer, and with no log
    // for one.
    sql::Measures measures{count_all};
    if (asked.empty()) measures.insert({"sum", "sum(any)", "sum_any"});
    for (const auto& [view, needed] : asked) {
      if (lattice::answers(views[i], view)) measures.insert(needed.begin(), needed.end());
    }
    const double unasked = frequency.empty() ? 1 : 0;
    table.add({cube.name_of(views[i]), count.rows,
               Cell::exact(calls != frequency.end() ? calls->second : unasked), count.exact,
               predict_bytes(star(), cube.schema().columns_in(views[i]), measures, count.rows)});
  }
  return table;
}

void MeasureJob::describe_star(Report& report, const RollUps& roll_ups) const {
  const std::vector<sql::Level>& levels = star().levels;
  ResultTable hierarchies("hierarchies", {"level", "rolls_up_to"});
  for (const auto& [level, coarser] : roll_ups)
    hierarchies.add({levels[level].name, levels[coarser].name});
  if (hierarchies.rows() > 0) report.tables.push_back(std::move(hierarchies));
  std::ranges::move(star_tables(star()), std::back_inserter(report.tables));

  std::vector<std::string> names;
  for (const sql::Join& join : std::span(star().joins).subspan(1))
    names.push_back(isolated(join.alias));
  if (!names.empty()) report.summary.emplace_back("Joins", fmt::to_string(fmt::join(names, ", ")));
  if (!finds_dimensions_) return;
  names.clear();
  for (const sql::Level& level : levels) names.push_back(isolated(level.name));
  report.summary.emplace_back("Columns", names.empty()
                                             ? "none"
                                             : fmt::format("{}, with {}", fmt::join(names, ", "),
                                                           counted(roll_ups.size(), "roll-up")));
}

void MeasureJob::describe_queries(Report& report, const Cube& cube) const {
  if (!has_log_) {
    report.summary.emplace_back("Queries", "none were given, so every view counts once");
    return;
  }
  ResultTable used("queries", {"query", "calls", "needs"});
  ResultTable skipped("skipped", {"query", "calls", "reason"});
  for (const auto& [entry, query, obstacle] : workload_) {
    const std::string view = query ? cube.name_of(view_of(cube, *query)) : "";
    if (obstacle) {
      skipped.add({entry.text, Cell::exact(entry.calls),
                   obstacle->in_full() + (query ? "; it still counts for the view " + view : "")});
    } else {
      used.add({entry.text, Cell::exact(entry.calls), view});
    }
  }
  report.summary.emplace_back("Queries",
                              fmt::format("{} used, and {} skipped{}", readable(Cell(used.rows())),
                                          readable(Cell(skipped.rows())),
                                          skipped.rows() == 0 ? "" : ", which skipped.csv lists:"));
  for (const auto& [reason, count] : count_reasons(workload_))
    report.summary.emplace_back("", fmt::format("{:>6}  {}", readable(Cell(count)), reason));
  report.tables.insert(report.tables.end(), {std::move(used), std::move(skipped)});
}

}  // namespace fabevo::warehouse
