#include "host/problems/lattice/bound.hpp"

#include <algorithm>
#include <cmath>

#include "host/problems/lattice/subproblem.hpp"
#include "kernels/problems/lattice/evaluate.hpp"

namespace fabevo::lattice {
namespace {

/// Most steps solve the subproblem over a *core* of promising views. After this many, it is solved
/// over all views, which gives a valid bound and a new core.
constexpr u32 kStepsPerRound = 25;

// Polyak step: factor * (upper bound - dual value) / norm^2. The factor grows after a step that
// raises the dual value, and shrinks after a run of steps that do not.
constexpr double kFirstStepFactor = 0.1;
constexpr double kMaxStepFactor = 2;
constexpr double kLengthening = 1.1;
constexpr double kShortening = 0.66;
constexpr u32 kMissesPerShortening = 10;

u32 rounds_for(u32 views) {
  constexpr u32 kMax = 40;
  constexpr u32 kMin = 6;
  constexpr u32 kViewRounds = 1U << 20;
  return std::clamp(kViewRounds / views, kMin, kMax);
}

/// Per view: the rows that its queries read under `plan`. All zero if stopped.
std::vector<u64> rows_read(const Data& data, const Genome& plan, const StopToken& stop) {
  std::vector<u64> rows(data.views);
  std::vector<u32> chosen(data.views + simd::kListSlack);
  chosen.resize(simd::list_chosen(plan.data(), data.genome_words(), chosen.data()));
  if (data.grid.tiles != 0) {
    AlignedVector<u32> cells(std::size_t{data.grid.tiles} * kTileWidth);
    simd::sweep_grid(data.grid, false, chosen.data(), static_cast<u32>(chosen.size()),
                     cells.data());
    for (u32 view = 0; view < data.views; ++view) {
      rows[view] = rows_of_key(data, cells[data.grid.cell[view]]);
    }
    return rows;
  }
  std::vector<u32> source(std::size_t{data.subset_index.blocks} * kTileWidth, data.views);
  std::vector<u32> queries(data.views + simd::kListSlack);
  for (const u32 view : chosen) {
    if (stop.requested()) return rows;
    const u32 rank = data.rank[view];
    const u32 count = simd::list_answered(data, view, source.data(), rank + 1, queries.data());
    for (u32 i = 0; i < count; ++i) source[queries[i]] = rank;
    source[view] = std::min(source[view], rank);
  }
  for (u32 view = 0; view < data.views; ++view) rows[view] = data.scan_rows[source[view]];
  return rows;
}

class VolumeAlgorithm {
 public:
  VolumeAlgorithm(const Problem& problem, u128 cost, ThreadPool& pool)
      : data_(problem.kernel_data()),
        subproblem_(problem, pool),
        target_(static_cast<double>(cost)),
        base_rows_(static_cast<double>(problem.views().base_rows)),
        centre_(subproblem_.clients()),
        floor_(subproblem_.clients()),
        scale_(subproblem_.clients()),
        trial_(subproblem_.clients()) {}

