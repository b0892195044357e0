#include "kernels/problems/lattice/wide/method.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "kernels/problems/lattice/oracle/clients.hpp"

namespace fabevo::lattice {
namespace {

/// A view that the relaxation does not use is left out below this ratio of benefit to charge.
constexpr double kHopelessRatio = 0.93;

/// A view that the relaxation takes whole is always open from this ratio on.
constexpr double kSureRatio = 1.2;

/// A fraction within this of zero or one counts as that.
constexpr double kNearlyWhole = 0.02;

/// Refreshing counts this many times in a facility's temperature. The relaxation is a poorer guide
/// where it matters, so the search must stray further.
constexpr float kRefreshHeat = 6;

}  // namespace

bool SharedAnnealing::takes(const Problem& problem, const CoreSources& core) {
  u128 space = problem.views().budget;
  for (const u32 view : core.views) space += problem.views().space(view);
  // A query's arcs may serve its refreshing too, and it has one to its own view.
  return space < u128{1} << 62 && (2 * core.positions.size()) + core.views.size() < kNone;
}

SharedAnnealing::SharedAnnealing(const Problem& problem, const Relaxation& relaxation,
                                 const CoreSources& core, Genome required,
                                 std::vector<Genome> starts)
    : required_(std::move(required)),
      starts_(std::move(starts)),
      cost_scale_(1 / cost_unit(problem.kernel_data())) {
  const Data data = problem.kernel_data();
  scalars_.base_rows = static_cast<float>(data.scan_rows[data.views]);
  scalars_.update_weight =
      static_cast<float>(cost_scale_ * static_cast<double>(data.update_weight));
  scalars_.price = static_cast<float>(cost_scale_ * relaxation.budget_multiplier);
  list_sources(data, core, choose_facilities(data, relaxation, core));
  list_clients();
}

/// Returns the facility of each view of the core, or kNone.
std::vector<u32> SharedAnnealing::choose_facilities(const Data& data, const Relaxation& relaxation,
                                                    const CoreSources& core) {
  const std::vector<double>& fraction = relaxation.primal_average;
  const std::vector<double>& ratio = relaxation.benefit_cost_ratio;
  auto room = static_cast<i64>(data.budget);
  for (u32 view = 0; view < data.views; ++view)
    room -= test_bit(required_.data(), view) ? static_cast<i64>(data.space[view]) : 0;
  scalars_.budget = room;
  scalars_.largest_space = 1;

  std::vector<u32> positions;
  std::vector<u32> fixed;
  for (u32 position = 0; position < core.views.size(); ++position) {
    const u32 view = core.views[position];
    const auto space = static_cast<i64>(data.space[view]);
    const auto has_view = [view](const Genome& plan) { return test_bit(plan.data(), view); };
    if (test_bit(required_.data(), view)) {
      fixed.push_back(position);
      scalars_.budget += space;
    } else if (fraction[view] > 1 - kNearlyWhole && ratio[view] >= kSureRatio && space <= room) {
      fixed.push_back(position);
      room -= space;
    } else if (fraction[view] > kNearlyWhole || ratio[view] >= kHopelessRatio ||
               std::ranges::any_of(starts_, has_view)) {
      positions.push_back(position);
      scalars_.largest_space = std::max(scalars_.largest_space, static_cast<float>(space));
    }
  }
  scalars_.movable = static_cast<u32>(positions.size());
  positions.insert(positions.end(), fixed.begin(), fixed.end());
  scalars_.facilities = static_cast<u32>(positions.size());

  std::vector<u32> facility_at(core.views.size(), kNone);
  for (const u32 position : positions) {
    const u32 view = core.views[position];
    const auto rows = static_cast<float>(data.scan_rows[data.rank[view]]);
    const float charge = (scalars_.price * static_cast<float>(data.space[view])) +
                         (kRefreshHeat * scalars_.update_weight * rows);
    facility_at[position] = static_cast<u32>(view_.size());
    view_.push_back(view);
    facility_.push_back({static_cast<i64>(data.space[view]), rows, charge});
  }
  return facility_at;
}

void SharedAnnealing::list_sources(const Data& data, const CoreSources& core,
                                   std::span<const u32> facility_at) {
  // A list ends at a facility that is always open, and is of no use unless it begins with another.
  std::vector<u32> list;
  const auto list_for = [&](u32 view, u32 own) {
    list.clear();
    const auto is_closed = [&] { return !list.empty() && list.back() >= scalars_.movable; };
    for (u64 arc = view == 0 ? 0 : core.end[view - 1]; arc < core.end[view] && !is_closed();
         ++arc) {
      const u32 source = facility_at[core.positions[arc]];
      if (source == kNone) continue;
      if (own != kNone && facility_[own].rows <= facility_[source].rows)
        list.push_back(std::exchange(own, kNone));
      if (!is_closed()) list.push_back(source);
    }
    if (own != kNone && !is_closed()) list.push_back(own);
  };
  const auto add_client = [&](float weight) {
    sources_.insert(sources_.end(), list.begin(), list.end());
    source_begin_.push_back(static_cast<u32>(sources_.size()));
    weight_.push_back(weight);
  };

  std::vector<u32> facility_of(data.views, kNone);
  for (u32 facility = 0; facility < scalars_.facilities; ++facility) {
    facility_of[view_[facility]] = facility;
    if (data.update_weight != 0) list_for(view_[facility], kNone);
    add_client(scalars_.update_weight);
  }
  for (u32 view = 0; view < data.views; ++view) {
    list_for(view, facility_of[view]);
    if (data.weight[view] != 0 && !list.empty() && list.front() < scalars_.movable)
      add_client(static_cast<float>(cost_scale_ * static_cast<double>(data.weight[view])));
  }
  scalars_.clients = static_cast<u32>(weight_.size());
}

void SharedAnnealing::list_clients() {
  client_begin_.resize(scalars_.facilities + 1);
  for (const u32 facility : sources_) ++client_begin_[facility];
  std::partial_sum(client_begin_.begin(), client_begin_.end(), client_begin_.begin());
  clients_of_.resize(sources_.size());
  for (u32 client = scalars_.clients; client-- > 0;) {
    for (u32 arc = source_begin_[client]; arc < source_begin_[client + 1]; ++arc)
      clients_of_[--client_begin_[sources_[arc]]] = client;
  }
}

std::vector<u32> SharedAnnealing::open_at_first(const WideRun& run) const {
  const Genome& start = run.number < starts_.size() ? starts_[run.number] : run.start;
  std::vector<u32> is_open(scalars_.facilities, 1);
  for (u32 facility = 0; facility < scalars_.movable; ++facility)
    is_open[facility] = test_bit(start.data(), view_[facility]) ? 1 : 0;
  return is_open;
}

bool SharedAnnealing::fits(std::span<const u32> is_open) const {
  i64 space = 0;
  for (u32 facility = 0; facility < is_open.size(); ++facility)
    space += is_open[facility] != 0 ? facility_[facility].space : 0;
  return space <= scalars_.budget;
}

Genome SharedAnnealing::plan_of(std::span<const u32> is_open) const {
  Genome plan = required_;
  for (u32 facility = 0; facility < is_open.size(); ++facility) {
    if (is_open[facility] != 0) set_bit(plan.data(), view_[facility]);
  }
  return plan;
}

}  // namespace fabevo::lattice
