// Loading plans on the host. kernels/problems/loading/data.hpp defines the genome.
#pragma once

#include "kernels/common/random.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// Gives each operation of a part one of its alternatives at random.
inline void draw_machines(const Data& data, u32 part, std::span<Word> genome, Random& random) {
  for (const u32 operation : operations_of(data, part)) {
    genome[data.parts + operation] =
        random.below(static_cast<u32>(alternatives_of(data, operation).size()));
  }
}

/// Gives each operation of a part the alternative that it has in another plan.
inline void copy_machines(const Data& data, u32 part, std::span<Word> to,
                          std::span<const Word> from) {
  for (const u32 operation : operations_of(data, part))
    to[data.parts + operation] = from[data.parts + operation];
}

/// The plan that selects no part.
inline Genome empty_plan(const Data& data) {
  Genome plan(data.genome_words());
  for (u32 part = 0; part < data.parts; ++part) plan[part] = part << 1;
  return plan;
}

}  // namespace fabevo::loading
