// A second build of a model for the CPU, which catches its mistakes. It is compiled with
// FABEVO_CHECKED and with the undefined-behaviour sanitizer, whose handlers are the ones here.
#pragma once

#include <csetjmp>

#include "kernels/problems/custom/cpu_build.hpp"
#include "kernels/problems/custom/members.hpp"

namespace fabevo::custom {

/// The call that this thread is in. A mistake leaves it by a jump, since a model's functions may be
/// noexcept.
struct CheckedCall {
  std::jmp_buf exit;
  Finding* finding;
};

inline thread_local CheckedCall checked_call;

[[noreturn]] inline void abandon_call(const Finding& finding) {
  *checked_call.finding = finding;
  std::longjmp(checked_call.exit, 1);  // NOLINT(modernize-avoid-setjmp-longjmp)
}

// NOLINTNEXTLINE(misc-definitions-in-headers): a build is one translation unit.
void index_is_out_of_range(const void* array, int indices, i64 first, i64 second) {
  abandon_call({Finding::kIndex, array, indices, {first, second}});
}

/// How the data of every handler begins, in GCC and in Clang.
struct SourceLocation {
  const char* file;
  u32 line;
};

[[noreturn]] inline void abandon_call_at(const void* handler_data, const char* what) {
  const auto& [file, line] = *static_cast<const SourceLocation*>(handler_data);
  const bool is_in_model = file != nullptr && std::strcmp(file, kModelFile) == 0;
  abandon_call({Finding::kUndefined, nullptr, 0, {}, what, is_in_model ? line : 0});
}

// NOLINTBEGIN(bugprone-reserved-identifier,misc-definitions-in-headers)
#define FABEVO_HANDLER(name, what) \
  extern "C" void __ubsan_handle_##name(void* data, void*, void*) { abandon_call_at(data, what); }
#define FABEVO_UNARY_HANDLER(name, what) \
  extern "C" void __ubsan_handle_##name(void* data, void*) { abandon_call_at(data, what); }
FABEVO_UNARY_HANDLER(out_of_bounds, "an index is out of the range of its array")
FABEVO_UNARY_HANDLER(negate_overflow, "a negation overflows its type of integer")
FABEVO_UNARY_HANDLER(float_cast_overflow, "a real number does not fit its type of integer")
FABEVO_HANDLER(add_overflow, "a sum overflows its type of integer")
FABEVO_HANDLER(sub_overflow, "a difference overflows its type of integer")
FABEVO_HANDLER(mul_overflow, "a product overflows its type of integer")
FABEVO_HANDLER(divrem_overflow, "an integer is divided by zero")
FABEVO_HANDLER(shift_out_of_bounds, "a shift is negative, or wider than its type")
#undef FABEVO_HANDLER
#undef FABEVO_UNARY_HANDLER
// NOLINTEND(bugprone-reserved-identifier,misc-definitions-in-headers)

/// `kAddMembers` is the generated function that tries every word as a member.
template <class Traits, void (*kAddMembers)(ModelLayout&)>
class CheckedBuild {
  using Model = typename Traits::Model;
  using Move = typename Traits::Move;

  /// A real delta may be this share of the largest cost away from the change that `evaluate` shows,
  /// which allows for a long sum in single precision.
  static constexpr double kTolerance = 1e-5;

  template <class Body>
  static Score guarded(Finding& finding, Body body) {
    checked_call.finding = &finding;
    // NOLINTNEXTLINE(modernize-avoid-setjmp-longjmp)
    if (setjmp(checked_call.exit) != 0) return Score::unscored();
    return body();
  }

  static Score score(const Data& data, const Word* genome, Finding& finding) {
    return guarded(finding, [&] { return CpuBuild<Traits>::score(data, genome, finding); });
  }

  static Score search(const Data& data, const Workspace& work, Word* genome, const Random& random,
                      u32 trials, const StopCallback& stop, Finding& finding) {
    return guarded(finding, [&] {
      return CpuBuild<Traits>::search(data, work, genome, random, trials, stop, finding);
    });
  }

  static constexpr MoveKind move_kind() {
    if (std::is_same_v<Move, Insert>) return MoveKind::kInsert;
    if (std::is_same_v<Move, Reverse>) return MoveKind::kReverse;
    if (std::is_same_v<Move, Flip>) return MoveKind::kFlip;
    return std::is_same_v<Move, Change> ? MoveKind::kChange : MoveKind::kSwap;
  }

  static void describe(ModelLayout& layout) {
    const Model model{};
    std::memcpy(layout.defaults.data(), &model, sizeof model);
    layout.bytes = sizeof model;
    layout.summary_bytes = Traits::summary_bytes();
    layout.move = move_kind();
    layout.has_delta = Traits::kHasDelta;
    kAddMembers(layout);
  }

  static Cost good_cost(const Model& model, const Data& data, const Word* genome) {
    const Cost cost = model.evaluate(typename Traits::Plain(data, genome));
    Finding finding{Finding::kBadCost};
    finding.bad_cost = CostInspector::check(cost);
    if (finding.bad_cost != BadCost::kNone) abandon_call(finding);
    return cost;
  }

  /// `largest` holds the greatest magnitudes of the walk so far.
  static void compare(Move move, const Cost& before, const Cost& change, const Cost& after,
                      Costs& largest) {
    largest = {std::max({largest.objective, fabs(before.objective), fabs(after.objective)}),
               std::max({largest.violation, before.violation, after.violation})};
    const bool is_whole = CostInspector::is_whole(change) && CostInspector::is_whole(before) &&
                          CostInspector::is_whole(after);
    const double tolerance = is_whole ? 0 : kTolerance;
    const auto [first, second] = move;
    Finding finding{Finding::kWrongDelta, nullptr, 0, {first, second}};
    finding.predicted = {change.objective, change.violation};
    finding.actual = {after.objective - before.objective, after.violation - before.violation};
    const bool agrees =
        fabs(change.objective - finding.actual.objective) <= tolerance * largest.objective &&
        fabs(change.violation - finding.actual.violation) <= tolerance * largest.violation;
    if (!agrees) abandon_call(finding);
  }

  static void try_moves(const Data& data, const Workspace& work, u64 seed, u32 moves,
                        Finding& finding) {
    guarded(finding, [&] {
      const Model model = static_cast<const DataWith<Model>&>(data).model;
      SerialTeam team;
      SplitMix64 random(seed);
      Cost before = good_cost(model, data, work.current);
      Costs largest{};
      for (u32 trial = 0; trial < moves; ++trial) {
        Move move{};
        if (!draw<Traits::kEncoding>(move, data, work.current, random)) continue;
        Traits::summarize(model, team, data, work);
        Cost change;
        if constexpr (Traits::kHasDelta) change = Traits::delta(model, data, work, move);
        make(move, team, data, work);
        const Cost after = good_cost(model, data, work.current);
        if (Traits::kHasDelta) compare(move, before, change, after, largest);
        before = after;
      }
      return Score{};
    });
  }

 public:
  static constexpr CpuFunctions kFunctions{score, search, describe, try_moves};
};

}  // namespace fabevo::custom
