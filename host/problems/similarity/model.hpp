#pragma once

#include <optional>
#include <string>

#include "host/problems/partition/labels.hpp"
#include "kernels/problems/similarity/matrix.hpp"

namespace fabevo::similarity {

/// A similarity problem, with the user's names.
struct Model {
  std::vector<std::string> orders;
  std::vector<double> lots;
  std::vector<std::string> workstations;
  Workloads workloads;
  std::optional<u32> rush{};
  std::vector<bool> movable{};  ///< Per order: it may give up lots. If this is empty, all may.
  std::vector<std::string> buckets{};
  std::vector<double> idle_hours{};  ///< Per cell: what the scheduled orders leave free.
  bool per_lot = false;              ///< The workloads are those of one lot.
};

/// The hours that all orders but a rush order put on a workstation in a bucket.
double scheduled_hours(Model& model, std::size_t cell);

/// Turns each order's workload into that of one of its lots. The load rates stay as they are.
void divide_by_lots(Model& model);

/// One step of a route.
struct Step {
  u32 workstation;
  double minutes;  ///< Per lot.
};

/// How routes are laid out over time buckets.
struct Horizon {
  double bucket_hours = 24;
  double flow_factor = 1;  ///< Cycle time over processing time.
};

/// Calls `visit(step, bucket)` for each step of a route released at that hour. A step's work falls
/// in the bucket in which it starts.
template <class Visit>
void project(std::span<const Step> route, double release, const Horizon& horizon, Visit visit) {
  double minutes_before = 0;
  for (const Step& step : route) {
    visit(step, std::floor((release + (horizon.flow_factor * minutes_before / 60)) /
                           horizon.bucket_hours));
    minutes_before += step.minutes;
  }
}

/// A scheduled order, as a source of capacity for the rush order.
struct Donor {
  u32 order;
  double similarity;
  double lots_taken;
};

/// All the scheduled orders, most similar first, the movable ones giving up lots until `rush` has
/// enough.
std::vector<Donor> exchange(const Model& model, u32 rush, std::span<const double> similarity);

/// Per cell: the hours of the rush order that neither the donors' lots nor idle time cover.
std::vector<double> uncovered_hours(const Model& model, u32 rush, std::span<const Donor> donors);

/// One workstation's part in the difference between two orders.
struct Difference {
  u32 workstation;
  double score;
  double loss;  ///< The workstation's weight * (1 - score), which it takes off the similarity.
};

/// Up to `most` workstations that take most off the similarity of `order` to `rush`.
std::vector<Difference> differences(const Model& model, u32 rush, u32 order, std::size_t most);

/// A square matrix of coefficients.
struct Matrix {
  std::vector<double> values;
  u32 orders;

  [[nodiscard]] double at(u32 a, u32 b) const { return values[(std::size_t{a} * orders) + b]; }
  [[nodiscard]] double sum_within(const partition::Members& batch) const;
};

}  // namespace fabevo::similarity
