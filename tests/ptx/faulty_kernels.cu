#include "tests/ptx/device_array.hpp"
#include "tests/ptx/probes.hpp"

namespace fabevo::test {
namespace {

constexpr u32 kThreads = 64;
constexpr u32 kWholeWarp = ~u32{0};

__device__ __forceinline__ u32* shifted(u32* words, u32 bytes) {
  return reinterpret_cast<u32*>(reinterpret_cast<char*>(words) + bytes);
}

__device__ __forceinline__ void misuse_memory(Sin sin, u32* mine, u32* blank, u32* fixed,
                                              u32* dynamic, u32 one) {
  const u32 t = threadIdx.x;
  if (sin == Sin::kGlobalPastEnd) mine[kThreads * one] = 1;
  if (sin == Sin::kGlobalBeforeStart) blank[-static_cast<int>(one)] = 1;
  if (sin == Sin::kGlobalMisaligned && t == 0) *shifted(mine, one) = 1;
  if (sin == Sin::kSharedPastEnd && t == 0) fixed[kThreads * one] = 1;
  if (sin == Sin::kDynamicSharedPastEnd) dynamic[t + one] = 1;
  if (sin == Sin::kSharedMisaligned && t == 0) *shifted(fixed, one) = 1;
  if (sin == Sin::kGlobalNeverWritten) *mine = blank[t];
  if (sin == Sin::kSharedNeverWritten) *mine = dynamic[t];
  if (sin == Sin::kRaceBetweenBlocks) blank[t] = blockIdx.x;
}

/// `one` keeps the compiler from seeing the sins.
__global__ void sinner(Sin sin, u32* out, u32* blank, u32 one) {
  __shared__ u32 fixed[kThreads];
  extern __shared__ u32 dynamic[];
  const u32 t = threadIdx.x;
  u32* mine = out + (blockIdx.x * kThreads) + t;
  misuse_memory(sin, mine + (sin == Sin::kGlobalPastEnd ? kThreads : 0), blank, fixed, dynamic,
                one);

  fixed[t] = t;
  if (sin != Sin::kRaceWithinWarp) __syncwarp();
  u32 value = fixed[t ^ one];
  if (sin != Sin::kRaceBetweenWarps) __syncthreads();
  value += fixed[t ^ (32 * one)];
  if (sin != Sin::kWriteAfterRead) __syncthreads();
  fixed[t] = value;

  if (sin == Sin::kBarrierAfterExit && t == 5) return;
  if (sin == Sin::kTwoBarriers && t < 32) {
    value += __syncthreads_or(static_cast<int>(value));
  } else {
    __syncthreads();
  }

  if (sin != Sin::kMaskWithAbsentLanes || t % 2 == 0) {
    u32 mask = sin == Sin::kMaskWithoutSelf ? kWholeWarp << one : kWholeWarp;
    if (sin == Sin::kShuffleFromOutsideMask) mask = 0xFFFFU << (t & 16U);
    value += __shfl_xor_sync(mask, value, 16);
  }
  *mine = value + fixed[t ^ one];
}

__global__ void roll_call(u32* order) {
  if (threadIdx.x % 32 == 0) {
    order[1 + atomicAdd(order, 1)] = ((blockIdx.x * blockDim.x) + threadIdx.x) / 32;
  }
}

__global__ void gather_kernel(u32* to, const u32* from, u32 stride) {
  to[threadIdx.x] = from[std::size_t{stride} * threadIdx.x];
}

}  // namespace

void commit(Sin sin) {
  const DeviceArray<u32> out(std::size_t{2} * kThreads);
  const DeviceArray<u32> blank(kThreads);
  sinner<<<2, kThreads, kThreads * sizeof(u32)>>>(sin, out.data(), blank.data(), 1);
  cuda::check(cudaDeviceSynchronize(), "sinning");
}

void queue_roll_call(u32* order, dim3 grid, dim3 block, std::size_t shared_bytes,
                     cudaStream_t stream) {
  roll_call<<<grid, block, shared_bytes, stream>>>(order);
  cuda::check(cudaGetLastError(), "calling the roll");
}

void allow_roll_call_shared_bytes(int bytes) {
  cuda::check(cudaFuncSetAttribute(roll_call, cudaFuncAttributeMaxDynamicSharedMemorySize, bytes),
              "opting in");
}

void gather(u32* to, const u32* from, u32 stride) {
  gather_kernel<<<1, 32>>>(to, from, stride);
  cuda::check(cudaDeviceSynchronize(), "gathering");
}

}  // namespace fabevo::test
