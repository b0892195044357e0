// Memory that remembers which bytes were written, and who touched them last.
#pragma once

#include <memory>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::ptx {

/// The last read, or the last write, of four bytes.
struct Touch {
  static constexpr std::uint16_t kSomeLanes = 0xFFFF;

  u64 time = 0;
  u32 block = 0;  ///< kNone: several blocks. Likewise, kSomeLanes for several warps or lanes.
  std::uint16_t warp = 0;
  std::uint16_t lane = 0;
  std::uint8_t bytes = 0;  ///< A bit for each of the four.
  bool atomic = false;     ///< Or volatile.
};

struct Region {
  enum State : std::uint8_t { kUnwritten, kWritten, kGuard };

  struct Touches {
    Touch read;
    Touch write;
  };

  Region(std::size_t size, State state) : bytes(size, std::byte{0xA5}), states(size, state) {}

  void mark(std::size_t offset, std::size_t size, State state) {
    std::fill_n(states.begin() + static_cast<std::ptrdiff_t>(offset), size, state);
  }

  std::vector<std::byte> bytes;
  std::vector<State> states;
  std::vector<Touches> touches;  ///< Empty until a kernel writes here.
  int device = kEveryDevice;
  bool pinned = false;
  bool streamed = false;  ///< An asynchronous copy has filled it.

  static constexpr int kEveryDevice = -1;
};

/// An address is a region's number and an offset. Numbers are never used again, so an access past
/// either end of a region, or after it is freed, lands in no other; and the host cannot follow one.
class AddressSpace {
 public:
  static constexpr int kOffsetBits = 40;
  static constexpr u64 kTag = u64{1} << 62;

  // The windows through which a generic address reaches the other state spaces.
  static constexpr u64 kSharedWindow = kTag | (u64{1} << kOffsetBits);
  static constexpr u64 kLocalWindow = kTag | (u64{2} << kOffsetBits);
  static constexpr u64 kParameterWindow = kTag | (u64{3} << kOffsetBits);

  static u64 offset_of(u64 address) { return address & ((u64{1} << kOffsetBits) - 1); }
  static u64 base_of(u64 address) { return address - offset_of(address); }

  u64 add(Region region) {
    regions_.push_back(std::make_unique<Region>(std::move(region)));
    return kTag | (u64{regions_.size() - 1} << kOffsetBits);
  }

  void remove(u64 address) { regions_[number_of(address)].reset(); }

  /// Null if the address is in no live region's range.
  [[nodiscard]] Region* find(u64 address) const {
    return number_of(address) < regions_.size() ? regions_[number_of(address)].get() : nullptr;
  }

 private:
  static u64 number_of(u64 address) { return (address ^ kTag) >> kOffsetBits; }

  std::vector<std::unique_ptr<Region>> regions_ = std::vector<std::unique_ptr<Region>>(4);
};

}  // namespace fabevo::ptx
