#pragma once

#include <memory>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// A fixed number of oneTBB threads.
class ThreadPool {
 public:
  static constexpr u32 kMaxThreads = 1024;

  /// Zero means as many as this process may run at once.
  explicit ThreadPool(u32 threads = 0);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  [[nodiscard]] u32 size() const { return size_; }

  /// Covers [0, count) with calls of `body(begin, end, thread)`, where thread < size(), and waits
  /// for them. Ranges of up to `grain` are not split further. `body` must not use the pool.
  template <class Body>
  void for_ranges(u32 count, u32 grain, const Body& body) {
    if (size_ == 1 || count <= grain) return body(0, count, 0);
    run(count, grain, &body, [](const void* erased, u32 begin, u32 end, u32 thread) {
      (*static_cast<const Body*>(erased))(begin, end, thread);
    });
  }

  template <class Body>
  void for_each(u32 count, u32 grain, const Body& body) {
    for_ranges(count, grain, [&](u32 begin, u32 end, u32 /*thread*/) {
      for (u32 i = begin; i < end; ++i) body(i);
    });
  }

 private:
  struct TaskArena;
  using Trampoline = void (*)(const void* body, u32 begin, u32 end, u32 thread);

  void run(u32 count, u32 grain, const void* body, Trampoline call);

  u32 size_;
  std::unique_ptr<TaskArena> arena_;
};

}  // namespace fabevo
