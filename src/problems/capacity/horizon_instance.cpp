#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "src/problems/capacity/horizon_tables.hpp"

namespace fabevo::capacity {
namespace {

/// The work of a proof of purchases under `auto` with no time limit: some seconds on a large fab.
constexpr int kPurchaseProofIterations = 5000;

constexpr const char* kNoGenomes =
    "the genetic algorithms plan one period with no stock, and cannot take periods, stock or --buy";

class HorizonInstance final : public Instance {
 public:
  HorizonInstance(Tables tables, const Options& options)
      : model_(read_horizon_model(std::move(tables), options)) {}

  [[nodiscard]] Report solve(std::size_t method_index, SolveContext& context,
                             const Table* start) const override {
    const auto method = static_cast<Method>(method_index);
    if (method != Method::kAuto && method != Method::kExact) {
      throw InputError(fmt::format(
          "--method {}: {}; --method auto solves them as a linear or an integer program",
          kMethodNames[method_index], kNoGenomes));
    }
    if (!model_.buy) return make_report(model_, schedules(context.stop(), start));
    const bool is_limited = method == Method::kAuto && !context.stop().has_deadline();
    return make_report(
        model_,
        cheapest_purchases(
            model_.purchase_problem(),
            start != nullptr ? std::optional(read_purchases(model_, *start)) : std::nullopt,
            is_limited ? std::optional(kPurchaseProofIterations) : std::nullopt, context.stop()));
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    if (model_.buy) {
      return make_report(
          model_, evaluate_purchases(model_.purchase_problem(), read_purchases(model_, plan)));
    }
    std::vector<ScheduleSolution> solutions;
    for (std::size_t i = 0; i < model_.horizons.size(); ++i) {
      solutions.push_back(
          {complete_schedule(model_.horizons[i], read_quantities(model_, i, plan))});
    }
    return make_report(model_, solutions);
  }

  [[nodiscard]] GenomeEncoding encoding() const override { throw InputError(kNoGenomes); }

  [[nodiscard]] milp::LinearModel linear_model() const override {
    if (model_.buy) return formulate(model_.purchase_problem());
    HorizonLp lp(model_.horizons, Shipping::kBetween, false);
    lp.maximize_output();
    return std::move(lp.model());
  }

 private:
  [[nodiscard]] std::vector<ScheduleSolution> schedules(const StopToken& stop,
                                                        const Table* start) const {
    std::vector<ScheduleSolution> solutions;
    for (std::size_t i = 0; i < model_.horizons.size(); ++i) {
      const Horizon& horizon = model_.horizons[i];
      const auto given =
          start != nullptr ? std::optional(read_quantities(model_, i, *start)) : std::nullopt;
      ScheduleSolution& best = solutions.emplace_back(best_schedule(
          horizon, stop.slice(1.0 / static_cast<double>(model_.horizons.size() - i))));
      if (best.optimal || !given) continue;
      Schedule theirs = complete_schedule(horizon, *given);
      if (is_feasible(model_, i, theirs) &&
          output_of(horizon, theirs) > output_of(horizon, best.schedule))
        best.schedule = std::move(theirs);
    }
    return solutions;
  }

  HorizonModel model_;
};

}  // namespace

std::unique_ptr<Instance> horizon_instance(Tables tables, const Options& options) {
  return std::make_unique<HorizonInstance>(std::move(tables), options);
}

}  // namespace fabevo::capacity
