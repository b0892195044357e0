#include "src/problems/similarity/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "kernels/problems/partition/data.hpp"
#include "src/io/table/name_index.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/periods.hpp"
#include "src/problems/common/reading.hpp"
#include "src/problems/similarity/release.hpp"
#include "src/report/format.hpp"

namespace fabevo::similarity {
namespace {

struct Entry {
  u32 order;
  u32 workstation;
  u32 bucket;
  double hours;
};

/// What a row of the workstations table is for, if it is not one bucket.
constexpr u32 kEveryBucket = kNone;
constexpr u32 kNoBucket = kNone - 1;

class Reader {
 public:
  Reader(Input& input, const Options& options)
      : options_(options),
        order_table_(input.table("orders")),
        station_table_(input.table("workstations")),
        order_rows_(list_once(order_table_, "order", orders_)) {
    if (orders_.size() > partition::kMaxItems)
      order_table_.fail(fmt::format("there may be at most {} orders", partition::kMaxItems));
    for (u32 row = 0; row < station_table_.rows(); ++row)
      stations_.add(station_table_.name(row, "workstation"));
    const bool by_routes = options.has("routes") && !options.has("workload");
    if (const auto workload = by_routes ? std::nullopt : input.find("workload")) {
      read_workload(*workload);
      if (!options.has("workload") && input.has("routes")) {
        workload->warn(
            "this was read, and the routes table was not; --routes FILE reads that instead");
      }
    } else if (const auto routes = input.find("routes")) {
      project_routes(*routes);
    } else {
      throw InputError(
          "there is neither a workload nor a routes table; give one with --workload FILE or "
          "--routes FILE");
    }
  }

  Model model() {
    order_table_.describe(span_of(orders_.list(), "order"));
    station_table_.describe(span_of(stations_.list(), "workstation"));
    if (buckets_.size() == 0) buckets_.add("1");
    require_memory(
        1.0 * sizeof(double) * (orders_.size() + (4 * kPanel)) * stations_.size() * buckets_.size(),
        "that workload");
    Model made{orders_.list(),
               {},
               stations_.list(),
               Workloads(orders_.size(), stations_.size(), buckets_.size())};
    const std::vector<double> lots = order_table_.numbers("lots", {});
    const std::vector<bool> movable = order_table_.flags("movable", true);
    for (const u32 row : order_rows_) {
      made.lots.push_back(lots[row]);
      made.movable.push_back(movable[row]);
    }
    made.buckets = buckets_.list();
    for (const Entry& entry : entries_)
      made.workloads.hours(entry.order, cell_of(entry.workstation, entry.bucket)) += entry.hours;
    if (const auto name = options_.text("rush")) {
      made.rush = orders_.find(*name);
      if (made.rush == kNone) {
        throw InputError(fmt::format("--rush: {} is not in the orders table{}", quote(*name),
                                     suggestion(*name, orders_.list())));
      }
    }
    made.workloads.set_load_rates(load_rates(made));
    warn_of_idle_orders();
    if (options_.choice<bool>("compare", {"totals", "per-lot"})) {
      for (const Entry& entry : entries_) {
        if (entry.hours > 0 && made.lots[entry.order] == 0) {
          order_table_.fail(order_rows_[entry.order], "lots",
                            "--compare per-lot needs lots above zero for an order with work");
        }
      }
      divide_by_lots(made);
    }
    return made;
  }

 private:
  [[nodiscard]] std::size_t cell_of(u32 station, u32 bucket) const {
    return (std::size_t{station} * buckets_.size()) + bucket;
  }

  /// By the formulas such orders are all alike, but more likely their rows are missing.
  void warn_of_idle_orders() const {
    std::vector<bool> idle(orders_.size(), true);
    for (const Entry& entry : entries_) {
      if (entry.hours > 0) idle[entry.order] = false;
    }
    const auto first = std::ranges::find(idle, true);
    if (first == idle.end()) return;
    order_table_.warn(fmt::format("orders with no work in any bucket: {}, such as {}",
                                  std::ranges::count(idle, true),
                                  quote(orders_[static_cast<u32>(first - idle.begin())])));
  }

