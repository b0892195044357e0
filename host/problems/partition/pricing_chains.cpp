#include "host/problems/partition/pricing_chains.hpp"

#include <algorithm>
#include <bit>

namespace fabevo::partition {

Population pricing_chains(std::span<const double> duals, double cost_unit, const Members& anchors) {
  constexpr double kLimit = 0x1p100;  // Sums of such duals are still finite in single precision.
  const PricingLayout layout{static_cast<u32>(duals.size())};
  Genome blank(layout.words());
  for (u32 item = 0; item < layout.items; ++item) {
    blank[layout.dual(item)] = std::bit_cast<Word>(
        static_cast<float>(std::clamp(duals[item] / cost_unit, -kLimit, kLimit)));
  }
  Population chains(static_cast<u32>(anchors.size()), layout.words());
  for (u32 i = 0; i < chains.size(); ++i) {
    chains.assign(i, blank, Score::unscored());
    chains.genome(i)[layout.anchor()] = anchors[i];
    chains.genome(i)[anchors[i]] = 1;
  }
  return chains;
}

Members priced_group(std::span<const Word> genome) {
  Members group;
  for (u32 item = 0; item < genome.size() / 2; ++item) {
    if (genome[item] != 0) group.push_back(item);
  }
  return group;
}

}  // namespace fabevo::partition
