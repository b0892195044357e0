// Generated problems on which to check or time the kernels.
#pragma once

#include <memory>

#include "host/ga/operators.hpp"
#include "kernels/backends/backend.hpp"

namespace fabevo {

/// A problem, with the operators of a plain genetic algorithm.
struct Specimen {
  OpenProblem open;
  std::shared_ptr<const Operators> operators;
  u32 genes;

  template <class Problem>
  static Specimen of(const std::shared_ptr<Problem>& problem,
                     std::shared_ptr<const Operators> operators, u32 genes) {
    return {opener_of(problem), std::move(operators), genes};
  }

  /// The same individuals every time.
  [[nodiscard]] Population population(u32 size) const {
    return sample_population(*operators, size);
  }
};

/// Runs one kernel on fixed input, and returns every bit of its output.
struct KernelCheck {
  std::string name;
  std::function<std::vector<u64>(const BackendOptions&, ThreadPool&)> run;
};

/// Appends a check of `evaluate` and one of `improve`.
void add_checks(const std::string& name, const Specimen& specimen, u32 trials,
                std::vector<KernelCheck>& checks);

}  // namespace fabevo
