// The warp of the cpu back end: one thread, with the SIMD lanes of one instruction set. See
// common/warp-inl.hpp. Include warp_targets.hpp first, and this after HWY_BEFORE_NAMESPACE().

#undef FABEVO_WARP
#define FABEVO_WARP HWY_NAMESPACE

namespace fabevo::FABEVO_WARP {

namespace hn = hwy::HWY_NAMESPACE;

// The scalar overloads serve values that all lanes share.
using scalar_lanes::bits_of;
using scalar_lanes::ceiling;
using scalar_lanes::float_of;
using scalar_lanes::logical_shift_right;
using scalar_lanes::maximum;
using scalar_lanes::minimum;
using scalar_lanes::select;
using scalar_lanes::square_root;
using scalar_lanes::to_float;
using scalar_lanes::to_int;
using scalar_lanes::wrapping_multiply;

/// Highway's descriptors of the vectors: at most a warp of 32-bit lanes.
using IntTag = hn::CappedTag<i32, kWarpSize>;
using FloatTag = hn::Rebind<float, IntTag>;
using UnsignedTag = hn::RebindToUnsigned<IntTag>;

inline constexpr u32 kLanes = hn::MaxLanes(IntTag());

// NOLINTBEGIN(*-explicit-*): a scalar stands for the same value in every lane, as on a GPU.
/// A signed 32-bit integer in each lane.
struct Ints {
  HWY_INLINE Ints(hn::Vec<IntTag> vector) : raw(vector) {}
  HWY_INLINE Ints(i32 value) : raw(hn::Set(IntTag(), value)) {}
  HWY_INLINE explicit Ints(u32 value) : Ints(static_cast<i32>(value)) {}
  Ints(float) = delete;

  hn::Vec<IntTag> raw;
};

/// A single-precision number in each lane.
struct Floats {
  HWY_INLINE Floats(hn::Vec<FloatTag> vector) : raw(vector) {}
  HWY_INLINE Floats(float value) : raw(hn::Set(FloatTag(), value)) {}
  Floats(i32) = delete;

  hn::Vec<FloatTag> raw;
};

/// A boolean in each lane.
struct Mask {
  HWY_INLINE Mask(hn::Mask<IntTag> mask) : raw(mask) {}
  HWY_INLINE Mask(hn::Mask<FloatTag> mask) : raw(hn::RebindMask(IntTag(), mask)) {}

