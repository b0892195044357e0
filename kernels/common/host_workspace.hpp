#pragma once

#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/arena.hpp"

namespace fabevo {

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
  AlignedVector<std::byte> memory_;
  Arena arena_;
  Workspace workspace_;
};

}  // namespace fabevo
