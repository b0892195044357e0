#include "host/problems/lattice/formulation.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <utility>

#include "fabevo/error.hpp"

namespace fabevo::lattice {
namespace {

using milp::kInfinity;
using milp::Term;

/// How far above the bound a plan may be, with room for the rounding of a large cost to double.
double slack_of(const Pruning& pruning) {
  constexpr double kRounding = 0x1p-50;
  return (static_cast<double>(pruning.cost) * (1 + kRounding)) - pruning.relaxation.bound + 1;
}

class Formulation {
 public:
  Formulation(const Problem& problem, const std::optional<Pruning>& pruning)
      : data_(problem.kernel_data()),
        relaxation_(pruning ? &pruning->relaxation : nullptr),
        slack_(pruning ? slack_of(*pruning) : 0) {}

  std::optional<milp::LinearModel> build(std::size_t max_columns, const StopToken& stop) {
    if (data_.views > max_columns) return std::nullopt;
    add_views();
    add_budget();
    add_cover();
    for (u32 view = 0; view < data_.views; ++view) {
      if (data_.weight[view] != 0) add_reads(view, false);
      if (data_.update_weight != 0 && is_open(view)) add_reads(view, true);
      if (model_.columns().size() > max_columns || stop.requested()) return std::nullopt;
    }
    model_.add_offset(static_cast<double>(offset_));
    for (int column = 0; const u128 cost : costs_)
      model_.column(column++).cost = static_cast<double>(cost);
    return std::move(model_);
  }

 private:
  [[nodiscard]] bool is_open(u32 view) const { return model_.columns()[view].upper > 0; }
  [[nodiscard]] bool is_forced(u32 view) const { return model_.columns()[view].lower > 0; }

  void add_views() {
    for (u32 view = 0; view < data_.views; ++view) {
      const double reduced = relaxation_ != nullptr ? relaxation_->reduced_cost[view] : 0;
      const bool forced = test_bit(data_.kept, view) || -reduced > slack_;
      const bool open = forced || (data_.space[view] <= data_.budget && reduced <= slack_);
      model_.add_column({forced ? 1.0 : 0.0, open ? 1.0 : 0.0, 0, true});
    }
    for (u32 rank = 0; rank < data_.views; ++rank) {
      if (is_open(data_.view_at[rank])) open_.push_back(data_.view_at[rank]);
    }
  }

  void add_budget() {
    // Solvers mistrust very large entries, and a power of two loses nothing.
    constexpr int kLargestExponent = 24;
    const auto budget = static_cast<double>(data_.budget);
    const double scale = std::ldexp(1.0, std::min(0, kLargestExponent - std::ilogb(budget + 1)));
    std::vector<Term> terms;
    for (const u32 view : open_) {
      const auto space = static_cast<double>(data_.space[view]);
      if (space > 0) terms.push_back({static_cast<int>(view), space * scale});
    }
    model_.add_row(-kInfinity, budget * scale, terms);
  }

  void add_cover() {
    for (u64 left = data_.required_dimensions; left != 0; left &= left - 1) {
      const u64 dimension = u64{1} << std::countr_zero(left);
      std::vector<Term> terms;
      for (const u32 view : open_) {
        if ((data_.dimensions[view] & dimension) != 0) terms.push_back({static_cast<int>(view), 1});
      }
      model_.add_row(1, kInfinity, terms);
    }
  }

  [[nodiscard]] bool serves(u32 source, u32 query, bool refresh) const {
    return answers(data_.subset_index.columns[source], data_.subset_index.columns[query]) &&
           (!refresh || source != query);
  }

  /// In place of a column: the constant 1.
  static constexpr int kAlways = -1;

  void add_cost(int column, u128 cost) {
    costs_.resize(model_.columns().size());
    (column == kAlways ? offset_ : costs_[column]) += cost;
  }

  /// Adds the chain for a view's queries or, if `refresh`, for refreshing it when it is chosen.
  void add_reads(u32 query, bool refresh) {
    const u64 weight = refresh ? data_.update_weight : data_.weight[query];
    const u64 base_rows = data_.scan_rows[data_.views];
    const double max_rows =
        relaxation_ != nullptr && !refresh
            ? relaxation_->multiplier[query] + (slack_ / static_cast<double>(weight))
            : kInfinity;
    // `unserved` is 1 if none of the sources before `pending` is chosen.
    int unserved = refresh ? static_cast<int>(query) : kAlways;
    std::vector<Term> pending;
    u64 read = 0;
    const auto step_up_to = [&](u64 next) {
      if (next == read) return true;
      const bool allowed = static_cast<double>(next) <= max_rows;
      if (!pending.empty() || !allowed) {
        const double least = unserved == kAlways ? 1 : 0;
        if (unserved != kAlways) pending.push_back({unserved, -1});
        if (allowed) pending.push_back({unserved = model_.add_column({}), 1});
        model_.add_row(least, kInfinity, pending);
        pending.clear();
      }
      if (!allowed) return false;
      add_cost(unserved, u128{weight} * (next - std::exchange(read, next)));
      return true;
    };
    for (const u32 source : open_) {
      if (data_.rows[source] >= base_rows) break;
      if (!serves(source, query, refresh)) continue;
      if (!step_up_to(data_.rows[source]) || is_forced(source)) return;
      pending.push_back({static_cast<int>(source), 1});
    }
    step_up_to(base_rows);
  }

  Data data_;
  const Relaxation* relaxation_;
  double slack_;
  milp::LinearModel model_;
  // The costs are added up in whole numbers, so that each is rounded only once.
  u128 offset_ = 0;
  std::vector<u128> costs_;
  std::vector<u32> open_;  // The views that may be chosen, smallest first.
};

}  // namespace

std::optional<milp::LinearModel> formulate(const Problem& problem,
                                           const std::optional<Pruning>& pruning,
                                           std::size_t max_columns, const StopToken& stop) {
  return Formulation(problem, pruning).build(max_columns, stop);
}

milp::LinearModel formulate(const Model& model) {
  constexpr std::size_t kMaxExportColumns = 5'000'000;
  constexpr std::size_t kMaxExportViews = 1U << 16;
  auto program = model.views.size() > kMaxExportViews
                     ? std::nullopt
                     : formulate(Problem(model.to_integers()), {}, kMaxExportColumns, StopToken());
  if (!program) {
    throw InputError(fmt::format(
        "--export-model takes at most {} views and {} variables, and this lattice needs more",
        kMaxExportViews, kMaxExportColumns));
  }
  program->divide_costs(model.weight_scale());
  for (int view = 0; const View& named : model.views) {
    program->name_column(view, fmt::format("view{}_{}", view + 1, named.name));
    ++view;
  }
  return std::move(*program);
}

}  // namespace fabevo::lattice
