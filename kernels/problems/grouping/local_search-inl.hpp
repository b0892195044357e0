// Delta evaluation for the grouping annealer: Data::group_cost in single precision.

#include "kernels/problems/grouping/data.hpp"
#include "kernels/problems/partition/pricing-inl.hpp"

namespace fabevo::grouping::FABEVO_WARP {

using namespace fabevo::FABEVO_WARP;
using partition::AnnealParams;
using partition::CoarseItems;
using partition::GroupEstimate;
using partition::GroupSums;

/// One entry of OpenGroups, with its sum of pairs. `Real` is float or Floats.
template <class Real>
struct OpenGroup {
  Real load;
  Real changeovers;
  Real factor;
  Real pairs;
  Real next_factor = 0.0F;
};

/// A group's tools and energy. `Real` is float or Floats.
template <class Real>
struct Cost {
  Real tools;
  Real energy;
};

/// The cost of a group from its sums. Unless `kMayBeGeneral`, the general formula is compiled out.
template <bool kMayBeGeneral>
class CostFormula {
 public:
  FABEVO_DEVICE CostFormula(const CoarseFactors& factors, const AnnealParams& params)
      : factors_(factors), slack_weight_(params.slack_weight), concavity_(params.concavity) {}

  [[nodiscard]] FABEVO_DEVICE bool minimizes_slack() const { return slack_weight_ != 0; }

  [[nodiscard]] FABEVO_DEVICE bool is_general() const {
    return kMayBeGeneral && factors_.is_general;
  }

  /// The terms of a group with these sums and `size` members.
  [[nodiscard]] FABEVO_DEVICE OpenGroup<float> terms(const GroupSums& sums, u32 size) const {
    return {
        to_float(sums.load),
        factors_.changeover * to_float(static_cast<i32>(partition::setup_of(sums.families)) - 1),
        factors_.size_factor[size] * factors_.yield_factor[partition::yield_of(sums.families)],
        sums.pairs};
  }

  template <class Real>
  FABEVO_DEVICE static Real tools_for_mean(const OpenGroup<Real>& group) {
    return select(group.load == 0.0F, Real(0.0F),
                  minimum((group.load + group.changeovers) * group.factor, Real(float{kMaxCost})));
  }

  /// The tools for the mean load, with those for the safety load added.
  template <class Real>
  [[nodiscard]] FABEVO_DEVICE Real with_safety(const OpenGroup<Real>& group, Real for_mean) const {
    const Real safety_load = square_root(maximum(group.pairs, Real(0.0F))) * factors_.safety;
    return minimum(for_mean + (for_mean * safety_load / maximum(group.load, Real(1.0F))),
                   Real(float{kMaxCost}));
  }

  template <class Real>
  [[nodiscard]] FABEVO_DEVICE Real round_up(Real needed) const {
    return ceiling((needed * factors_.rounding) - static_cast<float>(kForgivenTools));
  }

  template <class Real>
  [[nodiscard]] FABEVO_DEVICE Real energy(const OpenGroup<Real>& group, Real for_mean, Real needed,
                                          Real tools) const {
    if (minimizes_slack()) {
      const Real rounding_slack = tools - needed;
      return tools +
             (rounding_slack * ((slack_weight_ - 1 + concavity_) - (rounding_slack * concavity_)));
    }
    const Real gap = tools - for_mean;
    const Real ratio = for_mean * factors_.root_pair_weight / maximum(group.load, Real(1.0F));
    return minimum(
        (maximum(group.pairs, Real(0.0F)) * ratio * ratio) + (gap * gap * factors_.gap_weight),
        Real(float{kMaxCost}));
  }

  template <class Real>
  [[nodiscard]] FABEVO_DEVICE Cost<Real> cost(const OpenGroup<Real>& group) const {
    const Real for_mean = tools_for_mean(group);
    const Real needed = is_general() ? with_safety(group, for_mean) : for_mean;
    const Real tools = round_up(needed);
    return {tools, energy(group, for_mean, needed, tools)};
  }

