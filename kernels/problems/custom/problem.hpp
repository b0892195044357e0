// A user's model, compiled and with its members set.
#pragma once

#include <functional>
#include <future>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/backends/cuda/module_code.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/custom/cpu_interface.hpp"

namespace fabevo::custom {

/// The values of a member that is an array, in the member's own type.
struct MemberArray {
  std::string name;
  u32 offset;  ///< Of the member, in the struct.
  int rows;
  int columns;
  bool is_matrix;
  std::vector<std::byte> values;  ///< Never empty, so that its address tells it from the others.
};

/// A kernel's data: Data, and then the user's struct.
class KernelData {
 public:
  KernelData(const Data& data, std::span<const std::byte> model)
      : blocks_(1 + divide_up(model.size(), sizeof(Data)), data) {
    std::memcpy(&blocks_[1], model.data(), model.size());
  }

  void set_array(u32 offset, const ArrayLayout& array) {
    std::memcpy(reinterpret_cast<std::byte*>(&blocks_[1]) + offset, &array, sizeof array);
  }

  [[nodiscard]] const Data& data() const { return blocks_.front(); }

 private:
  std::vector<Data> blocks_;  // The type gives the alignment.
};

/// Owns a model's code and the arrays behind its KernelData.
struct Problem {
  std::string file;  ///< What messages call the source.
  EncodingKind encoding;
  MoveKind move;
  bool has_delta;
  u32 summary_bytes;
  std::vector<i32> lowest;
  std::vector<Word> widths;
  std::vector<std::byte> model;  ///< The struct, with its scalars set.
  std::vector<MemberArray> arrays;
  std::shared_ptr<const CpuFunctions> fast;
  std::shared_ptr<const CpuFunctions> checked;
  /// The kernels for a GPU. The first call for each kind of GPU begins their compilation.
  std::function<std::shared_future<cuda::ModuleCode>(int device)> gpu_code;

  [[nodiscard]] u32 genes() const { return static_cast<u32>(lowest.size()); }

  [[nodiscard]] bool has_kernels_for(int device) const {
    return gpu_code(device).wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  }

  template <class Uploader = HostPointers>
  [[nodiscard]] KernelData kernel_data(Uploader&& upload = {}) const {
    KernelData data({upload(lowest), upload(widths), genes(), summary_bytes}, model);
    for (const MemberArray& array : arrays)
      data.set_array(array.offset, {upload(array.values), array.rows, array.columns});
    return data;
  }
};

inline TeamSizes team_sizes(const KernelData& /*data*/) { return {1, kWarpSize}; }

/// The reference runs the checked build, and throws InputError for what that finds.
std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device);

}  // namespace fabevo::custom
