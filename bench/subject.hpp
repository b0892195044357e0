#pragma once

#include <memory>

#include "host/engine/operators.hpp"
#include "kernels/backend.hpp"

namespace fabevo::bench {

/// A generated problem, with what it takes to run a plain genetic algorithm on it.
class Subject {
 public:
  Subject() = default;
  Subject(const Subject&) = delete;
  Subject& operator=(const Subject&) = delete;
  virtual ~Subject() = default;

  [[nodiscard]] virtual std::unique_ptr<Evaluator> open(Backend backend,
                                                        ThreadPool& pool) const = 0;

  /// They create the individuals that `evaluate` is timed on, too.
  [[nodiscard]] virtual const Operators& operators() const = 0;
  [[nodiscard]] virtual u32 genes() const = 0;
};

std::unique_ptr<Subject> lattice_subject(u32 dimensions);

}  // namespace fabevo::bench
