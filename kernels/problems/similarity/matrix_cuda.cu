// The matrix of coefficients, with a thread per pair. The threads of a warp share one order and
// read four whole panels of others, so every sector fetched is used.
#include <algorithm>
#include <array>

#include "kernels/backends/cuda/resources.hpp"
#include "kernels/problems/similarity/matrix.hpp"

namespace fabevo::similarity {
namespace {

constexpr u32 kTileColumns = 32;
constexpr u32 kTileRows = 8;

__global__ void __launch_bounds__(kTileColumns* kTileRows, 4)
    compare_kernel(const __grid_constant__ Data data, const Rows rows, double* result) {
  const u32 row = (blockIdx.y * kTileRows) + threadIdx.y;
  const u32 column = (blockIdx.x * kTileColumns) + threadIdx.x;
  if (row >= rows.count || column >= data.orders) return;
  const bool mirrored = rows.form == Form::kMixedBatch && column < rows.first + row;
  result[(std::size_t{row} * data.orders) + column] =
      mirrored ? 0 : coefficient(data, rows.form, rows.first + row, column);
}

struct StreamSlot {
  cuda::DeviceBuffer<double> values;
  cuda::PinnedBuffer<double> staged;
  cuda::Stream stream;
  double* destination = nullptr;
  std::size_t count = 0;

  void collect() {
    stream.wait();
    std::copy_n(staged.data(), count, destination);
    count = 0;
  }
};

}  // namespace

void compare_on_cuda(const Workloads& workloads, const Rows& rows, int device,
                     const StopToken& stop, double* result) {
  const cuda::CurrentDevice current(device);
  cuda::DeviceArrays arrays(device);
  const Data data = workloads.kernel_data(arrays);
  const u32 strip_rows = rows_per_strip(workloads);
  std::array<StreamSlot, 2> slots;
  for (u32 done = 0; done < rows.count && !stop.interrupted(); done += strip_rows) {
    StreamSlot& slot = slots[done / strip_rows % slots.size()];
    slot.collect();
    const Rows strip{rows.form, rows.first + done, hd::min(strip_rows, rows.count - done)};
    slot.destination = result + (std::size_t{done} * data.orders);
    slot.count = std::size_t{strip.count} * data.orders;
    const dim3 grid(divide_up(data.orders, kTileColumns), divide_up(strip.count, kTileRows));
    compare_kernel<<<grid, dim3(kTileColumns, kTileRows), 0, slot.stream.get()>>>(
        data, strip, slot.values.reserve(slot.count));
    cuda::check(cudaGetLastError(), "launching a kernel");
    slot.stream.download(slot.staged.reserve(slot.count), slot.values.data(), slot.count);
  }
  for (StreamSlot& slot : slots) slot.collect();
}

}  // namespace fabevo::similarity