  /// The cost of a group once a product has joined it with this packed affinity.
  [[nodiscard]] FABEVO_DEVICE Cost<Floats> cost_with(const OpenGroup<Floats>& group, Floats load,
                                                     Floats self_pair, Ints affinity) const {
    const Mask new_yield = (affinity & (3 * CoarseItems::kSameYield)) == 0;
    const Mask new_setup = (affinity & (3 * CoarseItems::kSameSetup)) == 0;
    const Floats pairs = to_float(affinity);
    return cost<Floats>(
        {group.load + load,
         select(new_setup, group.changeovers + factors_.changeover, group.changeovers),
         select(new_yield, is_general() ? group.next_factor : group.factor * factors_.yield_step,
                group.factor),
         group.pairs + self_pair + (pairs + pairs)});
  }

 private:
  static constexpr auto kMaxCost = static_cast<float>(Data::kMaxPerGroup);

  CoarseFactors factors_;
  float slack_weight_;
  float concavity_;
};

/// Evaluates the moves and swaps of one product.
template <bool kMayBeGeneral>
class MoveDeltas {
 public:
  FABEVO_DEVICE MoveDeltas(const Data& data, const SearchWorkspace& work,
                           const AnnealParams& params, u32 item, const GroupSums& rest,
                           i64 all_tools)
      : formula_(data.factors, params),
        coarse_(data.coarse),
        work_(work),
        load_(to_float(coarse_.load[item])),
        self_pair_(to_float(coarse_.self_pair[item])),
        rest_{work.rests.load[item], work.rests.changeovers[item], work.rests.factor[item],
              rest.pairs, formula_.is_general() ? work.rests.next_factor[item] : 0},
        home_{work.group_tools[item], work.group_energy[item]},
        home_left_(formula_.cost(formula_.terms(rest, rest.size))),
        cap_weight_(params.cap_weight),
        over_cap_(static_cast<float>(all_tools - params.cap)) {}

  [[nodiscard]] FABEVO_DEVICE bool needs_pairs() const {
    return !formula_.minimizes_slack() || formula_.is_general();
  }

  [[nodiscard]] FABEVO_DEVICE Floats move(const Lanes& groups, Ints affinity) const {
    const Cost<Floats> there =
        formula_.cost_with(load(groups, work_.groups, work_.pairs), load_, self_pair_, affinity);
    return change(groups, {home_left_.tools, home_left_.energy}, there, work_.energy,
                  work_.integer);
  }

  [[nodiscard]] FABEVO_DEVICE Floats swap(const Lanes& partners, Ints affinity,
                                          Ints partner_affinity) const {
    const Cost<Floats> here =
        formula_.cost_with(OpenGroup<Floats>{rest_.load, rest_.changeovers, rest_.factor,
                                             rest_.pairs, rest_.next_factor},
                           to_float(partners.load(coarse_.load)),
                           to_float(partners.load(coarse_.self_pair)), partner_affinity);
    const Cost<Floats> there = formula_.cost_with(load(partners, work_.rests, work_.rest_pairs),
                                                  load_, self_pair_, affinity);
    return change(partners, here, there, work_.group_energy, work_.group_tools);
  }

 private:
  FABEVO_DEVICE OpenGroup<Floats> load(const Lanes& lanes, const OpenGroups& groups,
                                       const float* pairs) const {
    return {lanes.load(groups.load), lanes.load(groups.changeovers), lanes.load(groups.factor),
            lanes.load(pairs),
            formula_.is_general() ? lanes.load(groups.next_factor) : broadcast(0.0F)};
  }

  /// The change of energy if the product's group comes to cost `here`, and the other `there`.
  [[nodiscard]] FABEVO_DEVICE Floats change(const Lanes& lanes, const Cost<Floats>& here,
                                            const Cost<Floats>& there, const float* old_energy,
                                            const float* old_tools) const {
    const Floats energy = (here.energy - home_.energy) + (there.energy - lanes.load(old_energy));
    if (cap_weight_ == 0) return energy;
    const Floats tools = (here.tools - home_.tools) + (there.tools - lanes.load(old_tools));
    const Floats over = maximum(tools + over_cap_, broadcast(0.0F)) - maximum(over_cap_, 0.0F);
    return energy + (over * cap_weight_);
  }

