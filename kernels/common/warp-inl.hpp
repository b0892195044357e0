// Code for a warp: one source that deltas a move in each lane, on every back end.
//
// A file whose name ends in -inl.hpp is compiled once for each kind of warp, into the namespace
// FABEVO_WARP, and so has no include guard. Each includes the one that it builds on, and a source
// file includes only the last. Before that it includes the plain headers that they use, and one of:
//
//     backends/cuda/warp.cuh        32 threads, each with one lane
//     backends/cpu/warp-inl.hpp     one thread, with the SIMD lanes of an instruction set
//     backends/reference/warp.hpp   one thread with one lane
//
// Each defines the types Ints, Floats and Mask, which hold a 32-bit value or a truth for each lane,
// with the usual operators and the functions of scalar_lanes.hpp. Each also defines Warp, a team
// (team.hpp) with these calls besides:
//
//     for (const Lanes lanes : Warp::lanes(begin, end))   // Covers [begin, end), a lane per index.
//       lanes.index(), lanes.load(array), lanes.store(array, values)
//       lanes.active()              // False in lanes past `end`, which store nothing.
//       lanes.store_all(array, values)   // Faster, but inactive lanes may store too.
//       lanes.indices_where(mask)   // A loop over the indices of the active lanes in the mask.
//     for (const u32 i : Warp::indices(count))            // Shares out work that is not SIMD.
//     Warp::min(Floats), Warp::min(Ints)                  // The minimum over all lanes.
//     Warp::sum(Ints)                                     // The sum over all lanes.
//     Warp::list_equal(values, count, wanted, list)       // Lists the indices where they match.
//
// Each also defines Block, a team with the same calls but for list_equal. On a GPU it has
// kMaxBlockThreads lanes. Its reductions must be called on the object.
//
// Inactive lanes still load, so arrays are padded: see padded_for_lanes() in arena.hpp.
//
// All kinds give the same bits. Each lane does the same IEEE 754 single-precision operations, with
// none fused and none giving a NaN, sums across lanes are of integers, and ties go to the lower
// index. So the number of lanes never shows in a result.

namespace fabevo::FABEVO_WARP {

/// A delta that no move has, and that stays finite when deltas are added to it.
inline constexpr float kBarred = 0x1p120F;

inline constexpr float kLn2 = std::numbers::ln2_v<float>;

/// The same value in every lane.
FABEVO_DEVICE Ints broadcast(i32 value) { return value; }
FABEVO_DEVICE Ints broadcast(u32 value) { return static_cast<i32>(value); }
FABEVO_DEVICE Floats broadcast(float value) { return value; }

/// A hash of `key` as an exponential variate, which exceeds x with probability 2^-x. The bits of a
/// float are nearly its logarithm and, unlike a math library's logarithm, are the same on every
/// processor.
template <class Int>
FABEVO_DEVICE auto exponential_variate(Int key) {
  const Int mixed = wrapping_multiply(key, 0x9E3779B1U);
  const Int hash = wrapping_multiply(mixed ^ logical_shift_right<15>(mixed), 0x85EBCA77U);
  const Int logarithm = bits_of(to_float(logical_shift_right<1>(hash) | 1));
  return to_float(bits_of(0x1p31F) - logarithm) * 0x1p-23F;
}

/// 2^x, within a relative 6e-5, for x from -126 to 127. It is made of operations that IEEE 754
/// defines exactly, so every processor gives the same bits. `Real` is float or Floats.
template <class Real>
FABEVO_DEVICE Real exp2_of(Real x) {
  const Real whole = ceiling(x - 0.5F);
  const Real y = (x - whole) * float{kLn2};
  const Real taylor = (((((((y * (1 / 24.0F)) + (1 / 6.0F)) * y) + 0.5F) * y) + 1.0F) * y) + 1.0F;
  return taylor * float_of((to_int(whole) + 127) << 23);
}

/// The logarithm to base 2 of a positive normal number, within 3e-5. It is as portable as exp2_of.
FABEVO_DEVICE float log2_of(float x) {
  // With x = m * 2^e and m near 1, ln m = 2 atanh((m - 1) / (m + 1)).
  const i32 exponent = (bits_of(x) - bits_of(0.70710678F)) >> 23;
  const float m = float_of(bits_of(x) - (exponent * (1 << 23)));
  const float z = (m - 1) / (m + 1);
  return to_float(exponent) + ((2 / kLn2) * z * (1 + (z * z * ((1 / 3.0F) + (z * z * 0.2F)))));
}

/// An argmin across the lanes: the least delta that any lane has seen, and its index.
class LaneArgMin {
 public:
  /// What reduce() returns. `index` is kNone if no delta was below the limit.
  struct Result {
    float delta;
    u32 index;
  };

  FABEVO_DEVICE explicit LaneArgMin(float limit) : limit_(limit), delta_(limit) {}

  /// The indices that one lane sees must rise from call to call.
  FABEVO_DEVICE void update(Mask allowed, Floats delta, Ints index) {
    FABEVO_MARK("move");
    const Mask better = allowed && delta < delta_;
    delta_ = select(better, delta, delta_);
    index_ = select(better, index, index_);
  }

  /// `team` is the Warp or the Block whose lanes have called update().
  template <class Team = Warp>
  [[nodiscard]] FABEVO_DEVICE Result reduce(Team&& team = {}) const {
    constexpr i32 kLastIndex = 0x7FFFFFFF;
    if (!team.any(delta_ < limit_)) return {limit_, kNone};
    const float least = team.min(delta_);
    return {least,
            static_cast<u32>(team.min(select(delta_ == least, index_, broadcast(kLastIndex))))};
  }

 private:
  float limit_;
  Floats delta_;
  Ints index_{0};
};

}  // namespace fabevo::FABEVO_WARP
