#include "kernels/problems/custom/mistakes.hpp"

#include <fmt/format.h>

#include "fabevo/error.hpp"
#include "kernels/common/host_workspace.hpp"

namespace fabevo::custom {
namespace {

std::string describe_genome(const Problem& problem, const Word* genome) {
  constexpr u32 kMostShown = 200;
  std::string text = "the genome [";
  for (u32 i = 0; i < std::min(problem.genes(), kMostShown); ++i)
    text += fmt::format("{}{}", i == 0 ? "" : ", ", problem.lowest[i] + i64{genome[i]});
  return text + (problem.genes() > kMostShown ? ", ...]" : "]");
}

std::string describe_bad_cost(BadCost cause, const std::string& genome) {
  switch (cause) {
    case BadCost::kNotFinite:
      return "evaluate gives a cost that is infinite or not a number for " + genome;
    case BadCost::kNegativeViolation:
      return "evaluate gives a violation under zero for " + genome;
    case BadCost::kTooLarge:
      return "evaluate gives an integer past 2^53, which a double cannot hold, for " + genome;
    default:
      return "delta does not agree with evaluate for some move on the way to " + genome;
  }
}

std::string describe_index(const Problem& problem, const Finding& finding) {
  const auto [first, second] = finding.numbers;
  const auto array =
      std::ranges::find(problem.arrays, finding.array,
                        [](const auto& each) -> const void* { return each.values.data(); });
  const std::string index =
      finding.indices == 1 ? fmt::format("[{}]", first) : fmt::format("({}, {})", first, second);
  if (finding.array == nullptr)
    return fmt::format("gene {} is out of range: the genome has {} genes", first, problem.genes());
  if (array == problem.arrays.end()) return fmt::format("{} of an Array is out of range", index);
  return fmt::format("{0}{1} is out of range: {0} has {2}", array->name, index,
                     array->is_matrix
                         ? fmt::format("{} rows and {} columns", array->rows, array->columns)
                         : fmt::format("{} numbers", array->rows));
}

std::string describe_wrong_delta(const Problem& problem, const Finding& finding) {
  constexpr std::array kMoveNames{"Swap", "Insert", "Reverse", "Flip", "Change"};
  const bool has_violation = finding.predicted.violation != 0 || finding.actual.violation != 0;
  const auto text = [&](const Costs& change) {
    return has_violation ? fmt::format("{{{}, {}}}", change.objective, change.violation)
                         : fmt::to_string(change.objective);
  };
  return fmt::format("delta gives {} for {}({}, {}), but evaluate changes by {}",
                     text(finding.predicted), kMoveNames.at(static_cast<std::size_t>(problem.move)),
                     finding.numbers[0], finding.numbers[1], text(finding.actual));
}

class BadCostGuard final : public Evaluator {
 public:
  BadCostGuard(std::unique_ptr<Evaluator> inner, const Problem& problem)
      : inner_(std::move(inner)), problem_(problem) {}

  void evaluate(Population& population, const StopToken& stop) override {
    inner_->evaluate(population, stop);
    check(population);
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    inner_->improve(population, params, stop);
    check(population);
  }

  [[nodiscard]] u32 width(const Workload& workload) override { return inner_->width(workload); }
  [[nodiscard]] u32 gpu_width(std::optional<u32> trials) const override {
    return inner_->gpu_width(trials);
  }
  void limit_launches(const LaunchLimits& limits) override { inner_->limit_launches(limits); }
  [[nodiscard]] std::string_view backend() const override { return inner_->backend(); }

 private:
  void check(const Population& population) const {
    for (u32 i = 0; i < population.size(); ++i)
      require_good_cost(problem_, population.score(i), population.genome(i).data());
  }

  std::unique_ptr<Evaluator> inner_;
  const Problem& problem_;
};

}  // namespace

void require_no_finding(const Problem& problem, const Finding& finding, const Word* genome) {
  if (finding.kind == Finding::kNothing) return;
  const std::string shown = describe_genome(problem, genome);
  std::string place = problem.file;
  std::string cause;
  if (finding.kind == Finding::kBadCost) {
    cause = describe_bad_cost(finding.bad_cost, shown);
  } else if (finding.kind == Finding::kWrongDelta) {
    cause = describe_wrong_delta(problem, finding) + "; that move led to " + shown;
  } else if (finding.kind == Finding::kIndex) {
    cause = describe_index(problem, finding) + "; that was at " + shown;
  } else {
    if (finding.line != 0) place += fmt::format(":{}", finding.line);
    cause = finding.what + ("; that was at " + shown);
  }
  throw InputError(place + ": " + cause);
}

void require_good_cost(const Problem& problem, const Score& score, const Word* genome) {
  if (bad_cost_in(score) == BadCost::kNone) return;
  throw InputError(problem.file + ": " +
                   describe_bad_cost(bad_cost_in(score), describe_genome(problem, genome)));
}

void try_moves(const Problem& problem, const Population& starts, u32 moves) {
  const KernelData data = problem.kernel_data();
  const HostWorkspace<Workspace> work(data.data());
  for (u32 i = 0; i < starts.size(); ++i) {
    std::ranges::copy(starts.genome(i), work->current);
    Finding finding;
    problem.checked->try_moves(data.data(), *work, i, moves, finding);
    require_no_finding(problem, finding, work->current);
  }
}

std::unique_ptr<Evaluator> refusing_bad_costs(std::unique_ptr<Evaluator> inner,
                                              const Problem& problem) {
  return std::make_unique<BadCostGuard>(std::move(inner), problem);
}

}  // namespace fabevo::custom
