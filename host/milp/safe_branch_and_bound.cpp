#include "host/milp/safe_branch_and_bound.hpp"

#include <CoinError.hpp>
#include <CoinPackedVector.hpp>
#include <algorithm>
#include <cmath>
#include <map>
#include <memory>

#include "fabevo/error.hpp"
#include "host/milp/dual_bound.hpp"
#include "host/milp/elastic_lp.hpp"
#include "host/milp/reliability_branching.hpp"

namespace fabevo::milp {
namespace {

constexpr long double kNoPlan = std::numeric_limits<long double>::infinity();

/// Where the relaxation has no fractional column and yet no bound closes the node, only rounding
/// errors are in the way, and the node is split blindly. Ties among plans could make that endless,
/// so after this many such nodes the rest are left, and limit the bound.
constexpr u64 kMaxBlindBranches = 20'000;

/// Once the bases of the open nodes take this much memory, the search goes depth first.
constexpr std::size_t kMaxBasisBytes = std::size_t{1} << 27;

/// New limits of one column.
struct Change {
  int column;
  double lower;
  double upper;
};

/// The changes that lead from the root to a node.
struct Path {
  std::shared_ptr<const Path> parent;
  std::vector<Change> changes;
};

/// A part of the search, with the bound and the basis of its parent.
struct Node {
  long double bound = -kNoPlan;
  std::shared_ptr<const Path> path{};
  std::shared_ptr<const CoinWarmStart> basis{};
  std::optional<Branch> branch{};  ///< The one that made it, unless that was blind.
};

/// Whether whole values miss a row of integer columns by more than rounding could explain.
bool plainly_breaks_a_row(const LinearModel& model, std::span<const double> values) {
  const auto is_integer = [&](const Term& term) { return model.columns()[term.column].integer; };
  for (std::size_t row = 0; row < model.rows().size(); ++row) {
    if (!std::ranges::all_of(model.terms(row), is_integer)) continue;
    double sum = 0;
    double error = 0;
    for (const auto [column, factor] : model.terms(row)) {
      sum += factor * values[column];
      error += kTolerance * std::abs(factor * values[column]);
    }
    if (sum + error < model.rows()[row].lower || sum - error > model.rows()[row].upper) return true;
  }
  return false;
}

class Search {
 public:
  Search(const LinearModel& model, const Incumbent& incumbent, i64 simplex_iterations,
         const StopToken& stop)
      : model_(model),
        incumbent_(incumbent),
        iterations_left_(simplex_iterations),
        watch_(stop, &iterations_left_),
        scale_(cost_scale(model, kFineCostExponent)),
        dual_bound_(model),
        branching_(model.columns().size()),
        lower_(lower_limits(model)),
        upper_(implied_upper_limits(model)) {
    load(model, scale_, watch_, solver_);
    for (int column = 0; column < std::ssize(lower_); ++column) {
      const Column& own = model.columns()[column];
      if (own.integer && own.lower < own.upper) integers_.push_back(column);
    }
  }

  long double run() {
    plunge_.emplace_back();
    solver_.initialSolve();
    solver_.setupForRepeatedUse();
    while (!watch_.halts()) {
      const std::optional<Node> node = next_node();
      if (!node) break;
      if (node->bound <= incumbent_.cutoff()) explore(*node);
    }
    long double bound = std::min(unsplit_, open_.empty() ? kNoPlan : open_.begin()->first);
    for (const Node& node : plunge_) bound = std::min(bound, node.bound);
    return bound;
  }

 private:
  /// The search plunges from the node with the least bound.
  std::optional<Node> next_node() {
    if (!plunge_.empty()) {
      Node node = std::move(plunge_.back());
      plunge_.pop_back();
      return node;
    }
    if (open_.empty()) return std::nullopt;
    return std::move(open_.extract(open_.begin()).mapped());
  }

  void explore(const Node& node) {
    restrict_to(node.path.get());
    if (node.basis) solver_.setWarmStart(node.basis.get());
    solver_.resolve();
    --iterations_left_;  // A node may need no iteration, and must still count.
    if (solver_.isProvenPrimalInfeasible() && is_surely_infeasible()) return;
    const bool is_solved = solver_.isProvenOptimal();
    if (is_solved && node.branch) branching_.record(*node.branch, solver_.getObjValue());

    const long double own_bound = dual_bound_.least_cost(duals(), lower_, upper_);
    const long double bound = std::max(node.bound, own_bound);
    if (bound > incumbent_.cutoff()) return;
    const auto path = std::make_shared<Path>(Path{node.path, fix_by_reduced_cost(own_bound)});
    std::vector<double> values(solver_.getColSolution(), solver_.getColSolution() + lower_.size());
    for (const int column : integers_)
      values[column] = std::fmin(std::fmax(values[column], lower_[column]), upper_[column]);

    const Node parent{bound, path, std::shared_ptr<const CoinWarmStart>(solver_.getWarmStart())};
    if (const auto branch =
            is_solved ? branching_.choose(integers_, values, solver_) : std::nullopt)
      return split(parent, *branch);
    settle(parent, std::move(values), is_solved);
  }

  void restrict_to(const Path* path) {
    for (const int column : integers_) {
      lower_[column] = model_.columns()[column].lower;
      upper_[column] = model_.columns()[column].upper;
    }
    for (; path != nullptr; path = path->parent.get()) {
      for (const auto [column, lower, upper] : path->changes) {
        lower_[column] = std::max(lower_[column], lower);
        upper_[column] = std::min(upper_[column], upper);
      }
    }
    for (const int column : integers_) solver_.setColBounds(column, lower_[column], upper_[column]);
  }

