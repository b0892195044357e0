#include "host/problems/partition/exact_pricing.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>
#include <utility>

namespace fabevo::partition {

namespace {

/// What the searches of all subtrees have used.
struct Usage {
  std::atomic<u64> work = 0;
  std::atomic<std::size_t> groups = 0;
  std::atomic<bool> gave_up = false;
};

/// Searches the groups whose weightiest member is one given item.
class SubtreeSearch {
 public:
  SubtreeSearch(const SetPartitioning& problem, const PricingRequest& request,
                const StopToken& stop, Usage& usage)
      : problem_(problem),
        request_(request),
        stop_(stop),
        usage_(usage),
        bound_(problem.node_bound(request.duals)),
        found_{{}, request.threshold} {}

  /// `order` has all items, the weightiest first, and `first` is that item's place in it.
  PricedGroups run(const Members& order, u32 first) {
    free_at_depth_.resize(order.size() - first + 1);
    Members& free = free_at_depth_[0];
    free.assign(order.begin() + first, order.end());
    for (u32 place = 0; place < first; ++place) exclude_orbit(order[place], free);
    if (std::erase(free, order[first]) != 0) include(order[first], 0);
    report_work();
    return std::move(found_);
  }

 private:
  /// A look at the clock and at the other threads follows about every millisecond of work.
  static constexpr u64 kWorkPerCheck = 1U << 14;
  /// The work of a node beside that for its free items.
  static constexpr u64 kWorkPerNode = 8;

  [[nodiscard]] double threshold() const {
    return request_.all ? request_.threshold : found_.least;
  }

  void include(u32 item, double duals) {
    Members& free = free_at_depth_[group_.size() + 1];
    free = free_at_depth_[group_.size()];
    group_.push_back(item);
    duals += request_.duals[item];
    if (const double reduced_cost = problem_.cost(group_) - duals; reduced_cost < threshold())
      keep(reduced_cost);
    while (!free.empty() && !gave_up_) {
      work_ += kWorkPerNode + free.size();
      if (work_ >= kWorkPerCheck) report_work();
      bound_->prune(group_, free, threshold());
      if (free.empty()) break;
      const u32 next = free.back();
      free.pop_back();
      include(next, duals);
      exclude_orbit(next, free);
    }
    group_.pop_back();
  }

  /// Orbital branching: once the groups with an item are searched, each group with another item of
  /// its orbit instead has had an equivalent.
  void exclude_orbit(u32 item, Members& free) const {
    const Orbits* orbits = request_.orbits;
    if (orbits == nullptr || orbits->size(orbits->of(item)) == 1) return;
    std::erase_if(free, [&](u32 other) { return orbits->of(other) == orbits->of(item); });
  }

  void keep(double reduced_cost) {
    found_.least = std::min(found_.least, reduced_cost);
    std::ranges::sort(found_.groups.emplace_back(group_));
    if (++usage_.groups > request_.max_groups) usage_.gave_up = gave_up_ = true;
  }

  void report_work() {
    usage_.work += std::exchange(work_, 0);
    if (usage_.work > request_.max_work || stop_.requested()) usage_.gave_up = true;
    gave_up_ = usage_.gave_up;
  }

  const SetPartitioning& problem_;
  const PricingRequest& request_;
  const StopToken& stop_;
  Usage& usage_;
  std::unique_ptr<NodeBound> bound_;
  PricedGroups found_;
  Members group_;
  std::vector<Members> free_at_depth_;
  u64 work_ = 0;  // Not yet added to usage_.
  bool gave_up_ = false;
};

}  // namespace

std::optional<PricedGroups> price_exactly(const SetPartitioning& problem,
                                          const PricingRequest& request, ThreadPool& pool,
                                          const StopToken& stop) {
  Members order(problem.items());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 item) { return problem.weight(item); });

  // The threads take the subtrees in order, which is largest first.
  Usage usage;
  std::vector<PricedGroups> subtrees(order.size());
  std::atomic<u32> next = 0;
  pool.for_each(std::min(pool.size(), problem.items()), 1, [&](u32 /*thread*/) {
    for (u32 first = next++; first < order.size() && !usage.gave_up; first = next++) {
      subtrees[first] = SubtreeSearch(problem, request, stop, usage).run(order, first);
    }
  });
  if (usage.gave_up) return std::nullopt;

  PricedGroups all{{}, request.threshold, usage.work};
  for (PricedGroups& subtree : subtrees) {
    all.least = std::min(all.least, subtree.least);
    std::ranges::move(subtree.groups, std::back_inserter(all.groups));
  }
  return all;
}

}  // namespace fabevo::partition
