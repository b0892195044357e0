#include "host/ga/permutation_operators.hpp"

#include <gmock/gmock.h>

#include <set>

namespace fabevo {
namespace {

using Keeps = PermutationOperators::Keeps;

std::set<Genome> children_of(const Genome& one, const Genome& other, Keeps keeps) {
  const PermutationOperators operators(static_cast<u32>(one.size()), keeps);
  std::vector<u32> scratch(operators.scratch_words());
  Random random(1, RngStream::kBreed);
  std::set<Genome> children;
  for (int draw = 0; draw < 300; ++draw) {
    Genome child = one;
    operators.cross(child, other, {random, scratch});
    children.insert(child);
  }
  return children;
}

TEST(PermutationOperators, CycleCrossoverTakesEachCycleFromEitherParent) {
  EXPECT_EQ(children_of({0, 1, 2, 3, 4}, {1, 2, 0, 4, 3}, Keeps::kPlaces),
            (std::set<Genome>{{0, 1, 2, 3, 4}, {0, 1, 2, 4, 3}, {1, 2, 0, 3, 4}, {1, 2, 0, 4, 3}}));
}

TEST(PermutationOperators, OrderCrossoverKeepsASliceAndTheOtherParentsOrder) {
  EXPECT_EQ(children_of({0, 1, 2}, {2, 1, 0}, Keeps::kOrder),
            (std::set<Genome>{{0, 1, 2}, {0, 2, 1}, {2, 1, 0}, {1, 0, 2}}));
}

}  // namespace
}  // namespace fabevo
