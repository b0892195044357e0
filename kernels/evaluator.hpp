#pragma once

#include <string_view>

#include "kernels/common/improvement.hpp"
#include "kernels/common/population.hpp"
#include "kernels/common/stop.hpp"

namespace fabevo {

/// One problem, loaded on one back end.
///
/// Unless `stop` is requested, both calls give the same bits on every back end, instruction set and
/// thread count. Once it is, they return soon: each individual then has either its true score or
/// Score::unscored(). After a BackendError, the population's contents are unspecified.
class Evaluator {
 public:
  Evaluator() = default;
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  virtual ~Evaluator() = default;

  /// Scores every genome.
  virtual void evaluate(Population& population, const Stop& stop) = 0;

  /// Repairs every genome, runs a bounded local search from it, and scores the result.
  virtual void improve(Population& population, const Improvement& how, const Stop& stop) = 0;

  /// The back end now in use: "reference", "cpu" or "cuda".
  [[nodiscard]] virtual std::string_view backend() const = 0;
};

}  // namespace fabevo
