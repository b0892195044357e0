#include "src/problems/capacity/report.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/text.hpp"
#include "src/problems/capacity/result_tables.hpp"
#include "src/problems/capacity/sentences.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

/// The scenarios, or the machine types to buy, that a sentence names. A table has them all.
constexpr std::size_t kMaxListed = 6;

/// The significant digits of an output.
constexpr int kOutputDigits = 7;

/// Why a schedule that ships all that it can ships no more: the machine types whose duals are above
/// zero.
std::string why_short(const Findings& found) {
  NameIndex limits;
  for (const std::vector<double>& duals : found.result.duals) {
    for (u32 m = 0; m < duals.size(); ++m) {
      if (duals[m] > 0) limits.add(found.model.machines[m]);
    }
  }
  if (limits.size() == 0) return " at any price";
  return " at any price, for lack of hours, of time before `arrives` or of room under max_count "
         "for " +
         some_of(limits.list());
}

/// The least of the periods' shares, if weeks are sampled.
std::optional<double> worst_share(std::span<const Findings> scenarios, double FitShares::* share) {
  std::optional<double> worst;
  for (const Findings& found : scenarios) {
    for (const FitShares& fits : found.result.fits)
      worst = std::min(worst.value_or(1), fits.*share);
  }
  return worst;
}

std::optional<double> bound_of(const Findings& found) {
  if (found.result.optimal) return found.output;
  return found.result.bound ? std::optional(std::max(*found.result.bound, found.output))
                            : std::nullopt;
}

/// A phrase for each scenario, after its name.
std::string side_by_side(std::span<const Findings> scenarios, const auto& phrase) {
  std::vector<std::string> phrases;
  for (const Findings& found : scenarios)
    phrases.push_back(fmt::format("{} in {}", phrase(found), isolated(found.scenario.name)));
  return first_few(phrases, kMaxListed, "; ");
}

void add_metrics(const Model& model, std::span<const Findings> scenarios, Report& report) {
  const auto sum = [&](double Findings::* figure) {
    double total = 0;
    for (const Findings& found : scenarios) total += found.*figure;
    return total;
  };
  report.metrics.insert(
      report.metrics.end(),
      {{"units", sum(&Findings::shipped)},
       {"made", sum(&Findings::made)},
       {"holding_cost", sum(&Findings::holding_cost)},
       {"scenarios", scenarios.size()},
       {"periods", std::ranges::max_element(model.scenarios, {}, &Scenario::periods)->periods()},
       {"demand", sum(&Findings::demand)}});
  if (model.allows_late) report.metrics.emplace_back("late_cost", sum(&Findings::late_cost));
  if (model.sampling.count == 0) return;
  report.metrics.insert(report.metrics.end(),
                        {{"fit_share_sampled", worst_share(scenarios, &FitShares::sampled)},
                         {"fit_share_fresh", worst_share(scenarios, &FitShares::fresh)}});
}

/// Adds the violations and, if scenarios are named, the table that compares them.
void compare_scenarios(const Model& model, std::span<const Findings> scenarios, bool falls_short,
                       Report& report) {
  ResultTable table(
      "scenarios", {"scenario", "status", "output", "bound", "fit_share_fresh", "demand", "shipped",
                    "share_shipped", "products_short", "bottlenecks"});
  table.set_format(ResultTable::kWhole, {"demand", "shipped"});
  table.set_format(ResultTable::kPercent, {"fit_share_fresh", "share_shipped"});
  for (const Findings& found : scenarios) {
    const std::vector<std::string> violations =
        describe_violations(found, falls_short ? why_short(found) : "");
    report.violations.insert(report.violations.end(), violations.begin(), violations.end());
    const Status status = found.result.optimal ? Status::kOptimal : Status::kFeasible;
    table.add({found.scenario.name, name_of(violations.empty() ? status : Status::kInfeasible),
               found.output, bound_of(found), worst_share({&found, 1}, &FitShares::fresh),
               found.demand, found.shipped,
               found.demand > 0 ? Cell(found.shipped / found.demand) : Cell(),
               found.shortages.size()});
    const std::string names = name_bottlenecks(found, kMaxListed);
    table.add(without_isolates(names), names);
  }
  table.lead();
  table.leave_off_terminal({"demand", "shipped", "bottlenecks"});
  if (model.names_scenarios) report.tables.insert(report.tables.begin() + 1, std::move(table));
}

