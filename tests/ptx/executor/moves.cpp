// Moving, comparing, choosing and converting values.
#include <cmath>
#include <limits>

#include "tests/ptx/executor/decoder.hpp"
#include "tests/ptx/executor/launch.hpp"

namespace fabevo::ptx {
namespace {

/// `mode` is the width of a part.
void pack(Warp& warp, const Instruction& instruction, u32 lanes) {
  for_lanes(lanes, [&](u32 lane) {
    u64 whole = 0;
    for (u32 part = instruction.slots; part-- > 1;) {
      whole = (whole << instruction.mode) |
              (warp.reg(instruction.slot[part])[lane] & ((u64{1} << instruction.mode) - 1));
    }
    warp.reg(instruction.slot[0])[lane] = whole;
  });
}

void unpack(Warp& warp, const Instruction& instruction, u32 lanes) {
  for_lanes(lanes, [&](u32 lane) {
    const u64 whole = warp.reg(instruction.slot[instruction.slots - 1])[lane];
    for (u32 part = 0; part + 1 < instruction.slots; ++part) {
      warp.reg(instruction.slot[part])[lane] = whole >> (part * instruction.mode);
    }
  });
}

void copy_predicate(Warp& warp, const Instruction& instruction, u32 lanes) {
  warp.set_predicate(instruction.slot[0], warp.predicate(instruction.slot[1]) | instruction.mode,
                     lanes);
}

void read_clock(Warp& warp, const Instruction& instruction, u32 lanes) {
  const u64 cycles = warp.block().launch().cycles();
  for_lanes(lanes, [&](u32 lane) { warp.reg(instruction.slot[0])[lane] = cycles; });
}

void move(Decoder& d) {
  const Type type = d.take_type();
  if (d.operand(1).names[0] == "%clock64") {
    d.push(0);
    d.out.run = read_clock;
    return;
  }
  if (type.kind == 'p') {
    d.out.mode = parse_literal(d.operand(1).names[0]).value_or(0) != 0 ? kAllLanes : 0;
    return d.emit(copy_predicate, 2);
  }
  if (type.bits > 64) d.unknown();
  const std::size_t parts = hd::max(d.operand(0).names.size(), d.operand(1).names.size());
  if (parts == 1) return d.emit(lanewise<u64>(std::identity()), 2);
  d.push(0);
  d.push(1);
  d.out.mode = type.bits / static_cast<u32>(parts);
  d.out.run = d.operand(0).names.size() == 1 ? pack : unpack;
}

// A comparison is the set of outcomes for which it holds.
constexpr u32 kLess = 1;
constexpr u32 kEqual = 2;
constexpr u32 kGreater = 4;
constexpr u32 kUnordered = 8;
constexpr u32 kCombineShift = 4;

template <class T>
void compare(Warp& warp, const Instruction& instruction, u32 lanes) {
  const u64* left = warp.reg(instruction.slot[2]);
  const u64* right = warp.reg(instruction.slot[3]);
  u32 holds = 0;
  for_lanes(lanes, [&](u32 lane) {
    const T a = from_bits<T>(left[lane]);
    const T b = from_bits<T>(right[lane]);
    const u32 outcome = (a < b ? kLess : 0) | (a == b ? kEqual : 0) | (a > b ? kGreater : 0);
    holds |= ((outcome == 0 ? kUnordered : outcome) & instruction.mode) != 0 ? 1U << lane : 0;
  });
  const u32 other = warp.predicate(instruction.slot[4]) ^ instruction.flip;
  const auto combined = [&](u32 own) {
    return std::array{own, own & other, own | other,
                      own ^ other}[instruction.mode >> kCombineShift];
  };
  warp.set_predicate(instruction.slot[0], combined(holds), lanes);
  warp.set_predicate(instruction.slot[1], combined(~holds), lanes);
}

void set_predicate(Decoder& d) {
  // In the order of the sets that they stand for.
  d.out.mode = 1 + d.take_one({"lt", "eq", "le", "gt", "ne", "ge", "num", "nan", "ltu", "equ",
                               "leu", "gtu", "neu", "geu"});
  const u32 combine = 1 + d.take_any({"and", "or", "xor"});
  d.out.mode |= combine << kCombineShift;
  d.push(0, 2);
  for (std::size_t index = 1; index < (combine == 0 ? 3 : 4); ++index) d.push(index, 1);
  d.out.run = d.for_number(d.take_type(), []<class T>() -> Handler { return compare<T>; });
}

void select(Decoder& d) {
  d.take_type();
  d.emit(
      [](Warp& warp, const Instruction& instruction, u32 lanes) {
        const u32 first = warp.predicate(instruction.slot[3]) ^ instruction.flip;
        u64* result = warp.reg(instruction.slot[0]);
        const std::array<const u64*, 2> inputs{warp.reg(instruction.slot[2]),
                                               warp.reg(instruction.slot[1])};
        for_lanes(lanes, [&](u32 lane) { result[lane] = inputs[(first >> lane) & 1U][lane]; });
      },
      4);
}

/// Rounds to a whole number as `mode` says. An integer result saturates, and a NaN gives zero.
template <class To, class From>
void round_float(Warp& warp, const Instruction& instruction, u32 lanes) {
  for_lanes(lanes, [&](u32 lane) {
    const auto value = from_bits<From>(warp.reg(instruction.slot[1])[lane]);
    const From whole = std::array{std::nearbyint(value), std::trunc(value), std::floor(value),
                                  std::ceil(value)}[instruction.mode];
    using Limits = std::numeric_limits<To>;
    To result = 0;
    if (Limits::is_integer && whole >= static_cast<From>(Limits::max())) {
      result = Limits::max();
    } else if (Limits::is_integer && whole <= static_cast<From>(Limits::lowest())) {
      result = Limits::lowest();
    } else if (!Limits::is_integer || !std::isnan(whole)) {
      result = static_cast<To>(whole);
    }
    warp.reg(instruction.slot[0])[lane] = to_bits(result);
  });
}

void convert(Decoder& d) {
  const Type to = d.take_type();
  const Type from = d.take_type();
  if (d.take("sat")) {
    if (to.kind != 'f' || to.bits != 32 || from.kind != 'f' || from.bits != 32) d.unknown();
    // A NaN gives zero.
    return d.emit(lanewise<float>([](float a) { return a > 0 ? hd::min(a, 1.0F) : 0.0F; }), 2);
  }
  d.out.mode = d.take_any({"rni", "rzi", "rmi", "rpi"});
  if (d.out.mode != kNone) {
    return d.emit(d.for_float(from,
                              [&]<class From> {
                                return d.for_number(to, []<class To>() -> Handler {
                                  return round_float<To, From>;
                                });
                              }),
                  2);
  }
  const auto cast_from = [&]<class From> {
    const auto cast_to = []<class To> {
      return lanewise<From>([](From a) { return static_cast<To>(a); });
    };
    if (to.kind == 'f') return d.for_float(to, cast_to);
    if constexpr (std::is_integral_v<From>) return d.for_stored(to, cast_to);
    d.unknown();
  };
  d.take("rn");
  d.emit(from.kind == 'f' ? d.for_float(from, cast_from) : d.for_stored(from, cast_from), 2);
}

}  // namespace

Rules move_rules() {
  return {{"mov", move}, {"setp", set_predicate}, {"selp", select}, {"cvt", convert}};
}

}  // namespace fabevo::ptx
