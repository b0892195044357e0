// The proofs and bounds of loading, each alone and from the empty plan, against brute force.
#include <gmock/gmock.h>

#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/branch_and_price.hpp"
#include "host/problems/loading/exact.hpp"
#include "host/problems/loading/fewest_minutes.hpp"
#include "host/problems/loading/generate.hpp"
#include "host/problems/loading/model.hpp"

namespace fabevo::loading {
namespace {

/// Tries every plan, with COF from its definition.
class BruteForce {
 public:
  explicit BruteForce(const Plant& plant) : plant_(plant), left_(plant.machines.size()) {
    for (std::size_t m = 0; m < left_.size(); ++m) {
      left_[m] = {plant.machines[m].minutes, static_cast<double>(plant.machines[m].slots)};
      all_minutes_ += plant.machines[m].minutes;
    }
    for (const double batch : plant.batch) all_units_ += batch;
    from_part(0, 0);
  }

  double best = 0;

 private:
  void from_part(u32 part, double units) {
    if (part == plant_.parts()) return score(units);
    from_part(part + 1, units);
    from_operation(part, plant_.first_operation[part], units + plant_.batch[part]);
  }

  void from_operation(u32 part, u32 operation, double units) {
    if (operation == plant_.first_operation[part + 1]) return from_part(part + 1, units);
    for (u32 alt = plant_.first_alternative[operation];
         alt < plant_.first_alternative[operation + 1]; ++alt) {
      const auto [machine, minutes, slots, tools] = plant_.alternatives[alt];
      const auto before = left_[machine];
      left_[machine] = {before.first - (minutes * plant_.batch[part]), before.second - slots};
      if (left_[machine].second >= 0) from_operation(part, operation + 1, units);
      left_[machine] = before;
    }
  }

  void score(double units) {
    double unbalance = 0;
    for (const auto& [minutes, slots] : left_) {
      if (minutes < 0 && plant_.overtime == Overtime::kForbidden) return;
      unbalance += plant_.overtime == Overtime::kPenalized ? std::abs(minutes) : minutes;
    }
    if (unbalance >= 0)
      best = std::max(best, 1 - (unbalance / all_minutes_) + (units / all_units_));
  }

  const Plant& plant_;
  std::vector<std::pair<double, double>> left_;  // Per machine: minutes and slots.
  double all_minutes_ = 0;
  double all_units_ = 0;
};

/// A small plant with its optimum, and the empty plan as the best so far.
struct Case {
  explicit Case(u64 seed) : Case(plant_for(seed)) {}

  explicit Case(Plant given)
      : plant(std::move(given)), problem(plant), optimum(BruteForce(plant).best) {
    Relaxation relaxation = relax(problem, StopToken());
    lagrangian_bound = relaxation.bound;
    problem.set_hints(std::move(relaxation.hints));
    offer(empty_plan(problem.kernel_data()));
  }

  static Plant plant_for(u64 seed) {
    Plant made = generate({6, 3, seed});
    made.overtime = static_cast<Overtime>(seed % 3);
    if (seed % 5 == 0) made.machines[0].slots = 1000;
    if (seed % 7 == 0) made.alternatives[1].machine = made.alternatives[0].machine;
    return made;
  }

  void offer(const Genome& plan) {
    const Data data = problem.kernel_data();
    best.take_if_better(plan, data.score(reference_evaluate(data, plan.data()).totals));
  }

  [[nodiscard]] double cof() const { return problem.cof(best.score); }

