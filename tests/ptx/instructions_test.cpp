// Every instruction that the executor knows, against the host's arithmetic.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <bit>
#include <bitset>
#include <cmath>
#include <numeric>
#include <span>

#include "kernels/common/random.hpp"
#include "tests/ptx/device_array.hpp"
#include "tests/ptx/executor/control.hpp"
#include "tests/ptx/executor/kernel.hpp"

namespace fabevo::test {
namespace {

using i32 = std::int32_t;
constexpr u32 kThreads = 256;

/// What one thread starts with, in the registers of the same names.
struct In {
  u64 a, b, c;
  u32 x, y, z;  // Their lower halves.
  i32 i, j;     // x and y, signed.
  double f, g;
  u32 t;           // The thread's number.
  const In* warp;  // The first thread of its warp.
};

/// `code` leaves its result in d (64 bits), w (32 bits), h (a double) or p (a predicate): whichever
/// `result` names.
struct Case {
  char result;
  const char* code;
  std::function<u64(const In&)> expected;
};

u64 bits(double value) { return std::isnan(value) ? 1 : std::bit_cast<u64>(value); }

u64 bit_by_bit(u32 width, const std::function<bool(u32)>& bit_at) {
  std::bitset<64> result;
  for (u32 i = 0; i < width; ++i) result[i] = bit_at(i);
  return result.to_ullong();
}

bool bit(u64 value, u64 position) { return position < 64 && std::bitset<64>(value)[position]; }

u32 highest_one(u64 value) {
  u32 position = 63;
  while (position != kNone && !bit(value, position)) --position;
  return position;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define IS(expression)                                                         \
  [](const In& in) {                                                           \
    [[maybe_unused]] const auto& [a, b, c, x, y, z, i, j, f, g, t, warp] = in; \
    return static_cast<u64>(expression);                                       \
  }
// NOLINTEND(bugprone-macro-parentheses)

std::vector<Case> arithmetic_cases() {
  return {
      {'w', "add.s32 w, x, y;", IS(x + y)},
      {'d', "sub.s64 d, a, -7;", IS(a + 7)},
      {'d', "add.cc.s64 d, a, b; addc.cc.s64 d, c, a; addc.s64 d, d, 0;",
       IS(static_cast<u64>(c + a + (a + b < a)) + ((u128{c} + a + (a + b < a)) >> 64))},
      {'d', "sub.cc.s64 d, a, b; subc.s64 d, c, 0;", IS(c - (a < b))},
      {'w', "sub.cc.u32 w, x, y; subc.u32 w, z, 0;", IS(z - (x < y))},
      {'d', "mul.lo.s64 d, a, b;", IS(a * b)},
      {'d', "mul.hi.u64 d, a, b;", IS((u128{a} * b) >> 64)},
      {'d', "mul.hi.s64 d, a, b;", IS((i128{static_cast<i64>(a)} * static_cast<i64>(b)) >> 64)},
      {'w', "mul.hi.u32 w, x, y;", IS((u64{x} * y) >> 32)},
      {'d', "mul.wide.s32 d, x, y;", IS(i64{i} * j)},
      {'d', "mad.wide.u32 d, x, y, c;", IS((u64{x} * y) + c)},
      {'w', "mad.hi.s32 w, x, y, z;", IS(((i64{i} * j) >> 32) + z)},
      {'d', "or.b64 b, b, 1; div.u64 d, a, b;", IS(a / (b | 1))},
      {'w', "or.b32 y, y, 1; div.s32 w, x, y;", IS(i64{i} / (j | 1))},
      {'w', "or.b32 y, y, 1; rem.s32 w, x, y;", IS(i64{i} % (j | 1))},
      {'w', "min.s32 w, x, y;", IS(std::min(i, j))},
      {'d', "max.u64 d, a, b;", IS(std::max(a, b))},
      {'d', "neg.s64 d, a;", IS(0 - a)},
      {'w', "abs.s32 w, x;", IS(std::abs(i64{i}))},
      {'h', "copysign.f64 h, f, 0d3FE0000000000000; add.rz.f64 h, f, h; cvt.rzi.f64.f64 h, h;",
       IS(bits(std::round(f)))},
      {'h', "add.rn.f64 h, f, g;", IS(bits(f + g))},
      {'h', "sub.rn.f64 h, f, 0d3FF0000000000000;", IS(bits(f - 1))},
      {'h', "mul.rn.f64 h, f, g;", IS(bits(f * g))},
      {'h', "div.rn.f64 h, f, g;", IS(bits(f / g))},
      {'h', "fma.rn.f64 h, f, g, f;", IS(bits(std::fma(f, g, f)))},
      {'h', "abs.f64 h, f; sqrt.rn.f64 h, h; neg.f64 h, h;", IS(bits(-std::sqrt(std::abs(f))))},
      {'h', "rcp.rn.f64 h, f;", IS(bits(1 / f))},
      {'h', "min.f64 h, f, g; add.rn.f64 h, h, 0d0000000000000000;",
       IS(bits(std::fmin(f, g) + 0.0))},
      {'h', "max.f64 h, 0d8000000000000000, 0d0000000000000000;", IS(bits(0.0))},
      {'h', "cvt.rn.f32.f64 w, f; mul.rn.f32 w, w, 0f40400000; cvt.f64.f32 h, w;",
       IS(bits(static_cast<float>(f) * 3))},
  };
}

std::vector<Case> bit_cases() {
  return {
      {'d', "and.b64 d, a, b; or.b64 d, d, c; not.b64 d, d; xor.b64 d, d, a;",
       IS(~((a & b) | c) ^ a)},
      {'d', "and.b32 y, y, 127; shl.b64 d, a, y;", IS(y % 128 < 64 ? a << (y % 128) : 0)},
      {'w', "and.b32 y, y, 63; shl.b32 w, x, y;", IS(a << (y % 64))},
      {'w', "and.b32 y, y, 63; shr.u32 w, x, y;", IS(u64{x} >> (y % 64))},
      {'w', "and.b32 y, y, 63; shr.s32 w, x, y;", IS(i64{i} >> (y % 64))},
      {'w', "shf.l.wrap.b32 w, x, x, y;", IS(std::rotl(x, static_cast<int>(y % 32)))},
      {'w', "shf.r.clamp.b32 w, x, y, 40;", IS(y)},
      {'w', "popc.b64 w, a;", IS(static_cast<std::size_t>(std::popcount(a)))},
      {'w', "clz.b32 w, x;", IS(31 - highest_one(x))},
      {'w', "bfind.u64 w, a;", IS(highest_one(a))},
      {'w', "bfind.s32 w, x;", IS(highest_one(i < 0 ? ~x : x))},
      {'w', "bfind.shiftamt.u32 w, x;", IS(x == 0 ? kNone : 31 - highest_one(x))},
      {'w', "brev.b32 w, x;", IS(bit_by_bit(32, [&](u32 k) { return bit(in.x, 31 - k); }))},
      {'w', "bfe.u32 w, x, 28, 9;", IS(x >> 28)},
      {'w', "bfe.s32 w, x, 8, 8;", IS(i32{static_cast<std::int8_t>(x >> 8)})},
      {'d', "bfi.b64 d, a, b, 32, 32;", IS((a << 32) | y)},
      {'w', "bmsk.clamp.b32 w, 4, 8;", IS(0xFF0)},
      {'w', "prmt.b32 w, x, y, 0xB405;",
       IS(((y >> 8) & 0xFF) | ((x & 0xFF) << 8) | ((y & 0xFF) << 16) | (i < 0 ? 0xFF000000 : 0))},
  };
}

std::vector<Case> move_cases() {
  return {
      {'d', "mov.b64 d, {y, x};", IS((a << 32) | y)},
      {'w', "{ .reg .b32 x; mov.b64 {x, w}, a; } add.u32 w, w, x;", IS((a >> 32) + x)},
      {'p', "setp.lt.s32 p, x, y;", IS(i < j)},
      {'p', "setp.ge.u64 p, a, b;", IS(a >= b)},
      {'p', "setp.ne.f64 p, f, g;", IS(f < g || f > g)},
      {'p', "setp.geu.f64 p, f, g;", IS(!(f < g))},
      {'p', "setp.nan.f64 p, f, g;", IS(std::isunordered(f, g))},
      {'p', "setp.eq.u32 q, x, y; setp.gt.and.u32 q|p, x, z, !q;", IS(x <= z && x != y)},
      {'p',
       "setp.le.u32 q, x, y; mov.pred p, -1; xor.pred p, p, q; not.pred q, q; and.pred p, p, q;",
       IS(x > y)},
      {'d', "setp.lt.u32 p, x, y; selp.b64 d, a, b, p;", IS(x < y ? a : b)},
      {'d', "cvt.s64.s32 d, x;", IS(i64{i})},
      {'d', "cvt.u32.u64 w, a; cvt.u64.u32 d, w;", IS(x)},
      {'w', "cvt.s32.s8 w, x;", IS(i32{static_cast<std::int8_t>(x)})},
      {'h', "cvt.rn.f64.u64 h, a;", IS(bits(static_cast<double>(a)))},
      {'h', "cvt.rn.f64.s32 h, x;", IS(bits(i))},
      {'h', "cvt.rn.f32.f64 w, f; cvt.sat.f32.f32 w, w; cvt.f64.f32 h, w;",
       IS(bits(f > 0 ? std::min<float>(f, 1) : 0))},
      {'h', "cvt.rpi.f64.f64 h, f;", IS(bits(std::ceil(f)))},
      {'w', "cvt.rzi.s32.f64 w, f;",
       IS(std::isnan(f) ? 0 : static_cast<i64>(std::clamp(f, -0x1p31, 0x1p31 - 1)))},
      {'d', "cvt.rni.u64.f64 d, f;",
       IS(f >= 0x1p64 ? ~u64{0} : static_cast<u64>(std::rint(std::fmax(f, 0))))},
  };
}

std::vector<Case> memory_cases() {
  return {
      {'d', "st.shared.v2.u32 [mine], {y, x}; cvta.shared.u64 d, mine; ld.u64 d, [d];",
       IS((a << 32) | y)},
      {'w', "st.shared.u64 [mine], a; ld.shared.s8 w, [mine+1];",
       IS(i32{static_cast<std::int8_t>(x >> 8)})},
      {'d', "st.local.u64 [own], a; st.local.u16 [own], y; ld.local.u64 d, [own];",
       IS((a >> 16 << 16) | (y & 0xFFFF))},
      {'d',
       "st.shared.u64 [mine], a; atom.shared.add.u64 d, [mine], b; atom.shared.xor.b64 d, [mine], "
       "c;"
       "atom.shared.exch.b64 d, [mine], 0;",
       IS((a + b) ^ c)},
      {'w',
       "st.shared.u32 [mine], x; atom.shared.min.s32 w, [mine], y; atom.shared.max.u32 w, [mine], "
       "z;"
       "atom.shared.or.b32 w, [mine], 1; atom.shared.and.b32 w, [mine], 255; ld.shared.u32 w, "
       "[mine];",
       IS((std::max(static_cast<u32>(std::min(i, j)), z) | 1) & 255)},
      {'w',
       "st.shared.u32 [mine], x; atom.shared.cas.b32 w, [mine], y, z; ld.volatile.shared.u32 w, "
       "[mine];",
       IS(x == y ? z : x)},
  };
}

std::vector<Case> synchronization_cases() {
  return {
      {'w', "shfl.sync.idx.b32 w, x, y, 31, -1;", IS(warp[y % 32].x)},
      {'w', "shfl.sync.bfly.b32 w, x, 5, 31, -1;", IS(warp[(t % 32) ^ 5].x)},
      {'w', "shfl.sync.up.b32 w, x, 3, 0x1800, -1;", IS(t % 8 < 3 ? x : warp[(t % 32) - 3].x)},
      {'p', "shfl.sync.down.b32 w|p, x, 4, 31, -1;", IS(t % 32 < 28)},
      {'w', "setp.lt.s32 p, x, 0; vote.sync.ballot.b32 w, p, -1;",
       IS(bit_by_bit(32, [&](u32 k) { return in.warp[k].i < 0; }))},
      {'w', "redux.sync.add.s32 w, x, -1;",
       IS(std::accumulate(warp, warp + 32, u32{0},
                          [](u32 sum, const In& lane) { return sum + lane.x; }))},
      {'w', "redux.sync.min.s32 w, x, -1;",
       IS(std::ranges::min(std::span(warp, 32), {}, &In::i).x)},
      {'w', "redux.sync.max.u32 w, x, -1;",
       IS(std::ranges::max(std::span(warp, 32), {}, &In::x).x)},
      {'w', "redux.sync.or.b32 w, %laneid, -1;", IS(31)},
      {'p', "setp.eq.u32 q, %tid.x, 40; vote.sync.any.pred p, q, -1;", IS(t / 32 == 1)},
      {'p', "setp.eq.u32 q, %tid.x, 40; vote.sync.all.pred p, !q, -1;", IS(t / 32 != 1)},
      {'p', "setp.eq.u32 q, %tid.x, 40; bar.red.or.pred p, 0, q;", IS(true)},
      {'p', "setp.eq.u32 q, %tid.x, 40; bar.red.and.pred p, 0, !q;", IS(false)},
      {'w', "setp.lt.u32 p, %laneid, 4; @p activemask.b32 w; @!p mov.u32 w, %lanemask_lt;",
       IS(t % 32 < 4 ? 15 : (1U << (t % 32)) - 1)},
      {'w', "mov.u32 w, 0; and.b32 x, x, 15; L: add.u32 w, w, 2; setp.le.u32 p, w, x; @p bra L;",
       IS((x % 16 / 2 * 2) + 2)},
      {'d',
       "st.shared.u64 [mine], a; fence.acq_rel.gpu; membar.gl; nanosleep.u32 1; barrier.sync 0;"
       "xor.b64 mine, mine, 8; ld.shared.u64 d, [mine]; bar.warp.sync -1;",
       IS(warp[(t % 32) ^ 1].a)},
      {'d', "mov.u64 d, a; st.global.u64 [out], d; exit; trap;", IS(a)},
  };
}

std::vector<Case> all_cases() {
  std::vector<Case> cases;
  for (const auto family :
       {arithmetic_cases, bit_cases, move_cases, memory_cases, synchronization_cases}) {
    std::ranges::copy(family(), std::back_inserter(cases));
  }
  return cases;
}

/// Every pair of edge values, then random ones.
std::vector<In> inputs() {
  constexpr std::array<u64, 10> kIntegers{
      0, 1, ~u64{0}, 31, 32, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, u64{1} << 63, ~u64{0} >> 1};
  constexpr std::array<double, 10> kReals{0.0,    -0.0,   0.5,    -2.5,     1e-310,
                                          0x1p31, 0x1p64, -1e300, HUGE_VAL, NAN};
  std::vector<In> all(kThreads);
  Random random(1, RngStream::kSetUp);
  const auto draw = [&] { return (u64{random.bits()} << 32) | random.bits(); };
  for (u32 t = 0; t < kThreads; ++t) {
    In& in = all[t];
    const bool edge = t < 100;
    in.a = edge ? kIntegers.at(t / 10) : draw();
    in.b = edge ? kIntegers.at(t % 10) : draw();
    in.c = draw();
    in.f = edge ? kReals.at(t / 10) : random.between(-1e3, 1e3);
    in.g = edge ? kReals.at(t % 10) : random.between(-1, 1);
    in.i = static_cast<i32>(in.x = static_cast<u32>(in.a));
    in.j = static_cast<i32>(in.y = static_cast<u32>(in.b));
    in.z = static_cast<u32>(in.c);
    in.t = t;
    in.warp = &all[t - (t % 32)];
  }
  return all;
}

std::string kernel_around(const Case& test) {
  const std::map<char, std::string> widen{
      {'d', ""}, {'w', "cvt.u64.u32 d, w;"}, {'h', "mov.b64 d, h;"}, {'p', "selp.u64 d, 1, 0, p;"}};
  return fmt::format(R"(.target sm_75 .entry k(.param .u64 inputs, .param .u64 outputs) {{
      .reg .b64 a, b, c, d, in, out, mine; .reg .b32 x, y, z, w; .reg .f64 f, g, h; .reg .pred p, q;
      .shared .align 8 .b8 common[{}]; .local .align 8 .b8 own[8];
      ld.param.u64 in, [inputs]; mad.wide.u32 in, %tid.x, {}, in;
      ld.param.u64 out, [outputs]; mad.wide.u32 out, %tid.x, 8, out;
      mad.wide.u32 mine, %tid.x, 8, common;
      ld.global.u64 a, [in]; ld.global.u64 b, [in+8]; ld.global.u64 c, [in+16];
      ld.global.u32 x, [in]; ld.global.u32 y, [in+8]; ld.global.u32 z, [in+16];
      ld.global.f64 f, [in+{}]; ld.global.f64 g, [in+{}];
      {} {} st.global.u64 [out], d; ret; }})",
                     8 * kThreads, sizeof(In), offsetof(In, f), offsetof(In, g), test.code,
                     widen.at(test.result));
}

