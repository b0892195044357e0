#include "src/problems/custom/spec.hpp"

#include <fmt/core.h>

#include "host/problems/custom/solve.hpp"
#include "kernels/problems/custom/mistakes.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/plan_reader.hpp"
#include "src/report/format.hpp"

namespace fabevo::custom {
namespace {

class ModelInstance final : public Instance {
 public:
  explicit ModelInstance(Model model) : model_(std::move(model)) {}

  [[nodiscard]] Report solve(std::size_t /*method*/, SolveContext& context,
                             const Table* start) const override {
    const auto genome = start != nullptr ? std::optional(read_plan(*start)) : std::nullopt;
    return report_on(custom::solve(model_, context, genome));
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    return report_on(read_plan(plan));
  }

  [[nodiscard]] GenomeEncoding encoding() const override {
    const std::vector<GeneRange>& genes = model_.genes;
    return {.genes = genes,
            .make_evaluator = evaluators_for(model_),
            .objective = objective_of,
            .report = [this](const Genome& genome) { return report_on(genome); },
            .local_search =
                [this](SolveContext& /*context*/) {
                  return LocalSearch{
                      evaluators_for(model_),
                      memetic_params(model_.problem).local_search_trials.value_or(0)};
                },
            .is_permutation = is_permutation(),
            .encode =
                [&genes](std::span<const i64> values, std::span<Word> genome) {
                  for (std::size_t i = 0; i < genes.size(); ++i)
                    genome[i] = static_cast<Word>(values[i] - genes[i].lowest);
                },
            .decode =
                [&genes](std::span<const Word> genome, std::span<i64> values) {
                  for (std::size_t i = 0; i < genes.size(); ++i)
                    values[i] = genes[i].lowest + genome[i];
                },
            .violation = [](const Score& score) { return from_ordered(score.violation); }};
  }

 private:
  [[nodiscard]] bool is_permutation() const {
    return model_.problem.encoding == EncodingKind::kPermutation;
  }

  /// Nothing says what to give a gene that is new, so a plan to start from must be whole too.
  [[nodiscard]] Genome read_plan(const Table& table) const {
    const std::vector<GeneRange>& genes = model_.genes;
    NameIndex names;
    for (const GeneRange& gene : genes) names.add(gene.name);
    PlanReader plan(table, PlanUse::kEvaluate);
    const auto values = table.numbers("value", Range::count(-Range::kLargest, Range::kLargest));
    Genome genome(genes.size());
    std::vector<bool> is_set(genes.size());
    std::vector<bool> is_taken(genes.size());
    for (u32 row = 0; row < table.rows(); ++row) {
      const u32 i = plan.find(names, row, "gene", "genes");
      const auto value = static_cast<i64>(values[row]);
      if (is_set[i]) table.fail(row, "gene", quote(names[i]) + " is listed twice");
      if (value < genes[i].lowest || value > genes[i].highest) {
        table.fail(
            row, "value",
            fmt::format("expected {} to {}, found {}", genes[i].lowest, genes[i].highest, value));
      }
      if (is_permutation() && is_taken[value])
        table.fail(row, "value", fmt::format("{} is repeated, so this is no permutation", value));
      if (is_permutation()) is_taken[value] = true;
      is_set[i] = true;
      genome[i] = static_cast<Word>(value - genes[i].lowest);
    }
    for (u32 i = 0; i < genes.size(); ++i) {
      if (!is_set[i]) table.fail(fmt::format("gene {} has no value", quote(names[i])));
    }
    return genome;
  }

  [[nodiscard]] Report report_on(const Genome& genome) const {
    const Score score = score_one(*reference_evaluator(model_.problem), genome);
    require_good_cost(model_.problem, score, genome.data());
    Report report;
    report.objective = Cell::exact(objective_of(score));
    const Cell violation = Cell::exact(from_ordered(score.violation));
    report.metrics = {{"violation", violation}};
    report.decision = "Take the values in the table of genes.";
    report.summary = {{"Objective", readable(report.objective)}};
    if (!score.feasible())
      report.violations = {"the plan has a violation of " + readable(violation)};
    ResultTable& table = report.tables.emplace_back(ResultTable("genes", {"gene", "value"}));
    for (std::size_t i = 0; i < genome.size(); ++i) {
      const GeneRange& gene = model_.genes[i];
      table.add(
          {gene.name == std::to_string(i) ? Cell(i) : Cell(gene.name), gene.lowest + genome[i]});
    }
    return report;
  }

  Model model_;
};

ProblemSpec make_spec() {
  ProblemSpec made{};
  made.name = "model";
  made.purpose = "a problem of your own";
  made.methods = {"auto", "ga"};
  made.plan = {"genes", {{"gene", ColumnSpec::kText}, {"value", ColumnSpec::kNumber}}};
  made.result_tables = {"genes"};
  made.search_options = {{"target", "X", "stop at a feasible plan whose objective is no greater"}};
  return made;
}

}  // namespace

const ProblemSpec& spec() {
  static const ProblemSpec made = make_spec();
  return made;
}

LoadedInput as_input(Model model) {
  auto digests = std::move(model.digests);
  auto warnings = std::move(model.warnings);
  return {std::make_unique<ModelInstance>(std::move(model)), std::move(digests),
          std::move(warnings)};
}

}  // namespace fabevo::custom
