#include "host/problems/loading/knapsack.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace fabevo::loading {

KnapsackProblem Knapsack::room_for(u32 items, i64 slots) {
  return {{items, static_cast<u32>(std::min<i64>(slots + 1, KnapsackData::kMaxWidth))}};
}

void Knapsack::write(std::span<const Item> items, std::span<Word> genome) {
  constexpr int kProfitBits = 53;
  constexpr int kTimeBits = 61;
  const bool has_overtime = std::isfinite(overtime_cost_);
  items_.clear();
  double profits = 0;
  i64 times = 0;
  for (const Item& item : items) {
    if (item.profit <= 0 || item.slots > limits_.slots ||
        (item.time > limits_.time && !has_overtime))
      continue;
    items_.push_back(item);
    profits += item.profit;
    times += item.time;
  }
  constexpr double kLeastProfits = 0x1p-500;  // Keeps the scale finite.
  scale_ = std::ldexp(1.0, kProfitBits - std::ilogb(std::max(profits, kLeastProfits)));
  const int shift =
      std::max(kTimeBits - static_cast<int>(std::bit_width(static_cast<u64>(times) | 1)), 0);
  // A rate that is too low only loosens the bound.
  const auto rate_of = [&](double per_time) {
    return static_cast<u64>(
        std::min(std::ldexp(per_time * scale_, 64 - shift), static_cast<double>(kMaxRate)));
  };

  double best_ratio = 0;
  Word* next = genome.data() + (sizeof(KnapsackHeader) / sizeof(Word));
  for (const Item& item : items_) {
    if (item.time > 0)
      best_ratio = std::max(best_ratio, item.profit / static_cast<double>(item.time));
    const KnapsackItem whole{WordPair::of(static_cast<u64>(item.profit * scale_) + 1),
                             WordPair::of(item.time << shift), static_cast<Word>(item.slots)};
    std::memcpy(next, &whole, sizeof whole);
    next += sizeof whole / sizeof(Word);
  }
  const KnapsackHeader header{
      .items = static_cast<Word>(items_.size()),
      .slots = static_cast<Word>(limits_.slots),
      .time = WordPair::of(std::min(limits_.time, times) << shift),
      .has_overtime = has_overtime ? 1U : 0U,
      .overtime_rate = WordPair::of(rate_of(overtime_cost_)),
      .max_rate = WordPair::of(rate_of(std::min(best_ratio, overtime_cost_)))};
  std::memcpy(genome.data(), &header, sizeof header);
}

Knapsack::Result Knapsack::read(const KnapsackData& data, std::span<const Word> genome,
                                const Score& score) const {
  Result result{
      {}, std::nextafter(static_cast<double>(score.primary), HUGE_VAL) / scale_, score.secondary};
  for (u32 i = 0; i < items_.size(); ++i) {
    if (genome[data.first_taken() + i] != 0) result.ids.push_back(items_[i].id);
  }
  return result;
}

}  // namespace fabevo::loading
