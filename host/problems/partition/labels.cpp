#include "host/problems/partition/labels.hpp"

#include <numeric>

namespace fabevo::partition {

std::vector<Members> groups_of(std::span<const Word> labels) {
  std::vector<Members> groups;
  std::vector<u32> number(labels.size(), kNone);
  for (u32 item = 0; item < labels.size(); ++item) {
    u32& own = number[labels[item]];
    if (own == kNone) {
      own = static_cast<u32>(groups.size());
      groups.emplace_back();
    }
    groups[own].push_back(item);
  }
  return groups;
}

Genome singletons(u32 items) {
  Genome labels(items);
  std::iota(labels.begin(), labels.end(), 0);
  return labels;
}

void relabel(std::span<Word> labels, std::span<u32> scratch) {
  for (auto item = static_cast<u32>(labels.size()); item-- > 0;) scratch[labels[item]] = item;
  for (Word& label : labels) label = scratch[label];
}

}  // namespace fabevo::partition
