#include <algorithm>

#include "src/problems/loading/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/problems/loading/fewest_minutes.hpp"
#include "src/io/text.hpp"
#include "src/problems/loading/shortages.hpp"
#include "src/report/format.hpp"

namespace fabevo::loading {
namespace {

class Reporter {
 public:
  Reporter(const Model& model, const Genome& plan)
      : model_(model),
        problem_(model.plant),
        data_(problem_.kernel_data()),
        plan_(plan.data()),
        reference_(reference_evaluate(data_, plan_)),
        shortages_(model, problem_, reference_) {}

  [[nodiscard]] Report report(const Solution& solution) const {
    const Totals& totals = reference_.totals;
    const i64 unbalance = data_.unbalance(totals);
    const ResultTable left_out = left_out_table();
    const std::size_t selected = data_.parts - left_out.rows();
    Report made;
    made.maximized = true;
    const double cof = problem_.cof(data_.score(totals)) -
                       (data_.time_weight * static_cast<double>(std::min<i64>(unbalance, 0)));
    const bool by_cof = data_.objective == Objective::kCof;
    made.objective = by_cof ? Cell(cof) : units(data_.plain(totals.batches));
    made.set_proof(solution.optimal, solution.bound);
    made.violations = violations(solution.shortage);
    const auto [made_units, all_units] = batches();
    made.metrics = {{by_cof ? "cof" : "value", made.objective},
                    {"throughput", made_units},
                    {"unbalance", minutes(unbalance)},
                    {"idle", minutes(totals.idle)},
                    {"overtime", minutes(totals.overtime)},
                    {"parts_selected", selected},
                    {"parts", data_.parts},
                    {"minutes", minutes(busy(totals))}};
    made.decision = fmt::format(
        "Run {} of the {}, on the machines listed below. That makes {} of the {} units ordered.",
        readable(Cell(selected)), counted(data_.parts, "part"), readable(made_units),
        readable(all_units));
    made.summary = {
        {by_cof ? "COF" : "Value", by_cof
                                       ? readable(cof, 7)
                                       : fmt::format("{}, in {} minutes", readable(made.objective),
                                                     readable(minutes(busy(totals))))},
        {"Throughput",
         fmt::format("{} of {} units, in {} of {}", readable(made_units), readable(all_units),
                     readable(Cell(selected)), counted(data_.parts, "part"))},
        {"Unbalance",
         fmt::format("{} minutes ({} idle, {} overtime)", readable(minutes(unbalance)),
                     readable(minutes(totals.idle)), readable(minutes(totals.overtime)))}};
    if (by_cof && made.violations.empty()) warn_of_slow_machines(made);
    made.tables = {operations_table(), machines_table(), left_out};
    if (data_.tooling.active()) made.tables.push_back(magazines_table());
    const ResultTable& machines = made.tables[1];
    made.charts = {
        Chart::bars("Load of each machine", "minutes", machines, "machine", {"load"}, "minutes"),
        Chart::bars("Tool slots of each machine", "slots", machines, "machine", {"slots"},
                    "slots_available")};
    return made;
  }

 private:
  [[nodiscard]] Cell minutes(i64 time) const { return Cell::exact(problem_.minutes(time)); }
  [[nodiscard]] Cell units(i64 batch) const { return Cell::exact(problem_.units(batch)); }

  [[nodiscard]] i64 busy(const Totals& totals) const {
    return data_.all_time - totals.idle + totals.overtime;
  }

  /// The units of the selected parts, and of all.
  [[nodiscard]] std::pair<Cell, Cell> batches() const {
    if (data_.objective == Objective::kCof)
      return {units(data_.plain(reference_.totals.batches)), units(data_.all_batches)};
    long double selected = 0;
    long double all = 0;
    for (u32 part = 0; part < data_.parts; ++part) {
      all += model_.plant.batch[part];
      selected += Data::selected(plan_, part) ? model_.plant.batch[part] : 0;
    }
    return {Cell::exact(selected), Cell::exact(all)};
  }