  CostFormula<kMayBeGeneral> formula_;
  CoarseItems coarse_;
  const SearchWorkspace& work_;
  float load_;
  float self_pair_;
  OpenGroup<float> rest_;
  Cost<float> home_;
  Cost<float> home_left_;  // The cost of its group without the product.
  float cap_weight_;
  float over_cap_;
};

/// The `CostModel` of partition/solution_state-inl.hpp. Unless `kMayBeGeneral`, it takes neither
/// rules nor the general formula, and needs fewer instructions and registers.
template <bool kMayBeGeneral>
class BasicCostModel {
  using Formula = CostFormula<kMayBeGeneral>;

 public:
  static constexpr bool kTakesRules = kMayBeGeneral;
  static constexpr bool kHasLines = false;
  using Data = grouping::Data;
  using Workspace = SearchWorkspace;

  FABEVO_DEVICE static AnnealParams draw_params(const Data& data, SplitMix64& rng, float sweeps) {
    return draw_params(data, data.goal.minimize_slack, rng, sweeps);
  }

  FABEVO_DEVICE static AnnealParams draw_params(const Data& data, bool minimizes_slack,
                                                SplitMix64& rng, float sweeps) {
    const SearchTuning& tuning = data.tuning;
    const float relative_temperature = rng.between(tuning.min_temperature_share, 1);
    AnnealParams params{};
    params.cluster_rate = tuning.cluster_rate;
    if (minimizes_slack) {
      params.temperature = tuning.slack_temperature * relative_temperature;
      params.slack_weight = rng.between(tuning.min_slack_weight, 1);
      params.concavity = rng.between(0, tuning.max_concavity);
      return params;
    }
    const auto sse = static_cast<float>(data.goal.sse_per_product);
    const float tool_penalty = rng.between(0, tuning.max_tool_penalty);
    params.temperature = tuning.sse_temperature * sse * relative_temperature *
                         minimum(sweeps / tuning.sweeps_for_full_temperature, 1.0F);
    if (data.goal.objective == Objective::kSse) {
      params.cap_weight = static_cast<float>(data.goal.sse_per_tool) * tool_penalty;
      params.cap = data.goal.max_atr;
      return params;
    }
    // This search breaks ties in ATR. Half of the chains may pass the tool cap, at a penalty.
    constexpr float kProhibitive = 0x1p62F;
    params.temperature *= relative_temperature;
    params.cap_weight = rng.below(2) == 0 ? kProhibitive : sse * (0.5F + tool_penalty);
    params.cap = -1;
    return params;
  }

  /// A product whose load varies more changes SSE more, and would freeze sooner at one temperature
  /// for all.
  FABEVO_DEVICE static float temperature_scale(const Data& data, u32 item) {
    return data.goal.minimize_slack ? 1 : data.factors.temperature_scale[item];
  }

  /// Tools or SSE in fixed point, whichever the goal is.
  FABEVO_DEVICE static Floats group_costs(const Data& data,
                                          const partition::FABEVO_WARP::LaneGroups& groups,
                                          const partition::RunningSums& near) {
    const CoarseFactors& factors = data.factors;
    const OpenGroup<Floats> terms{to_float(groups.load),
                                  to_float(groups.setup_families - 1) * factors.changeover,
                                  look_up(factors.size_factor, groups.size, near.size) *
                                      look_up(factors.yield_factor, groups.yield_families,
                                              static_cast<i32>(partition::yield_of(near.families))),
                                  groups.pairs};
    const Formula formula(factors, {});
    if (data.goal.objective == Objective::kSse) return formula.cost(terms).energy;
    const Floats for_mean = Formula::tools_for_mean(terms);
    return formula.round_up(formula.is_general() ? formula.with_safety(terms, for_mean) : for_mean);
  }

  FABEVO_DEVICE BasicCostModel(const Data& data, const Workspace& work, const AnnealParams& params)
      : data_(data), work_(work), params_(params) {}

