#include "bench/baselines.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/problems/grouping/generate.hpp"
#include "host/problems/lattice/generate.hpp"

namespace fabevo::bench {
namespace {

/// Adds up each group's load period by period, and then its squared errors.
class GroupingLoop {
 public:
  explicit GroupingLoop(grouping::Model model)
      : model_(std::move(model)),
        groups_(model_.demand.products()),
        load_(model_.demand.minutes.size()) {
    const grouping::Oee& oee = model_.oee;
    for (std::size_t n = 0; n < groups_.size(); ++n) {
      utilization_.push_back(oee.utilization_high - ((oee.utilization_high - oee.utilization_low) *
                                                     std::pow(oee.utilization_rate, n)));
      penalty_.push_back(std::pow(oee.yield_penalty, n));
    }
  }

  double operator()(const Word* genome) {
    const grouping::Demand& demand = model_.demand;
    std::ranges::fill(groups_, Group());
    for (u32 product = 0; product < demand.products(); ++product) {
      Group& group = groups_[genome[product]];
      const std::span<double> load = load_of(genome[product]);
      if (group.size++ == 0) std::ranges::fill(load, 0);
      std::ranges::transform(load, demand.of(product), load.begin(), std::plus());
      group.yield_families |= u64{1} << demand.yield_family[product];
      group.setup_families |= u64{1} << demand.setup_family[product];
    }
    double sse = 0;
    for (u32 label = 0; label < groups_.size(); ++label)
      sse += groups_[label].size == 0 ? 0 : sse_of(groups_[label], load_of(label));
    return sse;
  }

 private:
  struct Group {
    u32 size = 0;
    u64 yield_families = 0;
    u64 setup_families = 0;
  };

  std::span<double> load_of(std::size_t label) {
    return std::span(load_).subspan(label * model_.demand.periods, model_.demand.periods);
  }

  [[nodiscard]] double sse_of(const Group& group, std::span<const double> load) const {
    const grouping::Oee& oee = model_.oee;
    const double mean =
        std::accumulate(load.begin(), load.end(), 0.0) / static_cast<double>(load.size());
    if (mean == 0) return 0;
    const double yield =
        (group.size > 1 ? oee.mixing : 1) * penalty_[std::popcount(group.yield_families) - 1];
    const double efficiency =
        mean / (mean + (oee.changeover * (std::popcount(group.setup_families) - 1)));
    const double per_minute = 1 / (oee.availability * utilization_[group.size - 1] * yield *
                                   efficiency * oee.tool_minutes);
    const double tools = std::ceil((mean * per_minute) - 1e-9);
    double sse = 0;
    for (const double minutes : load)
      sse += ((minutes * per_minute) - tools) * ((minutes * per_minute) - tools);
    return sse;
  }

  grouping::Model model_;
  std::vector<Group> groups_;
  std::vector<double> load_;
  std::vector<double> utilization_;
  std::vector<double> penalty_;
};

/// Carries the least rows down the lattice, one dimension at a time.
Baseline lattice_sweep(u32 dimensions) {
  const lattice::Model model = lattice::generate({.dimensions = dimensions}).model;
  // A full lattice is sorted so that a view's number is its set of columns.
  std::vector<u32> rows;
  for (const lattice::View& view : model.views)
    rows.push_back(static_cast<u32>(std::min(view.rows, model.base_rows)));
  return [rows, weights = model.to_integers().weight, scale = model.weight_scale(),
          base = static_cast<u32>(model.base_rows), least = rows](const Word* genome) mutable {
    const std::size_t views = rows.size();
    std::ranges::fill(least, base);
    for (u32 word = 0; word < words_for_bits(views); ++word)
      for_each_bit(genome[word], word * kWordBits, [&](u32 view) { least[view] = rows[view]; });
    for (std::size_t column = 1; column < views; column *= 2) {
      for (std::size_t first = 0; first < views; first += 2 * column) {
        for (std::size_t view = first; view < first + column; ++view)
          least[view] = std::min(least[view], least[view + column]);
      }
    }
    return static_cast<double>(
               std::inner_product(least.begin(), least.end(), weights.begin(), u64{0})) /
           scale;
  };
}

}  // namespace

Baseline baseline_for(std::string_view problem, u32 size) {
  if (problem == "lattice") return lattice_sweep(std::bit_width(size - 1));
  if (problem == "grouping") return GroupingLoop(grouping::generate({.products = size}).model);
  return {};
}

}  // namespace fabevo::bench
