// Generated problems on which to check or time the kernels.
#pragma once

#include <memory>

#include "host/ga/operators.hpp"
#include "kernels/backends/backend.hpp"

namespace fabevo {

/// A problem, with the operators of a plain genetic algorithm.
struct TestInstance {
  EvaluatorFactory make_evaluator;
  std::shared_ptr<const Operators> operators;
  u32 genes;

  template <class Problem>
  static TestInstance of(const std::shared_ptr<Problem>& problem,
                         std::shared_ptr<const Operators> operators, u32 genes) {
    return {factory_for(problem), std::move(operators), genes};
  }

  /// The same individuals every time.
  [[nodiscard]] Population population(u32 count) const {
    return sample_population(*operators, count);
  }
};

/// Runs one kernel on fixed input, and returns every bit of its output.
struct KernelCheck {
  std::string name;
  std::function<std::vector<u64>(const BackendOptions&, ThreadPool&)> run;
};

/// Appends a check of `evaluate` and one of `improve`.
void add_checks(const std::string& name, const TestInstance& instance, u32 trials,
                std::vector<KernelCheck>& checks);

}  // namespace fabevo
