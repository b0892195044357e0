// Work is queued, and done only when something waits for it.
#include <fmt/ranges.h>

#include <algorithm>

#include "tests/ptx/executor/driver.hpp"
#include "tests/ptx/executor/fault.hpp"

namespace fabevo::ptx {
namespace {

void check_limits(const Kernel& kernel, const Shape& shape) {
  constexpr Dimensions kMaxGrid{0x7FFFFFFF, 65535, 65535};
  constexpr Dimensions kMaxBlock{1024, 1024, 64};
  constexpr u32 kMaxParameterBytes = 4096;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (shape.grid[axis] == 0 || shape.grid[axis] > kMaxGrid[axis]) {
      fault("launch past the limits: a grid of {} for {}", fmt::join(shape.grid, " x "),
            kernel.name);
    }
    if (shape.block[axis] == 0 || shape.block[axis] > kMaxBlock[axis] ||
        shape.threads() > hd::min(Driver::kMaxThreadsPerBlock, kernel.source->max_threads)) {
      fault("launch past the limits: {} threads for {}", fmt::join(shape.block, " x "),
            kernel.name);
    }
  }
  const u64 shared = u64{kernel.static_shared_bytes} + shape.dynamic_shared_bytes;
  if (shared > Driver::kSharedBytesOptIn ||
      (shared > Driver::kSharedBytesPerBlock &&
       shape.dynamic_shared_bytes > kernel.dynamic_shared_opt_in)) {
    fault("launch past the limits: {} bytes of shared memory for {}", shared, kernel.name);
  }
  if (kernel.parameter_bytes > kMaxParameterBytes) {
    fault("launch past the limits: {} bytes of parameters for {}", kernel.parameter_bytes,
          kernel.name);
  }
}

std::size_t offset_of(const void* address) {
  return AddressSpace::offset_of(std::bit_cast<u64>(address));
}

}  // namespace

void Driver::trace(Event event) {
  std::vector<Event>& events = counters_.trace;
  const bool repeats =
      event.kind == Event::kPoll && !events.empty() && events.back().kind == Event::kPoll;
  if (machine_.keeps_trace && !repeats) events.push_back(std::move(event));
}

cudaStream_t Driver::create_stream() {
  return &streams_.emplace_back(CUstream_st{current_device, {}});
}

void Driver::destroy_stream(cudaStream_t stream) {
  trace({Event::kDestroy, stream});
  wait(&checked(stream));
  streams_.remove_if([stream](const CUstream_st& other) { return &other == stream; });
}

CUstream_st& Driver::checked(cudaStream_t stream) {
  if (stream == nullptr)
    return null_streams_.try_emplace(current_device, CUstream_st{current_device, {}}).first->second;
  if (std::ranges::none_of(streams_,
                           [stream](const CUstream_st& other) { return &other == stream; })) {
    fault("use of a stream that does not exist");
  }
  return *stream;
}

void Driver::enqueue(cudaStream_t stream, CUstream_st::Work work) {
  CUstream_st& target = checked(stream);
  if (target.device != current_device) fault("work for a stream of another device");
  // The null stream and the others wait for each other.
  for (CUstream_st& other : streams_) {
    if (stream == nullptr && other.device == current_device) wait(&other);
  }
  while (stream != nullptr && !poll(nullptr)) continue;

  const auto has_kernel = [&](const CUstream_st& other) {
    return &other != &target && std::ranges::any_of(other.queue, &CUstream_st::Work::is_kernel);
  };
  if (!work.is_kernel && std::ranges::any_of(streams_, has_kernel))
    ++counters_.copies_beside_kernels;
  target.queue.push_back(std::move(work));
}

bool Driver::poll(cudaStream_t stream) {
  auto& queue = checked(stream).queue;
  if (sticky_error_ != cudaSuccess) queue.clear();
  if (!queue.empty() && queue.front().advance()) queue.pop_front();
  return queue.empty();
}

void Driver::wait(cudaStream_t stream) {
  while (!poll(stream)) continue;
  for (CUstream_st& other : streams_) {
    if (stream == nullptr && other.device == current_device) wait(&other);
  }
}

Region& Driver::device_range(const void* address, std::size_t bytes) const {
  Region* region = memory_.find(std::bit_cast<u64>(address));
  if (region == nullptr || offset_of(address) + bytes > region->bytes.size()) {
    fault("out of bounds: a copy or fill of {} bytes at {}", bytes, address);
  }
  return *region;
}

void Driver::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                  cudaStream_t stream) {
  if (bytes == 0) return;
  if (kind != cudaMemcpyHostToDevice && kind != cudaMemcpyDeviceToHost)
    fault("unknown kind of copy");
  const bool upload = kind == cudaMemcpyHostToDevice;
  const u64 mapped = mapped_address(upload ? from : to);
  const auto work = [=, this] {
    if (mapped != 0) std::ignore = device_range(std::bit_cast<void*>(mapped), bytes);
    Region& region = device_range(upload ? to : from, bytes);
    const std::size_t offset = offset_of(upload ? to : from);
    if (upload) {
      std::memcpy(&region.bytes[offset], from, bytes);
      region.mark(offset, bytes, Region::kWritten);
      region.streamed |= mapped != 0;
    } else if (std::memchr(&region.states[offset], Region::kUnwritten, bytes) != nullptr) {
      fault("read of memory never written: a copy of {} bytes from {}", bytes, from);
    } else {
      std::memcpy(to, &region.bytes[offset], bytes);
    }
    return true;
  };
  trace({Event::kCopy, stream});
  enqueue(stream, {work, false});
  if (mapped == 0) wait(stream);  // Only pinned memory is copied in the background.
}

void Driver::fill(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  const auto work = [=, this] {
    Region& region = device_range(to, bytes);
    std::memset(&region.bytes[offset_of(to)], value, bytes);
    region.mark(offset_of(to), bytes, Region::kWritten);
    return true;
  };
  if (bytes != 0) enqueue(stream, {work, false});
}

void Driver::launch(const void* function, const Shape& shape, void** arguments,
                    cudaStream_t stream) {
  const Kernel& code = kernel(function);
  check_limits(code, shape);
  ++counters_.launches_by_device[current_device];
  const u64 blocks = u64{shape.grid[0]} * shape.grid[1] * shape.grid[2];
  trace({Event::kLaunch, stream, code.name, blocks * divide_up(shape.threads(), kWarpSize)});
  const Launch::Context context{memory_, counters_.kernels[code.name], clock_, current_device,
                                machine_.cycles_per_instruction};
  auto running = std::make_shared<Launch>(code, shape, arguments, context,
                                          Random(machine_.seed, RngStream::kSetUp, launches_++));
  enqueue(stream, {[running] { return running->advance(); }, true});
}

}  // namespace fabevo::ptx
