// Users' models give the same bits on every back end. For `cuda`, NVRTC compiles them.
#include <fmt/core.h>

#include "host/problems/custom/solve.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/models.hpp"

namespace fabevo::test {
namespace {

/// Its delta makes the move on a copy, as the manual describes it, so loading checks every move.
constexpr const char* kModel = R"(
struct M {
  using Move = fabevo::MOVE;
  fabevo::Array<NUMBER> weight;
  NUMBER limit;
  unsigned char scale = 3;

  struct Copy {
    int x[33], n;
    int size() const { return n; }
    int operator[](int i) const { return x[i]; }
    void make(fabevo::Swap m) { std::swap(x[m.i], x[m.j]); }
    void make(fabevo::Change m) { x[m.i] = m.value; }
    void make(fabevo::Flip m) { if (x[m.i] != x[m.j]) x[m.j] ^= 1; x[m.i] ^= 1; }
    void make(fabevo::Reverse m) { while (m.i < m.j) std::swap(x[m.i++], x[m.j--]); }
    void make(fabevo::Insert m) {
      for (int step = m.i < m.j ? 1 : -1; m.i != m.j; m.i += step) std::swap(x[m.i], x[m.i + step]);
    }
  };
  struct Sums { NUMBER objective, violation; };

  Sums sums(auto x) const {
    NUMBER objective = 0, load = 0;
    for (int i = 0; i < x.size(); ++i) {
      objective += abs(weight[i] * x[i] - scale * x[(i + 1) % x.size()]) - weight[i] * x[i];
      load += weight[i] * x[i];
    }
    if constexpr (NUMBER(0.5) != 0)
      objective += sqrt(abs(load)) + fabevo::log(1 + fabevo::exp(load / 1000)) +
                   floor(load / 7) + round(load / 3) + ceil(load / 5);
    load = std::clamp(load, std::numeric_limits<NUMBER>::lowest(), std::numeric_limits<NUMBER>::max());
    return {objective, std::max<NUMBER>(load - limit, 0)};
  }
  fabevo::Cost evaluate(auto x) const { return {sums(x).objective, sums(x).violation}; }

  fabevo::Cost change(auto x, Move move, Sums before) const {
    Copy copy{};
    for (int gene : x) copy.x[copy.n++] = gene;
    copy.make(move);
    const Sums after = sums(copy);
    return {after.objective - before.objective, after.violation - before.violation};
  }
#if FORM == 1
  fabevo::Cost delta(auto x, Move move) const { return change(x, move, sums(x)); }
#elif FORM == 2
  Sums summarize(auto x) const { return sums(x); }
  fabevo::Cost delta(auto x, Move move, const Sums& now) const { return change(x, move, now); }
#endif
};
)";

struct ModelCase {
  custom::EncodingKind encoding;
  const char* move;
  const char* number;
  int form;  ///< With no delta, with a delta, or with a summary too.
};

class CustomModel : public WithModels, public testing::WithParamInterface<ModelCase> {
 protected:
  static custom::Model model_with(u32 genes) {
    const auto& [kind, move, number, form] = GetParam();
    std::vector<GeneRange> ranges;
    std::vector<double> weights;
    for (u32 i = 0; i < genes; ++i) {
      ranges.push_back(i % 5 == 4 ? GeneRange{2, 2} : GeneRange{-3, 4 + (20 * (i % 2))});
      weights.push_back(1 + (i * 7 % 11) + (std::string_view(number) == "int" ? 0 : 0.1 * i));
    }
    const std::array<Encoding, 3> encodings{Permutation(genes), Bits(genes), Integers(ranges)};
    const std::array<u32, 3> limits{3 * genes * genes, 3 * genes, 20 * genes};
    const auto which = static_cast<std::size_t>(kind);
    const std::string text = fmt::format("#define MOVE {}\n#define NUMBER {}\n#define FORM {}\n{}",
                                         move, number, form, kModel);
    return custom::compile_model({"m.hpp", text, "M", {}, true}, encodings.at(which),
                                 {{"weight", weights}, {"limit", limits.at(which)}});
  }
};

TEST_P(CustomModel, EveryBackEndGivesTheSameBitsWhereverItPauses) {
  const LaunchLimits pausing{.cycles_per_slice = 1, .work_per_clock_check = 1, .max_blocks = 1};
  LaunchLimits in_global_memory = pausing;
  in_global_memory.uses_shared_memory = false;
  for (const u32 genes : {1, 2, 31, 32, 33}) {
    SCOPED_TRACE(genes);
    const custom::Model model = model_with(genes);
    const auto with = [&](const LaunchLimits& limits) -> BackendFactory {
      return [&model, limits](Backend backend, ThreadPool& pool) {
        return custom::evaluators_for(model)({.backend = backend, .warn = {}, .limits = limits},
                                             pool);
      };
    };
    const auto operators = custom::operators_for(model.problem);
    expect_agreement(with({}), sample_population(*operators, genes));
    const Population start = expect_agreement(with({}), sample_population(*operators, 3));
    const LaunchLimits limits = std::array{LaunchLimits(), pausing, in_global_memory}.at(genes % 3);
    const Population improved = expect_agreement(with(limits), start, 150);
    EXPECT_EQ(expect_agreement(with({}), start, 0), start);
    for (u32 i = 0; i < start.size(); ++i) {
      EXPECT_FALSE(start.score(i) < improved.score(i));
      EXPECT_TRUE(genes < 3 || improved.score(i) < start.score(i));
    }
  }
}

using enum custom::EncodingKind;
INSTANTIATE_TEST_SUITE_P(Each, CustomModel,
                         testing::Values(ModelCase{kPermutation, "Swap", "int", 0},
                                         ModelCase{kPermutation, "Insert", "int", 1},
                                         ModelCase{kPermutation, "Insert", "float", 0},
                                         ModelCase{kPermutation, "Reverse", "float", 2},
                                         ModelCase{kBits, "Flip", "int", 0},
                                         ModelCase{kBits, "Flip", "int", 2},
                                         ModelCase{kBits, "Flip", "double", 0},
                                         ModelCase{kBits, "Flip", "float", 1},
                                         ModelCase{kIntegers, "Swap", "int", 0},
                                         ModelCase{kIntegers, "Change", "int", 2},
                                         ModelCase{kIntegers, "Change", "float", 0},
                                         ModelCase{kIntegers, "Swap", "double", 1}));

}  // namespace
}  // namespace fabevo::test
