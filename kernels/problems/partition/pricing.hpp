// The pricing problem of column generation for partitions: find a group whose reduced cost, its
// cost less the sum of its members' duals, is negative.
//
// It goes through an Evaluator like any problem, so that the items stay on the device from one
// round to the next. A genome has a word per item that is 1 for a member, then each item's dual as
// the bits of a float, then an *anchor*: a member that the search may not drop, which sends the
// chains to different groups. `evaluate` gives the reduced cost in single precision, and `improve`
// runs a tabu search. The host works out the true cost of each group that comes back.
#pragma once

#include <cstring>

#include "kernels/common/arena.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/population.hpp"
#include "kernels/common/random.hpp"
#include "kernels/common/stop_token.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/partition/data.hpp"

namespace fabevo::partition {

/// Where the parts of a pricing genome are.
struct PricingLayout {
  u32 items;

  [[nodiscard]] FABEVO_HD u32 dual(u32 item) const { return items + item; }
  [[nodiscard]] FABEVO_HD u32 anchor() const { return 2 * items; }
  [[nodiscard]] FABEVO_HD u32 words() const { return (2 * items) + 1; }
};

/// A problem's Data, with the genome of pricing.
template <class Data>
struct PricingData : Data {
  [[nodiscard]] FABEVO_HD u32 genome_words() const {
    return PricingLayout{this->items.count}.words();
  }
};

/// The pricing problem of a partitioning problem, which must outlive it. A problem declares its
/// three evaluators beside its own.
template <class Problem>
class Pricing {
 public:
  explicit Pricing(const Problem& problem) : problem_(problem) {}

  template <class Uploader = HostPointers>
  [[nodiscard]] auto kernel_data(Uploader&& upload = {}) const {
    return PricingData<decltype(problem_.kernel_data())>{problem_.kernel_data(upload)};
  }

 private:
  const Problem& problem_;
};

/// A reduced cost as a Score, in bits that keep the order of negative numbers too.
FABEVO_HD Score pricing_score(float reduced_cost) {
  const float positive_zero = reduced_cost + 0.0F;
  u32 bits = 0;
  std::memcpy(&bits, &positive_zero, sizeof bits);
  return {0, reduced_cost < 0 ? ~bits : bits | (1U << 31), 0};
}

/// The reduced cost that a Score stands for.
inline float reduced_cost_of(const Score& score) {
  const auto bits = static_cast<u32>(score.primary);
  return std::bit_cast<float>((bits >> 31) != 0 ? bits ^ (1U << 31) : ~bits);
}

template <class Data>
TeamSizes team_sizes(const PricingData<Data>& /*data*/) {
  return {kWarpSize, kWarpSize};
}

/// The arrays of one tabu search, each with an entry per item.
struct PricingWorkspace {
  template <class Data>
  FABEVO_HD PricingWorkspace(const Data& data, Arena& arena)
      : dual(arena.take<float>(data.coarse.stride)),
        sign(arena.take<i32>(data.coarse.stride)),
        pairs(arena.take<i32>(data.coarse.stride)),
        same_family(arena.take<FamilyPair>(data.coarse.stride)),
        tabu_until(arena.take<i32>(data.coarse.stride)) {}

  float* dual;
  i32* sign;   ///< 1 if flipping the item would add it to the group, and -1 if it would drop it.
  i32* pairs;  ///< The sum of its pairs with the other members.
  FamilyPair* same_family;  ///< How many other members are of each of its families.
  i32* tabu_until;          ///< The first step at which it may be flipped again.
};

/// One thread's tabu search on the host, for reference::SerialEvaluator and cpu::ThreadedEvaluator.
/// `kSearch` runs the task with some kind of warp.
template <class Data, Score (*kSearch)(const PricingData<Data>&, const PricingWorkspace&, Word*,
                                       const Random&, u32, const StopToken&)>
class PricingWorker {
 public:
  template <class Problem>
  explicit PricingWorker(const Pricing<Problem>& problem)
      : data_(problem.kernel_data()), work_(data_) {}

  Score score(const Word* genome) {
    copy_.assign(genome, genome + data_.genome_words());
    return search(copy_.data(), {}, 0, StopToken());
  }

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    return kSearch(data_, *work_, genome, random, trials, stop);
  }

 private:
  PricingData<Data> data_;
  HostWorkspace<PricingWorkspace> work_;
  Genome copy_;
};

}  // namespace fabevo::partition
