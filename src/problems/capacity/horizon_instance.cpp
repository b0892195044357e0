#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/problems/capacity/scenarios.hpp"
#include "src/problems/capacity/horizon_tables.hpp"

namespace fabevo::capacity {
namespace {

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
    if (!model_.buy) return make_report(model_, schedules(context, start));
    const auto bought = start != nullptr
                            ? std::optional(read_purchases(model_, {*start, PlanUse::kStart}))
                            : std::nullopt;
    return make_report(
        model_, cheapest_purchases(model_.purchase_problem(), context, effort_of(method), bought));
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    if (model_.buy) {
      return make_report(model_,
                         evaluate_purchases(model_.purchase_problem(),
                                            read_purchases(model_, {plan, PlanUse::kEvaluate})));
    }
    std::vector<BoundedPlan<Schedule>> solutions;
    for (std::size_t i = 0; i < model_.horizons.size(); ++i) {
      solutions.push_back({complete_schedule(
          model_.horizons[i], read_quantities(model_, i, {plan, PlanUse::kEvaluate}))});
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
  [[nodiscard]] std::vector<BoundedPlan<Schedule>> schedules(SolveContext& context,
                                                             const Table* start) const {
    std::vector<BoundedPlan<Schedule>> solutions;
    for_each_scenario(context, model_.horizons.size(), [&](std::size_t i, const StopToken& stop) {
      std::function<std::optional<Schedule>()> completed;
      if (start != nullptr) {
        completed = [&, given = read_quantities(model_, i, {*start, PlanUse::kStart})] {
          Schedule theirs = complete_schedule(model_.horizons[i], given);
          return is_feasible(model_, i, theirs) ? std::optional(std::move(theirs)) : std::nullopt;
        };
      }
      solutions.push_back(best_schedule(model_.horizons[i], context, stop, completed));
    });
    return solutions;
  }

  HorizonModel model_;
};

}  // namespace

std::unique_ptr<Instance> horizon_instance(Tables tables, const Options& options) {
  return std::make_unique<HorizonInstance>(std::move(tables), options);
}

}  // namespace fabevo::capacity
