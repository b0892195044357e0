#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo {

/// Keeps apart the streams that one individual uses within one generation.
enum class RngStream : std::uint8_t { kBreed, kImprove, kSurvive, kSetUp, kGenerate, kWide };

/// A cheap hash, for a choice that must look random but come out the same each time.
FABEVO_HD u32 hash32(u32 bits) {
  bits *= 0x9E3779B1U;
  return (bits ^ (bits >> 15)) * 0x85EBCA77U;
}

/// Random bits as a number in [0, count), with a bias of at most count / 2^32.
FABEVO_HD u32 scale_below(u32 bits, u32 count) {
  return static_cast<u32>((u64{bits} * count) >> 32);
}

/// The SplitMix64 generator. Its state is two registers where Philox takes eleven, so inner loops
/// use it, seeded from a Philox stream.
class SplitMix64 {
 public:
  SplitMix64() = default;
  FABEVO_HD explicit SplitMix64(u64 key) : state_(key) {}

  FABEVO_HD u32 bits() { return static_cast<u32>(next() >> 32); }

  /// 64 random bits. The last shift mixes the lower half, which bits() can do without.
  FABEVO_HD u64 wide_bits() {
    const u64 mixed = next();
    return mixed ^ (mixed >> 31);
  }

  FABEVO_HD u32 below(u32 count) { return scale_below(bits(), count); }

  /// A uniform number in [low, high], in single precision.
  FABEVO_HD float between(float low, float high) {
    return low + ((high - low) * (static_cast<float>(bits() >> 8) * 0x1p-24F));
  }

 private:
  FABEVO_HD u64 next() {
    u64 mixed = state_ += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9U;
    return (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBU;
  }

  u64 state_ = 0;
};

/// Four words, which are a counter or its random bits.
struct PhiloxBlock {
  u32 a;
  u32 b;
  u32 c;
  u32 d;
};

/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011). It is written out here since conda-forge has
/// no Random123.
FABEVO_HD PhiloxBlock philox(PhiloxBlock block, u32 low_key, u32 high_key) {
  constexpr int kRounds = 10;
  for (int round = 0; round < kRounds; ++round) {
    const u64 first = u64{0xD2511F53U} * block.a;
    const u64 second = u64{0xCD9E8D57U} * block.c;
    block = {static_cast<u32>(second >> 32) ^ block.b ^ low_key, static_cast<u32>(second),
             static_cast<u32>(first >> 32) ^ block.d ^ high_key, static_cast<u32>(first)};
    low_key += 0x9E3779B9U;
    high_key += 0xBB67AE85U;
  }
  return block;
}

/// A Philox stream. Its numbers depend on the constructor's arguments alone, so it does not matter
/// which thread or device draws them, or when.
class Random {
 public:
  Random() = default;
  FABEVO_HD Random(u64 seed, RngStream purpose, u32 generation = 0, u32 individual = 0)
      : low_key_(static_cast<u32>(seed)),
        high_key_(static_cast<u32>(seed >> 32)),
        counter_{0, individual, generation, static_cast<u32>(purpose)} {}

  /// 32 random bits.
  FABEVO_HD u32 bits() {
    if (left_ == 0) {
      block_ = philox(counter_, low_key_, high_key_);
      ++counter_.a;
      left_ = 4;
    }
    --left_;
    // Shifting the block, and not indexing it, keeps it in registers on the device.
    const u32 next = block_.a;
    block_ = {block_.b, block_.c, block_.d, 0};
    return next;
  }

  FABEVO_HD u32 below(u32 count) { return scale_below(bits(), count); }

  /// A SplitMix64 generator seeded from this stream.
  FABEVO_HD SplitMix64 fork() {
    const u64 high = bits();
    return SplitMix64((high << 32) | bits());
  }

  /// A number in (0, 1).
  FABEVO_HD double unit() { return (static_cast<double>(bits()) + 0.5) * 0x1p-32; }

  FABEVO_HD double between(double low, double high) { return low + ((high - low) * unit()); }

  FABEVO_HD bool chance(double probability) { return unit() < probability; }

 private:
  u32 low_key_ = 0;
  u32 high_key_ = 0;
  PhiloxBlock counter_{};
  PhiloxBlock block_{};
  u32 left_ = 0;
};

}  // namespace fabevo
