#pragma once

#include <vector>

#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// Owns the arrays behind CoarsePlant.
class CoarseArrays {
 public:
  CoarseArrays() = default;
  /// `data` must be in host memory.
  explicit CoarseArrays(const Data& data);

  template <class Uploader>
  [[nodiscard]] CoarsePlant kernel_data(Uploader& upload) const {
    return {.stride = stride_,
            .others = others_,
            .max_touched = max_touched_,
            .time_unit = time_.unit,
            .slot_unit = slots_.unit,
            .time_weight = time_weight_,
            .part_value = upload(part_value_),
            .machine_time = upload(time_.limit),
            .machine_slots = upload(slots_.limit),
            .arc_of = upload(arc_of_),
            .time = upload(time_.need),
            .slots = upload(slots_.need),
            .machine = upload(machine_),
            .part = upload(part_),
            .sibling = upload(sibling_),
            .other = upload(other_),
            .batch_value = upload(batch_value_),
            .part_time = upload(part_time_)};
  }

  template <class Uploader>
  [[nodiscard]] CoarseTooling tooling(Uploader& upload) const {
    return {upload(tool_rows_), upload(slots_.of_mount), upload(row_mount_), upload(row_tool_),
            upload(row_slots_)};
  }

  /// One resource, time or slots, in coarse units.
  struct Resource {
    i64 unit = 1;            ///< A coarse unit, in exact ones.
    std::vector<i32> limit;  ///< Per machine.
    std::vector<i32> need;   ///< Per arc.
    std::vector<i32> of_mount;
  };

 private:
  void link_part(const Data& data, u32 part);
  void list_tools(const Data& data);

  u32 stride_ = 0;
  u32 others_ = 0;
  u32 max_touched_ = 2;
  Resource time_;
  Resource slots_;
  float time_weight_ = 0;
  std::vector<float> part_value_;
  std::vector<u32> arc_of_;
  std::vector<u32> machine_;
  std::vector<u32> part_;
  std::vector<u32> sibling_;
  std::vector<u32> other_;
  std::vector<float> batch_value_;
  std::vector<float> part_time_;
  std::vector<u32> tool_rows_;
  std::vector<u32> row_mount_;
  std::vector<u32> row_tool_;
  std::vector<i32> row_slots_;
};

}  // namespace fabevo::loading