  [[nodiscard]] std::vector<double> duals() const {
    std::vector<double> found(solver_.getRowPrice(), solver_.getRowPrice() + model_.rows().size());
    for (double& dual : found) dual /= scale_;
    return found;
  }

  bool is_surely_infeasible() {
    if (!elastic_) elastic_.emplace(model_, watch_);
    return dual_bound_.proves_infeasible(elastic_->duals_for(*solver_.getModelPtr()), lower_,
                                         upper_);
  }

  /// Reduced-cost fixing, of each column that cannot move a unit within the cutoff.
  std::vector<Change> fix_by_reduced_cost(long double bound) {
    const long double cutoff = incumbent_.cutoff();
    std::vector<Change> changes;
    for (const int column : integers_) {
      const long double reduced = dual_bound_.reduced_cost(column);
      if (lower_[column] == upper_[column] || !(bound + std::abs(reduced) > cutoff)) continue;
      lower_[column] = upper_[column] = reduced < 0 ? upper_[column] : lower_[column];
      changes.push_back({column, lower_[column], upper_[column]});
    }
    return changes;
  }

  /// Offers the plan of a node that has no fractional column, and splits the node if it may have a
  /// better one.
  void settle(const Node& node, std::vector<double> values, bool is_solved) {
    for (const int column : integers_) values[column] = std::round(values[column]);
    if (!plainly_breaks_a_row(model_, values)) offer(values);
    // If the search has been halted, the caller may not have finished its check.
    if ((load_new_rows() && plainly_breaks_a_row(model_, values)) || watch_.halts())
      return plunge_.push_back(node);
    std::vector<int> free;
    std::ranges::copy_if(integers_, std::back_inserter(free),
                         [&](int column) { return lower_[column] < upper_[column]; });
    if (free.empty() || node.bound > incumbent_.cutoff()) return;
    if (is_solved && ++blind_branches_ > kMaxBlindBranches) {
      unsplit_ = std::min(unsplit_, node.bound);
      return;
    }
    // A plan that misses a limit by a hair has too much of something, so such a column goes first.
    const int column = std::ranges::max(free, {}, [&](int c) { return values[c] - lower_[c]; });
    const double below = std::min(values[column], upper_[column] - 1);
    open(child_of(node, {column, below + 1, kInfinity}), child_of(node, {column, 0, below}));
  }

  void offer(std::span<const double> values) {
    const u64 before = incumbent_.work ? incumbent_.work() : 0;
    incumbent_.offer(values);
    if (incumbent_.work) iterations_left_ -= static_cast<i64>(incumbent_.work() - before);
  }

  /// Hands Clp the lazy constraints that it lacks, and says whether there were any.
  bool load_new_rows() {
    const auto known = static_cast<std::size_t>(solver_.getNumRows());
    for (std::size_t row = known; row < model_.rows().size(); ++row) {
      CoinPackedVector terms;
      for (const auto [column, factor] : model_.terms(row)) terms.insert(column, factor);
      solver_.addRow(terms, clp_bound(model_.rows()[row].lower),
                     clp_bound(model_.rows()[row].upper));
      elastic_.reset();
    }
    return known < model_.rows().size();
  }

  void split(const Node& node, const Branch& branch) {
    Node down = child_of(node, {branch.column, 0, std::floor(branch.value)});
    Node up = child_of(node, {branch.column, std::ceil(branch.value), kInfinity});
    down.branch = branch.towards(Branch::kDown);
    up.branch = branch.towards(Branch::kUp);
    if (branch.direction == Branch::kDown) std::swap(down, up);
    open(std::move(up), std::move(down));
  }

  static Node child_of(const Node& node, const Change& change) {
    return {node.bound, std::make_shared<Path>(Path{node.path, {change}}), node.basis};
  }

  void open(Node first, Node second) {
    constexpr std::size_t kStatusesPerByte = 4;
    constexpr std::size_t kBytesPerNode = 400;
    const std::size_t bytes =
        kBytesPerNode + ((lower_.size() + model_.rows().size()) / kStatusesPerByte);
    if (open_.size() * bytes < kMaxBasisBytes) {
      open_.emplace(second.bound, std::move(second));
    } else {
      plunge_.push_back(std::move(second));
    }
    plunge_.push_back(std::move(first));
  }

  const LinearModel& model_;
  const Incumbent& incumbent_;
  i64 iterations_left_;
  ClpStopHandler watch_;
  double scale_;  // Clp's costs are this many times the model's.
  OsiClpSolverInterface solver_;
  std::optional<ElasticLp> elastic_;
  DualBound dual_bound_;
  ReliabilityBranching branching_;
  std::vector<double> lower_;  // These two are the limits of the columns at the present node.
  std::vector<double> upper_;
  std::vector<int> integers_;              // The integer columns that the model leaves free.
  std::vector<Node> plunge_;               // A stack, which comes before `open_`.
  std::multimap<long double, Node> open_;  // By bound.
  long double unsplit_ = kNoPlan;          // The least bound of a node that was left.
  u64 blind_branches_ = 0;
};

}  // namespace

long double safe_branch_and_bound(const LinearModel& model, const Incumbent& incumbent,
                                  std::optional<i64> simplex_iterations, const StopToken& stop) {
  try {
    return Search(model, incumbent, simplex_iterations.value_or(std::numeric_limits<i64>::max()),
                  stop)
        .run();
  } catch (const CoinError& error) {
    throw Error("the linear solver failed: " + error.message());
  }
}

}  // namespace fabevo::milp
