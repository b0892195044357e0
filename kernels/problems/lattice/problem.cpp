#include "kernels/problems/lattice/problem.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/problems/lattice/evaluate.hpp"
#include "kernels/problems/lattice/solution_state.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

namespace fabevo::lattice {
namespace {

constexpr u64 kAllColumns = ~u64{0};

AlignedVector<u64> shared_columns(std::span<const u64> below) {
  const std::size_t count = below.size() / kTileWidth;
  AlignedVector<u64> shared(round_up<std::size_t>(count, kTileWidth), kAllColumns);
  for (std::size_t i = 0; i < below.size(); ++i) shared[i / kTileWidth] &= below[i];
  return shared;
}

}  // namespace

Problem::Problem(Views views) : views_(std::move(views)) {
  rank_views();
  build_subset_index();
  mark_requirements();
  scale_search();
  grid_ = build_grid(views_, rank_);
}

void Problem::rank_views() {
  std::vector<std::pair<u64, u32>> order(size());
  for (u32 view = 0; view < size(); ++view) order[view] = {views_.rows[view], view};
  std::ranges::sort(order);
  rank_.resize(size());
  for (const auto& [rows, view] : order) {
    rank_[view] = static_cast<u32>(view_at_.size());
    view_at_.push_back(view);
    scan_rows_.push_back(std::min(rows, views_.base_rows));
  }
  scan_rows_.push_back(views_.base_rows);
}

void Problem::build_subset_index() {
  columns_.assign(views_.columns.begin(), views_.columns.end());
  columns_.resize(round_up(size(), kTileWidth), kAllColumns);
  block_shared_ = shared_columns(columns_);
  group_shared_ = shared_columns(block_shared_);
}

void Problem::mark_requirements() {
  kept_.resize(words_for_bits(size()));
  for (const u32 view : views_.kept) set_bit(kept_.data(), view);
  dimensions_.resize(size());
  if (!views_.cover_dimensions) return;
  for (u32 view = 0; view < size(); ++view) {
    for (std::size_t d = 0; d < views_.dimension_columns.size(); ++d) {
      if ((views_.columns[view] & views_.dimension_columns[d]) != 0) {
        dimensions_[view] |= u64{1} << d;
      }
    }
    required_dimensions_ |= dimensions_[view];
  }
}

void Problem::scale_search() {
  const u64 total_weight =
      std::accumulate(views_.weight.begin(), views_.weight.end(), views_.update_weight * size());
  weight_shift_ = static_cast<u32>(std::countl_zero(total_weight | 1U)) - 3;
  rows_shift_ = static_cast<u32>(std::countl_zero(views_.base_rows | 1U));
  search_units_per_cost_ = std::ldexp(1.0, static_cast<int>(weight_shift_ + rows_shift_) - 64);
}

TeamSizes team_sizes(const Data& data) {
  return {block_size<EvalWorkspace>(data, data.views / data.tuning.views_per_scoring_thread),
          block_size<SearchWorkspace>(data, data.views / data.tuning.views_per_search_thread)};
}

}  // namespace fabevo::lattice
