// The state behind the runtime's functions: modules, memory, and streams of deferred work.
#pragma once

#include <cuda_runtime_api.h>

#include <atomic>
#include <deque>
#include <functional>
#include <mutex>

#include "tests/ptx/executor/launch.hpp"

/// What a cudaStream_t points at.
struct CUstream_st {
  struct Work {
    std::function<bool()> advance;  ///< Does some, and returns true when it is all done.
    bool is_kernel;
  };

  int device = 0;
  std::deque<Work> queue;
};

namespace fabevo::ptx {

class Driver {
 public:
  static constexpr u32 kMaxThreadsPerBlock = 1024;
  static constexpr u32 kSharedBytesPerBlock = 48 * 1024;
  static constexpr u32 kSharedBytesOptIn = 64 * 1024;

  /// Never destroyed, since the program's own statics may call the runtime as they go.
  static Driver& instance();

  /// The architecture whose PTX the environment asks for, if any.
  static std::optional<u32> architecture();

  /// Runs `body` as the runtime function `name`, unless that is to fail, and notes any error.
  cudaError_t call(const char* name, const std::function<cudaError_t()>& body);

  /// The same for a function that releases something, which it does even if it is to fail.
  cudaError_t release(const char* name, const std::function<void()>& body);

  void reset(const Machine& machine);
  [[nodiscard]] const Machine& machine() const { return machine_; }
  [[nodiscard]] const Counters& counters() const { return counters_; }

  /// Adds to Counters::trace.
  void trace(Event event);

  void* add_module(std::string_view text);
  void add_function(void* module, const void* function, const char* name);
  /// A module that has a copy of its text, and must be unloaded.
  void* load_module(std::string_view text);
  void unload_module(void* module);
  void* find_function(void* module, const char* name);
  [[nodiscard]] std::set<std::string> kernel_names() const;
  /// Decodes it on first use.
  Kernel& kernel(const void* function);

  [[nodiscard]] std::size_t free_bytes() const;
  cudaError_t allocate(void** address, std::size_t bytes, bool pinned);
  void free(void* address, bool pinned);
  /// Zero unless `host` is in pinned memory.
  [[nodiscard]] u64 mapped_address(const void* host) const;

  cudaStream_t create_stream();
  void destroy_stream(cudaStream_t stream);
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
            cudaStream_t stream);
  void fill(void* to, int value, std::size_t bytes, cudaStream_t stream);
  void launch(const void* function, const Shape& shape, void** arguments, cudaStream_t stream);

  /// Does a little of a stream's work, and says whether it is idle.
  bool poll(cudaStream_t stream);
  /// Waiting for the null stream waits for all the streams of the current device.
  void wait(cudaStream_t stream);

  static inline std::atomic<bool> hurries = false;  ///< Modules load at once.
  static inline thread_local int current_device = 0;
  static inline thread_local cudaError_t last_error = cudaSuccess;

 private:
  struct Module {
    std::string_view text;
    std::optional<ModuleSource> source;
    bool is_loaded = false;
    std::string own_text{};            // Of a module from load_module().
    std::list<std::string> entries{};  // The address of each stands for a function.
  };
  struct Function {
    Module* module;
    std::string name;
    std::optional<Kernel> kernel;
  };

  Driver();
  void require_nothing_left() const;
  void print_counters() const;
  CUstream_st& checked(cudaStream_t stream);
  void enqueue(cudaStream_t stream, CUstream_st::Work work);
  /// Stops unless the range lies within one device allocation.
  [[nodiscard]] Region& device_range(const void* address, std::size_t bytes) const;

  std::recursive_mutex mutex_;
  Machine machine_;
  Counters counters_;
  u64 matching_calls_ = 0;
  bool polling_ = false;
  cudaError_t sticky_error_ = cudaSuccess;
  u64 clock_ = 0;
  u32 launches_ = 0;
  std::list<Module> modules_;
  std::map<const void*, Function> functions_;
  AddressSpace memory_;
  std::map<const void*, u64> allocations_;  // What the caller was given, to the region's address.
  std::list<CUstream_st> streams_;
  std::map<int, CUstream_st> null_streams_;
};

}  // namespace fabevo::ptx