  [[nodiscard]] FABEVO_DEVICE GroupEstimate estimate(const GroupSums& sums,
                                                     const u32* members) const {
    if (sums.load == 0) return {};
    const Formula formula(data_.factors, params_);
    const OpenGroup<float> group = formula.terms(sums, sums.size);
    const float for_mean = Formula::tools_for_mean(group);
    const float needed = formula.is_general() ? formula.with_safety(group, for_mean) : for_mean;
    const float rounded = formula.round_up(needed);
    // A filtered predicate: only a need within the rounding error of a whole number is worked out
    // again exactly. Each member's load is off by at most one unit.
    float error = (needed * 0x1p-19F) + (static_cast<float>(sums.size) * group.factor) +
                  (2 * static_cast<float>(kForgivenTools));
    if (formula.is_general())
      error += safety_error(group, for_mean, needed, static_cast<float>(sums.size));
    const bool certain = rounded - needed > error && needed - (rounded - 1) > error;
    const float tools = certain || members == nullptr ? rounded : exact_tools(sums, members);
    const float energy = formula.energy(group, for_mean, needed, tools);
    const float rounding_slack = minimum(maximum(tools - needed, 0.0F), 1.0F);
    return {
        tools,
        formula.minimizes_slack() ? -rounding_slack * (0.5F + rounding_slack) * 0x1p30F : energy,
        energy, rounded < tools};
  }

  FABEVO_DEVICE void cache_group(u32 label, const GroupSums& sums) const {
    store(work_.groups, label, sums);
  }

  FABEVO_DEVICE void cache_member(u32 item, const GroupSums& rest,
                                  const GroupEstimate& group) const {
    store(work_.rests, item, rest);
    work_.rest_pairs[item] = rest.pairs;
    work_.group_energy[item] = group.energy;
    work_.group_tools[item] = group.integer;
  }

  [[nodiscard]] FABEVO_DEVICE MoveDeltas<kMayBeGeneral> move_deltas(u32 item, const GroupSums& rest,
                                                                    i64 tools) const {
    return {data_, work_, params_, item, rest, tools};
  }

 private:
  /// gather(), for indices within one of `near`.
  FABEVO_DEVICE static Floats look_up(const float* table, Ints index, i32 near) {
    return select(index < near, broadcast(table[hd::max(near, 1) - 1]),
                  select(index == near, broadcast(table[near]), broadcast(table[near + 1])));
  }

  /// The most by which the tools for the safety load can be off. Each coarse pair is off by at most
  /// 16 units, and each load by one.
  [[nodiscard]] FABEVO_DEVICE float safety_error(const OpenGroup<float>& group, float for_mean,
                                                 float needed, float size) const {
    const float pairs_error = 16 * size * size;
    const float root_error = pairs_error / square_root(maximum(group.pairs, pairs_error));
    return ((for_mean * data_.factors.safety * root_error) + (2 * (needed - for_mean) * size)) /
           maximum(group.load, 1.0F);
  }

  [[nodiscard]] FABEVO_DEVICE float exact_tools(const GroupSums& sums, const u32* members) const {
    i64 load = 0;
    for (const u32 i : Warp::indices(sums.size)) load += data_.items.load[members[i]];
    partition::Group group{0, Warp::sum(load), sums.size, sums.families};
    if (kMayBeGeneral && data_.factors.is_general) {
      for (u32 first = 0; first < sums.size; ++first) {
        for (const u32 i : Warp::indices(sums.size))
          group.pairs += data_.items.pair_of(members[first], members[i]);
      }
      group.pairs = Warp::sum(group.pairs);
    }
    return static_cast<float>(
        Data::round_up_tools(data_.tools_needed(group, data_.tools_for_mean(group))));
  }

  FABEVO_DEVICE void store(const OpenGroups& groups, u32 index, const GroupSums& sums) const {
    const OpenGroup<float> group = Formula(data_.factors, params_).terms(sums, sums.size + 1);
    groups.load[index] = group.load;
    groups.changeovers[index] = group.changeovers;
    groups.factor[index] = group.factor;
    const CoarseFactors& factors = data_.factors;
    if (kMayBeGeneral && factors.is_general) {
      groups.next_factor[index] = factors.size_factor[sums.size + 1] *
                                  factors.yield_factor[partition::yield_of(sums.families) + 1];
    }
  }

  const Data& data_;
  const Workspace& work_;
  const AnnealParams& params_;
};

using CostModel = BasicCostModel<true>;

/// The local search of grouping.
using Annealer = partition::FABEVO_WARP::Annealer<CostModel>;
/// The same, for data that is_plain().
using PlainAnnealer = partition::FABEVO_WARP::Annealer<BasicCostModel<false>>;

}  // namespace fabevo::grouping::FABEVO_WARP
