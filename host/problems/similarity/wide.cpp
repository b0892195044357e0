#include "host/problems/similarity/wide.hpp"

#include "kernels/problems/similarity/wide/method.hpp"

namespace fabevo::similarity {

partition::WideProblem wide_searches(const std::shared_ptr<const Batching>& problem) {
  // An order is held by each other member of its batch, so a larger batch melts at a higher
  // temperature. This is the first one for each such member, in mean absolute deviations.
  constexpr float kTemperature = 0.45F;
  const BatchData data = problem->kernel_data();
  partition::AnnealParams params{};
  params.temperature = kTemperature * data.spread * static_cast<float>(data.items.max_size - 1);
  return {wide_factory_for(std::make_shared<SharedAnnealing>(SharedAnnealing{problem, params}))};
}

}  // namespace fabevo::similarity
