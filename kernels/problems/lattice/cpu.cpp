#include <optional>
#include <span>

#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/problems/lattice/cpu_simd.hpp"
#include "kernels/problems/lattice/local_search.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {
namespace {

/// A team that lists the queries that a view answers with SIMD, and then visits them without a
/// branch to mispredict.
class SimdIndexTeam : public SerialTeam {
 public:
  SimdIndexTeam(const Data& data, u32* list) : data_(data), list_(list) {}

  template <class Visit>
  void for_each_answered(u32 view, const u32* ranks, u32 least, Visit visit) const {
    const u32 count = simd::list_answered(data_, view, ranks, least, list_);
    for (u32 i = 0; i < count; ++i) visit(list_[i]);
  }

 private:
  const Data& data_;
  u32* list_;
};

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.kernel_data()),
        kept_(problem.views().kept),
        list_(data_.views + simd::kListSlack),
        scoring_(data_) {}

  void evaluate_range(Population& population, u32 begin, u32 end) {
    SimdIndexTeam team(data_, list_.data());
    for (u32 i = begin; i < end; ++i) {
      const Word* genome = population.genome(i).data();
      population.score(i) = data_.grid.tiles != 0
                                ? evaluate_by_grid(genome)
                                : run_score_task(IndexScoreTask(team, data_, *scoring_, genome));
    }
  }

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    if (!work_) work_.emplace(data_);
    SimdIndexTeam team(data_, list_.data());
    return run_task(SearchTask(team, data_, **work_, genome), random, trials, stop);
  }

 private:
  Score evaluate_by_grid(const Word* genome) {
    if (!order_) {
      order_.emplace(data_.grid);
      cells_.resize(order_->base_cell + kTileWidth);
    }
    const bool needs_list =
        !data_.grid.narrow || data_.update_weight != 0 || data_.required_dimensions != 0;
    const std::span<const u32> chosen(
        list_.data(),
        needs_list ? simd::list_chosen(genome, data_.genome_words(), list_.data()) : 0);
    const simd::SweepTotals totals = simd::sweep_grid(*order_, genome, cells_.data());
    u128 cost = totals.query_cost;
    if (!data_.grid.narrow) {
      for (u32 view = 0; view < data_.views; ++view) {
        cost += u128{data_.weight[view]} * data_.scan_rows[cells_[data_.grid.cell[view]]];
      }
    }
    if (data_.update_weight != 0) {
      for (const u32 view : chosen) {
        cost += u128{data_.update_weight} * update_rows(data_, genome, cells_.data(), view);
      }
    }
    return make_score(data_, cost, usage_of(genome, chosen, totals.chosen_rows));
  }

  [[nodiscard]] Usage usage_of(const Word* genome, std::span<const u32> chosen,
                               u64 narrow_rows) const {
    Usage usage{narrow_rows};
    if (!data_.grid.narrow) {
      for (const u32 view : chosen) usage.space += data_.space[view];
    }
    if (data_.required_dimensions != 0) {
      for (const u32 view : chosen) usage.dimensions |= data_.dimensions[view];
    }
    for (const u32 view : kept_) usage.lacks_kept |= !test_bit(genome, view);
    return usage;
  }

  Data data_;
  std::span<const u32> kept_;
  std::vector<u32> list_;
  HostWorkspace<EvalWorkspace> scoring_;
  std::optional<simd::SweepOrder> order_;
  AlignedVector<u32> cells_;
  std::optional<HostWorkspace<SearchWorkspace>> work_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr u32 kViewsPerTask = 1U << 16;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(problem, pool,
                                                                   kViewsPerTask / problem.size());
}

}  // namespace fabevo::lattice
