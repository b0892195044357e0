#include "host/problems/loading/exact.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "host/milp/solver.hpp"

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

  std::vector<Term> pool;
  for (u32 machine = 0; machine < data.machines; ++machine) {
    std::vector<Term> minutes;
    std::vector<Term> slots;
    for (u32 arc = data.first_arc[machine]; arc < data.first_arc[machine + 1]; ++arc) {
      const u32 alt = data.arcs[arc];
      minutes.push_back({column_of(alt), problem.minutes(data.alternative[alt].time)});
      slots.push_back({column_of(alt), static_cast<double>(data.alternative[alt].slots)});
    }
    model.add_row(-kInfinity, static_cast<double>(data.limits[machine].slots), slots);
    pool.insert(pool.end(), minutes.begin(), minutes.end());
    if (data.overtime == Overtime::kPenalized) {
      minutes.push_back({model.add_column({0, kInfinity, 2 * per_minute, false,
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

Proof solve_exactly(const Problem& problem, std::optional<int> simplex_iterations,
                    const StopToken& stop, Individual& best) {
  const Data data = problem.kernel_data();
  const double resolution = kResolution * problem.ideal();
  const Aggregation separate = separate_parts(data);
  Aggregation aggregation = aggregate_identical_parts(data);
  milp::LinearModel model = formulate(problem, aggregation);
  while (true) {
    milp::Limits limits{-problem.cof(best.score), least_gain(problem), simplex_iterations};
    limits.has_general_integers = aggregation != separate;
    const milp::Solution solution = milp::solve_integer(model, limits, stop);
    if (!solution.values.empty()) {
      const std::vector<double> values = disaggregate(data, aggregation, solution.values);
      const Genome plan = plan_of(data, values);
      std::vector<Term> taken;
      for (u32 column = data.parts; column < data.parts + data.alternatives; ++column) {
        if (values[column] > 0.5) taken.push_back({static_cast<int>(column), 1});
      }
      const Score score = data.score(reference_evaluate(data, plan.data()).totals);
      if (!score.feasible()) {
        // The solver's tolerance has let too much through: forbid that plan, and go again. A row
        // can forbid a single plan only if the columns are binary.
        if (limits.has_general_integers) {
          aggregation = separate;
          model = formulate(problem, aggregation);
        }
        model.add_row(-kInfinity, static_cast<double>(taken.size()) - 1, taken);
        continue;
      }
      best.take_if_better(plan, score);
    }
    return {solution.finished, std::max(resolution - solution.bound, problem.cof(best.score))};
  }
}

void branch_and_cut(GeneticOptimizer& optimizer, const Problem& problem, const Budget& budget) {
  Individual best = optimizer.best();
  const Proof proof =
      solve_exactly(problem, budget.iterations(kQuickProofIterations), budget.stop, best);
  if (proof.optimal) return optimizer.set_optimal(std::move(best));
  optimizer.offer(std::move(best));
  optimizer.tighten_bound(proof.bound);
}

}  // namespace fabevo::loading