  Relaxation run(const Genome& plan, const StopToken& stop) {
    start_from(plan, stop);
    for (u32 round = rounds_for(data_.views); price_all(stop) && round > 0 && !converged();
         --round) {
      for (u32 step = 0; step < kStepsPerRound && try_step(stop);) ++step;
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] double rows(u32 view) const { return static_cast<double>(data_.rows[view]); }

  /// Starts each multiplier at the rows that its query reads under `plan`. No multiplier need be
  /// under what the query would read with every view chosen, and those floors make a first, weak
  /// bound.
  void start_from(const Genome& plan, const StopToken& stop) {
    Genome all(data_.genome_words());
    for (const u32 view : subproblem_.eligible()) set_bit(all.data(), view);
    const std::vector<u64> least = rows_read(data_, all, stop);
    const std::vector<u64> now = rows_read(data_, plan, stop);
    u128 least_cost = 0;
    for (u32 view = 0; view < data_.views; ++view) {
      least_cost += u128{data_.weight[view]} * least[view];
      result_.primal_average.push_back(test_bit(plan.data(), view) ? 1 : 0);
      for (u32 client = view; client < subproblem_.clients();
           client += subproblem_.first_update_client()) {
        floor_[client] = static_cast<double>(least[view]);
        centre_[client] = static_cast<double>(now[view]);
        scale_[client] = centre_[client] + 1;
      }
    }
    result_.bound = static_cast<double>(least_cost);
    if (result_.least_cost() > least_cost) result_.bound = std::nextafter(result_.bound, 0);
    result_.reduced_cost.resize(data_.views);
    result_.benefit_cost_ratio.resize(data_.views, 1);
    result_.multiplier.assign(floor_.begin(), floor_.begin() + data_.views);
  }

  [[nodiscard]] bool converged() const {
    constexpr double kMinStepFactor = 1e-5;
    return result_.bound > target_ - 1 || step_factor_ < kMinStepFactor;
  }

  bool price_all(const StopToken& stop) {
    if (!subproblem_.solve(centre_, subproblem_.eligible(), stop)) return false;
    centre_value_ = subproblem_.value();
    if (direction_.empty()) subproblem_.subgradient(direction_);
    if (const double bound = centre_value_ - subproblem_.error(); bound > result_.bound) {
      result_.bound = bound;
      result_.budget_multiplier = subproblem_.budget_multiplier();
      std::copy_n(centre_.begin(), data_.views, result_.multiplier.begin());
      std::ranges::fill(result_.reduced_cost, HUGE_VAL);
      for (const u32 view : subproblem_.eligible()) {
        const double reduced =
            (subproblem_.budget_multiplier() * rows(view)) - subproblem_.benefit(view);
        result_.reduced_cost[view] = test_bit(data_.kept, view) ? -HUGE_VAL : reduced;
      }
    }
    choose_core();
    return true;
  }

  void choose_core() {
    constexpr double kCoreRatio = 0.8;
    constexpr double kOftenUsed = 1e-3;
    core_.clear();
    for (const u32 view : subproblem_.eligible()) {
      const double refresh = subproblem_.update_charge(view);
      const double charge = refresh + (subproblem_.budget_multiplier() * rows(view));
      const double benefit = subproblem_.benefit(view) + refresh;
      result_.benefit_cost_ratio[view] = benefit > 0 ? benefit / std::max(charge, benefit / 2) : 0;
      if (test_bit(data_.kept, view) || result_.primal_average[view] > kOftenUsed ||
          result_.benefit_cost_ratio[view] > kCoreRatio) {
        core_.push_back(view);
      }
    }
  }

  /// One component of the projected gradient: zero if the multiplier is at a limit and would pass
  /// it.
  [[nodiscard]] double free_part(u32 client, double derivative) const {
    const bool stuck =
        derivative > 0 ? centre_[client] >= base_rows_ : centre_[client] <= floor_[client];
    return stuck ? 0 : derivative;
  }

  /// The inner product under which a multiplier moves in proportion to its size.
  [[nodiscard]] double dot(const std::vector<double>& a, const std::vector<double>& b) const {
    double sum = 0;
    for (u32 i = 0; i < subproblem_.clients(); ++i) {
      sum += subproblem_.weight(i) * scale_[i] * free_part(i, a[i]) * free_part(i, b[i]);
    }
    return sum;
  }

  bool try_step(const StopToken& stop) {
    const double norm = dot(direction_, direction_);
    if (norm <= 0) return false;
    const double length = step_factor_ * std::max(target_ - centre_value_, 0.0) / norm;
    for (u32 i = 0; i < subproblem_.clients(); ++i) {
      trial_[i] =
          std::clamp(centre_[i] + (length * scale_[i] * direction_[i]), floor_[i], base_rows_);
    }
    if (!subproblem_.solve(trial_, core_, stop)) return false;
    subproblem_.subgradient(subgradient_);
    const double agreement = dot(subgradient_, direction_);
    blend(norm, agreement);
    if (subproblem_.value() > centre_value_) {
      centre_value_ = subproblem_.value();
      centre_.swap(trial_);
      misses_ = 0;
      if (agreement >= 0) step_factor_ = std::min(step_factor_ * kLengthening, kMaxStepFactor);
    } else if (++misses_ % kMissesPerShortening == 0) {
      step_factor_ *= kShortening;
    }
    return true;
  }

  /// The volume algorithm's update: mixes the new subgradient into the direction with the weight
  /// that makes the direction shortest, and the new solution into the primal average with the same
  /// weight.
  void blend(double norm, double agreement) {
    constexpr double kMax = 0.1;
    const double spread = dot(subgradient_, subgradient_) - (2 * agreement) + norm;
    const double share =
        spread > 0 ? std::clamp((norm - agreement) / spread, kMax / 10, kMax) : kMax;
    for (u32 i = 0; i < subproblem_.clients(); ++i)
      direction_[i] += share * (subgradient_[i] - direction_[i]);
    for (double& primal_average : result_.primal_average) primal_average -= share * primal_average;
    for (const auto& [view, fraction] : subproblem_.picks())
      result_.primal_average[view] += share * fraction;
  }

  Data data_;
  LagrangianSubproblem subproblem_;
  double target_;
  double base_rows_;
  Relaxation result_;

  std::vector<double> centre_;  // The stability centre: the best multipliers so far.
  std::vector<double> floor_;
  std::vector<double> scale_;
  std::vector<double> trial_;
  std::vector<double> direction_;
  std::vector<double> subgradient_;
  std::vector<u32> core_;
  double centre_value_ = 0;
  double step_factor_ = kFirstStepFactor;
  u32 misses_ = 0;
};

}  // namespace

u128 Relaxation::least_cost() const { return static_cast<u128>(std::ceil(std::max(bound, 0.0))); }

Relaxation relax(const Problem& problem, const Genome& plan, u128 cost, ThreadPool& pool,
                 const StopToken& stop) {
  return VolumeAlgorithm(problem, cost, pool).run(plan, stop);
}

}  // namespace fabevo::lattice
