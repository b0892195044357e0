// Logic, shifts and bit fields.
#include "tests/ptx/executor/decoder.hpp"
#include "tests/ptx/executor/warp.hpp"

namespace fabevo::ptx {
namespace {

template <class T>
constexpr u32 kBits = 8 * sizeof(T);

template <class T>
auto as_unsigned(T value) {
  return static_cast<std::make_unsigned_t<T>>(value);
}

u64 low_ones(u32 count) { return count >= 64 ? ~u64{0} : (u64{1} << count) - 1; }

template <class Operation>
void on_predicates(Warp& warp, const Instruction& instruction, u32 lanes) {
  const auto& slot = instruction.slot;
  warp.set_predicate(slot[0], Operation{}(warp.predicate(slot[1]), warp.predicate(slot[2])), lanes);
}

template <class Operation>
void logic(Decoder& d) {
  d.emit(d.take_type().kind == 'p' ? on_predicates<Operation> : lanewise<u64, u64>(Operation()), 3);
}

void invert(Decoder& d) {
  const auto first_inverted = [](u32 a, u32 /*unused*/) { return ~a; };
  d.emit(d.take_type().kind == 'p' ? on_predicates<decltype(first_inverted)>
                                   : lanewise<u64>(std::bit_not()),
         2);
}

void shift_left(Decoder& d) {
  d.take_type();
  d.emit(lanewise<u64, u32>([](u64 a, u32 by) { return by >= 64 ? 0 : a << by; }), 3);
}

void shift_right(Decoder& d) {
  d.emit(d.for_integer(d.take_type(),
                       []<class T> {
                         return lanewise<T, u32>([](T a, u32 by) -> T {
                           if (by < kBits<T>) return a >> by;
                           return std::is_signed_v<T> ? a >> (kBits<T> - 1) : 0;
                         });
                       }),
         3);
}

template <bool kLeft, bool kClamp>
Handler funnel() {
  return lanewise<u32, u32, u32>([](u32 low, u32 high, u32 by) {
    const u64 both = (u64{high} << 32) | low;
    by = kClamp ? hd::min(by, 32U) : by % 32;
    return kLeft ? (both << by) >> 32 : both >> by;
  });
}

void funnel_shift(Decoder& d) {
  const std::array handlers{funnel<true, true>(), funnel<true, false>(), funnel<false, true>(),
                            funnel<false, false>()};
  d.take_one({"b32"});
  const u32 direction = d.take_one({"l", "r"});
  d.emit(handlers[(2 * direction) + d.take_one({"clamp", "wrap"})], 4);
}

void count_ones(Decoder& d) {
  d.emit(d.for_integer(d.take_type(),
                       []<class T> {
                         return lanewise<T>([](T a) { return std::popcount(as_unsigned(a)); });
                       }),
         2);
}

void count_leading_zeros(Decoder& d) {
  d.emit(d.for_integer(d.take_type(),
                       []<class T> {
                         return lanewise<T>([](T a) { return std::countl_zero(as_unsigned(a)); });
                       }),
         2);
}

template <class T, bool kAsShift>
Handler highest_bit() {
  return lanewise<T>([](T a) {
    const u32 zeros = std::countl_zero(as_unsigned(std::cmp_less(a, 0) ? static_cast<T>(~a) : a));
    if (zeros == kBits<T>) return kNone;
    return kAsShift ? zeros : kBits<T> - 1 - zeros;
  });
}

void find_highest_bit(Decoder& d) {
  const bool as_shift = d.take("shiftamt");
  d.emit(d.for_integer(d.take_type(),
                       [as_shift]<class T> {
                         return as_shift ? highest_bit<T, true>() : highest_bit<T, false>();
                       }),
         2);
}

void reverse(Decoder& d) {
  d.emit(d.for_integer(d.take_type(),
                       []<class T> {
                         return lanewise<u64>([](u64 a) {
                           for (const u32 width : {1U, 2U, 4U}) {
                             const u64 lower = ~u64{0} / ((1U << width) + 1);
                             a = ((a & lower) << width) | ((a >> width) & lower);
                           }
                           return __builtin_bswap64(a) >> (64 - kBits<T>);
                         });
                       }),
         2);
}

void extract_field(Decoder& d) {
  d.emit(
      d.for_integer(d.take_type(),
                    []<class T> {
                      return lanewise<T, std::uint8_t, std::uint8_t>([](T a, u32 from, u32 length) {
                        const u64 mask = low_ones(length);
                        const auto field = static_cast<u64>(i128{a} >> hd::min(from, 64U)) & mask;
                        const bool negative = std::is_signed_v<T> && length > 0 &&
                                              ((field >> (hd::min(length, 64U) - 1)) & 1U) != 0;
                        return negative ? field | ~mask : field;
                      });
                    }),
      4);
}

void insert_field(Decoder& d) {
  d.take_type();
  d.emit(
      lanewise<u64, u64, std::uint8_t, std::uint8_t>([](u64 field, u64 into, u32 from, u32 length) {
        if (from >= 64) return into;
        const u64 mask = low_ones(length) << from;
        return (into & ~mask) | ((field << from) & mask);
      }),
      5);
}

void make_mask(Decoder& d) {
  d.take_one({"b32"});
  d.take_one({"clamp"});
  d.emit(lanewise<u32, u32>(
             [](u32 from, u32 length) { return from >= 32 ? 0 : low_ones(length) << from; }),
         3);
}

void permute_bytes(Decoder& d) {
  d.take_one({"b32"});
  d.emit(lanewise<u32, u32, u32>([](u32 low, u32 high, u32 selectors) {
           u32 result = 0;
           for (u32 byte = 0; byte < 4; ++byte, selectors >>= 4) {
             u32 picked = (((u64{high} << 32) | low) >> (8 * (selectors & 7U))) & 0xFFU;
             if ((selectors & 8U) != 0) picked = picked >= 0x80 ? 0xFF : 0;
             result |= picked << (8 * byte);
           }
           return result;
         }),
         4);
}

}  // namespace

Rules bit_rules() {
  return {{"and", logic<std::bit_and<>>},
          {"or", logic<std::bit_or<>>},
          {"xor", logic<std::bit_xor<>>},
          {"not", invert},
          {"shl", shift_left},
          {"shr", shift_right},
          {"shf", funnel_shift},
          {"popc", count_ones},
          {"clz", count_leading_zeros},
          {"bfind", find_highest_bit},
          {"brev", reverse},
          {"bfe", extract_field},
          {"bfi", insert_field},
          {"bmsk", make_mask},
          {"prmt", permute_bytes}};
}

}  // namespace fabevo::ptx
