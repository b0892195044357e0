#include "host/problems/lattice/requirements.hpp"

#include <fmt/format.h>

#include <bit>
#include <map>

#include "host/milp/safe_branch_and_bound.hpp"
#include "host/support/error.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::lattice {
namespace {

u128 space_of(const Data& data, const std::vector<u32>& views) {
  u128 space = 0;
  for (const u32 view : views) space += data.space[view];
  return space;
}

/// Greedy set cover: takes, again and again, the view with the least space per missing dimension.
std::vector<u32> cover_greedily(const Data& data, u64 missing) {
  std::vector<u32> cover;
  while (missing != 0) {
    ArgMin best;
    for (u32 view = 0; view < data.views; ++view) {
      const int added = std::popcount(data.dimensions[view] & missing);
      if (added > 0) best.update(static_cast<double>(data.space[view]) / added, view);
    }
    cover.push_back(best.index);
    missing &= ~data.dimensions[best.index];
  }
  return cover;
}

/// Replaces `cover` with the one of least space. Returns false if stopped before that is known.
bool cover_exactly(const Data& data, u64 missing, const StopToken& stop, std::vector<u32>& cover) {
  const u128 known_space = space_of(data, cover);
  std::map<u64, u32> smallest_with;
  for (u32 rank = 0; rank < data.views; ++rank) {
    const u32 view = data.view_at[rank];
    if (data.space[view] >= known_space) continue;
    u32& smallest = smallest_with.try_emplace(data.dimensions[view] & missing, view).first->second;
    if (data.space[view] < data.space[smallest]) smallest = view;
  }
  milp::LinearModel model;
  std::vector<u32> views;
  std::vector<std::vector<milp::Term>> holders(kMaxColumns);
  for (const auto& [dimensions, view] : smallest_with) {
    const int column = model.add_column({0, 1, static_cast<double>(data.space[view]), true});
    views.push_back(view);
    for (u64 left = dimensions; left != 0; left &= left - 1) {
      holders[std::countr_zero(left)].push_back({column, 1});
    }
  }
  for (u64 left = missing; left != 0; left &= left - 1) {
    if (holders[std::countr_zero(left)].empty()) return true;
    model.add_row(1, milp::kInfinity, holders[std::countr_zero(left)]);
  }
  const auto offer = [&](std::span<const double> values) {
    std::vector<u32> chosen;
    u64 covered = 0;
    for (std::size_t column = 0; column < views.size(); ++column) {
      if (values[column] != 0) covered |= data.dimensions[chosen.emplace_back(views[column])];
    }
    if ((missing & ~covered) == 0 && space_of(data, chosen) < space_of(data, cover))
      cover = std::move(chosen);
  };
  const auto cutoff = [&] { return static_cast<long double>(space_of(data, cover)) - 1; };
  const long double bound = milp::safe_branch_and_bound(model, {offer, cutoff}, {}, stop);
  return bound > cutoff();
}

void require_every_dimension_listed(const Model& model, const Data& data) {
  const auto& names = model.schema.dimension_names();
  for (std::size_t d = 0; d < names.size(); ++d) {
    if (((data.required_dimensions >> d) & 1U) == 0) {
      throw InfeasibleError(fmt::format("no listed view has the dimension '{}'", names[d]));
    }
  }
}

}  // namespace

std::vector<u32> required_views(const Model& model, const Problem& problem, const StopToken& stop) {
  const Data data = problem.kernel_data();
  std::vector<u32> views = problem.views().kept;
  const u128 kept_space = space_of(data, views);
  if (kept_space > data.budget) {
    throw InfeasibleError(fmt::format("the kept views have {} {}, which is {} over the budget",
                                      kept_space, model.budget_unit(), kept_space - data.budget));
  }
  if (!model.cover_dimensions) return views;

  require_every_dimension_listed(model, data);
  u64 missing = data.required_dimensions;
  for (const u32 view : views) missing &= ~data.dimensions[view];
  std::vector<u32> cover = cover_greedily(data, missing);
  const auto needed = [&] { return kept_space + space_of(data, cover); };
  if (needed() > data.budget) {
    const bool proven = cover_exactly(data, missing, stop, cover);
    if (needed() > data.budget) {
      throw InfeasibleError(fmt::format(
          "the smallest plan {}that covers every dimension has {} "
          "{}, which is {} over the budget",
          proven ? "" : "found in time ", needed(), model.budget_unit(), needed() - data.budget));
    }
  }
  views.insert(views.end(), cover.begin(), cover.end());
  return views;
}

}  // namespace fabevo::lattice
