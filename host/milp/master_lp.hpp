#pragma once

#include <memory>
#include <span>
#include <vector>

#include "host/milp/linear_model.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

class ClpSimplex;

namespace fabevo::milp {

/// The restricted master problem of column generation: a linear program that gains and loses
/// columns, and is solved again from its last basis. It minimizes, and costs should be near one.
class MasterLp {
 public:
  /// One nonzero of a column.
  struct Entry {
    u32 row;
    double factor;
  };

  explicit MasterLp(std::span<const Row> rows);
  MasterLp(const MasterLp& other);
  MasterLp& operator=(const MasterLp&) = delete;
  ~MasterLp();

  /// Adds a column from zero to `upper`. Columns are numbered in the order of these calls.
  void add_column(double cost, std::span<const Entry> entries, double upper = kInfinity);

  /// Removes columns that are not basic, which must be listed in ascending order. Later ones move
  /// up.
  void remove_columns(std::span<const int> columns);

  void set_cost(u32 column, double cost);
  void set_limits(u32 column, double lower, double upper);
  void set_row(u32 row, Row limits);

  /// Has the next solve start with these columns in the basis, which Clp mends if they are too few
  /// or dependent. Of the others, those that are not `at_upper` are at their lower limits.
  void set_basis(std::span<const u32> basic, std::span<const u32> at_upper);

  /// Has the next solve use the primal simplex method, though limits have changed.
  void prefer_primal() { limits_changed_ = false; }

  /// Returns false, with no solution, if it was stopped or the simplex method found no optimum.
  bool solve(const StopToken& stop);

  // The solution of the last solve().
  [[nodiscard]] double objective() const;
  [[nodiscard]] std::span<const double> values() const;
  [[nodiscard]] std::span<const double> duals() const;
  [[nodiscard]] std::span<const double> reduced_costs() const;
  [[nodiscard]] bool is_basic(u32 column) const;

  /// The simplex iterations of all solves: a measure of work that is the same in every run.
  [[nodiscard]] u64 iterations() const { return iterations_; }

 private:
  void load_new_columns();

  std::unique_ptr<ClpSimplex> simplex_;
  u64 iterations_ = 0;
  bool limits_changed_ = false;
  // The columns that Clp has not seen yet. It takes them far faster all at once.
  std::vector<double> new_costs_;
  std::vector<double> new_uppers_;
  std::vector<int> new_starts_{0};
  std::vector<int> new_rows_;
  std::vector<double> new_factors_;
};

}  // namespace fabevo::milp
