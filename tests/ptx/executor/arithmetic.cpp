// Integer and floating-point arithmetic. The approximate instructions are not known, since code
// that must match the host bit for bit has no use for them.
#include <cmath>
#include <limits>

#include "tests/ptx/executor/decoder.hpp"
#include "tests/ptx/executor/warp.hpp"

namespace fabevo::ptx {
namespace {

/// Wide enough for any product, and unsigned where that is needed for it to wrap.
template <class T>
using Wide = std::conditional_t<sizeof(T) == 8, std::conditional_t<std::is_signed_v<T>, i128, u128>,
                                std::conditional_t<std::is_signed_v<T>, i64, u64>>;

template <class T>
u64 high_half(T a, T b) {
  return static_cast<u64>((Wide<T>{a} * b) >> (8 * sizeof(T)));
}

/// The carry flag of a subtraction is a borrow.
template <class T, bool kSubtract>
void with_carry(Warp& warp, const Instruction& instruction, u32 lanes) {
  using Unsigned = std::make_unsigned_t<T>;
  const u32 carry_in = (instruction.mode & 1U) != 0 ? warp.carry : 0;
  u32 carry_out = 0;
  for_lanes(lanes, [&](u32 lane) {
    const u128 a = static_cast<Unsigned>(warp.reg(instruction.slot[1])[lane]);
    const u128 b = u128{static_cast<Unsigned>(warp.reg(instruction.slot[2])[lane])} +
                   ((carry_in >> lane) & 1U);
    const u128 result = kSubtract ? a - b : a + b;
    warp.reg(instruction.slot[0])[lane] = static_cast<Unsigned>(result);
    carry_out |= (static_cast<u32>(result >> (8 * sizeof(T))) & 1U) << lane;
  });
  if ((instruction.mode & 2U) != 0) warp.carry = (warp.carry & ~lanes) | carry_out;
}

/// Without `.rn`, the assembler may fuse a multiply and an add, and the result is not the host's.
template <class Pick>
void emit_rounded(Decoder& d, Type type, std::size_t operands, Pick pick) {
  d.take_one({"rn"});
  d.emit(d.for_float(type, pick), operands);
}

/// The sum rounded towards zero, as `round` needs it. Knuth's two-sum gives the rounding error.
template <class T>
T truncated_sum(T a, T b) {
  const T sum = a + b;
  const T from_b = sum - a;
  const T error = (a - (sum - from_b)) + (b - from_b);
  const bool overflows = std::isinf(sum) && std::isfinite(a) && std::isfinite(b);
  return overflows || (sum > 0 ? error < 0 : error > 0) ? std::nextafter(sum, T{0}) : sum;
}

template <bool kSubtract>
void add_or_subtract(Decoder& d) {
  using Operation = std::conditional_t<kSubtract, std::minus<>, std::plus<>>;
  const Type type = d.take_type();
  if (type.kind == 'f' && !kSubtract && d.take("rz")) {
    const auto pick = []<class T> {
      return lanewise<T, T>([](T a, T b) { return truncated_sum(a, b); });
    };
    return d.emit(d.for_float(type, pick), 3);
  }
  if (type.kind == 'f')
    return emit_rounded(d, type, 3, []<class T> { return lanewise<T, T>(Operation()); });
  d.out.mode = (d.opcode().ends_with('c') ? 1 : 0) | (d.take("cc") ? 2 : 0);
  if (d.out.mode == 0) return d.emit(lanewise<u64, u64>(Operation()), 3);
  d.emit(d.for_integer(type, []<class T>() -> Handler { return with_carry<T, kSubtract>; }), 3);
}

void multiply(Decoder& d) {
  const Type type = d.take_type();
  if (type.kind == 'f')
    return emit_rounded(d, type, 3, []<class T> { return lanewise<T, T>(std::multiplies()); });
  const bool high = d.take_one({"hi", "lo", "wide"}) == 0;
  d.emit(d.for_integer(type,
                       [high]<class T> {
                         return high ? lanewise<T, T>([](T a, T b) { return high_half(a, b); })
                                     : lanewise<T, T>(
                                           [](T a, T b) { return to_bits(a) * to_bits(b); });
                       }),
         3);
}

void multiply_add(Decoder& d) {
  const bool high = d.take_one({"hi", "lo", "wide"}) == 0;
  d.emit(d.for_integer(d.take_type(),
                       [high]<class T> {
                         return high ? lanewise<T, T, u64>(
                                           [](T a, T b, u64 c) { return high_half(a, b) + c; })
                                     : lanewise<T, T, u64>([](T a, T b, u64 c) {
                                         return (to_bits(a) * to_bits(b)) + c;
                                       });
                       }),
         4);
}

template <class T, bool kRemainder>
void divide_integers(Warp& warp, const Instruction& instruction, u32 lanes) {
  for_lanes(lanes, [&](u32 lane) {
    const Wide<T> a = from_bits<T>(warp.reg(instruction.slot[1])[lane]);
    const Wide<T> b = from_bits<T>(warp.reg(instruction.slot[2])[lane]);
    if (b == 0) warp.fail(lane, "integer division by zero");
    warp.reg(instruction.slot[0])[lane] = static_cast<u64>(kRemainder ? a % b : a / b);
  });
}

template <bool kRemainder>
void divide(Decoder& d) {
  const Type type = d.take_type();
  if (type.kind == 'f' && !kRemainder) {
    return emit_rounded(d, type, 3, []<class T> { return lanewise<T, T>(std::divides()); });
  }
  d.emit(d.for_integer(type, []<class T>() -> Handler { return divide_integers<T, kRemainder>; }),
         3);
}

/// A NaN loses to a number, and -0 is less than +0.
template <bool kGreatest>
void extreme(Decoder& d) {
  d.emit(d.for_number(d.take_type(),
                      []<class T> {
                        return lanewise<T, T>([](T a, T b) {
                          if constexpr (std::is_floating_point_v<T>) {
                            if (std::isnan(a) || std::isnan(b)) return std::isnan(a) ? b : a;
                            if (a == b) return std::signbit(a) == kGreatest ? b : a;
                          }
                          return (a < b) == kGreatest ? b : a;
                        });
                      }),
         3);
}

template <bool kAbsolute>
void change_sign(Decoder& d) {
  d.emit(d.for_number(d.take_type(),
                      []<class T> {
                        return lanewise<T>([](T a) {
                          if constexpr (std::is_floating_point_v<T>) {
                            return kAbsolute ? std::abs(a) : -a;
                          } else {
                            return kAbsolute && a > 0 ? to_bits(a) : -to_bits(a);
                          }
                        });
                      }),
         2);
}

void copy_sign(Decoder& d) {
  const auto pick = []<class T> {
    return lanewise<T, T>([](T sign, T value) { return std::copysign(value, sign); });
  };
  d.emit(d.for_float(d.take_type(), pick), 3);
}

void fused_multiply_add(Decoder& d) {
  emit_rounded(d, d.take_type(), 4, []<class T> {
    return lanewise<T, T, T>([](T a, T b, T c) { return std::fma(a, b, c); });
  });
}

void square_root(Decoder& d) {
  emit_rounded(d, d.take_type(), 2,
               []<class T> { return lanewise<T>([](T a) { return std::sqrt(a); }); });
}

void reciprocal(Decoder& d) {
  emit_rounded(d, d.take_type(), 2, []<class T> { return lanewise<T>([](T a) { return 1 / a; }); });
}

}  // namespace

Rules arithmetic_rules() {
  return {{"add", add_or_subtract<false>},
          {"addc", add_or_subtract<false>},
          {"sub", add_or_subtract<true>},
          {"subc", add_or_subtract<true>},
          {"mul", multiply},
          {"mad", multiply_add},
          {"div", divide<false>},
          {"rem", divide<true>},
          {"min", extreme<false>},
          {"max", extreme<true>},
          {"neg", change_sign<false>},
          {"abs", change_sign<true>},
          {"copysign", copy_sign},
          {"fma", fused_multiply_add},
          {"sqrt", square_root},
          {"rcp", reciprocal}};
}

}  // namespace fabevo::ptx
