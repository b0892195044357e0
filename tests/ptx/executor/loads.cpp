// Loads, stores and atomic operations. The first slot of each is the address.
#include "tests/ptx/executor/access.hpp"
#include "tests/ptx/executor/decoder.hpp"
#include "tests/ptx/executor/launch.hpp"

namespace fabevo::ptx {
namespace {

using Addresses = std::array<u64, kLanes>;

Addresses addresses_of(Warp& warp, const Instruction& instruction) {
  Addresses addresses;
  const u64* base = warp.reg(instruction.slot[0]);
  for (u32 lane = 0; lane < kLanes; ++lane) {
    addresses[lane] =
        ((base[lane] + instruction.offset) & instruction.address_mask) + instruction.window;
  }
  return addresses;
}

/// Most loads are of one address by all lanes, and can be checked once.
bool is_broadcast(const Addresses& addresses, u32 lanes) {
  const u64 first = addresses[lowest_bit(lanes)];
  u64 differences = 0;
  for_lanes(lanes, [&](u32 lane) { differences |= addresses[lane] ^ first; });
  return differences == 0 && AddressSpace::base_of(first) != AddressSpace::kLocalWindow;
}

template <class T>
T read_at(const std::byte* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T>
void load(Warp& warp, const Instruction& instruction, u32 lanes) {
  const u32 count = instruction.slots - 1;
  const Access access{count * u32{sizeof(T)}, true, false, instruction.atomic};
  const Addresses addresses = addresses_of(warp, instruction);
  const auto load_for = [&](u32 readers) {
    const std::byte* bytes = reach(warp, readers, addresses[lowest_bit(readers)], access);
    for (u32 i = 0; i < count; ++i) {
      const u64 value = to_bits(read_at<T>(bytes + (i * sizeof(T))));
      u64* result = warp.reg(instruction.slot[i + 1]);
      for_lanes(readers, [&](u32 lane) { result[lane] = value; });
    }
  };
  if (is_broadcast(addresses, lanes)) {
    load_for(lanes);
    count_sectors(warp, 1U << lowest_bit(lanes), addresses, access);
  } else {
    for_each_bit(lanes, 0, [&](u32 lane) { load_for(1U << lane); });
    count_sectors(warp, lanes, addresses, access);
  }
  if (instruction.atomic) {
    warp.block().launch().polling = true;
    warp.yield();
  }
}

template <class T>
void store(Warp& warp, const Instruction& instruction, u32 lanes) {
  const u32 count = instruction.slots - 1;
  const Access access{count * u32{sizeof(T)}, false, true, instruction.atomic};
  const Addresses addresses = addresses_of(warp, instruction);
  for_each_bit(lanes, 0, [&](u32 lane) {
    std::byte* bytes = reach(warp, 1U << lane, addresses[lane], access);
    for (u32 i = 0; i < count; ++i) {
      const auto value = from_bits<T>(warp.reg(instruction.slot[i + 1])[lane]);
      std::memcpy(bytes + (i * sizeof(T)), &value, sizeof value);
    }
  });
  count_sectors(warp, lanes, addresses, access);
}

/// Lanes take their turns from a random one on, since hardware promises no order.
template <class T>
void update(Warp& warp, const Instruction& instruction, u32 lanes) {
  const Access access{sizeof(T), true, true, true};
  const Addresses addresses = addresses_of(warp, instruction);
  const u32 start = warp.block().launch().random().below(kLanes);
  for_each_bit(std::rotr(lanes, static_cast<int>(start)), start, [&](u32 turn) {
    const u32 lane = turn % kLanes;
    std::byte* bytes = reach(warp, 1U << lane, addresses[lane], access);
    const T old = read_at<T>(bytes);
    const auto b = from_bits<T>(warp.reg(instruction.slot[2])[lane]);
    const auto c = from_bits<T>(warp.reg(instruction.slot[3])[lane]);
    const std::array<u64, 8> results{to_bits(old) + to_bits(b),
                                     to_bits(hd::min(old, b)),
                                     to_bits(hd::max(old, b)),
                                     to_bits(old & b),
                                     to_bits(old | b),
                                     to_bits(old ^ b),
                                     to_bits(b),
                                     to_bits(old == b ? c : old)};
    std::memcpy(bytes, &results[instruction.mode], sizeof(T));
    warp.reg(instruction.slot[1])[lane] = to_bits(old);
  });
  count_sectors(warp, lanes, addresses, access);
}

/// Uses up the state space, and returns where its window is among generic addresses.
u64 take_window(Decoder& d) {
  if (d.take_any({"shared", "shared::cta"}) != kNone) return AddressSpace::kSharedWindow;
  if (d.take("local")) return AddressSpace::kLocalWindow;
  if (d.take("param")) return AddressSpace::kParameterWindow;
  d.take_any({"global", "const"});
  return 0;
}

void push_address(Decoder& d, std::size_t index) {
  d.out.window = take_window(d);
  if (d.out.window != 0) d.out.address_mask = ~u32{0};
  d.out.offset = static_cast<u64>(d.operand(index).offset);
  d.out.atomic = d.take_any({"volatile", "relaxed", "acquire", "release", "acq_rel"}) != kNone;
  d.take_any({"cta", "gpu", "sys"});
  d.push(index, 1);
}

template <bool kStore>
void transfer(Decoder& d) {
  push_address(d, kStore ? 0 : 1);
  d.take("nc");
  d.take_any({"ca", "cg", "cs", "wb"});
  d.push(kStore ? 1 : 0, 1U << (1 + d.take_any({"v2", "v4"})));
  d.out.run =
      d.for_stored(d.take_type(), []<class T>() -> Handler { return kStore ? store<T> : load<T>; });
}

void atomic(Decoder& d) {
  push_address(d, 1);
  d.out.mode = d.take_one({"add", "min", "max", "and", "or", "xor", "exch", "cas"});
  d.push(0, 1);
  for (std::size_t index = 2; index < d.operands(); ++index) d.push(index, 1);
  d.out.run = d.for_integer(d.take_type(), []<class T>() -> Handler { return update<T>; });
}

void convert_address(Decoder& d) {
  const bool from_generic = d.take("to");
  const u64 window = take_window(d);
  d.take_one({"u64"});
  d.out.offset = from_generic ? -window : window;
  d.emit(
      [](Warp& warp, const Instruction& instruction, u32 lanes) {
        u64* result = warp.reg(instruction.slot[0]);
        const u64* address = warp.reg(instruction.slot[1]);
        for_lanes(lanes, [&](u32 lane) { result[lane] = address[lane] + instruction.offset; });
      },
      2);
}

}  // namespace

Rules memory_rules() {
  return {
      {"ld", transfer<false>}, {"st", transfer<true>}, {"atom", atomic}, {"cvta", convert_address}};
}

}  // namespace fabevo::ptx
