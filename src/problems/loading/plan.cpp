#include <fmt/core.h>

#include "src/io/text.hpp"
#include "src/problems/loading/tables.hpp"

namespace fabevo::loading {
namespace {

u32 find_operation(const Model& model, u32 part, PlanReader& plan, u32 row) {
  const u32 first = model.plant.first_operation[part];
  const NameIndex names(
      std::span(model.operations).subspan(first, model.plant.first_operation[part + 1] - first));
  const std::string_view name = plan.table().name(row, "operation");
  u32 place = names.find(name);
  if (place == kNone) place = names.find(unguarded(name));
  if (place == kNone) place = names.find_code(name, plan.table());
  if (place != kNone) return first + place;
  plan.reject(row, "operation",
              fmt::format("{} has no operation {}", quote(model.parts[part]), quote(name)));
  return kNone;
}

/// The place of a row's machine among the operation's alternatives, or kNone.
u32 find_alternative(const Model& model, u32 operation, PlanReader& plan, u32 row) {
  const u32 machine = plan.find(model.machines, row, "machine", "machines");
  if (machine == kNone) return kNone;
  const u32 first = model.plant.first_alternative[operation];
  for (u32 alt = first; alt < model.plant.first_alternative[operation + 1]; ++alt) {
    if (model.plant.alternatives[alt].machine == machine) return alt - first;
  }
  plan.reject(row, "machine",
              fmt::format("the parts table does not list {} for this operation",
                          quote(model.machines[machine])));
  return kNone;
}

}  // namespace

Genome read_plan(const Model& model, PlanReader plan) {
  const Plant& plant = model.plant;
  Genome genome(plant.parts() + plant.operations(), kNone);
  for (u32 part = 0; part < plant.parts(); ++part) genome[part] = part << 1;
  for (u32 row = 0; row < plan.table().rows(); ++row) {
    const u32 part = plan.find(model.parts, row, "part", "parts");
    const u32 operation = part == kNone ? kNone : find_operation(model, part, plan, row);
    const u32 alternative =
        operation == kNone ? kNone : find_alternative(model, operation, plan, row);
    if (alternative == kNone) continue;
    Word& gene = genome[plant.parts() + operation];
    if (gene != kNone && gene != alternative)
      plan.table().fail(row, "machine", "an earlier row gives this operation another machine");
    gene = alternative;
    genome[part] |= 1U;
  }
  for (u32 part = 0; part < plant.parts(); ++part) {
    for (u32 operation = plant.first_operation[part]; operation < plant.first_operation[part + 1];
         ++operation) {
      if (genome[plant.parts() + operation] != kNone) continue;
      if (Data::selected(genome.data(), part)) {
        plan.lacks(model.parts[part] + '/' + model.operations[operation],
                   fmt::format("operation {} of {} has no machine",
                               quote(model.operations[operation]), quote(model.parts[part])));
      }
      genome[plant.parts() + operation] = 0;
    }
  }
  plan.finish();
  return genome;
}

}  // namespace fabevo::loading
