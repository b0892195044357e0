// Partitions on the host. A genome has a label per item, as in kernels/problems/partition/data.hpp.
#pragma once

#include <span>
#include <vector>

#include "kernels/common/population.hpp"

namespace fabevo::partition {

/// The items of one group.
using Members = std::vector<u32>;

/// The groups, in order of their first members.
std::vector<Members> groups_of(std::span<const Word> labels);

Genome singletons(u32 items);

/// Labels each group by its first member. The labels must be below scratch.size().
void relabel(std::span<Word> labels, std::span<u32> scratch);

}  // namespace fabevo::partition
