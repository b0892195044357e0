// Holds every back end that can be found here to the reference, bit for bit.
#pragma once

#include <gmock/gmock.h>

#include <array>
#include <ostream>

#include "kernels/backends/backend.hpp"

namespace fabevo {

inline std::ostream& operator<<(std::ostream& out, const Score& score) {
  return out << '(' << score.violation << ", " << score.primary << ", " << score.secondary << ')';
}

namespace test {

/// Around the width of a warp, and more than a few blocks.
inline constexpr std::array<u32, 4> kAwkwardSizes{1, 31, 33, 597};

using BackendFactory = std::function<std::unique_ptr<Evaluator>(Backend, ThreadPool&)>;

template <class Problem>
BackendFactory backend_factory(const Problem& problem) {
  return [&problem](Backend backend, ThreadPool& pool) {
    return make_evaluator(problem, {backend, 0, {}}, pool);
  };
}

/// Calls `check` for `cpu` on each instruction set and at 1, 2 and 5 threads, then for `cuda` if
/// there is a device.
void for_each_backend(const std::function<void(Backend, ThreadPool&)>& check);

/// Evaluates the population or, given `trials`, improves it. Returns the reference's result.
Population expect_agreement(const BackendFactory& make, const Population& population,
                            std::optional<u32> trials = {});

}  // namespace test
}  // namespace fabevo