  hn::Mask<IntTag> raw;
};
// NOLINTEND(*-explicit-*)

HWY_INLINE Mask operator&&(Mask a, Mask b) { return hn::And(a.raw, b.raw); }
HWY_INLINE Mask operator||(Mask a, Mask b) { return hn::Or(a.raw, b.raw); }
HWY_INLINE Mask operator!(Mask a) { return hn::Not(a.raw); }
HWY_INLINE bool any(Mask a) { return !hn::AllFalse(IntTag(), a.raw); }

HWY_INLINE Ints operator+(Ints a, Ints b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Ints operator-(Ints a, Ints b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Ints operator*(Ints a, Ints b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Ints operator&(Ints a, Ints b) { return hn::And(a.raw, b.raw); }
HWY_INLINE Ints operator|(Ints a, Ints b) { return hn::Or(a.raw, b.raw); }
HWY_INLINE Ints operator^(Ints a, Ints b) { return hn::Xor(a.raw, b.raw); }
HWY_INLINE Ints operator<<(Ints a, int bits) { return hn::ShiftLeftSame(a.raw, bits); }
HWY_INLINE Ints operator>>(Ints a, int bits) { return hn::ShiftRightSame(a.raw, bits); }
HWY_INLINE Mask operator==(Ints a, Ints b) { return hn::Eq(a.raw, b.raw); }
HWY_INLINE Mask operator!=(Ints a, Ints b) { return !(a == b); }
HWY_INLINE Mask operator<(Ints a, Ints b) { return hn::Lt(a.raw, b.raw); }
HWY_INLINE Ints minimum(Ints a, Ints b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Ints select(Mask mask, Ints yes, Ints no) {
  return hn::IfThenElse(mask.raw, yes.raw, no.raw);
}

HWY_INLINE Ints wrapping_multiply(Ints value, u32 factor) {
  return hn::BitCast(
      IntTag(), hn::Mul(hn::BitCast(UnsignedTag(), value.raw), hn::Set(UnsignedTag(), factor)));
}

template <int kBits>
HWY_INLINE Ints logical_shift_right(Ints value) {
  return hn::BitCast(IntTag(), hn::ShiftRight<kBits>(hn::BitCast(UnsignedTag(), value.raw)));
}

HWY_INLINE Floats operator+(Floats a, Floats b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Floats operator-(Floats a, Floats b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Floats operator*(Floats a, Floats b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Floats operator/(Floats a, Floats b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Mask operator==(Floats a, Floats b) { return hn::Eq(a.raw, b.raw); }
HWY_INLINE Mask operator<(Floats a, Floats b) { return hn::Lt(a.raw, b.raw); }
HWY_INLINE Floats minimum(Floats a, Floats b) { return hn::Min(a.raw, b.raw); }
HWY_INLINE Floats maximum(Floats a, Floats b) { return hn::Max(a.raw, b.raw); }
HWY_INLINE Floats ceiling(Floats value) { return hn::Ceil(value.raw); }
HWY_INLINE Floats square_root(Floats value) { return hn::Sqrt(value.raw); }
HWY_INLINE Floats select(Mask mask, Floats yes, Floats no) {
  return hn::IfThenElse(hn::RebindMask(FloatTag(), mask.raw), yes.raw, no.raw);
}

HWY_INLINE float first_lane(Floats value) { return hn::GetLane(value.raw); }

HWY_INLINE Floats to_float(Ints value) { return hn::ConvertTo(FloatTag(), value.raw); }
HWY_INLINE Ints to_int(Floats value) { return hn::ConvertTo(IntTag(), value.raw); }
HWY_INLINE Floats float_of(Ints bits) { return hn::BitCast(FloatTag(), bits.raw); }
HWY_INLINE Ints bits_of(Floats value) { return hn::BitCast(IntTag(), value.raw); }

HWY_INLINE Floats gather(const float* values, Ints index) {
  return hn::GatherIndex(FloatTag(), values, index.raw);
}
HWY_INLINE Ints gather(const i32* values, Ints index) {
  return hn::GatherIndex(IntTag(), values, index.raw);
}
HWY_INLINE Ints gather(const u32* values, Ints index) {
  return gather(reinterpret_cast<const i32*>(values), index);
}

/// A loop over `first` plus the position of each set bit, lowest first.
class SetBits {
 public:
  HWY_INLINE SetBits(u32 bits, u32 first) : bits_(bits), first_(first) {}

  [[nodiscard]] HWY_INLINE SetBits begin() const { return *this; }
  [[nodiscard]] HWY_INLINE static u32 end() { return 0; }
  HWY_INLINE bool operator!=(u32 none) const { return bits_ != none; }
  HWY_INLINE u32 operator*() const { return first_ + lowest_bit(bits_); }
  HWY_INLINE void operator++() { bits_ &= bits_ - 1; }

 private:
  u32 bits_;
  u32 first_;
};

/// One vector of consecutive indices. It is also the range and the iterator of Warp::lanes().
class Lanes {
 public:
  HWY_INLINE Lanes(u32 first, u32 end) : at_(first), end_(end) {}

  [[nodiscard]] HWY_INLINE Lanes begin() const { return *this; }
  [[nodiscard]] HWY_INLINE u32 end() const { return end_; }
  HWY_INLINE bool operator!=(u32 end) const { return at_ < end; }
  HWY_INLINE Lanes operator*() const { return *this; }
  HWY_INLINE void operator++() { at_ += kLanes; }

  [[nodiscard]] HWY_INLINE Ints index() const { return Ints(hn::Iota(IntTag(), 0)) + Ints(at_); }
  [[nodiscard]] HWY_INLINE Mask active() const { return index() < Ints(end_); }

  [[nodiscard]] HWY_INLINE Floats load(const float* values) const {
    return hn::LoadU(FloatTag(), values + at_);
  }
  [[nodiscard]] HWY_INLINE Ints load(const i32* values) const {
    return hn::LoadU(IntTag(), values + at_);
  }
  [[nodiscard]] HWY_INLINE Ints load(const u32* values) const {
    return load(reinterpret_cast<const i32*>(values));
  }

  // Writing back what inactive lanes held is faster than a masked store on many processors.
  HWY_INLINE void store(float* values, Floats value) const {
    hn::StoreU(select(active(), value, load(values)).raw, FloatTag(), values + at_);
  }
  HWY_INLINE void store(i32* values, Ints value) const {
    hn::StoreU(select(active(), value, load(values)).raw, IntTag(), values + at_);
  }
  HWY_INLINE void store(u32* values, Ints value) const {
    store(reinterpret_cast<i32*>(values), value);
  }

  HWY_INLINE void store_all(float* values, Floats value) const {
    hn::StoreU(value.raw, FloatTag(), values + at_);
  }
  HWY_INLINE void store_all(i32* values, Ints value) const {
    hn::StoreU(value.raw, IntTag(), values + at_);
  }
  HWY_INLINE void store_all(u32* values, Ints value) const {
    store_all(reinterpret_cast<i32*>(values), value);
  }

  [[nodiscard]] HWY_INLINE SetBits indices_where(Mask mask) const {
    u64 bits = 0;  // Highway may write eight bytes.
    hn::StoreMaskBits(IntTag(), (mask && active()).raw, reinterpret_cast<std::uint8_t*>(&bits));
    return {static_cast<u32>(bits), at_};
  }

 private:
  u32 at_;
  u32 end_;
};

/// A team of one thread, whose loops over lanes take a vector at a time.
class Warp : public SerialTeam {
 public:
  HWY_INLINE static Lanes lanes(u32 begin, u32 end) { return {begin, end}; }
  HWY_INLINE static scalar_lanes::StridedRange<u32, 1> indices(u32 count) { return {0, count}; }

  HWY_INLINE static bool any(Mask mask) { return FABEVO_WARP::any(mask); }
  HWY_INLINE static float min(Floats value) {
    return hn::GetLane(hn::MinOfLanes(FloatTag(), value.raw));
  }
  HWY_INLINE static i32 min(Ints value) { return hn::GetLane(hn::MinOfLanes(IntTag(), value.raw)); }

  using SerialTeam::sum;
  HWY_INLINE static i32 sum(Ints value) { return hn::GetLane(hn::SumOfLanes(IntTag(), value.raw)); }

  HWY_INLINE static u32 list_equal(const u32* values, u32 count, u32 wanted, u32* list) {
    u32 found = 0;
    for (const Lanes some : lanes(0, count)) {
      for (const u32 i : some.indices_where(some.load(values) == Ints(wanted))) list[found++] = i;
    }
    return found;
  }
};

/// The one thread stands for a whole block as well.
using Block = Warp;

}  // namespace fabevo::FABEVO_WARP
