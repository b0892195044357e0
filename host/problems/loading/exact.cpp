#include "host/problems/loading/exact.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

namespace fabevo::loading {

using milp::kInfinity;
using milp::Term;

namespace {

/// Zero unless the objective is throughput.
double value_step(const Data& data) {
  i64 divisor = 0;
  for (u32 part = 0; data.objective == Objective::kThroughput && part < data.parts; ++part)
    divisor = std::gcd(divisor, data.plain(data.batch[part]));
  return data.batch_weight * static_cast<double>(divisor);
}

/// The plan of a solution of formulate().
Genome plan_of(const Data& data, std::span<const double> values) {
  Genome plan(data.genome_words());
  for (u32 part = 0; part < data.parts; ++part)
    plan[part] = (part << 1) | (values[part] > 0.5 ? 1 : 0);
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    const u32 operation = data.operation_of[alt];
    if (values[data.parts + alt] > 0.5)
      plan[data.parts + operation] = alt - data.first_alternative[operation];
  }
  return plan;
}

/// Adds a column for each mount, which must be one if it has a user, and a row for the copies of
/// each scarce tool. Returns each machine's terms of slots.
std::vector<std::vector<Term>> add_mounts(const Data& data, milp::LinearModel& model) {
  const Tooling& tooling = data.tooling;
  const auto first = static_cast<int>(model.columns().size());
  std::vector<std::vector<Term>> slots(data.machines);
  for (u32 tool = 0; tool < tooling.tools; ++tool) {
    std::vector<Term> holders;
    for (u32 i = tooling.first_mount[tool]; i < tooling.first_mount[tool + 1]; ++i) {
      const Mount& mount = tooling.mount[i];
      const int column = model.add_column(
          {0, 1, 0, true, fmt::format("tool{}_machine{}", tool + 1, mount.machine + 1)});
      holders.push_back({column, 1});
      slots[mount.machine].push_back({column, static_cast<double>(mount.slots)});
    }
    if (is_scarce(tooling, tool)) model.add_row(-kInfinity, tooling.copies[tool], holders);
  }
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    const auto user = static_cast<int>(data.parts + alt);
    const double most = model.column(user).upper;
    if (most == 0) continue;
    for (const u32 mount : needs_of(tooling, alt))
      model.add_row(-kInfinity, 0, {{user, 1}, {first + static_cast<int>(mount), -most}});
  }
  return slots;
}

}  // namespace

double least_gain(const Problem& problem) {
  constexpr double kNearlyAll = 0.999;
  return std::max(kResolution * problem.ideal(), kNearlyAll * value_step(problem.kernel_data()));
}

double attainable(const Problem& problem, double bound) {
  constexpr double kRounding = 1e-4;
  const double step = value_step(problem.kernel_data());
  return step == 0 ? bound : std::min(bound, step * std::floor((bound / step) + kRounding));
}

milp::LinearModel formulate(const Problem& problem, const Aggregation& aggregation) {
  const Data data = problem.kernel_data();
  const double per_minute = data.time_weight / problem.minutes(1);
  const auto column_of = [&](u32 alt) { return static_cast<int>(data.parts + alt); };
  const auto copies = [&](u32 part) { return static_cast<double>(aggregation[part].size()); };
  milp::LinearModel model;
  for (u32 part = 0; part < data.parts; ++part) {
    model.add_column({data.is_required(part) ? copies(part) : 0.0, copies(part),
                      -data.batch_value(part), true, fmt::format("part{}", part + 1)});
  }
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    const u32 operation = data.operation_of[alt];
    const u32 part = data.part_of[operation];
    model.add_column({0, copies(part),
                      -data.time_weight * static_cast<double>(data.alternative[alt].time), true,
                      fmt::format("part{}_operation{}_machine{}", part + 1,
                                  operation - data.first_operation[part] + 1,
                                  data.alternative[alt].machine + 1)});
  }
  for (u32 operation = 0; operation < data.operations; ++operation) {
    std::vector<Term> terms{{static_cast<int>(data.part_of[operation]), -1}};
    for (const u32 alt : alternatives_of(data, operation)) terms.push_back({column_of(alt), 1});
    model.add_row(0, 0, terms);
  }

  std::vector<std::vector<Term>> slots_of_tools = add_mounts(data, model);
  std::vector<Term> pool;
  for (u32 machine = 0; machine < data.machines; ++machine) {
    std::vector<Term> minutes;
    std::vector<Term> slots = std::move(slots_of_tools[machine]);
    for (u32 arc = data.first_arc[machine]; arc < data.first_arc[machine + 1]; ++arc) {
      const u32 alt = data.arcs[arc];
      minutes.push_back({column_of(alt), problem.minutes(data.alternative[alt].time)});
      slots.push_back({column_of(alt), static_cast<double>(data.alternative[alt].slots)});
    }
    model.add_row(-kInfinity, static_cast<double>(data.limits[machine].slots), slots);
    pool.insert(pool.end(), minutes.begin(), minutes.end());
    if (data.overtime == Overtime::kPenalized) {
      double most = 0;
      for (const auto [column, factor] : minutes) most += factor * model.column(column).upper;
      minutes.push_back({model.add_column({0, std::ceil(most) + 1, 2 * per_minute, false,
                                           fmt::format("overtime{}", machine + 1)}),
                         -1});
    }
    if (data.overtime != Overtime::kPooled)
      model.add_row(-kInfinity, problem.minutes(data.limits[machine].time), minutes);
  }
  if (data.overtime == Overtime::kPooled)
    model.add_row(-kInfinity, problem.minutes(data.all_time), pool);
  return model;
}

milp::LinearModel formulate(const Problem& problem) {
  return formulate(problem, separate_parts(problem.kernel_data()));
}

milp::Incumbent incumbent_of(const Data& data, const Aggregation& aggregation, Individual& best,
                             std::function<long double()> cutoff) {
  const auto offer = [&](std::span<const double> counts) {
    const Genome plan = plan_of(data, disaggregate(data, aggregation, counts));
    best.take_if_better(plan, data.score(reference_evaluate(data, plan.data()).totals));
  };
  return {offer, std::move(cutoff)};
}

Proof solve_exactly(const Problem& problem, std::optional<i64> simplex_iterations,
                    const StopToken& stop, Individual& best) {
  const Data data = problem.kernel_data();
  const Aggregation aggregation = aggregate_identical_parts(data);
  const auto cutoff = [&, gain = least_gain(problem)] { return -problem.cof(best.score) - gain; };
  const long double least_cost = milp::safe_branch_and_bound(
      formulate(problem, aggregation), incumbent_of(data, aggregation, best, cutoff),
      simplex_iterations, stop);
  if (least_cost > cutoff()) return {true, problem.cof(best.score)};
  return {false, (kResolution * problem.ideal()) - static_cast<double>(least_cost)};
}

void branch_and_bound(GeneticOptimizer& optimizer, const Problem& problem, const Budget& budget) {
  Individual best = optimizer.best();
  const Proof proof =
      solve_exactly(problem, budget.iterations(kQuickProofIterations), budget.stop, best);
  if (proof.optimal) return optimizer.set_optimal(std::move(best));
  optimizer.offer(std::move(best));
  optimizer.tighten_bound(proof.bound);
}

}  // namespace fabevo::loading