  void warn_of_slow_machines(Report& made) const {
    constexpr double kClearlyFewer = 0.9;
    const Genome faster = reroute_to_faster(data_, {plan_, plan_ + data_.genome_words()});
    const i64 fewer = busy(reference_evaluate(data_, faster.data()).totals);
    if (static_cast<double>(fewer) >= kClearlyFewer * static_cast<double>(busy(reference_.totals)))
      return;
    made.warnings.push_back(fmt::format(
        "COF counts busy minutes as good: the same parts would fit in {} minutes, on faster "
        "machines, and this plan takes {}; --objective throughput asks for fewer minutes",
        readable(minutes(fewer)), readable(minutes(busy(reference_.totals)))));
  }

  [[nodiscard]] Resources left(u32 machine) const {
    return {data_.limits[machine].time - reference_.used[machine].time,
            data_.limits[machine].slots - reference_.used[machine].slots};
  }

  [[nodiscard]] ResultTable operations_table() const {
    ResultTable table("operations", {"part", "operation", "machine", "minutes", "slots"});
    for (u32 operation = 0; operation < data_.operations; ++operation) {
      if (!Data::selected(plan_, data_.part_of[operation])) continue;
      const Alternative& taken = data_.alternative[data_.route(plan_, operation)];
      table.add({model_.parts[data_.part_of[operation]], model_.operations[operation],
                 model_.machines[taken.machine], minutes(taken.time), taken.slots});
    }
    return table;
  }

  [[nodiscard]] ResultTable machines_table() const {
    ResultTable table("machines",
                      {"machine", "load", "minutes", "idle", "slots", "slots_available"});
    for (u32 m = 0; m < data_.machines; ++m) {
      table.add({model_.machines[m], minutes(reference_.used[m].time),
                 minutes(data_.limits[m].time), minutes(left(m).time), reference_.used[m].slots,
                 data_.limits[m].slots});
    }
    return table;
  }

  [[nodiscard]] ResultTable magazines_table() const {
    std::map<std::pair<u32, u32>, std::vector<std::string>> users;  // By machine and tool.
    for (u32 operation = 0; operation < data_.operations; ++operation) {
      const u32 part = data_.part_of[operation];
      if (!Data::selected(plan_, part)) continue;
      const u32 alt = data_.route(plan_, operation);
      for (const u32 tool : model_.plant.tools_of(alt)) {
        users[{data_.alternative[alt].machine, tool}].push_back(
            isolated(model_.parts[part] + '/' + model_.operations[operation]));
      }
    }
    ResultTable table("magazines", {"machine", "tool", "slots", "operations"});
    for (const auto& [mount, names] : users) {
      const std::string shown = fmt::to_string(fmt::join(names, ", "));
      table.add({model_.machines[mount.first], model_.tools[mount.second],
                 model_.plant.tools[mount.second].slots});
      table.add(without_isolates(shown), shown);
    }
    return table;
  }

  [[nodiscard]] ResultTable left_out_table() const {
    ResultTable table("left_out", {"part", "batch", "blocked_by"});
    for (u32 part = 0; part < data_.parts; ++part) {
      if (!Data::selected(plan_, part))
        table.add({model_.parts[part], Cell::exact(model_.plant.batch[part]), obstacle(part)});
    }
    return table;
  }

  /// Why a part was left out.
  [[nodiscard]] std::string obstacle(u32 part) const {
    const std::vector<std::string> lacks = shortages_.with_part(part);
    if (!lacks.empty()) return fmt::format("{}", fmt::join(lacks, "; "));
    return data_.overtime == Overtime::kPenalized
               ? "no limit: it fits, with overtime counted against it"
               : "no limit: it fits";
  }

  [[nodiscard]] std::vector<std::string> violations(Shortage shortage) const {
    std::vector<std::string> found = shortages_.of_plan();
    if (shortage == Shortage::kProven) found.emplace_back("the required parts do not fit together");
    if (shortage == Shortage::kNotProven) {
      found.emplace_back(
          "no plan with all the required parts was found, though one may exist; try --method "
          "exact");
    }
    for (u32 part = 0; part < data_.parts; ++part) {
      if (data_.is_required(part) && !Data::selected(plan_, part)) {
        found.push_back(fmt::format("the required part {} is left out ({})",
                                    quote(model_.parts[part]), obstacle(part)));
      }
    }
    return found;
  }

  const Model& model_;
  Problem problem_;
  Data data_;
  const Word* plan_;
  ReferenceResult reference_;
  Shortages shortages_;
};

}  // namespace

Report make_report(const Model& model, const Solution& solution) {
  return Reporter(model, solution.plan).report(solution);
}

}  // namespace fabevo::loading
