#include "host/warehouse/distinct_counter.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

namespace fabevo::warehouse {
namespace {

constexpr u32 kIndexBits = DistinctCounter::kSketchBits;
constexpr u32 kHighestRank = 64 - kIndexBits;
constexpr std::size_t kMinSlots = 1024;

/// Mixes a key's bits, since sums of hashes are correlated. The result is never zero.
u64 mix(u64 key) { return ((key ^ (key >> 32)) * 0x9E3779B97F4A7C15U) | 1U; }

void record(std::uint8_t* ranks, u64 hash) {
  const auto rank = static_cast<std::uint8_t>(std::countl_zero(hash << kIndexBits | 1U) + 1);
  std::uint8_t& most = ranks[hash >> (64 - kIndexBits)];
  most = std::max(most, rank);
}

/// Linear probing: the slot that holds the hash, or the free one where it belongs.
u64& slot_for(std::span<u64> slots, int shift, u64 hash) {
  std::size_t place = hash >> shift;
  // One branch, which is seldom taken: whether a key is new cannot be predicted.
  while (std::min(slots[place] ^ hash, slots[place]) != 0) place = (place + 1) & (slots.size() - 1);
  return slots[place];
}

u64 mix_and_look_ahead(std::span<const u64> keys, std::size_t i, std::span<u64> slots, int shift) {
  constexpr std::size_t kAhead = 16;
  if (i + kAhead < keys.size()) __builtin_prefetch(&slots[mix(keys[i + kAhead]) >> shift]);
  return mix(keys[i]);
}

int shift_for(std::size_t slots) { return 64 - std::countr_zero(slots); }

/// The correction for empty registers, of which `share` is the share.
double sigma(double share) {
  double sum = share;
  for (double before = -1, weight = 1; sum != before; weight *= 2) {
    before = sum;
    share *= share;
    sum += share * weight;
  }
  return sum;
}

/// O. Ertl's estimator (2017), which has no bias at any count and so needs no tables.
double estimate(std::span<const std::uint8_t> ranks) {
  std::array<u32, kHighestRank + 1> registers_at{};
  for (const std::uint8_t rank : ranks) ++registers_at[rank];
  const auto registers = static_cast<double>(ranks.size());
  double sum = 0;
  for (u32 rank = kHighestRank; rank > 0; --rank) sum = (sum + registers_at[rank]) / 2;
  sum += registers * sigma(registers_at[0] / registers);
  return registers * registers / (2 * std::numbers::ln2 * sum);
}

}  // namespace

u64 count_distinct(std::span<const u64> keys, std::vector<u64>& scratch) {
  scratch.assign(std::bit_ceil(std::max(kMinSlots, 2 * keys.size())), 0);
  const std::span<u64> slots = scratch;
  const int shift = shift_for(slots.size());
  u64 count = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const u64 hash = mix_and_look_ahead(keys, i, slots, shift);
    count += std::exchange(slot_for(slots, shift, hash), hash) == 0 ? 1 : 0;
  }
  return count;
}

void DistinctCounter::add(std::span<const u64> keys) {
  while (ranks_.empty() && !keys.empty()) {
    if (!slots_.empty()) keys = fill_set(keys);
    if (!keys.empty()) make_room();
  }
  std::uint8_t* ranks = ranks_.data();
  for (const u64 key : keys) record(ranks, mix(key));
}

std::span<const u64> DistinctCounter::fill_set(std::span<const u64> keys) {
  const std::span<u64> slots = slots_;
  const int shift = shift_for(slots.size());
  std::size_t room = (slots.size() / 2) - members_;
  std::size_t done = 0;
  for (; done < keys.size(); ++done) {
    const u64 hash = mix_and_look_ahead(keys, done, slots, shift);
    u64& slot = slot_for(slots, shift, hash);
    if (slot != 0) continue;
    if (room == 0) break;
    slot = hash;
    --room;
  }
  members_ = (slots.size() / 2) - room;
  return keys.subspan(done);
}

void DistinctCounter::make_room() {
  const std::vector<u64> old = std::exchange(slots_, {});
  const std::size_t size = std::max(kMinSlots, 2 * old.size());
  const bool fits = size * sizeof(u64) <= set_bytes_;
  if (fits) {
    slots_.resize(size);
  } else {
    ranks_.resize(kSketchBytes);
  }
  for (const u64 hash : old) {
    if (hash == 0) continue;
    if (fits) {
      slot_for(slots_, shift_for(size), hash) = hash;
    } else {
      record(ranks_.data(), hash);
    }
  }
}

Count DistinctCounter::count() const {
  if (ranks_.empty()) return {members_, true};
  return {static_cast<u64>(std::llround(estimate(ranks_))), false};
}

}  // namespace fabevo::warehouse