  Plant plant;
  Problem problem;
  double optimum;
  double lagrangian_bound;
  Individual best;
};

constexpr double kTolerance = 1e-9;

TEST(LoadingProofs, BranchAndBoundFindsAndProvesTheOptimum) {
  for (u64 seed = 1; seed <= 30; ++seed) {
    Case subject(seed);
    const Proof proof = solve_exactly(subject.problem, std::nullopt, StopToken(), subject.best);
    EXPECT_TRUE(proof.optimal) << seed;
    EXPECT_NEAR(subject.cof(), subject.optimum, kTolerance) << seed;
    EXPECT_NEAR(proof.bound, subject.optimum, kTolerance) << seed;
  }
}

/// The machines of `plant`, with a copy of each of these parts.
Plant with_copies(const Plant& plant, std::initializer_list<u32> parts) {
  Plant made;
  made.machines = plant.machines;
  made.overtime = plant.overtime;
  for (const u32 part : parts) {
    for (u32 op = plant.first_operation[part]; op < plant.first_operation[part + 1]; ++op) {
      for (u32 alt = plant.first_alternative[op]; alt < plant.first_alternative[op + 1]; ++alt)
        made.alternatives.push_back(plant.alternatives[alt]);
      made.end_operation();
    }
    made.end_part(plant.batch[part]);
  }
  return made;
}

TEST(LoadingProofs, BranchAndBoundProvesTheOptimumWithIdenticalParts) {
  for (u64 seed = 1; seed <= 30; ++seed) {
    Case subject(with_copies(Case::plant_for(seed), {0, 1, 0, 2, 1, 0}));
    const Proof proof = solve_exactly(subject.problem, std::nullopt, StopToken(), subject.best);
    EXPECT_TRUE(proof.optimal) << seed;
    EXPECT_NEAR(subject.cof(), subject.optimum, kTolerance) << seed;
  }
}

TEST(IdenticalParts, AgreeInEveryRespect) {
  Plant plant = with_copies(Case::plant_for(1), {0, 0, 0, 0, 0, 0, 0});
  const auto first_of = [&](u32 part) -> Plant::Alternative& {
    return plant.alternatives[plant.first_alternative[plant.first_operation[part]]];
  };
  plant.batch[1] += 1;
  first_of(2).minutes += 1;
  first_of(3).slots += 1;
  first_of(4).machine = (first_of(4).machine + 1) % 3;
  plant.required = {false, false, false, false, false, true, false};
  const Problem problem(plant);
  EXPECT_EQ(aggregate_identical_parts(problem.kernel_data()),
            (Aggregation{{0, 6}, {1}, {2}, {3}, {4}, {5}, {}}));
}

/// Identical parts of one unit and one operation.
Plant one_operation(u32 parts, const std::vector<Plant::Alternative>& alternatives,
                    std::vector<Plant::Machine> machines) {
  Plant plant;
  plant.machines = std::move(machines);
  for (u32 part = 0; part < parts; ++part) {
    plant.alternatives.insert(plant.alternatives.end(), alternatives.begin(), alternatives.end());
    plant.end_operation();
    plant.end_part(1);
  }
  return plant;
}

TEST(IdenticalParts, DoNotOverloadAMachineWithinTheSolversTolerance) {
  // Each machine has time for one part, though the first very nearly has time for two.
  Case subject(one_operation(4, {{0, 500.000000001, 1}, {1, 100, 1}}, {{1000, 10}, {100, 10}}));
  EXPECT_TRUE(solve_exactly(subject.problem, std::nullopt, StopToken(), subject.best).optimal);
  EXPECT_NEAR(subject.cof(), (600.0 / 1100) + (2.0 / 4), kTolerance);
}

TEST(IdenticalParts, FillTheFasterMachineForTheFewestMinutes) {
  Plant plant = one_operation(5, {{0, 30, 1}, {1, 20, 1}}, {{150, 10}, {70, 10}});
  plant.objective = Objective::kThroughput;
  plant.value = plant.batch;
  Case subject(plant);
  subject.offer({1, 3, 5, 7, 9, 0, 0, 0, 0, 0});  // All five parts, on the slower machine.
  minimize_minutes(subject.problem, std::nullopt, StopToken(), subject.best);
  EXPECT_EQ(subject.problem.minutes(static_cast<i64>(subject.best.score.secondary)),
            (3 * 20) + (2 * 30));
}

PatternPricing pricing_on_cpu(const Problem& problem, const Tuning& tuning, ThreadPool& pool) {
  const auto knapsacks =
      std::make_shared<KnapsackProblem>(PatternPricing::knapsacks_of(problem.kernel_data()));
  const std::shared_ptr<Evaluator> evaluator = cpu_evaluator(*knapsacks, pool);
  return {problem, tuning, pool,
          [knapsacks, evaluator](Population& genomes, const LocalSearchParams& params) {
            evaluator->improve(genomes, params, StopToken());
          }};
}

TEST(LoadingProofs, TheDecompositionLiesBetweenTheOptimumAndTheRelaxation) {
  ThreadPool pool(2);
  u32 tighter = 0;
  for (u64 seed = 1; seed <= 30; ++seed) {
    const Case subject(seed);
    Tuning tuning;
    tuning.volume_steps = 200;
    if (seed % 4 == 0) tuning.knapsack_nodes = seed % 3;
    PatternPricing pricing = pricing_on_cpu(subject.problem, tuning, pool);
    const double bound =
        run_volume_algorithm(pricing, 0, tuning, StopToken(), [](u32 /*step*/) {}).bound;
    EXPECT_GE(subject.lagrangian_bound, subject.optimum) << seed;
    EXPECT_GE(bound, subject.optimum) << seed;
    tighter += bound < subject.lagrangian_bound - 1e-3 ? 1 : 0;
  }
  EXPECT_GE(tighter, 15);
}

TEST(LoadingProofs, BranchAndPriceProvesTheOptimumWithAValidBoundAtEveryNode) {
  ThreadPool pool(2);
  const Tuning tuning;
  u32 nodes = 0;
  for (u64 seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    Case subject(seed);
    PatternPricing pricing = pricing_on_cpu(subject.problem, tuning, pool);
    Master master(pricing);
    BranchAndPrice tree(pricing, master, {pricing.first_duals()});
    for (; tree.open_nodes() > 0; ++nodes) {
      if (const auto plan = tree.step(subject.cof() + 1e-10, StopToken())) subject.offer(*plan);
      ASSERT_GE(std::max(tree.bound(), subject.cof()), subject.optimum - kTolerance);
    }
    if (subject.plant.overtime == Overtime::kPooled) continue;
    EXPECT_NEAR(subject.cof(), subject.optimum, kTolerance);
    EXPECT_LE(tree.bound(), subject.optimum + kTolerance);
  }
  EXPECT_GT(nodes, 120);
}

}  // namespace
}  // namespace fabevo::loading
