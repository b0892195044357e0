#pragma once

#include <set>

#include "host/milp/master_lp.hpp"
#include "host/problems/loading/patterns.hpp"

namespace fabevo::loading {

/// The restricted master problem of the Dantzig-Wolfe decomposition: each machine takes a mix of
/// the patterns in a pool, and each operation is done as much as its part is selected. Slack in
/// that rule keeps each dual in a box around the best so far, which is boxstep stabilization.
class Master {
 public:
  /// The pricing must outlive this.
  explicit Master(PatternPricing& pricing);

  /// Puts the patterns of the pricing's last call in the pool.
  void add_priced();

  /// Puts the patterns of a feasible plan in the pool.
  void add_plan(const Genome& plan);

  /// Column generation for one node. It lowers the bound to that of the decomposition, or until it
  /// is at most `cutoff`. Returns false if it was stopped, or failed.
  bool solve(const Restriction& node, BestDuals& best, double cutoff, const StopToken& stop);

  /// How much of a part the last solution selects.
  [[nodiscard]] double selected(u32 part) const { return lp_.values()[first_part_ + part]; }

  /// Per alternative: how much of it the last solution takes.
  [[nodiscard]] std::vector<double> taken() const;

  [[nodiscard]] u64 iterations() const { return lp_.iterations(); }

 private:
  /// The patterns that the pool keeps for each operation, once it has twice as many.
  static constexpr u32 kPoolPerOperation = 3;

  /// A pattern in the pool.
  struct Column {
    u32 machine;
    Pattern pattern;
    bool is_barred = false;
  };

  bool add(u32 machine, const Pattern& pattern);
  void set_box(std::span<const double> centre, double radius);
  [[nodiscard]] bool is_at_box() const;
  [[nodiscard]] std::vector<double> duals() const;
  u32 add_profitable(std::span<const double> duals);
  void restrict_to(const Restriction& node);
  [[nodiscard]] std::size_t pool_size() const {
    return std::size_t{kPoolPerOperation} * data_.operations;
  }
  void shrink();

  PatternPricing& pricing_;
  const Data& data_;
  double scale_;  // The COF of a typical operation.
  milp::MasterLp lp_;
  u32 first_part_;  // The columns before it are two slacks for each operation.
  u32 first_pattern_;
  std::vector<Column> columns_;
  std::set<Pattern> known_;
};

}  // namespace fabevo::loading
