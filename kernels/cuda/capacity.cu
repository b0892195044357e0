// Placing a plan in a week is sequential, so a thread does it. With sampled weeks, a block has a
// plan and its threads share out the weeks. Without them, each thread scores a plan of its own.
#include "kernels/capacity/problem.hpp"
#include "kernels/capacity/search.hpp"
#include "kernels/cuda/device_evaluator.cuh"

namespace fabevo::capacity {
namespace {

constexpr u32 kPlansPerBlock = 128;

FABEVO_HD std::size_t block_doubles(const Data& data) {
  return std::size_t{data.products + data.machines} * kPlansPerBlock;
}

/// The threads of a warp walk the same routes in step, so they never diverge.
__global__ void __launch_bounds__(kPlansPerBlock, 8)
    plans_kernel(const __grid_constant__ Data data, const cuda::Chunk chunk) {
  double* columns = reinterpret_cast<double*>(chunk.workspace) + (blockIdx.x * block_doubles(data));
  const Strided quantity{columns + threadIdx.x, kPlansPerBlock};
  const Strided left{&quantity[data.products], kPlansPerBlock};
  for (u32 first = blockIdx.x * kPlansPerBlock; first < chunk.count;
       first += gridDim.x * kPlansPerBlock) {
    const u32 plans = lesser(chunk.count - first, u32{kPlansPerBlock});
    const Word* genomes = chunk.genomes + (std::size_t{first} * data.products);
    __syncthreads();
    cuda::BlockTeam::for_each(plans * data.products, [&](u32 word) {
      const u32 product = word % data.products;
      columns[(product * kPlansPerBlock) + (word / data.products)] =
          data.gene[product].quantity(genomes[word]);
    });
    __syncthreads();
    if (threadIdx.x >= plans) continue;
    for (u32 m = 0; m < data.machines; ++m)
      left[m] = data.machine[m].hours - data.machine[m].reserved;
    for (u32 product = 0; product < data.products; ++product) {
      const double units = quantity[product];
      for (u32 i = data.first_need[product]; i < data.first_need[product + 1]; ++i)
        left[data.need[i].machine] -= units * data.need[i].hours;
    }
    place_choices(data, quantity, left);
    chunk.scores[first + threadIdx.x] = data.score(
        overload(data, left, kTolerance), 0, output(data, quantity), fitness(data, quantity, left));
  }
}

class PlansKernel final : public cuda::Kernel {
 public:
  PlansKernel(const Data& data, u32 /*width*/, const cuda::CurrentDevice& device)
      : data_(data),
        resident_blocks_(cuda::resident_blocks(plans_kernel, kPlansPerBlock, 0, device)) {}

  [[nodiscard]] Needs needs() const override {
    return {block_doubles(data_) * sizeof(double), resident_blocks_, false};
  }

  void launch(const cuda::Chunk& chunk, u32 blocks, cudaStream_t stream) const override {
    plans_kernel<<<lesser(blocks, divide_up(chunk.count, kPlansPerBlock)), kPlansPerBlock, 0,
                   stream>>>(data_, chunk);
  }

 private:
  Data data_;
  u32 resident_blocks_;
};

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  using SearchJob = cuda::ImproveJob<Data, Desk>;
  const u32 width = lesser(problem.flatten().weeks, kWeeksAtOnce);
  if (width == 0) {
    return std::make_unique<cuda::DeviceEvaluator<PlansKernel, SearchJob>>(problem, device, width,
                                                                           width);
  }
  return std::make_unique<cuda::DeviceEvaluator<cuda::EvaluateKernel<Data, Ledger>, SearchJob>>(
      problem, device, width, width);
}

}  // namespace fabevo::capacity
