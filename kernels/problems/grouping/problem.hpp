#pragma once

#include <memory>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/grouping/data.hpp"
#include "kernels/problems/partition/coarse.hpp"
#include "kernels/problems/partition/pricing.hpp"
#include "kernels/problems/partition/rule_arrays.hpp"

namespace fabevo::grouping {

/// The model of OEE (overall equipment effectiveness). The defaults are the paper's `low` preset.
struct Oee {
  double utilization_high = 0.90;  ///< Of a group of very many products.
  double utilization_low = 0.80;   ///< Of a product alone.
  double utilization_rate = 0.36788;
  double mixing = 0.95;
  double yield_penalty = 0.98;
  double changeover = 500;
  double availability = 0.7;
  double tool_minutes = 10080;
  bool mixes_families =
      false;  ///< `mixing` applies to several yield families, not to several products.
  /// The standard deviations of its load, above the mean, that a group has tools for.
  double safety_factor = 0;

  static Oee high() { return {0.99, 0.92, 0.36788, 0.98, 0.999, 200}; }
};

/// Each product's load in each period, its families, and what limits its company.
struct Demand {
  u32 periods = 0;
  std::vector<double> minutes;    ///< Per product and period.
  std::vector<u32> yield_family;  ///< Per product, numbered from zero.
  std::vector<u32> setup_family;
  partition::GroupLimits limits{};

  [[nodiscard]] u32 products() const { return static_cast<u32>(yield_family.size()); }
  [[nodiscard]] std::span<const double> of(u32 product) const {
    return std::span(minutes).subspan(std::size_t{product} * periods, periods);
  }
  [[nodiscard]] double mean(u32 product) const;
};

/// Owns the arrays behind Data. They depend on the demand, and not on the goal.
class DemandArrays {
 public:
  /// If stopped, pairs are left at zero: see complete().
  DemandArrays(const Demand& demand, const Oee& oee, ThreadPool& pool, const StopToken& stop);

  /// Whether the matrix of pairs was filled before the stop.
  [[nodiscard]] bool complete() const { return complete_; }

  /// The SSE that one unit of its fixed point stands for.
  [[nodiscard]] double sse_unit() const { return sse_unit_; }
  [[nodiscard]] u32 size() const { return scalars_.items.count; }

  template <class Uploader = HostPointers>
  [[nodiscard]] Data kernel_data(Uploader&& upload = {}) const {
    Data data = scalars_;
    data.items.pair = upload(pairs_);
    data.items.load = upload(load_);
    data.items.families = upload(families_);
    data.items.by_family = upload(by_family_);
    data.items.family = upload(family_);
    rules_.apply_to(data.items, upload);
    data.coarse = coarse_.kernel_data(upload);
    data.deviation = upload(deviation_);
    data.size_factor = upload(size_factor_);
    data.yield_factor = upload(yield_factor_);
    data.factors.size_factor = upload(coarse_size_factor_);
    data.factors.yield_factor = upload(coarse_yield_factor_);
    data.factors.temperature_scale = upload(temperature_scale_);
    return data;
  }

 private:
  /// Each returns the minutes that one unit stands for.
  double quantize_loads(const Demand& demand);
  double quantize_deviations(const Demand& demand);
  void list_families(const std::vector<u32>& family_of);
  void tabulate(const Oee& oee, double load_unit);
  void multiply_pairs(ThreadPool& pool, const StopToken& stop);
  void coarsen(const Oee& oee, ThreadPool& pool);
  void scale_temperatures();

  partition::RuleArrays rules_;
  Data scalars_{};
  double sse_unit_ = 1;
  bool complete_ = true;
  std::vector<i64> pairs_;
  std::vector<i64> load_;
  std::vector<partition::FamilyPair> families_;
  std::vector<u32> by_family_;
  std::vector<partition::IndexRange> family_;
  AlignedVector<std::int32_t> deviation_;
  std::vector<double> size_factor_;
  std::vector<double> yield_factor_;
  partition::CoarseArrays coarse_;
  std::vector<float> coarse_size_factor_;
  std::vector<float> coarse_yield_factor_;
  std::vector<float> temperature_scale_;
};

/// Demand and a goal. It never changes, and those made from it by with_goal() share its arrays.
class Problem {
 public:
  Problem(const Demand& demand, const Oee& oee, ThreadPool& pool, const StopToken& stop = {},
          const SearchTuning& tuning = {})
      : arrays_(std::make_shared<DemandArrays>(demand, oee, pool, stop)), tuning_(tuning) {}

  /// The same demand with another goal. This takes constant time.
  [[nodiscard]] Problem with_goal(const Goal& goal) const {
    Problem copy = *this;
    copy.goal_ = goal;
    return copy;
  }

  [[nodiscard]] const DemandArrays& arrays() const { return *arrays_; }
  [[nodiscard]] u32 size() const { return arrays_->size(); }

  /// The ATR or the SSE, whichever the goal is, that a score stands for.
  [[nodiscard]] double objective(const Score& score) const {
    return static_cast<double>(score.primary) *
           (goal_.objective == Objective::kAtr ? 1 : arrays_->sse_unit());
  }

  template <class Uploader = HostPointers>
  [[nodiscard]] Data kernel_data(Uploader&& upload = {}) const {
    Data data = arrays_->kernel_data(upload);
    data.goal = goal_;
    data.tuning = tuning_;
    return data;
  }

 private:
  std::shared_ptr<const DemandArrays> arrays_;
  Goal goal_;
  SearchTuning tuning_;
};

TeamSizes team_sizes(const Data& data);

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device);

/// The pricing problem of column generation.
using Pricing = partition::Pricing<Problem>;

std::unique_ptr<Evaluator> reference_evaluator(const Pricing& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Pricing& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Pricing& problem, int device);

}  // namespace fabevo::grouping
