#pragma once

#include <string>
#include <vector>

namespace fabevo::cpu {

/// Without Highway there is one instruction set, "portable", which has no SIMD of its own.
inline constexpr bool kHasHighway = FABEVO_HAS_HIGHWAY;

/// The SIMD instruction sets that both this build and this processor have. The first is the best,
/// and the one in use by default.
std::vector<std::string> instruction_sets();

/// Holds the whole process to one instruction set while it lives: for checks and benchmarks.
/// No kernel may be running when it is made or destroyed.
class InstructionSetScope {
 public:
  /// Throws BackendError unless `name` is one of instruction_sets().
  explicit InstructionSetScope(const std::string& name);
  InstructionSetScope(const InstructionSetScope&) = delete;
  InstructionSetScope& operator=(const InstructionSetScope&) = delete;
  ~InstructionSetScope();
};

}  // namespace fabevo::cpu
