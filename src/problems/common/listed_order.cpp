#include "src/problems/common/listed_order.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo {

void ListedOrder::add(u32 series, u32 label) {
  labels_ = std::max(labels_, label + 1);
  if (series >= last_.size()) last_.resize(series + 1, kNone);
  if (last_[series] != kNone && last_[series] != label) steps_.emplace(last_[series], label);
  last_[series] = label;
}

std::vector<u32> ListedOrder::order() const {
  std::vector<u32> waiting(labels_);  // Per label: those before it that have no place yet.
  for (const auto& [earlier, later] : steps_) ++waiting[later];
  std::set<u32> ready;
  for (u32 label = 0; label < labels_; ++label) {
    if (waiting[label] == 0) ready.insert(label);
  }
  std::vector<u32> sorted;
  while (!ready.empty()) {
    const u32 label = sorted.emplace_back(ready.extract(ready.begin()).value());
    for (auto step = steps_.lower_bound({label, 0}); step != steps_.end() && step->first == label;
         ++step) {
      if (--waiting[step->second] == 0) ready.insert(step->second);
    }
  }
  if (sorted.size() == labels_) return sorted;
  sorted.resize(labels_);
  std::iota(sorted.begin(), sorted.end(), 0);
  return sorted;
}

}  // namespace fabevo
