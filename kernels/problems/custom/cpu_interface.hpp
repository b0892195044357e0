// How the library calls a model that was compiled for the CPU. The compiler may be another than the
// library's, so only plain data crosses.
#pragma once

#include <array>

#include "kernels/common/random.hpp"
#include "kernels/problems/custom/data.hpp"

namespace fabevo::custom {

/// What the compiler is told that the user's file is called. Its real name stays out of the build,
/// so that a model which has moved is still in the cache.
inline constexpr const char* kModelFile = "the-model";

enum class NumberKind : std::uint8_t { kBool, kSigned, kUnsigned, kReal };

/// A member of the user's struct that takes a number or an array.
struct MemberLayout {
  const char* name;
  u32 offset;
  NumberKind kind;
  u32 bytes;  ///< Of one number.
  bool is_array;
  bool has_default;
};

/// fabevo::Array, of any type.
struct ArrayLayout {
  const void* values;
  int rows;
  int columns;
};

/// The user's struct, as the compiler laid it out.
struct ModelLayout {
  std::array<std::byte, kMaxModelBytes> defaults;  ///< The struct before any member is set.
  std::array<MemberLayout, kMaxModelBytes> members;
  u32 member_count;
  u32 bytes;
  u32 summary_bytes;
  MoveKind move;
  bool has_delta;
};

/// What a checked build caught a model doing.
struct Finding {
  enum Kind : std::uint8_t {
    kNothing,
    kIndex,       ///< An index into `array`, or into the genome if that is null, was out of range.
    kUndefined,   ///< The code did `what`, at `line` of the model if that is not zero.
    kBadCost,     ///< `evaluate` gave a bad cost.
    kWrongDelta,  ///< `delta` gave `predicted` for a move, where `evaluate` changed by `actual`.
  };

  Kind kind = kNothing;
  const void* array = nullptr;
  int indices = 0;
  std::array<i64, 2> numbers{};  ///< The indices, or the two fields of the move.
  const char* what = nullptr;
  u32 line = 0;
  BadCost bad_cost = BadCost::kNone;
  Costs predicted{};
  Costs actual{};
};

/// A StopToken, as a plain function.
struct StopCallback {
  bool (*is_requested)(const void* token);
  const void* token;

  [[nodiscard]] bool requested() const { return is_requested(token); }
};

/// The functions of one build. Each `data` is followed by the user's struct.
struct CpuFunctions {
  Score (*score)(const Data& data, const Word* genome, Finding& finding);
  Score (*search)(const Data& data, const Workspace& work, Word* genome, const Random& random,
                  u32 trials, const StopCallback& stop, Finding& finding);

  // Only the checked build has these.

  void (*describe)(ModelLayout& layout);
  /// Takes a random walk from `work.current`, and stops at the genome of the first finding.
  void (*try_moves)(const Data& data, const Workspace& work, u64 seed, u32 moves, Finding& finding);
};

/// The one symbol of a build, which is its CpuFunctions.
inline constexpr const char* kCpuFunctionsSymbol = "fabevo_cpu_functions";

}  // namespace fabevo::custom
