#pragma once

#include <span>
#include <vector>

#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// The parts and the machines, in the user's units.
struct Plant {
  /// One machine that can do an operation.
  struct Alternative {
    u32 machine;
    double minutes;     ///< For one unit of the batch.
    u32 slots;          ///< Beside those of its tools.
    u32 tool_list = 0;  ///< Its entry in `tool_lists`.
  };
  /// A cutter or a fixture. It takes its slots once on each machine that holds it.
  struct Tool {
    u32 slots = 1;
    u32 copies = kNone;  ///< The most machines that may hold it.
  };
  /// A machine's minutes and tool slots.
  struct Machine {
    double minutes;
    u32 slots;
  };

  std::vector<double> batch;
  std::vector<u32> first_operation{0};    ///< CSR offsets, parts + 1 of them.
  std::vector<u32> first_alternative{0};  ///< CSR offsets, operations + 1 of them.
  std::vector<Alternative> alternatives;
  std::vector<Machine> machines;
  Overtime overtime = Overtime::kForbidden;
  double balance_weight = 1;
  double throughput_weight = 1;
  Objective objective = Objective::kCof;
  std::vector<double> value{};   ///< Per part, for the objective of throughput.
  std::vector<bool> required{};  ///< Per part. If this is empty, none is.
  std::vector<Tool> tools{};
  std::vector<std::vector<u32>> tool_lists{{}};  ///< Each ascending. The first is empty.

  [[nodiscard]] std::span<const u32> tools_of(u32 alternative) const {
    return tool_lists[alternatives[alternative].tool_list];
  }

  /// A part is built by adding each operation's alternatives, ending the operation, and so on.
  void end_operation() { first_alternative.push_back(static_cast<u32>(alternatives.size())); }
  void end_part(double its_batch) {
    batch.push_back(its_batch);
    first_operation.push_back(operations());
  }

  [[nodiscard]] u32 parts() const { return static_cast<u32>(batch.size()); }
  [[nodiscard]] u32 operations() const { return static_cast<u32>(first_alternative.size() - 1); }
};

}  // namespace fabevo::loading
