#include "src/warehouse/measure_job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "src/app/read_options.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"
#include "src/warehouse/access_paths.hpp"
#include "src/warehouse/planner.hpp"
#include "src/warehouse/star_tables.hpp"
#include "src/warehouse/view_bytes.hpp"

namespace fabevo::warehouse {
namespace {

constexpr std::string_view kLiveLog = "pg_stat_statements";

std::optional<Table> read_hierarchies(const Options& options, ReadOptions reading) {
  Input::Sources sources;
  if (const auto source = options.table("hierarchies")) sources.emplace("hierarchies", *source);
  reading.delimiter.reset();  // --delimiter is that of the facts.
  return Input({}, {hierarchies_table(), queries_table()}, sources, reading).find("hierarchies");
}

std::string describe_views(const ResultTable& listed, const CountedViews& counted_views) {
  const std::size_t views = listed.rows();
  std::size_t exact = 0;
  for (std::size_t row = 0; row < views; ++row)
    exact += listed.at(row, 3).value() == Value(true) ? 1 : 0;
  const std::string count =
      readable(Cell(views)) +
      (counted_views.cubes > 1 ? fmt::format(" in {} cubes", counted_views.cubes) : "") +
      (counted_views.is_whole ? "" : " (those queried, and their unions)");
  if (exact == views) return count + ", all counted exactly";
  return fmt::format("{}: {} counted exactly, and the rest estimated to within 2%", count,
                     readable(Cell(exact)));
}

/// The share of the facts that a query reads. One that an index lets read a tenth of them is taken
/// to read a tenth of a view too, since that gets a like index.
double share_read(const LoggedQuery& entry, std::optional<double> scan_pages) {
  constexpr double kSteps = 1000;  // The lattice's proofs are exact for frequencies of few digits.
  const double share = entry.pages && scan_pages ? *entry.pages / *scan_pages : 1;
  return share > kMaxShareLeft ? 1 : std::ceil(share * kSteps) / kSteps;
}

/// A level has as many values as the smallest view with it has rows.
void set_values(const CountedViews& counted_views, sql::Star& star) {
  for (const CountedView& view : counted_views.views) {
    for (const u32 level : view.levels) {
      u64& values = star.levels[level].values;
      values = values == 0 ? view.count.rows : std::min(values, view.count.rows);
    }
  }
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
      {"time-zone", "NAME",
       "where the queries' hours and days of a timestamptz are (default: the connection's)"},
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
  if (const auto zone = options.text("time-zone")) {
    if (!database_) throw InputError("--time-zone needs a URL, since a file's types are not known");
    database_->rows(fmt::format("SELECT set_config('TimeZone', {}, false)", sql::literal(*zone)));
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

LevelSet MeasureJob::view_of(const sql::Query& query) const {
  return lattice::with_coarser(star().places_of(query.needs().columns), profile_.roll_ups);
}

void MeasureJob::find_hierarchies(ThreadPool& pool, const OnProgress& on_progress) {
  // With no scan to tell, each level is taken to have two values.
  profile_ = {std::vector<u64>(star().levels.size(), 2), {}};
  if (finds_dimensions_ && source_->can_be_read_again()) {
    profile_ = profile_levels(source_->facts(), star(), pool, stop_, on_progress);
  } else if (finds_hierarchies_) {
    reading_.warn("a pipe can be read only once, so no hierarchies were looked for");
  }
  if (!finds_hierarchies_) {
    profile_.roll_ups = source_->roll_ups();
  } else if (star().levels.size() > lattice::kMaxColumns) {
    for (const AnalyzedQuery& analyzed : workload_) {
      if (analyzed.query)
        cut_roll_ups(star().places_of(analyzed.query->needs().columns), profile_.roll_ups);
    }
  }
}

/// Finds the view of each query, and sets aside a query that has none that is worthwhile.
std::vector<const CountedView*> MeasureJob::match_views(const CountedViews& counted_views) {
  std::vector<const CountedView*> views;
  for (AnalyzedQuery& analyzed : workload_) {
    views.push_back(nullptr);
    if (!analyzed.query) continue;
    const auto view =
        std::ranges::find(counted_views.views, view_of(*analyzed.query), &CountedView::levels);
    if (view == counted_views.views.end()) {
      analyzed.set_aside(sql::UnsupportedQuery("more columns than a view can have"));
      continue;
    }
    views.back() = &*view;
    if (!scan_pages_) continue;
    sql::ViewContents contents{view->levels, {sql::Measure::count_all(star())}};
    add_measures_and_indexes(star(), {&analyzed}, view->count.rows, true, contents);
    const Reads reads = estimate_reads(star(), *analyzed.query, contents, view->count.rows);
    if (const auto reason = why_not_worthwhile(reads, analyzed.entry, counted_views.facts))
      analyzed.set_aside(*reason);
  }
  return views;
}

Report MeasureJob::run(const OnProgress& on_progress) {
  if (database_) try_measures(*database_, star(), workload_);
  check_workload();
  if (database_) scan_pages_ = ask_planner(*database_, star().catalog.facts().name, workload_);
  ThreadPool pool(threads_);
  find_hierarchies(pool, on_progress);
  std::set<LevelSet> queried;
  for (const AnalyzedQuery& analyzed : workload_) {
    if (analyzed.query) queried.insert(view_of(*analyzed.query));
  }
  WidthMeter meter(source_->facts());
  const CountedViews counted_views =
      count_views(meter, star(), profile_, queried, !finds_dimensions_, pool, stop_, on_progress);
  if (counted_views.facts == 0) throw InputError("the facts have no rows");
  meter.set_widths(star());
  set_values(counted_views, star());
  const std::vector<const CountedView*> views = match_views(counted_views);

  Report report;
  report.tables.push_back(views_table(counted_views, views, queried.empty()));
  const std::string about_views = describe_views(report.tables.back(), counted_views);
  report.tables.emplace_back("base", std::vector<std::string>{"rows"}).add({counted_views.facts});
  report.summary = {{"Facts", counted(counted_views.facts, "row")}};
  if (source_->bytes() > 0)
    report.summary.back().second += ", in " + readable_size(static_cast<double>(source_->bytes()));
  describe_star(report);
  report.summary.emplace_back("Views", about_views);
  describe_queries(report, views);
  return report;
}

std::string MeasureJob::suggested_budget() const {
  constexpr double kShareOfFacts = 0.75;  // The bytes of a view are predicted to within a quarter.
  // A foreign table takes no bytes here, but the planner has an idea of it.
  const double bytes = source_->bytes() > 0 ? static_cast<double>(source_->bytes())
                                            : scan_pages_.value_or(1) * kPageBytes;
  std::string size = readable_size(kShareOfFacts * bytes);
  std::erase(size, ' ');
  return size;
}

ResultTable MeasureJob::views_table(const CountedViews& counted_views,
                                    std::span<const CountedView* const> views,
                                    bool counts_each_once) const {
  std::vector<std::string> header{"view", "rows", "frequency", "exact", "bytes"};
  if (counted_views.cubes > 1) header.emplace_back("cube");
  ResultTable table("views", std::move(header));
  for (const CountedView& view : counted_views.views) {
    if (view.is_union && static_cast<double>(view.count.rows) >
                             kMaxShareLeft * static_cast<double>(counted_views.facts))
      continue;
    // A view is charged for the measures and the indexes of all the queries that it could answer,
    // and with no log for one measure.
    sql::ViewContents contents{view.levels, {sql::Measure::count_all(star())}};
    if (counts_each_once) contents.measures.insert({"sum", "sum(any)", "sum_any"});
    double frequency = counts_each_once ? 1 : 0;
    std::vector<const AnalyzedQuery*> answered;
    for (std::size_t i = 0; i < views.size(); ++i) {
      const AnalyzedQuery& analyzed = workload_[i];
      if (!analyzed.query || !std::ranges::includes(view.levels, views[i]->levels)) continue;
      answered.push_back(&analyzed);
      if (views[i] == &view)
        frequency += analyzed.entry.calls * share_read(analyzed.entry, scan_pages_);
    }
    add_measures_and_indexes(star(), std::move(answered), view.count.rows, true, contents);
    table.add({view.name, view.count.rows, Cell::exact(frequency), view.count.exact,
               predict_bytes(star(), contents, view.count.rows)});
    if (counted_views.cubes > 1) table.add({view.cube + 1});
  }
  return table;
}

void MeasureJob::describe_star(Report& report) const {
  const RollUps& roll_ups = profile_.roll_ups;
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
  if (std::ranges::any_of(
          levels, [&](const auto& level) { return star().depends_on_zone(level.column); })) {
    report.summary.emplace_back(
        "Zone", fmt::format("{}; a session in another gets its hours and days from the facts",
                            isolated(star().time_zone)));
  }
  if (!finds_dimensions_) return;
  names.clear();
  for (const sql::Level& level : levels) names.push_back(isolated(level.name));
  report.summary.emplace_back("Columns", names.empty()
                                             ? "none"
                                             : fmt::format("{}, with {}", fmt::join(names, ", "),
                                                           counted(roll_ups.size(), "roll-up")));
}

void MeasureJob::describe_queries(Report& report, std::span<const CountedView* const> views) const {
  if (!has_log_) {
    report.summary.emplace_back("Queries", "none were given, so every view counts once");
    return;
  }
  std::vector<std::string> header{"query", "calls", "needs"};
  if (std::ranges::any_of(workload_,
                          [](const auto& analyzed) { return analyzed.entry.pages.has_value(); }))
    header.emplace_back("pages");
  ResultTable used("queries", header);
  ResultTable skipped("skipped", {"query", "calls", "reason"});
  for (std::size_t i = 0; i < workload_.size(); ++i) {
    const auto& [entry, query, obstacle] = workload_[i];
    const std::string view = query ? views[i]->name : "";
    if (obstacle) {
      skipped.add({entry.text, Cell::exact(entry.calls),
                   obstacle->in_full() + (query ? "; it still counts for the view " + view : "")});
    } else {
      used.add({entry.text, Cell::exact(entry.calls), view});
      if (header.back() == "pages") used.add({entry.pages});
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
