#include "kernels/backends/cpu/instruction_sets.hpp"

#if FABEVO_HAS_HIGHWAY
#include <hwy/targets.h>
#endif

#include <cstdint>

#include "fabevo/error.hpp"

namespace fabevo::cpu {
namespace {

#if FABEVO_HAS_HIGHWAY
const std::vector<std::int64_t>& targets() {
  static const std::vector<std::int64_t> found = hwy::SupportedAndGeneratedTargets();
  return found;
}

std::string name_of(std::int64_t target) {
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

/// Zero allows all again.
void allow_only(std::int64_t target) { hwy::SetSupportedTargetsForTest(target); }
#else
std::vector<std::int64_t> targets() { return {1}; }
std::string name_of(std::int64_t /*target*/) { return "portable"; }
void allow_only(std::int64_t /*target*/) {}
#endif

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : targets()) names.push_back(name_of(target));
  return names;
}

InstructionSetScope::InstructionSetScope(const std::string& name) {
  for (const std::int64_t target : targets()) {
    if (name_of(target) == name) {
      allow_only(target);
      return;
    }
  }
  throw BackendError("this processor or build lacks the instruction set " + name);
}

InstructionSetScope::~InstructionSetScope() { allow_only(0); }

}  // namespace fabevo::cpu
