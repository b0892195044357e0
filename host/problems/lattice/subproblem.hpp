#pragma once

#include <span>
#include <vector>

#include "host/problems/lattice/query_costs.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

/// The relaxed problem of relaxation.hpp, at given prices.
///
/// There is a price for each *client*: first the views as queries, then, if updates have a cost,
/// the views as things to refresh. Each of the two runs is padded as the tree is.
class PricedLattice {
 public:
  struct Pick {
    u32 view;
    double fraction;
  };

  PricedLattice(const Problem& problem, ThreadPool& pool);

  [[nodiscard]] u32 clients() const { return static_cast<u32>(weights_.size()); }
  [[nodiscard]] u32 first_update_client() const { return static_cast<u32>(queries_.padded_size()); }
  [[nodiscard]] double weight(u32 client) const { return weights_[client]; }

  /// The views that are kept, or that fit beside those.
  [[nodiscard]] const std::vector<u32>& eligible() const { return eligible_; }

  /// Chooses among `views`, which must include the kept ones. The value is a true bound only if
  /// they are all the eligible ones. Returns false, with no result, if stopped.
  bool solve(std::span<const double> prices, std::span<const u32> views, const Stop& stop);

  [[nodiscard]] double value() const { return value_; }
  /// No less than the rounding error in value().
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] double row_price() const { return row_price_; }
  /// What a view collects, less its refresh_charge().
  [[nodiscard]] double saving(u32 view) const { return saving_[view]; }
  [[nodiscard]] double refresh_charge(u32 view) const {
    return updates_.weight(view) * updates_.price(view);
  }
  [[nodiscard]] const std::vector<Pick>& picks() const { return picks_; }

  /// Per client: the sources that it needs, less those that undercut its price.
  void shortfall(std::vector<double>& result) const;

 private:
  [[nodiscard]] double rows(u32 view) const { return static_cast<double>(data_.rows[view]); }
  [[nodiscard]] double net_saving(u32 view) const;
  void set_prices(std::span<const double> prices);
  void pack(std::span<const u32> views);

  Data data_;
  ThreadPool& pool_;
  PriceList queries_;
  PriceList updates_;
  std::vector<double> weights_;
  std::vector<u32> eligible_;
  double free_rows_;  // The budget, less the kept views.

  std::vector<double> saving_;
  std::vector<std::pair<double, u32>> by_density_;
  std::vector<Pick> picks_;
  double value_ = 0;
  double error_ = 0;
  double row_price_ = 0;
};

}  // namespace fabevo::lattice
