#pragma once

#include <memory>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/lattice/data.hpp"
#include "kernels/problems/lattice/grid.hpp"

namespace fabevo::lattice {

/// A lattice in integers, with its views in ascending order of `columns`.
struct Views {
  std::vector<u64> columns;  ///< Each view's columns, and all that they roll up to.
  std::vector<u64> rows;
  std::vector<u64> weight;  ///< These and an update weight per view add up to less than 2^61.
  /// The columns of each dimension: runs of adjacent bits, from the lowest up.
  std::vector<u64> dimension_columns;
  std::vector<u32> kept;
  u64 base_rows = 0;
  u64 update_weight = 0;
  u128 budget = 0;
  bool cover_dimensions = false;
  std::vector<u64> bytes{};  ///< Per view, if the budget is in bytes. Empty if it is in rows.

  /// What a view takes of the budget.
  [[nodiscard]] u64 space(u32 view) const { return bytes.empty() ? rows[view] : bytes[view]; }
};

/// What the bound tells the local search. It changes how well `improve` does, never a score.
struct SearchHints {
  std::vector<Candidate> candidates;
  std::vector<u32> cover;        ///< Small views that together have every dimension.
  double budget_multiplier = 0;  ///< The cost that one more unit of budget would save.
};

/// Owns the arrays behind Data.
class Problem {
 public:
  explicit Problem(Views views);

  /// Call this before making an evaluator.
  void set_hints(SearchHints hints) { hints_ = std::move(hints); }

  /// Call this before making an evaluator.
  void set_tuning(const SearchTuning& tuning) { tuning_ = tuning; }

  [[nodiscard]] const Views& views() const { return views_; }
  [[nodiscard]] u32 size() const { return static_cast<u32>(views_.rows.size()); }

  /// The problem for the kernels. `upload(array)` puts an array where they will read it, and
  /// returns the address.
  template <class Uploader = HostPointers>
  [[nodiscard]] Data kernel_data(Uploader&& upload = {}) const {
    const u32 blocks = divide_up(size(), kTileWidth);
    const u64* rows = upload(views_.rows);
    return {.views = size(),
            .budget = views_.budget,
            .update_weight = views_.update_weight,
            .required_dimensions = required_dimensions_,
            .rows = rows,
            .space = views_.bytes.empty() ? rows : upload(views_.bytes),
            .weight = upload(views_.weight),
            .dimensions = upload(dimensions_),
            .rank = upload(rank_),
            .view_at = upload(view_at_),
            .scan_rows = upload(scan_rows_),
            .kept = upload(kept_),
            .subset_index = {blocks, divide_up(blocks, kTileWidth), upload(columns_),
                             upload(block_shared_), upload(group_shared_)},
            .grid = grid_.kernel_data(upload),
            .weight_shift = weight_shift_,
            .rows_shift = rows_shift_,
            .budget_multiplier = hints_.budget_multiplier * search_units_per_cost_,
            .candidate_count = static_cast<u32>(hints_.candidates.size()),
            .cover_count = static_cast<u32>(hints_.cover.size()),
            .candidates = upload(hints_.candidates),
            .cover = upload(hints_.cover),
            .tuning = tuning_};
  }

 private:
  void rank_views();
  void build_subset_index();
  void mark_requirements();
  void scale_search();

  Views views_;
  SearchHints hints_;
  SearchTuning tuning_;
  u64 required_dimensions_ = 0;
  std::vector<u64> dimensions_;
  std::vector<u32> rank_;
  std::vector<u32> view_at_;
  std::vector<u64> scan_rows_;
  Genome kept_;
  AlignedVector<u64> columns_;
  AlignedVector<u64> block_shared_;
  AlignedVector<u64> group_shared_;
  GridArrays grid_;
  u32 weight_shift_ = 0;
  u32 rows_shift_ = 0;
  double search_units_per_cost_ = 1;
};

/// A plan worked out by the textbook formula. In both lists, kNone stands for the fact table.
struct ReferenceResult {
  Score score;
  u128 space;                      ///< What the chosen views take of the budget.
  std::vector<u32> query_source;   ///< Per view: the chosen view that its queries read.
  std::vector<u32> update_source;  ///< Per view, if chosen: the view that it is refreshed from.
};

ReferenceResult reference_evaluate(const Data& data, const Word* genome);

TeamSizes team_sizes(const Data& data);

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device);

}  // namespace fabevo::lattice
