// What a user's struct offers, and how it is called.
#pragma once

#include "kernels/problems/custom/moves.hpp"

namespace fabevo {

/// Reads what a Cost remembers of the numbers that it was made from.
struct CostInspector {
  /// Whether sums of such costs are exact. A model may have added a fraction since making it.
  FABEVO_HD static bool is_whole(const Cost& cost) {
    return cost.from_integers_ && cost.objective == std::floor(cost.objective) &&
           cost.violation == std::floor(cost.violation);
  }

  /// `is_change` says that this is a delta, whose violation may be negative.
  FABEVO_HD static custom::BadCost check(const Cost& cost, bool is_change = false) {
    using custom::BadCost;
    const auto is_finite = [](double value) { return std::fabs(value) < custom::infinity(); };
    if (!is_finite(cost.objective) || !is_finite(cost.violation)) return BadCost::kNotFinite;
    if (cost.is_rounded_) return BadCost::kTooLarge;
    return cost.violation < 0 && !is_change ? BadCost::kNegativeViolation : BadCost::kNone;
  }
};

namespace custom {

FABEVO_HD Score score_of(const Cost& cost) {
  const BadCost bad = CostInspector::check(cost);
  if (bad != BadCost::kNone) return score_of_bad_cost(bad);
  return {to_ordered(cost.violation), signed_to_ordered(cost.objective), 0};
}

/// A kernel's data for one model.
template <class Model>
struct DataWith : Data {
  alignas(Arena::kAlignment) Model model;
};

/// The struct's own Move or, if it names none, the first that suits the encoding.
template <class Model, EncodingKind kEncoding>
FABEVO_HD auto move_of() {
  if constexpr (requires { typename Model::Move; }) {
    return typename Model::Move{};
  } else if constexpr (kEncoding == EncodingKind::kPermutation) {
    return Swap{};
  } else if constexpr (kEncoding == EncodingKind::kBits) {
    return Flip{};
  } else {
    return Change{};
  }
}

/// A name in this is ambiguous in a class that derives from it and from a model with the same name.
/// That finds a function which was meant for us but cannot be called.
struct OptionalNames {
  int delta;
  int summarize;
};

template <class Model>
struct WithOptionalNames : std::conditional_t<std::is_final_v<Model>, NoMove, Model>,
                           OptionalNames {};

template <class Model>
concept NamesDelta =
    !requires { &WithOptionalNames<Model>::delta; } && !requires(Model model) { +model.delta; };

template <class Model>
concept NamesSummarize = !requires { &WithOptionalNames<Model>::summarize; };

/// NVRTC 12.0 aborts if a requirement converts a call that fails, so the type is tested apart.
template <class T>
concept IsCost = std::is_constructible_v<Cost, T>;

template <class Model, class X>
concept Evaluates = requires(const Model& model, X x) {
  { model.evaluate(x) } -> IsCost;
};

template <class Model, class X>
concept Summarizes = requires(const Model& model, X x) { model.summarize(x); };

template <class Model, class X, class Move>
concept HasPlainDelta = requires(const Model& model, X x, Move move) {
  { model.delta(x, move) } -> IsCost;
};

template <class Model, class X, class Move>
concept HasSummaryDelta = requires(const Model& model, X x, Move move) {
  { model.delta(x, move, model.summarize(x)) } -> IsCost;
};

/// The messages of the assertions are what the user is told.
template <class ModelType, EncodingKind kEncodingOfModel>
struct ModelTraits {
  using Model = ModelType;
  using Move = decltype(move_of<Model, kEncodingOfModel>());
  static constexpr EncodingKind kEncoding = kEncodingOfModel;
  using Plain = Genes<kEncoding>;

  template <class... Moves>
  static constexpr bool kMovesBy = (std::is_same_v<Move, Moves> || ...);

  static_assert(Evaluates<Model, Plain>,
                "it needs a function evaluate(auto x) const, which returns a number or a Cost");
  static_assert(kEncoding != EncodingKind::kPermutation || kMovesBy<Swap, Insert, Reverse>,
                "its Move does not suit a Permutation, which takes Swap, Insert or Reverse");
  static_assert(kEncoding != EncodingKind::kBits || kMovesBy<Flip>,
                "its Move does not suit Bits, which take Flip");
  static_assert(kEncoding != EncodingKind::kIntegers || kMovesBy<Change, Swap>,
                "its Move does not suit Integers, which take Change or Swap");
  static_assert(std::is_trivially_copyable_v<Model> && sizeof(Model) <= kMaxModelBytes &&
                    alignof(Model) <= Arena::kAlignment,
                "it must be plain data of at most 2048 bytes; keep its tables in fabevo::Array");

  static constexpr bool kSummarizes = Summarizes<Model, Plain>;
  static constexpr bool kHasSummaryDelta = HasSummaryDelta<Model, Plain, Move>;
  static constexpr bool kHasDelta = kHasSummaryDelta || HasPlainDelta<Model, Plain, Move>;

  static_assert(kSummarizes || !NamesSummarize<Model>,
                "its summarize cannot be called as summarize(auto x) const");
  static_assert(
      kHasSummaryDelta || !kSummarizes,
      "it has summarize, and so needs delta(auto x, Move move, const auto& summary) const");
  static_assert(kHasDelta || !NamesDelta<Model>,
                "its delta cannot be called as delta(auto x, Move move) const, to give a number or "
                "a Cost");

  static constexpr u32 summary_bytes() {
    if constexpr (kHasSummaryDelta) {
      using Summary = decltype(Model{}.summarize(Plain({}, nullptr)));
      static_assert(std::is_trivially_copyable_v<Summary> && alignof(Summary) <= Arena::kAlignment,
                    "its summarize must return plain data");
      return sizeof(Summary);
    }
    return 0;
  }

  /// Brings `work.summary` up to date, after a sync.
  template <class Team>
  FABEVO_DEVICE static void summarize(const Model& model, Team& team, const Data& data,
                                      const Workspace& work) {
    if constexpr (kHasSummaryDelta) {
      const Plain x(data, work.current);
      using Summary = decltype(model.summarize(x));
      team.single([&] { *reinterpret_cast<Summary*>(work.summary) = model.summarize(x); });
    }
  }

  /// What a move adds to the cost of `work.current`. The model must have a delta.
  FABEVO_HD static Cost delta(const Model& model, const Data& data, const Workspace& work,
                              Move move) {
    const Plain x(data, work.current);
    if constexpr (kHasSummaryDelta) {
      using Summary = decltype(model.summarize(x));
      return model.delta(x, move, *reinterpret_cast<const Summary*>(work.summary));
    } else {
      return model.delta(x, move);
    }
  }
};

}  // namespace custom
}  // namespace fabevo
