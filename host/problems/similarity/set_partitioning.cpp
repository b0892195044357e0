#include "host/problems/similarity/set_partitioning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fabevo::similarity {

/// With r places left in a batch, an order that joins it gains at most its dual, its similarities
/// to the members, and half of its r - 1 greatest similarities to others. The r greatest gains
/// bound the node.
class BatchCosts::Bound final : public partition::NodeBound {
 public:
  Bound(const BatchCosts& costs, std::span<const double> duals)
      : costs_(costs), duals_(duals), gain_(costs.items()) {}

  void prune(const partition::Members& batch, partition::Members& free, double threshold) override {
    const std::size_t places = std::min(costs_.max_size_ - batch.size(), free.size());
    if (places == 0 || batch.size() + free.size() < costs_.min_size_) return free.clear();
    double needed = -costs_.matrix_.sum_within(batch) - threshold;
    for (const u32 member : batch) needed -= duals_[member];
    for (const u32 order : free) {
      gain_[order] = duals_[order] + (costs_.nearest(order, places - 1) / 2);
      for (const u32 member : batch) gain_[order] += costs_.matrix_.at(member, order);
    }
    const auto by_gain = [&](u32 a, u32 b) {
      return gain_[a] != gain_[b] ? gain_[a] > gain_[b] : a < b;
    };
    std::partial_sort(free.begin(), free.begin() + static_cast<std::ptrdiff_t>(places), free.end(),
                      by_gain);

    // The places that a feasible batch must fill count even if their gains are negative.
    double others = 0;  // The most that those who join beside one order can gain.
    double all = 0;
    for (std::size_t place = 0; place < places; ++place) {
      const double gain = gain_[free[place]];
      if (gain > 0 || batch.size() + place < costs_.min_size_) all += gain;
      if (place + 1 < places && (gain > 0 || batch.size() + place + 1 < costs_.min_size_))
        others += gain;
    }
    if (all <= needed) return free.clear();
    std::erase_if(free, [&](u32 order) { return gain_[order] + others <= needed; });
    if (free.empty()) return;
    std::swap(free.front(), free.back());
  }

 private:
  const BatchCosts& costs_;
  std::span<const double> duals_;
  std::vector<double> gain_;
};

BatchCosts::BatchCosts(const Matrix& matrix, u32 batch_size)
    : matrix_(matrix),
      max_size_(std::min(batch_size, matrix.orders)),
      min_size_(((matrix.orders - 1) % max_size_) + 1) {
  std::vector<double> row;
  for (u32 order = 0; order < matrix.orders; ++order) {
    row.clear();
    for (u32 other = 0; other < matrix.orders; ++other) {
      if (other != order) row.push_back(matrix.at(order, other));
    }
    const auto end = row.begin() + (max_size_ - 1);
    std::partial_sort(row.begin(), end, row.end(), std::greater());
    nearest_.push_back(0);
    std::partial_sum(row.begin(), end, std::back_inserter(nearest_));
  }
}

double BatchCosts::cost(const partition::Members& batch) const {
  return batch.size() < min_size_ || batch.size() > max_size_ ? HUGE_VAL
                                                              : -matrix_.sum_within(batch);
}

bool BatchCosts::are_interchangeable(u32 a, u32 b) const {
  for (u32 other = 0; other < items(); ++other) {
    if (other != a && other != b && matrix_.at(a, other) != matrix_.at(b, other)) return false;
  }
  return true;
}

std::unique_ptr<partition::NodeBound> BatchCosts::node_bound(std::span<const double> duals) const {
  return std::make_unique<Bound>(*this, duals);
}

}  // namespace fabevo::similarity
