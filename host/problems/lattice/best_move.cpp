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
      : problem_(problem),
        data_(problem.kernel_data()),
        oracle_(oracle),
        required_(required),
        stop_(stop) {}

  std::optional<Genome> run(const Relaxation& relaxation, const Tuning& tuning) {
    const std::vector<double>& fraction = relaxation.primal_average;
    Genome rounded = required_;
    for (u32 view = 0; view < data_.views; ++view) {
      if (fraction[view] >= 0.5) set_bit(rounded.data(), view);
      if (test_bit(required_.data(), view)) continue;
      if (fraction[view] >= 0.5 || relaxation.benefit_cost_ratio[view] > kCoreRatio)
        open_.push_back(view);
    }
    std::optional<Genome> first = mend(std::move(rounded), kNone);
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
      std::optional<Genome> plan = mend(std::move(flipped), view);
      if (!plan) continue;
      if (const double cost = oracle_.cost(); cost < least) {
        least = cost;
        best = std::move(*plan);
      }
    }
    return best;
  }

 private:
  /// The open views that are in a plan or that are not, but for `fixed`.
  [[nodiscard]] std::vector<u32> open_views(const Genome& plan, bool chosen, u32 fixed) const {
    std::vector<u32> views;
    std::ranges::copy_if(open_, std::back_inserter(views), [&](u32 view) {
      return view != fixed && test_bit(plan.data(), view) == chosen;
    });
    return views;
  }

  /// Fits a plan to the budget and fills it, with the view `fixed` left as it is. The oracle is
  /// left with the result. Returns nothing if stopped, or if the plan cannot be made to fit.
  std::optional<Genome> mend(Genome plan, u32 fixed) {
    while (true) {
      if (stop_.requested() || !oracle_.load(plan, stop_)) return std::nullopt;
      const u128 space = space_of_plan(data_, plan);
      if (space <= data_.budget) break;
      if (!drop_weakest(plan, space - data_.budget, fixed)) return std::nullopt;
    }
    const std::vector<u32> outside = open_views(plan, false, fixed);
    LazyGreedy greedy(problem_, oracle_, std::move(plan), outside, stop_);
    greedy.run(OnOverBudget::kSkip, stop_);
    return greedy.plan();
  }

  /// Drops the views that lose least for their space, until half of `excess` is gone. Views that
  /// stand in for each other each seem to lose little, so the losses must then be evaluated again.
  bool drop_weakest(Genome& plan, u128 excess, u32 fixed) {
    std::vector<u32> members = open_views(plan, true, fixed);
    std::erase_if(members, [&](u32 view) { return data_.space[view] == 0; });
    std::vector<double> losses(members.size());
    if (members.empty() || !oracle_.losses_of(members, losses, stop_)) return false;
    std::vector<std::pair<double, u32>> weakest;
    for (std::size_t i = 0; i < members.size(); ++i)
      weakest.emplace_back(losses[i] / static_cast<double>(data_.space[members[i]]), members[i]);
    std::ranges::sort(weakest);
    u128 dropped = 0;
    for (const auto& [loss_per_unit, view] : weakest) {
      flip_bit(plan.data(), view);
      dropped += data_.space[view];
      if (2 * dropped >= excess) break;
    }
    return true;
  }

  const Problem& problem_;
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