  void read_workload(const Table& table) {
    for (const char* option : {"bucket-hours", "buckets", "flow-factor"}) {
      if (options_.has(option))
        throw InputError(fmt::format("--{} is for routes, but there is a workload table", option));
    }
    const std::vector<double> hours = table.numbers("hours", {});
    const u32 order = table.column_index("order");
    const u32 station = table.column_index("workstation");
    const u32 bucket = table.column_index("bucket");
    entries_.reserve(table.rows());
    PeriodLabels labels(table, bucket);
    for (u32 row = 0; row < table.rows(); ++row) {
      entries_.push_back({orders_.require(table, row, order, "orders"),
                          stations_.require(table, row, station, "workstations"),
                          labels.add_row(0, row), hours[row]});
    }
    const Periods periods(labels, true);
    if (periods.timeline()) periods.warn_of_labels(labels);
    for (Entry& entry : entries_) entry.bucket = periods.of(entry.bucket);
    buckets_ = NameIndex(periods.names());
    table.describe("work in " + span_of(periods.names(), "bucket"));
    match_buckets(periods);
  }

  /// A bucket that has no work still has a weight, if the workstations table gives it a load.
  void match_buckets(const Periods& of_workload) {
    bool is_any_found = false;
    find_buckets([&](u32 row) {
      const u32 found = of_workload.find(station_table_, row, "bucket");
      is_any_found |= found != kNone;
      return found != kNone ? found : buckets_.add(station_table_.text(row, "bucket"));
    });
    const auto others = std::span(buckets_.list()).subspan(of_workload.names().size());
    if (!is_any_found && !others.empty())
      station_table_.warn("the workload has none of these buckets: " + some_of(others));
  }

  /// A projected bucket goes by its number, or by the date on which it starts.
  void match_buckets(const Releases& releases, double bucket_hours) {
    NameIndex unknown;
    find_buckets([&](u32 row) {
      const std::string label(station_table_.text(row, "bucket"));
      double place = HUGE_VAL;
      if (const auto hours = releases.hours_at(label)) {
        // A date with no time names a whole day, and so a bucket only if that is no shorter.
        if (bucket_hours >= 24 || label.find(':') != std::string::npos)
          place = *hours / bucket_hours;
      } else if (const auto line = read_timeline({&label, 1});
                 line && !line->dated && line->unit <= TimeUnit::kDay) {
        place = static_cast<double>(line->index.front() - 1);
      }
      if (place == HUGE_VAL || place != std::floor(place)) unknown.add(label);
      return place == std::floor(place) && place >= 0 && place < buckets_.size()
                 ? static_cast<u32>(place)
                 : kNoBucket;
    });
    if (unknown.size() > 0) {
      station_table_.warn(
          "these are neither a bucket's number nor the time at which one starts, so "
          "their rows were not used: " +
          some_of(unknown.list()));
    }
  }

  void find_buckets(const std::function<u32(u32 row)>& bucket_of) {
    for (u32 row = 0; row < station_table_.rows(); ++row) {
      bucket_of_row_.push_back(station_table_.text(row, "bucket").empty() ? kEveryBucket
                                                                          : bucket_of(row));
    }
  }

  std::vector<std::vector<Step>> read_routes(const Table& table, NameIndex& products) const {
    const std::vector<double> step = table.numbers("step", {});
    const std::vector<double> minutes = table.numbers("minutes", {});
    std::vector<std::tuple<u32, double, u32>> order;
    for (u32 row = 0; row < table.rows(); ++row)
      order.emplace_back(products.add(table.name(row, "product")), step[row], row);
    std::ranges::sort(order);
    std::vector<std::vector<Step>> routes(products.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
      const auto [product, number, row] = order[i];
      if (!routes[product].empty() && std::get<1>(order[i - 1]) == number) {
        table.fail(row, "step",
                   fmt::format("{} has this step in row {} too", quote(products[product]),
                               table.row_number(std::get<2>(order[i - 1]))));
      }
      routes[product].push_back(
          {stations_.require(table, row, "workstation", "workstations"), minutes[row]});
    }
    return routes;
  }

  /// A route that no order takes is usual, unless its name is a slip that robs another of a step.
  void warn_of_stray_routes(const Table& routes, const NameIndex& products) const {
    std::set<std::string_view> ordered;
    std::set<std::string> folded;
    for (const u32 row : order_rows_) {
      ordered.insert(order_table_.text(row, "product"));
      folded.insert(fold(order_table_.text(row, "product")));
    }
    for (const std::string& name : products.list()) {
      if (!ordered.contains(name) && folded.contains(fold(name))) {
        return routes.warn(
            fmt::format("no order is for {}, which is spelled much like a product that has one; "
                        "its steps were not used",
                        quote(name)));
      }
    }
  }