TEST(Instructions, MatchTheHost) {
  const std::vector<In> given = inputs();
  const DeviceArray<In> in(given);
  const DeviceArray<u64> out(kThreads);
  std::array<void*, 2> addresses{in.data(), out.data()};
  std::array<void*, 2> arguments{static_cast<void*>(addresses.data()),
                                 static_cast<void*>(&addresses[1])};
  for (const Case& test : all_cases()) {
    cuda::check(cudaLaunchKernel(ptx::load_kernel(kernel_around(test)), 1, kThreads,
                                 arguments.data(), 0, nullptr),
                "launching");
    const std::vector<u64> results = out.read();
    for (u32 t = 0; t < kThreads; ++t) {
      const u64 actual = test.result == 'h' ? bits(std::bit_cast<double>(results[t])) : results[t];
      const u64 expected = test.expected(given[t]) & (test.result == 'w' ? kNone : ~u64{0});
      ASSERT_EQ(actual, expected) << test.code << " thread " << t;
    }
  }
}

TEST(Instructions, NoneIsLeftUntested) {
  std::vector<std::string> tested;
  for (const Case& test : all_cases()) {
    const ptx::ModuleSource module = ptx::parse_module(kernel_around(test));
    for (const ptx::Statement& statement : module.kernels.at("k").statements)
      tested.push_back(statement.opcode);
  }
  for (const std::string& opcode : ptx::known_opcodes())
    EXPECT_THAT(tested, testing::Contains(opcode));
}

}  // namespace
}  // namespace fabevo::test
