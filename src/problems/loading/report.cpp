#include "src/problems/loading/tables.hpp"

#include <fmt/format.h>

#include "kernels/common/team.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::loading {
namespace {

class Reporter {
 public:
  Reporter(const Model& model, const Genome& plan)
      : model_(model),
        problem_(model.plant),
        data_(problem_.flatten()),
        plan_(plan.data()),
        audit_(audit(data_, plan_)) {}

  [[nodiscard]] Report report(const Solution& solution) const {
    const Totals& totals = audit_.totals;
    const i64 unbalance = data_.unbalance(totals);
    const ResultTable left_out = left_out_table();
    const std::size_t selected = data_.parts - left_out.rows();
    Report made;
    made.maximized = true;
    const double cof = problem_.cof(data_.score(totals)) -
                       (data_.time_weight * static_cast<double>(lesser<i64>(unbalance, 0)));
    made.objective = cof;
    made.set_proof(solution.optimal, solution.bound);
    made.violations = violations();
    made.metrics = {{"cof", made.objective},
                    {"throughput", units(totals.batches)},
                    {"unbalance", minutes(unbalance)},
                    {"idle", minutes(totals.idle)},
                    {"overtime", minutes(totals.overtime)},
                    {"parts_selected", selected},
                    {"parts", data_.parts}};
    made.summary = {
        {"COF", readable(cof, 7)},
        {"Throughput", fmt::format("{} of {} units, in {} of {}", readable(units(totals.batches)),
                                   readable(units(data_.all_batches)), readable(Cell(selected)),
                                   counted(data_.parts, "part"))},
        {"Unbalance",
         fmt::format("{} minutes ({} idle, {} overtime)", readable(minutes(unbalance)),
                     readable(minutes(totals.idle)), readable(minutes(totals.overtime)))}};
    made.tables = {operations_table(), machines_table(), left_out};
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

  [[nodiscard]] Room left(u32 machine) const {
    return {data_.room[machine].time - audit_.used[machine].time,
            data_.room[machine].slots - audit_.used[machine].slots};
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
      table.add({model_.machines[m], minutes(audit_.used[m].time), minutes(data_.room[m].time),
                 minutes(left(m).time), audit_.used[m].slots, data_.room[m].slots});
    }
    return table;
  }

  [[nodiscard]] ResultTable left_out_table() const {
    ResultTable table("left_out", {"part", "batch", "blocked_by"});
    for (u32 part = 0; part < data_.parts; ++part) {
      if (!Data::selected(plan_, part))
        table.add({model_.parts[part], units(data_.batch[part]), obstacle(part)});
    }
    return table;
  }

  /// What would be lacking if each of the part's operations went where least would be.
  [[nodiscard]] std::string obstacle(u32 part) const {
    std::map<u32, Room> after;
    i64 pool = audit_.totals.idle - audit_.totals.overtime;
    const auto with = [&](u32 way) {
      const Alternative& option = data_.alternative[way];
      const Room room =
          after.contains(option.machine) ? after.at(option.machine) : left(option.machine);
      return Room{room.time - option.time, room.slots - option.slots};
    };
    for (const u32 operation : operations_of(data_, part)) {
      Choice best;
      for (const u32 way : alternatives_of(data_, operation)) {
        const auto share = [](i64 rest, i64 need) {
          return static_cast<double>(greater<i64>(-rest, 0)) / static_cast<double>(need + 1);
        };
        const double time = data_.overtime == Overtime::kForbidden
                                ? share(with(way).time, data_.alternative[way].time)
                                : 0;
        best.offer(time + share(with(way).slots, data_.alternative[way].slots), way);
      }
      const Room room = with(best.index);
      after[data_.alternative[best.index].machine] = room;
      pool -= data_.alternative[best.index].time;
    }
    const std::vector<std::string> lacks = shortages(after, pool);
    if (!lacks.empty()) return fmt::format("{}", fmt::join(lacks, "; "));
    return data_.overtime == Overtime::kPenalized
               ? "no limit: it fits, with overtime counted against it"
               : "no limit: it fits";
  }

  [[nodiscard]] std::vector<std::string> shortages(const std::map<u32, Room>& rooms,
                                                   i64 pool) const {
    std::vector<std::string> found;
    for (const auto& [machine, room] : rooms) {
      std::vector<std::string> amounts;
      if (room.slots < 0) amounts.push_back(counted(-room.slots, "slot"));
      if (room.time < 0 && data_.overtime == Overtime::kForbidden)
        amounts.push_back(readable(minutes(-room.time)) + " minutes");
      if (!amounts.empty()) {
        found.push_back(fmt::format("machine {} is {} short", quote(model_.machines[machine]),
                                    fmt::join(amounts, " and ")));
      }
    }
    if (pool < 0 && data_.overtime == Overtime::kPooled) {
      found.push_back(
          fmt::format("all machines together are {} minutes short", readable(minutes(-pool))));
    }
    return found;
  }

  [[nodiscard]] std::vector<std::string> violations() const {
    std::map<u32, Room> rooms;
    for (u32 machine = 0; machine < data_.machines; ++machine) rooms[machine] = left(machine);
    return shortages(rooms, audit_.totals.idle - audit_.totals.overtime);
  }

  const Model& model_;
  Problem problem_;
  Data data_;
  const Word* plan_;
  Audit audit_;
};

}  // namespace

Report make_report(const Model& model, const Solution& solution) {
  return Reporter(model, solution.plan).report(solution);
}

}  // namespace fabevo::loading
