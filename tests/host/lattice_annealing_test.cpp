// Rounding and shared annealing for view selection, against optima that branch and bound has
// proven.
#include <gmock/gmock.h>

#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/solve.hpp"
#include "kernels/problems/lattice/wide/method.hpp"
#include "tests/support/lattices.hpp"

namespace fabevo::lattice {
namespace {

Tuning all_rounds() {
  Tuning tuning;
  tuning.rounds_max = 12;
  tuning.min_round_gain = 0;
  return tuning;
}

/// A lattice with its relaxation solved.
class Relaxed {
 public:
  explicit Relaxed(const Model& model)
      : prepared_(model, {}, StopToken()),
        oracle_(cpu_oracle(prepared_.problem(), pool_)),
        solver_(oracle_->relax(prepared_.run_greedy(*oracle_, {}, 1, pool_, StopToken()).plan,
                               StopToken())),
        relaxation_(
            relax(*solver_, prepared_.problem().size(), ~u128{0}, all_rounds(), StopToken())) {}

  [[nodiscard]] Genome rounded() { return solver_->round(300, StopToken()); }

  /// The score of a run from `start`, in batches of so many rounds, or in one round if that is
  /// zero.
  [[nodiscard]] Score annealed(const Genome& start, u32 rounds_per_batch) {
    const Problem& problem = prepared_.problem();
    const WideSample sample{"",
                            wide_factory_for(std::make_shared<SharedAnnealing>(
                                problem, relaxation_, solver_->core_sources(),
                                prepared_.required_plan(), std::vector<Genome>{start})),
                            {{}, 1, 0, rounds_per_batch != 0 ? 1 : 1e-9}};
    const Genome plan =
        sample.plans({Backend::kCpu, 0, {}}, pool_, std::max(rounds_per_batch, 1U)).back();
    return reference_evaluate(problem.kernel_data(), plan.data()).score;
  }

 private:
  ThreadPool pool_{1};
  PreparedModel prepared_;
  std::unique_ptr<BenefitOracle> oracle_;
  std::unique_ptr<RelaxationSolver> solver_;
  Relaxation relaxation_;
};

double cost_by(const Model& model, Method method) {
  ThreadPool pool(1);
  SolveContext context({}, pool, StopToken());
  return static_cast<double>(cost_of(solve(model, method, {}, context).reference.score));
}

TEST(LatticeAnnealing, EndsFeasibleFromAnyPlanHoweverItMustHurry) {
  for (u64 seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Model model = test::odd_lattice(seed, 100);
    model.views[seed].kept = true;
    for (const View& view : model.views) model.budget += view.kept ? 2 * view.rows : 0;
    model.budget += model.cover_dimensions ? model.total_rows() / 4 : 0;
    Relaxed relaxed(model);
    for (const Word word : {Word{0}, ~Word{0}}) {
      EXPECT_TRUE(relaxed.annealed(Genome(4, word), 0).feasible());
      EXPECT_TRUE(relaxed.annealed(Genome(4, word), 16).feasible());
    }
  }
}

class LatticeAnnealingQuality : public testing::TestWithParam<double> {};

TEST_P(LatticeAnnealingQuality, ComesWithinATenthOfAPercentOfTheOptimumFromNoViews) {
  for (u64 seed = 1; seed <= 8; ++seed) {
    Model model = generate({.dimensions = 7, .fact_rows = 1000, .seed = seed}).model;
    model.budget = model.total_rows() / 4;
    model.update_frequency = GetParam();
    EXPECT_LT(static_cast<double>(cost_of(Relaxed(model).annealed(Genome(4), 16))),
              1.001 * cost_by(model, Method::kExact))
        << seed;
  }
}

TEST_P(LatticeAnnealingQuality, BeatsGreedyFromTheRoundingOfALargerLattice) {
  for (u64 seed = 1; seed <= 3; ++seed) {
    Model model = generate({.dimensions = 11, .fact_rows = 1'000'000, .seed = seed}).model;
    model.budget = model.total_rows() / 20;
    model.update_frequency = GetParam();
    Relaxed relaxed(model);
    const Score score = relaxed.annealed(relaxed.rounded(), 16);
    EXPECT_TRUE(score.feasible());
    EXPECT_LT(static_cast<double>(cost_of(score)), cost_by(model, Method::kGreedy)) << seed;
  }
}

INSTANTIATE_TEST_SUITE_P(UpdateFrequencies, LatticeAnnealingQuality, testing::Values(0, 1));

}  // namespace
}  // namespace fabevo::lattice
