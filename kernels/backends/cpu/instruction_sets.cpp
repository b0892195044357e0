#include "kernels/backends/cpu/instruction_sets.hpp"

#include <hwy/targets.h>

#include "fabevo/error.hpp"

namespace fabevo::cpu {
namespace {

const std::vector<std::int64_t>& targets() {
  static const std::vector<std::int64_t> found = hwy::SupportedAndGeneratedTargets();
  return found;
}

std::string name_of(std::int64_t target) {
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

}  // namespace

std::vector<std::string> instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : targets()) names.push_back(name_of(target));
  return names;
}

InstructionSetScope::InstructionSetScope(const std::string& name) {
  for (const std::int64_t target : targets()) {
    if (name_of(target) == name) {
      hwy::SetSupportedTargetsForTest(target);
      return;
    }
  }
  throw BackendError("this processor or build lacks the instruction set " + name);
}

InstructionSetScope::~InstructionSetScope() { hwy::SetSupportedTargetsForTest(0); }

}  // namespace fabevo::cpu
