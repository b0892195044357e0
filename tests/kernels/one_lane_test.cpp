#include <gtest/gtest.h>

#include <limits>

#include "kernels/backends/cpu/one_lane.hpp"

namespace fabevo::test {
namespace {

namespace hn = hwy::one_lane;

// The kernels' own tests cover the rest, in a build with no Highway.
TEST(OneLane, IntegersBehaveAsInASimdRegister) {
  const hn::Tag<std::int32_t> ints;
  const auto least = hn::Set(ints, std::numeric_limits<std::int32_t>::min());
  EXPECT_EQ(hn::GetLane(hn::Sub(least, hn::Set(ints, 1))), 0x7FFFFFFF);
  EXPECT_EQ(hn::GetLane(hn::ShiftRight<31>(least)), -1);
  EXPECT_EQ(hn::GetLane(hn::MulEven(least, hn::Set(ints, 2))), -0x100000000);
  const auto most = hn::Set(hn::Tag<std::uint16_t>(), 0xFFFF);
  EXPECT_EQ(hn::GetLane(hn::Mul(most, most)), 1);
}

}  // namespace

}  // namespace fabevo::test
