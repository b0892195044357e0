#include "tests/ptx/executor/kernel.hpp"

#include <algorithm>

#include "tests/ptx/executor/decoder.hpp"
#include "tests/ptx/executor/fault.hpp"

namespace fabevo::ptx {
namespace {

/// Between shared variables, so that running off the end of one does not land in the next.
constexpr u32 kGuardBytes = 256;

const Rules& rules() {
  static const Rules all = [] {
    Rules merged;
    for (const auto family :
         {arithmetic_rules, bit_rules, move_rules, memory_rules, control_rules}) {
      merged.merge(family());
    }
    return merged;
  }();
  return all;
}

Kernel::Extent place_after(u32& used, const Variable& variable) {
  const u32 offset = round_up(used, variable.alignment);
  used = offset + variable.bytes;
  return {offset, variable.bytes};
}

bool computes_in_fp64(const Statement& statement) {
  constexpr std::array kOnlyMoveBits{"ld", "st", "mov", "selp"};
  return statement.text.find(".f64") != std::string::npos &&
         std::ranges::count(kOnlyMoveBits, statement.opcode) == 0;
}

/// Gives each name that a kernel uses a slot.
class Linker {
 public:
  Linker(const ModuleSource& module, Kernel& kernel, AddressSpace& memory) : kernel_(kernel) {
    for (const Variable& parameter : kernel.source->parameters) {
      kernel.parameters.push_back(place_after(kernel.parameter_bytes, parameter));
      addresses_[parameter.name] = kernel.parameters.back().offset;
    }
    std::vector<const Variable*> dynamic;
    u32 shared_used = kGuardBytes;
    for (const auto* variables : {&kernel.source->variables, &module.variables}) {
      for (const Variable& variable : *variables) {
        if (!is_used(variable.name)) continue;
        if (variable.space == ".local") {
          addresses_[variable.name] = place_after(kernel.local_bytes, variable).offset;
        } else if (variable.space != ".shared") {
          Region region(variable.bytes, Region::kWritten);
          std::ranges::fill(region.bytes, std::byte{0});
          std::ranges::copy(variable.initial, region.bytes.begin());
          addresses_[variable.name] = memory.add(std::move(region));
        } else if (variable.bytes == 0) {
          dynamic.push_back(&variable);
        } else {
          kernel.shared_variables.push_back(place_after(shared_used, variable));
          addresses_[variable.name] = kernel.shared_variables.back().offset;
          kernel.static_shared_bytes += variable.bytes;
          shared_used += kGuardBytes;
        }
      }
    }
    kernel.dynamic_shared_offset = round_up(shared_used, kGuardBytes);
    for (const Variable* variable : dynamic)
      addresses_[variable->name] = kernel.dynamic_shared_offset;
  }

  u32 slot_of(const std::string& name, u32 scope) {
    if (const auto literal = parse_literal(name)) return slot_in(kernel_.constants, *literal);
    if (name == "WARP_SZ") return slot_in(kernel_.constants, u64{kLanes});
    if (name == "_") return slot_in(registers_, std::pair(kNone, name));
    for (; scope != kNone; scope = kernel_.source->scopes[scope].parent) {
      if (declares(kernel_.source->scopes[scope], name))
        return slot_in(registers_, std::pair(scope, name));
    }
    if (addresses_.contains(name)) return slot_in(kernel_.constants, addresses_[name]);
    return slot_in(kernel_.specials, name);
  }

  [[nodiscard]] u32 label_of(const std::string& name, u32 scope) const {
    for (; scope != kNone; scope = kernel_.source->scopes[scope].parent) {
      const auto& labels = kernel_.source->scopes[scope].labels;
      if (labels.contains(name)) return labels.at(name);
    }
    fault("unknown label {}", name);
  }

 private:
  [[nodiscard]] bool is_used(const std::string& name) const {
    return std::ranges::any_of(kernel_.source->statements, [&](const Statement& statement) {
      return std::ranges::any_of(statement.operands,
                                 [&](const Operand& o) { return o.names[0] == name; });
    });
  }

  static bool declares(const Scope& scope, const std::string& name) {
    if (scope.registers.contains(name)) return true;
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    const auto family = scope.registers.find(name.substr(0, digits));
    return family != scope.registers.end() && std::stoul(name.substr(digits)) < family->second;
  }

  template <class Key>
  u32 slot_in(std::map<Key, u32>& slots, const Key& key) {
    const auto [entry, is_new] = slots.try_emplace(key, kernel_.slots);
    kernel_.slots += is_new ? 1 : 0;
    return entry->second;
  }

  Kernel& kernel_;
  std::map<std::string, u64> addresses_;
  std::map<std::pair<u32, std::string>, u32> registers_;
};

}  // namespace

Kernel decode_kernel(const ModuleSource& module, const std::string& name, AddressSpace& memory) {
  if (!module.kernels.contains(name)) fault("the PTX has no kernel {}", name);
  Kernel kernel;
  kernel.name = name;
  kernel.source = &module.kernels.at(name);
  kernel.architecture = module.architecture;
  Linker linker(module, kernel, memory);
  for (const Statement& statement : kernel.source->statements) {
    Decoder decoder(
        statement, [&](const std::string& word) { return linker.slot_of(word, statement.scope); },
        [&](const std::string& word) { return linker.label_of(word, statement.scope); });
    const auto rule = rules().find(statement.opcode);
    if (rule == rules().end()) decoder.unknown();
    rule->second(decoder);
    decoder.finish();
    if (const auto& guard = statement.guard) {
      decoder.out.guard = linker.slot_of(guard->names[0], statement.scope);
      decoder.out.guard_flip = guard->negated ? kAllLanes : 0;
    }
    decoder.out.fp64 = computes_in_fp64(statement);
    kernel.code.push_back(decoder.out);
  }
  const std::map<std::string, u64 KernelCounters::*> counters{
      {"fabevo_move", &KernelCounters::move_lanes},
      {"fabevo_step", &KernelCounters::step_lanes},
      {"fabevo_resume", &KernelCounters::resume_lanes},
      {"fabevo_reuse", &KernelCounters::reuse_lanes}};
  for (const Scope& scope : kernel.source->scopes) {
    for (const auto& [label, place] : scope.labels) {
      if (const auto mark = counters.find(label); mark != counters.end())
        kernel.code.at(place).marks.push_back(mark->second);
    }
  }
  return kernel;
}

std::vector<std::string> known_opcodes() {
  std::vector<std::string> opcodes;
  for (const auto& rule : rules()) opcodes.push_back(rule.first);
  return opcodes;
}

}  // namespace fabevo::ptx
