#include "kernels/problems/similarity/problem.hpp"
#include "kernels/problems/partition/evaluate.hpp"

#include <cmath>

namespace fabevo::similarity {

Batching::Batching(std::span<const double> similarity, u32 orders, u32 batch_size, ThreadPool& pool)
    : batch_size_(batch_size),
      unit_(std::ldexp(1.0, (2 * static_cast<int>(std::bit_width(orders))) - 60)),
      pairs_(similarity.size()),
      load_(orders),
      families_(orders) {
  const double count = std::max(orders * (orders - 1.0), 1.0);
  double mean = 0;
  for (std::size_t i = 0; i < pairs_.size(); ++i)
    pairs_[i] = static_cast<i64>(similarity[i] / unit_);
  for (std::size_t i = 0; i < orders; ++i) pairs_[(i * orders) + i] = 0;
  for (const i64 pair : pairs_) mean += static_cast<double>(pair);
  mean /= count;
  for (const i64 pair : pairs_) spread_ += std::abs(static_cast<double>(pair) - mean);
  spread_ = std::max(spread_ - (orders * mean), 0.0) / count;
  coarse_ = {kernel_data().items, pool};
}

TeamSizes team_sizes(const BatchData& data) {
  const u32 useful = data.items.count / data.tuning.items_per_scoring_thread;
  return {block_size<partition::EvalWorkspace>(data, useful), kWarpSize};
}

}  // namespace fabevo::similarity
