#pragma once

#include <algorithm>

#include "kernels/common/aligned_vector.hpp"
#include "kernels/problems/lattice/cpu_simd.hpp"

namespace fabevo::lattice {

/// A weight and a price in rows for each view as a query. The price is the rows that it reads now,
/// in greedy, or its Lagrange multiplier. A smaller view that answers it saves weight * (price -
/// rows).
class QueryCosts {
 public:
  /// All weights and prices start at zero. The index's arrays must outlive this.
  explicit QueryCosts(const SubsetIndex& subset_index)
      : subset_index_(subset_index),
        price_(std::size_t{subset_index.blocks} * kTileWidth),
        weight_(price_.size()),
        ceiling_(round_up(subset_index.blocks, kTileWidth)) {}

  [[nodiscard]] std::size_t padded_size() const { return price_.size(); }
  [[nodiscard]] double price(u32 query) const { return price_[query]; }
  [[nodiscard]] double weight(u32 query) const { return weight_[query]; }

  void set_weight(u32 query, double weight) { weight_[query] = weight; }

  /// Call refresh() for the block before the next benefit() or tally().
  void set_price(u32 query, double price) { price_[query] = price; }

  void refresh(u32 block) {
    const auto first = price_.begin() + (std::ptrdiff_t{block} * kTileWidth);
    ceiling_[block] = *std::max_element(first, first + kTileWidth);
  }

  void refresh_all() {
    for (u32 block = 0; block < subset_index_.blocks; ++block) refresh(block);
  }

  /// The sum of weight * max(price - rows, 0) over the queries that a view answers, itself
  /// included.
  [[nodiscard]] double benefit(u32 view, double rows) const {
    return simd::benefit(subset_index_, prices(), subset_index_.columns[view], rows);
  }

  /// The part of benefit() that comes from one query.
  [[nodiscard]] double benefit_on(u32 query, double rows) const {
    return weight_[query] * std::max(price_[query] - rows, 0.0);
  }

  /// Adds `amount` to the tally of each query on which the view would save.
  void tally(u32 view, double rows, double amount, double* tallies) const {
    simd::tally(subset_index_, prices(), subset_index_.columns[view], rows, amount, tallies);
  }

 private:
  [[nodiscard]] simd::QueryCostsView prices() const {
    return {price_.data(), weight_.data(), ceiling_.data()};
  }

  SubsetIndex subset_index_;
  AlignedVector<double> price_;
  AlignedVector<double> weight_;
  AlignedVector<double> ceiling_;
};

}  // namespace fabevo::lattice