/// Adds all that a report has with purchases and without.
void add_schedules(const Model& model, std::span<const Findings> scenarios, bool falls_short,
                   Report& report) {
  add_tables(model, scenarios, report);
  add_figures(scenarios, report);
  add_metrics(model, scenarios, report);
  compare_scenarios(model, scenarios, falls_short, report);
  if (scenarios.size() == 1) {
    for (auto& line : summary_of(scenarios.front())) report.summary.push_back(std::move(line));
    return;
  }
  report.summary.emplace_back("Shipped", side_by_side(scenarios, describe_shipped));
  if (!model.buy) {
    report.summary.emplace_back("Bottlenecks", side_by_side(scenarios, [](const Findings& found) {
                                  return found.bottlenecks.empty() ? "none"
                                                                   : name_bottlenecks(found, 3);
                                }));
  }
  if (const auto fresh = worst_share(scenarios, &FitShares::fresh)) {
    report.summary.emplace_back("Fits",
                                fmt::format("in {} of fresh weeks, at worst", percent(*fresh)));
  }
}

std::vector<Findings> findings_of(const Model& model, std::span<const ScenarioResult> results) {
  std::vector<Findings> scenarios;
  for (const ScenarioResult& result : results)
    scenarios.emplace_back(model, scenarios.size(), result);
  return scenarios;
}

/// The machine types that are bought, the dearest purchase first.
std::vector<u32> dearest_first(const Model& model, const Bought& bought) {
  std::vector<u32> types;
  for (u32 m = 0; m < bought.size(); ++m) {
    if (bought[m] > 0) types.push_back(m);
  }
  std::ranges::stable_sort(types, std::greater(),
                           [&](u32 m) { return bought[m] * model.price[m]; });
  return types;
}

}  // namespace

Report make_report(const Model& model, std::span<const ScenarioResult> results) {
  const std::vector<Findings> scenarios = findings_of(model, results);
  double output = 0;
  std::optional<double> bound = 0;
  for (const Findings& found : scenarios) {
    output += found.output;
    const std::optional<double> own = bound_of(found);
    bound = bound && own ? std::optional(*bound + *own) : std::nullopt;
  }
  const auto output_in = [](const Findings& found) {
    return readable(found.output, kOutputDigits);
  };
  const bool is_alone = scenarios.size() == 1;
  Report report;
  report.maximized = true;
  report.objective = output;
  report.metrics = {{"output", output}};
  report.summary = {
      {"Output", is_alone ? output_in(scenarios.front()) : side_by_side(scenarios, output_in)}};
  report.decision = is_alone ? decision_for(scenarios.front())
                             : fmt::format("The scenarios are alternatives. Ship {}.",
                                           side_by_side(scenarios, describe_shipped));
  add_schedules(model, scenarios, false, report);
  const bool is_feasible = report.violations.empty();
  report.set_proof(is_feasible && std::ranges::all_of(results, &ScenarioResult::optimal),
                   is_feasible ? bound : std::nullopt);
  return report;
}

Report make_report(const Model& model, const Purchases& purchases) {
  const auto machines = static_cast<std::size_t>(sum_of(purchases.plan));
  Report report;
  report.objective = Cell::exact(model.purchase_problem().cost_of(purchases.plan));
  report.set_proof(purchases.optimal, purchases.bound);
  report.metrics = {{"cost", report.objective}, {"machines_bought", machines}};
  report.summary = {{"Cost", fmt::format("{}, for {}", readable(report.objective),
                                         counted(machines, "machine"))}};
  add_schedules(model, findings_of(model, purchases.scenarios), purchases.falls_short, report);

  ResultTable list("purchases", {"machine", "buy", "price", "cost"});
  std::vector<std::string> phrases;
  for (const u32 m : dearest_first(model, purchases.plan)) {
    const double count = purchases.plan[m];
    list.add({model.machines[m], Cell::exact(count), Cell::exact(model.price[m]),
              Cell::exact(count * model.price[m])});
    phrases.push_back(fmt::format("{} of {}", readable(count), isolated(model.machines[m])));
    if (count > model.most_bought[m]) {
      report.violations.push_back(fmt::format("machine {} is {} over its max_count",
                                              quote(model.machines[m]),
                                              readable(count - model.most_bought[m])));
    }
  }
  const char* demand = model.buy == Shipping::kMax ? "all of the demand" : "the minimum demand";
  report.decision =
      machines == 0
          ? fmt::format("Buy nothing: the machines can make {} as they are.", demand)
          : fmt::format("To meet {}, buy {} for {}: {}.", demand, counted(machines, "machine"),
                        readable(report.objective), first_few(phrases, kMaxListed));
  if (list.rows() > 1) {
    report.charts.insert(report.charts.begin(),
                         Chart::bars("What to buy", "cost", list, "machine", {"cost"}));
  }
  list.lead();
  report.tables.insert(report.tables.begin(), std::move(list));
  return report;
}

}  // namespace fabevo::capacity
