#include "host/problems/partition/constraints.hpp"

#include <algorithm>

#include "kernels/problems/partition/repair.hpp"

namespace fabevo::partition {
namespace {

std::span<const u32> apart_from(const Rules& rules, u32 item) {
  return {rules.apart + rules.first_apart[item], rules.apart + rules.first_apart[item + 1]};
}

class RuledBound final : public NodeBound {
 public:
  RuledBound(const Items& items, std::vector<double> duals, const auto& make_inner)
      : items_(items),
        rules_(items.rules),
        duals_(std::move(duals)),
        inner_(make_inner(duals_)),
        state_(items.count) {}

  void prune(const Members& group, Members& free, double threshold) override {
    if (group.size() >= items_.max_size) return free.clear();
    std::ranges::fill(state_, kOut);
    for (const u32 item : free) state_[item] = kFree;
    for (const u32 item : group) {
      for (const u32 other : apart_from(rules_, item)) state_[other] = kOut;
    }
    for (const u32 item : group) state_[item] = kIn;
    if (!std::ranges::all_of(group, [&](u32 item) { return can_be_whole(item); }))
      return free.clear();
    std::erase_if(free, [&](u32 item) { return !can_be_whole(item); });
    if (free.empty()) return;
    inner_->prune(group, free, threshold);
    // Branching on the rest of a set that is partly in leaves one child, so that comes first.
    const auto due = std::ranges::find_if(free, [&](u32 item) { return any_of_set(item, kIn); });
    if (due != free.end()) std::swap(*due, free.back());
  }

 private:
  enum State : std::uint8_t { kOut, kFree, kIn };

  [[nodiscard]] bool any_of_set(u32 item, State state) const {
    for (u32 each = rules_.leader[item]; each != kNone; each = rules_.next[each]) {
      if (state_[each] == state) return true;
    }
    return false;
  }

  [[nodiscard]] bool can_be_whole(u32 item) const { return !any_of_set(item, kOut); }

  const Items& items_;
  const Rules& rules_;
  std::vector<double> duals_;
  std::unique_ptr<NodeBound> inner_;
  std::vector<State> state_;
};

}  // namespace

Constraints::Constraints(u32 items, const GroupLimits& limits)
    : arrays_(items, limits), items_{items, items, items, nullptr, nullptr, nullptr} {
  arrays_.apply_to(items_);
}

bool Constraints::allows_group(const Members& group) const {
  if (!active()) return true;
  const Rules& rules = items_.rules;
  const auto has = [&](u32 item) { return std::ranges::find(group, item) != group.end(); };
  return group.size() <= items_.max_size && std::ranges::all_of(group, [&](u32 item) {
           return rules.is_ruled[item] == 0 ||
                  (has(rules.leader[item]) &&
                   (rules.next[item] == kNone || has(rules.next[item])) &&
                   std::ranges::none_of(apart_from(rules, item), has));
         });
}

bool Constraints::allows_plan(std::span<const Word> plan) const {
  return !active() ||
         rule_violation(items_, plan.data(), std::vector<u32>(plan.size()).data()) == 0;
}

void Constraints::enforce(std::span<Word> plan) const {
  if (active()) {
    enforce_rules(items_, plan.data(), std::vector<u32>(plan.size()).data(),
                  std::vector<u32>(plan.size()).data());
  }
}

Genome Constraints::enforced(Genome plan) const {
  enforce(plan);
  return plan;
}

Members Constraints::bound_set(u32 item) const {
  if (!active()) return {item};
  Members set;
  for (u32 each = items_.rules.leader[item]; each != kNone; each = items_.rules.next[each])
    set.push_back(each);
  return set;
}

Members Constraints::nearest_allowed(const Members& group, u32 anchor) const {
  if (allows_group(group)) return group;
  Members allowed = bound_set(anchor);
  for (const u32 item : group) {
    if (std::ranges::find(allowed, item) != allowed.end()) continue;
    const std::size_t size = allowed.size();
    std::ranges::copy(bound_set(item), std::back_inserter(allowed));
    if (!allows_group(allowed)) allowed.resize(size);
  }
  std::ranges::sort(allowed);
  return allowed;
}

std::vector<double> Constraints::shared_out(std::span<const double> duals,
                                            const std::function<double(u32)>& weight) const {
  std::vector<double> shared(duals.begin(), duals.end());
  for (const u32 leader : std::span(items_.rules.set_leader, items_.rules.sets)) {
    const Members set = bound_set(leader);
    double sum = 0;
    double weights = 0;
    for (const u32 item : set) {
      sum += duals[item];
      weights += weight(item);
    }
    for (const u32 item : set) {
      shared[item] =
          sum * (weights > 0 ? weight(item) / weights : 1 / static_cast<double>(set.size()));
    }
  }
  return shared;
}

std::unique_ptr<NodeBound> Constraints::node_bound(
    std::vector<double> duals,
    const std::function<std::unique_ptr<NodeBound>(std::span<const double>)>& make_inner) const {
  return std::make_unique<RuledBound>(items_, std::move(duals), make_inner);
}

}  // namespace fabevo::partition
