#pragma once

#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// Cuts arrays out of one stretch of scratch memory, which may be on the heap, in shared memory or
/// in device memory. An arena without memory only measures.
class Arena {
 public:
  static constexpr std::size_t kAlignment = 16;

  Arena() = default;
  FABEVO_HD explicit Arena(std::byte* memory) : memory_(memory) {}

  template <class T>
  FABEVO_HD T* take(std::size_t count) {
    const std::size_t offset = used_;
    used_ += round_up(count * sizeof(T), kAlignment);
#ifndef __CUDA_ARCH__
    if (memory_ == nullptr) return nullptr;
#endif
    return reinterpret_cast<T*>(memory_ + offset);
  }

  [[nodiscard]] std::size_t used() const { return used_; }

 private:
  std::byte* memory_ = nullptr;
  std::size_t used_ = 0;
};

/// The bytes that `Workspace(data, arena)` takes.
template <class Workspace, class Data>
std::size_t workspace_bytes(const Data& data) {
  Arena arena;
  [[maybe_unused]] const Workspace workspace(data, arena);
  return arena.used();
}

/// A workspace together with the heap memory under it.
template <class Workspace>
class HostWorkspace {
 public:
  template <class Data>
  explicit HostWorkspace(const Data& data)
      : memory_(workspace_bytes<Workspace>(data)),
        arena_(memory_.data()),
        workspace_(data, arena_) {}
  HostWorkspace(const HostWorkspace&) = delete;
  HostWorkspace& operator=(const HostWorkspace&) = delete;

  const Workspace& operator*() const { return workspace_; }
  const Workspace* operator->() const { return &workspace_; }

 private:
  std::vector<std::byte> memory_;
  Arena arena_;
  Workspace workspace_;
};

/// Given to a problem's `flatten`, leaves its arrays where they are, in host memory.
struct InPlace {
  template <class Vector>
  auto operator()(const Vector& values) const {
    return values.data();
  }
};

}  // namespace fabevo
