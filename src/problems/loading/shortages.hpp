#pragma once

#include <map>
#include <set>

#include "src/problems/loading/tables.hpp"

namespace fabevo::loading {

/// Puts into words the minutes, slots and copies of tools that a plan lacks.
class Shortages {
 public:
  /// All three must outlive this.
  Shortages(const Model& model, const Problem& problem, const ReferenceResult& sums)
      : model_(model), problem_(problem), data_(problem.kernel_data()), sums_(sums) {}

  [[nodiscard]] std::vector<std::string> of_plan() const;

  /// What would be lacking if each operation of one more part went where it lacks least.
  [[nodiscard]] std::vector<std::string> with_part(u32 part) const;

 private:
  /// The sums of the plan that are to be described, perhaps with some more operations.
  struct Trial {
    std::map<u32, Resources> left{};  ///< By machine.
    std::map<u32, i64> spare{};       ///< By tool: the copies that are left.
    std::set<u32> new_mounts{};
    i64 pool = 0;  ///< The time that all machines together have left.
  };

  [[nodiscard]] Resources left_of(u32 machine) const;
  [[nodiscard]] i64 spare_of(u32 tool) const;
  double take(u32 alt, Trial& trial) const;
  [[nodiscard]] std::vector<std::string> describe(const Trial& trial) const;

  const Model& model_;
  const Problem& problem_;
  Data data_;
  const ReferenceResult& sums_;
};

}  // namespace fabevo::loading