  /// Buckets are called 1, 2, ... from hour zero.
  void project_routes(const Table& table) {
    if (!order_table_.has("product"))
      order_table_.fail("to project the workload from routes, this table needs the column product");
    NameIndex products;
    const auto routes = read_routes(table, products);
    Horizon horizon;
    horizon.bucket_hours =
        options_.number("bucket-hours", Range::positive()).value_or(horizon.bucket_hours);
    horizon.flow_factor =
        options_.number("flow-factor", Range::positive()).value_or(horizon.flow_factor);
    const auto buckets = options_.count("buckets", 1, kMaxBuckets);
    const std::vector<double> lots = order_table_.numbers("lots", {});
    const Releases releases(order_table_);
    u32 used = buckets.value_or(1);
    for (u32 order = 0; order < orders_.size(); ++order) {
      const u32 row = order_rows_[order];
      project(
          routes[products.require(order_table_, row, "product", "routes")], releases.hours_of(row),
          horizon, [&](const Step& step, double bucket) {
            if (!buckets && bucket >= kMaxBuckets) {
              order_table_.fail(
                  row, "release",
                  fmt::format(
                      "this order runs past {} buckets; give --buckets or a larger --bucket-hours",
                      kMaxBuckets));
            }
            if (bucket < 0 || bucket >= buckets.value_or(kMaxBuckets)) return;
            entries_.push_back(
                {order, step.workstation, static_cast<u32>(bucket), lots[row] * step.minutes / 60});
            used = std::max(used, entries_.back().bucket + 1);
          });
    }
    for (u32 bucket = 1; bucket <= used; ++bucket) buckets_.add(std::to_string(bucket));
    warn_of_stray_routes(table, products);
    table.describe(fmt::format("{}, with work in {} of {} hours",
                               span_of(products.list(), "product"), counted(used, "bucket"),
                               readable(horizon.bucket_hours)));
    match_buckets(releases, horizon.bucket_hours);
  }

  /// Per cell: its row of the workstations table, or else the workstation's row without a bucket.
  [[nodiscard]] std::vector<u32> rows_of_cells() const {
    const Table& table = station_table_;
    std::vector<u32> general(stations_.size(), kNone);
    std::vector<u32> rows(cell_of(stations_.size(), 0), kNone);
    for (u32 row = 0; row < table.rows(); ++row) {
      const u32 station = stations_.find(table.text(row, "workstation"));
      const u32 bucket = bucket_of_row_[row];
      if (bucket == kNoBucket) continue;
      u32& known = bucket == kEveryBucket ? general[station] : rows[cell_of(station, bucket)];
      if (known != kNone) table.require_same(known, row, "workstation");
      known = row;
    }
    for (std::size_t cell = 0; cell < rows.size(); ++cell) {
      if (rows[cell] == kNone) rows[cell] = general[cell / buckets_.size()];
    }
    return rows;
  }

  /// Also sets the idle hours.
  [[nodiscard]] std::vector<double> load_rates(Model& made) const {
    constexpr double kNotGiven = -1;
    const Table& table = station_table_;
    const std::vector<double> hours = table.numbers("hours", {}, kNotGiven);
    const std::vector<double> given = table.numbers("load", {}, kNotGiven);
    constexpr double kLargestLikelyLoad = 5;
    if (const double most = std::ranges::max(given); most > kLargestLikelyLoad) {
      table.warn(fmt::format(
          "a load of {0} is {0} times the hours; if it is a percentage, write {0}%", most));
    }
    const std::vector<u32> rows = rows_of_cells();
    std::vector<double> rates(rows.size());
    for (std::size_t cell = 0; cell < rows.size(); ++cell) {
      const u32 row = rows[cell];
      if (row != kNone && given[row] != kNotGiven) {
        rates[cell] = given[row];
      } else if (const double work = scheduled_hours(made, cell); work > 0) {
        const std::string cause = fmt::format(
            "{} has work in bucket {}, so it needs hours above zero, or a load",
            quote(stations_[cell / buckets_.size()]), quote(buckets_[cell % buckets_.size()]));
        if (row == kNone) table.fail(cause);
        if (hours[row] < work / Range::kLargest) table.fail(row, "hours", cause);
        rates[cell] = work / hours[row];
      }
      made.idle_hours.push_back(
          row == kNone ? 0 : std::max(hours[row], 0.0) * std::max(1 - rates[cell], 0.0));
    }
    return rates;
  }

  const Options& options_;
  Table order_table_;
  Table station_table_;
  NameIndex orders_;
  std::vector<u32> order_rows_;
  NameIndex stations_;
  NameIndex buckets_;
  std::vector<Entry> entries_;
  std::vector<u32> bucket_of_row_;  // Per row of the workstations table.
};

}  // namespace

Model read_model(Input& input, const Options& options) { return Reader(input, options).model(); }

}  // namespace fabevo::similarity
