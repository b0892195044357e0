#include "src/problems/loading/shortages.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "kernels/common/team.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::loading {

Resources Shortages::left_of(u32 machine) const {
  return {data_.limits[machine].time - sums_.used[machine].time,
          data_.limits[machine].slots - sums_.used[machine].slots};
}

i64 Shortages::spare_of(u32 tool) const {
  return i64{data_.tooling.copies[tool]} - sums_.holders[tool];
}

/// Returns how much the alternative lacks: the shares of its time and slots, and its copies.
double Shortages::take(u32 alt, Trial& trial) const {
  const Alternative& alternative = data_.alternative[alt];
  double copies = 0;
  i64 slots = alternative.slots;
  for (const u32 mount : needs_of(data_.tooling, alt)) {
    if (sums_.users[mount] > 0 || !trial.new_mounts.insert(mount).second) continue;
    const u32 tool = data_.tooling.mount[mount].tool;
    slots += data_.tooling.mount[mount].slots;
    if (--trial.spare.emplace(tool, spare_of(tool)).first->second < 0) ++copies;
  }
  Resources& left =
      trial.left.emplace(alternative.machine, left_of(alternative.machine)).first->second;
  left = {left.time - alternative.time, left.slots - slots};
  trial.pool -= alternative.time;
  const auto share = [](i64 rest, i64 need) {
    return static_cast<double>(std::max<i64>(-rest, 0)) / static_cast<double>(need + 1);
  };
  const double time =
      data_.overtime == Overtime::kForbidden ? share(left.time, alternative.time) : 0;
  return time + share(left.slots, slots) + copies;
}

std::vector<std::string> Shortages::of_plan() const {
  Trial all{.pool = sums_.totals.idle - sums_.totals.overtime};
  for (u32 machine = 0; machine < data_.machines; ++machine) all.left[machine] = left_of(machine);
  for (u32 tool = 0; tool < data_.tooling.tools; ++tool) all.spare[tool] = spare_of(tool);
  return describe(all);
}

std::vector<std::string> Shortages::with_part(u32 part) const {
  Trial trial{.pool = sums_.totals.idle - sums_.totals.overtime};
  for (const u32 operation : operations_of(data_, part)) {
    ArgMin best;
    for (const u32 alt : alternatives_of(data_, operation)) {
      Trial copy = trial;
      best.update(take(alt, copy), alt);
    }
    take(best.index, trial);
  }
  return describe(trial);
}

std::vector<std::string> Shortages::describe(const Trial& trial) const {
  const auto minutes = [&](i64 time) { return readable(Cell::exact(problem_.minutes(time))); };
  std::vector<std::string> found;
  for (const auto& [tool, spare] : trial.spare) {
    if (spare < 0) {
      found.push_back(fmt::format("tool {} is {} {} short", quote(model_.tools[tool]), -spare,
                                  spare == -1 ? "copy" : "copies"));
    }
  }
  for (const auto& [machine, left] : trial.left) {
    std::vector<std::string> amounts;
    if (left.slots < 0) amounts.push_back(counted(-left.slots, "slot"));
    if (left.time < 0 && data_.overtime == Overtime::kForbidden)
      amounts.push_back(minutes(-left.time) + " minutes");
    if (amounts.empty()) continue;
    std::vector<std::string> tools;
    for (const u32 mount : trial.new_mounts) {
      const Mount& own = data_.tooling.mount[mount];
      if (left.slots < 0 && own.machine == machine && own.slots > 0)
        tools.push_back(model_.tools[own.tool]);
    }
    found.push_back(fmt::format("machine {} is {} short{}{}", quote(model_.machines[machine]),
                                fmt::join(amounts, " and "),
                                tools.empty() ? "" : ", with no room for ", some_of(tools)));
  }
  if (trial.pool < 0 && data_.overtime == Overtime::kPooled) {
    found.push_back(
        fmt::format("all machines together are {} minutes short", minutes(-trial.pool)));
  }
  return found;
}

}  // namespace fabevo::loading
