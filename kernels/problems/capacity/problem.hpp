#pragma once

#include <memory>
#include <optional>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/capacity/routing_order.hpp"

namespace fabevo::capacity {

/// The chance constraint on TEEP (total effective equipment performance): `count` weeks in which
/// each machine type's hours are drawn uniformly from within `spread` of the nominal, as a share of
/// it. A plan must fit in the nominal week, and in `confidence` of these.
struct TeepSampling {
  u32 count = 0;
  double spread = 0;
  double confidence = 1;
  u64 seed = 1;
  u32 batch = 0;  ///< Each batch gives other weeks for the same seed.
};

/// How a gene stands for a quantity.
enum class Coding : std::uint8_t {
  kFine,       ///< From min to the product's reach, in 24 bits, or 14 with sampled weeks.
  kPublished,  ///< 8 bits from min to max, scored with the paper's fitness as well.
};

/// What the kernels need to route a network's plans well, where the fastest first does not.
struct RoutingRule {
  /// A plan for the minimum demand with flows of its own. The kernels then route only what a plan
  /// adds to it, and score only that.
  std::optional<Plan> base{};
  std::vector<double> guide{};  ///< As RoutingOrder takes it.
};

/// Owns the arrays behind Data, but for those of the network, which must outlive it.
class Problem {
 public:
  Problem(const Network& network, Coding coding, const TeepSampling& sampling = {},
          const RoutingRule& rule = {});

  [[nodiscard]] const Network& network() const { return network_; }

  /// The greatest levels that give no more than these quantities.
  [[nodiscard]] Genome encode(std::span<const double> quantity) const;
  /// A genome's quantities, with the flows of the nominal week.
  [[nodiscard]] Plan decode(const Genome& genome) const;
  /// Gives these quantities, which must be at least the base's, the flows of the nominal week.
  [[nodiscard]] Plan route(std::span<const double> quantity) const;
  /// The share of the sampled weeks in which the quantities fit.
  [[nodiscard]] double fit_share(std::span<const double> quantity) const;
  /// The output that a score stands for.
  [[nodiscard]] double output(const Score& score) const { return base_output_ + output_of(score); }

  template <class Uploader = HostPointers>
  [[nodiscard]] Data kernel_data(Uploader&& upload = {}) const {
    Data data = scalars_;
    data.gene = upload(genes_);
    data.machine = upload(machines_);
    data.first_need = upload(network_.first_need);
    data.need = upload(network_.needs);
    data.first_user = upload(first_user_);
    data.user = upload(users_);
    data.product_of = upload(order_.product_of);
    data.first_alternative = upload(order_.first_alternative);
    data.alternative = upload(order_.alternatives);
    data.first_held = upload(network_.held.first);
    data.held = upload(network_.held.types);
    data.first_visit = upload(first_visit_);
    data.visit = upload(visits_);
    data.sampled = upload(sampled_);
    return data;
  }

 private:
  void list_users();
  void list_visits();
  void sample(const TeepSampling& sampling);
  [[nodiscard]] std::vector<double> above_base(std::span<const double> quantity) const;

  const Network& network_;
  RoutingOrder order_;
  Plan base_;
  double base_output_;
  Data scalars_{};
  std::vector<Gene> genes_;
  std::vector<Machine> machines_;
  std::vector<u32> first_user_{0};
  std::vector<ProductHours> users_;
  std::vector<u32> first_visit_{0};
  std::vector<u32> visits_;
  std::vector<double> sampled_;
};

/// A plan worked out by the reference back end.
struct ReferenceResult {
  std::vector<double> flow;  ///< Per alternative: its units in the nominal week.
  std::vector<double> left;  ///< Per machine: its hours left in the nominal week.
  double overload = 0;
  u32 misses = 0;
};
ReferenceResult reference_evaluate(const Data& data, std::span<const double> quantity);

TeamSizes team_sizes(const Data& data);

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device);

}  // namespace fabevo::capacity
