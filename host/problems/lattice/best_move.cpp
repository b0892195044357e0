#include "host/problems/lattice/best_move.hpp"

#include <algorithm>

#include "host/problems/lattice/greedy.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::lattice {
namespace {

/// Each flip evaluates every open view, so there are at most this many flips over their count.
constexpr u32 kFlipsTimesViews = 1U << 16;

class BestMoveSearch {
 public:
  BestMoveSearch(const Problem& problem, BenefitOracle& oracle, const Genome& required,
                 const StopToken& stop)
      : data_(problem.kernel_data()), oracle_(oracle), required_(required), stop_(stop) {}

  std::optional<Genome> run(const Relaxation& relaxation, const Tuning& tuning) {
    const std::vector<double>& fraction = relaxation.primal_average;
    Genome rounded = required_;
    for (u32 view = 0; view < data_.views; ++view) {
      if (fraction[view] >= 0.5) set_bit(rounded.data(), view);
      if (test_bit(required_.data(), view)) continue;
      if (fraction[view] >= 0.5 || relaxation.benefit_cost_ratio[view] > kCoreRatio)
        open_.push_back(view);
    }
    std::optional<Genome> first = mend(rounded, kNone);
    if (!first) return std::nullopt;
    Genome best = std::move(*first);
    double least = oracle_.cost();

    const auto undecided_space = [&](u32 view) {
      return std::min(fraction[view], 1 - fraction[view]) * static_cast<double>(data_.space[view]);
    };
    std::vector<u32> flips = open_;
    std::ranges::stable_sort(flips, std::greater(), undecided_space);
    const InverseScale affordable{kFlipsTimesViews, 0, tuning.flips_max};
    flips.resize(
        std::min<std::size_t>(flips.size(), affordable.at(static_cast<double>(open_.size()))));
    for (const u32 view : flips) {
      Genome flipped = best;
      flip_bit(flipped.data(), view);
      std::optional<Genome> plan = mend(flipped, view);
      if (!plan) continue;
      if (const double cost = oracle_.cost(); cost < least) {
        least = cost;
        best = std::move(*plan);
      }
    }
    return best;
  }

 private:
  /// Fits a plan to the budget and fills it, with the view `fixed` left as it is. The oracle is
  /// left with the result. Returns nothing if stopped, or if the plan cannot be made to fit.
  std::optional<Genome> mend(const Genome& plan, u32 fixed) {
    if (stop_.requested() || !oracle_.load(plan, stop_)) return std::nullopt;
    std::vector<u32> views = open_;
    std::erase(views, fixed);
    const u128 space = space_of_plan(data_, plan);
    std::optional<Genome> mended =
        space > data_.budget ? oracle_.drop_weakest(views, space - data_.budget, stop_) : plan;
    if (!mended) return std::nullopt;
    std::erase_if(views, [&](u32 view) { return test_bit(mended->data(), view); });
    SavingBounds bounds = evaluate_savings(oracle_, views, stop_);
    add_greedily(data_, oracle_, *mended, bounds, {.is_exact = false}, stop_);
    return mended;
  }

  Data data_;
  BenefitOracle& oracle_;
  const Genome& required_;
  const StopToken& stop_;
  std::vector<u32> open_;  // The views that the search may add and drop.
};

}  // namespace

std::optional<Genome> best_move_search(const Problem& problem, BenefitOracle& oracle,
                                       const Relaxation& relaxation, const Genome& required,
                                       const Tuning& tuning, const StopToken& stop) {
  return BestMoveSearch(problem, oracle, required, stop).run(relaxation, tuning);
}

}  // namespace fabevo::lattice
