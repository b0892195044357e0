#include "host/problems/loading/identical_parts.hpp"

#include <cmath>
#include <map>

namespace fabevo::loading {

Aggregation separate_parts(const Data& data) {
  Aggregation aggregation;
  for (u32 part = 0; part < data.parts; ++part) aggregation.push_back({part});
  return aggregation;
}

Aggregation aggregate_identical_parts(const Data& data) {
  Aggregation aggregation(data.parts);
  std::map<std::vector<i64>, u32> first_with;
  for (u32 part = 0; part < data.parts; ++part) {
    std::vector<i64> key{data.batch[part]};
    const u32 first = data.first_operation[part];
    for (const u32 operation : operations_of(data, part)) {
      for (const u32 alt : alternatives_of(data, operation)) {
        const auto& use = data.alternative[alt];
        key.insert(key.end(), {operation - first, use.machine, use.time, use.slots});
        const std::span<const u32> needs = needs_of(data.tooling, alt);
        key.push_back(std::ssize(needs));
        key.insert(key.end(), needs.begin(), needs.end());
      }
    }
    aggregation[first_with.try_emplace(std::move(key), part).first->second].push_back(part);
  }
  return aggregation;
}

std::vector<double> disaggregate(const Data& data, const Aggregation& aggregation,
                                 std::span<const double> counts) {
  const auto count = [&](u32 column) { return std::lround(counts[column]); };
  const auto first_column = [&](u32 part) {
    return data.parts + data.first_alternative[data.first_operation[part]];
  };
  std::vector<double> values(data.parts + data.alternatives);
  for (u32 part = 0; part < data.parts; ++part) {
    const std::vector<u32>& copies = aggregation[part];
    for (long copy = 0; copy < count(part); ++copy) values[copies.at(copy)] = 1;
    for (const u32 operation : operations_of(data, part)) {
      std::size_t copy = 0;
      for (const u32 alt : alternatives_of(data, operation)) {
        const u32 column = data.parts + alt;
        for (long left = count(column); left > 0; --left)
          values[first_column(copies.at(copy++)) + column - first_column(part)] = 1;
      }
    }
  }
  return values;
}

}  // namespace fabevo::loading
