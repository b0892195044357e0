#include "host/problems/grouping/regrouping/line_pricing.hpp"

namespace fabevo::grouping {

using partition::Members;

/// Prunes by the moves, and then by the costs. It branches on the line's own products first, since
/// each that leaves is a move too.
class LinePricing::Pruner final : public partition::NodeBound {
 public:
  Pruner(const LinePricing& line, std::span<const double> duals)
      : line_(line), by_cost_(line.costs_.node_bound(duals)) {}

  void prune(const Members& group, Members& free, double threshold) override {
    prune_by_moves(group, free);
    if (free.empty()) return;
    by_cost_->prune(group, free, threshold);
    prune_by_moves(group, free);
    const auto own = std::ranges::find(free, line_.line_,
                                       [&](u32 item) { return line_.current_.line_of[item]; });
    if (own != free.end()) std::rotate(own, own + 1, free.end());
  }

 private:
  void prune_by_moves(const Members& group, Members& free) const {
    const u32 moves =
        line_.arrivals(group) + line_.size_today_ - line_.staying(group) - line_.staying(free);
    if (moves > line_.limit_) free.clear();
    if (moves == line_.limit_)
      std::erase_if(free, [&](u32 item) { return line_.current_.is_move(item, line_.line_); });
  }

  const LinePricing& line_;
  std::unique_ptr<partition::NodeBound> by_cost_;
};

u32 LinePricing::arrivals(const Members& group) const {
  return static_cast<u32>(
      std::ranges::count_if(group, [&](u32 item) { return current_.is_move(item, line_); }));
}

u32 LinePricing::staying(const Members& group) const {
  return static_cast<u32>(
      std::ranges::count(group, line_, [&](u32 item) { return current_.line_of[item]; }));
}

double LinePricing::cost(const Members& group) const {
  return arrivals(group) + size_today_ - staying(group) > limit_ ? HUGE_VAL : costs_.cost(group);
}

double LinePricing::weight(u32 item) const {
  return current_.line_of[item] == line_ ? HUGE_VAL : costs_.weight(item);
}

std::unique_ptr<partition::NodeBound> LinePricing::node_bound(std::span<const double> duals) const {
  return std::make_unique<Pruner>(*this, duals);
}

}  // namespace fabevo::grouping
