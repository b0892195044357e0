#pragma once

#include "kernels/problems/loading/plant.hpp"

namespace fabevo::loading {

/// Owns the arrays behind Tooling.
class ToolingArrays {
 public:
  explicit ToolingArrays(const Plant& plant);

  template <class Uploader>
  [[nodiscard]] Tooling kernel_data(Uploader& upload) const {
    if (mounts_.empty()) return {};
    return {static_cast<u32>(copies_.size()),
            static_cast<u32>(mounts_.size()),
            upload(copies_),
            upload(first_mount_),
            upload(mounts_),
            upload(first_need_),
            upload(needs_)};
  }

 private:
  std::vector<u32> copies_;
  std::vector<u32> first_mount_{0};
  std::vector<Mount> mounts_;
  std::vector<u32> first_need_{0};
  std::vector<u32> needs_;
};

/// The mounts that an alternative needs, in host memory.
inline std::span<const u32> needs_of(const Tooling& tooling, u32 alternative) {
  if (!tooling.active()) return {};
  return {tooling.need + tooling.first_need[alternative],
          tooling.need + tooling.first_need[alternative + 1]};
}

/// Whether a tool has fewer copies than the machines that could use it.
inline bool is_scarce(const Tooling& tooling, u32 tool) {
  return tooling.copies[tool] < tooling.first_mount[tool + 1] - tooling.first_mount[tool];
}

}  // namespace fabevo::loading
