#include "host/problems/grouping/wide.hpp"

#include "kernels/problems/grouping/wide/method.hpp"

namespace fabevo::grouping {
namespace {

/// The first temperatures for SSE, of annealing and of the dive's master, as shares of the SSE per
/// product. Hotter than this, groups dissolve; colder, the large ones keep their first shape.
constexpr float kSseTemperature = 1.0F;
constexpr float kDiveTemperature = 0.8F;

/// The share of the proposals that take a cluster. Each costs as much as three others.
constexpr float kClusterShare = 0.1F;

/// The annealing for the fewest tools. One long run does best near the mild end of the ranges that
/// the chains draw from (SearchTuning).
constexpr partition::AnnealParams kSlackAnnealing{.temperature = 0.006F,
                                                  .cluster_rate = kClusterShare,
                                                  .slack_weight = 0.3F,
                                                  .concavity = 0.1F,
                                                  .cap_weight = 0,
                                                  .cap = 0,
                                                  .temperature_per_price = 0};

}  // namespace

partition::WideProblem wide_searches(const Problem& problem) {
  const auto shared = std::make_shared<const Problem>(problem);
  const Data data = problem.kernel_data();
  const auto annealing = [&](const partition::AnnealParams& params) {
    return wide_factory_for(std::make_shared<SharedAnnealing>(SharedAnnealing{shared, params}));
  };
  // Whole costs leave the dive's master nothing to tell groups apart by.
  if (data.goal.minimize_slack) return {annealing(kSlackAnnealing)};
  const auto sse = static_cast<float>(data.goal.sse_per_product);
  partition::AnnealParams params{};
  params.temperature = kSseTemperature * sse;
  params.cluster_rate = kClusterShare;
  const partition::Rules& rules = data.items.rules;
  const bool has_ruled_pairs =
      rules.active && (rules.sets != 0 || rules.first_apart[data.items.count] != 0);
  if (has_ruled_pairs || sse == 0) return {annealing(params)};
  return {annealing(params), [shared, sse](std::vector<float> duals) {
            return wide_factory_for(std::make_shared<PriceAndDive>(
                PriceAndDive{shared, std::move(duals), kDiveTemperature * sse}));
          }};
}

}  // namespace fabevo::grouping
