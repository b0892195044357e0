// Launches the kernels of gpu_build.cuh.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/loaded_module.hpp"
#include "kernels/problems/custom/problem.hpp"

namespace fabevo::custom {
namespace {

/// The shared memory that lets 16 warps stay on a multiprocessor of Turing, which has the least.
constexpr std::size_t kSharedBytesPerWarp = 4096;

/// One task's kernel, or its two: with workspaces in shared memory and in global memory.
template <class State>
class ModelKernel final : public cuda::Kernel {
 public:
  struct Shape {
    const char* in_global;
    const char* in_shared;  ///< Null if there is none.
    u32 threads;
    u32 teams;  ///< In a block.
    std::size_t workspace_bytes;
  };

  ModelKernel(std::shared_ptr<const cuda::LoadedModule> module, KernelData data, const Shape& shape)
      : module_(std::move(module)),
        data_(std::move(data)),
        shape_(shape),
        shared_bytes_(shape.workspace_bytes <= kSharedBytesPerWarp ? shape.workspace_bytes : 0),
        in_global_(module_->function(shape.in_global)),
        usual_(shared_bytes_ != 0 ? module_->function(shape.in_shared) : in_global_),
        resident_blocks_(module_->resident_blocks(usual_, shape.threads, shared_bytes_)) {}

  [[nodiscard]] LaunchRequirements requirements() const override {
    return requirements_of_teams<State>(shape_.teams, shape_.workspace_bytes, resident_blocks_);
  }

  void launch(const cuda::Chunk& chunk, u32 blocks, cudaStream_t stream) const override {
    const bool is_usual = chunk.limits.uses_shared_memory;
    // The driver only reads the arguments.
    std::array<const void*, 3> arguments{&data_.data(), &chunk, &shape_.workspace_bytes};
    module_->launch(is_usual ? usual_ : in_global_, blocks, shape_.threads,
                    is_usual ? shared_bytes_ : 0, stream, const_cast<void**>(arguments.data()));
  }

 private:
  std::shared_ptr<const cuda::LoadedModule> module_;
  KernelData data_;
  Shape shape_;
  std::size_t shared_bytes_;
  CUfunction in_global_;
  CUfunction usual_;
  u32 resident_blocks_;
};

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  const auto code = problem.gpu_code(device);
  const auto make_kernels = [&code](const KernelData& data, const cuda::CurrentDevice& current) {
    using Scoring = ModelKernel<SingleStepTask::State>;
    using Search = ModelKernel<AnnealerState>;
    const auto module = std::make_shared<cuda::LoadedModule>(code.get(), current);
    const Scoring::Shape scoring{"fabevo_score", nullptr, kThreadTeamsPerBlock,
                                 kThreadTeamsPerBlock, 0};
    const Search::Shape search{"fabevo_search_in_global", "fabevo_search_in_shared", kWarpSize, 1,
                               workspace_bytes<Workspace>(data.data())};
    return cuda::Kernels{std::make_unique<Scoring>(module, data, scoring),
                         std::make_unique<Search>(module, data, search),
                         cuda::SearchScoring::kItself};
  };
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

}  // namespace fabevo::custom
