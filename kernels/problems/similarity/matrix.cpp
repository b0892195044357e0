#include "kernels/problems/similarity/matrix.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::similarity {
namespace {

void compare_by_formula(const Data& data, const Rows& rows, const StopToken& stop, double* result) {
  for (u32 a = rows.first; a < rows.first + rows.count && !stop.interrupted(); ++a) {
    for (u32 b = 0; b < data.orders; ++b) *result++ = coefficient(data, rows.form, a, b);
  }
}

/// The result comes back in strips of at most this many rows, one being copied while the next is
/// computed.
constexpr u32 kMaxStripRows = 256;
/// The cells that one launch compares. At some 30 FP64 operations each, that is an estimated tenth
/// of a second on the slowest supported GPU, and so far within a display's watchdog.
constexpr u64 kCellsPerLaunch = u64{1} << 28;

/// Each strip is a call, with a thread for each pair.
void count_calls(const Workloads& workloads, const Rows& rows, BackendMeter& meter) {
  const u32 warps_per_row = divide_up(workloads.kernel_data().orders, kWarpSize);
  const u32 strip_rows = rows_per_strip(workloads);
  for (u32 done = 0; done < rows.count; done += strip_rows)
    meter.count_call(u64{warps_per_row} * std::min(strip_rows, rows.count - done));
}

/// A CPU core does about this many terms in the time that CUDA takes to start.
constexpr double kTermsPerCoreWorthAGpu = 2e9;

/// Under `auto`, the CPU works through the rows while a GPU starts, and the GPU takes the rest.
/// Returns whether it did.
bool compare_on_either(const Workloads& workloads, Rows rows, const BackendOptions& options,
                       ThreadPool& pool, const StopToken& stop, double* result) {
  const u32 orders = workloads.kernel_data().orders;
  const auto gpu_pays = [&] {
    const double terms = static_cast<double>(workloads.cells()) * rows.count * orders / 2;
    return options.backend == Backend::kAuto && terms > kTermsPerCoreWorthAGpu * pool.size();
  };
  const bool is_asked_for = options.backend == Backend::kCuda;
  while (rows.count != 0 && !stop.interrupted()) {
    try {
      if (is_asked_for || (gpu_pays() && options.gpu_is_ready())) {
        options.starter->wait(options.device);
        if constexpr (cuda::kBuilt) compare_on_cuda(workloads, rows, options.device, stop, result);
        return true;
      }
    } catch (const BackendError& error) {
      if (is_asked_for) throw;
      options.give_up_gpu(error);
    }
    const u32 count = gpu_pays() ? std::min(rows.count, kPanel * pool.size()) : rows.count;
    compare_on_cpu(workloads, {rows.form, rows.first, count}, pool, stop, result);
    rows = {rows.form, rows.first + count, rows.count - count};
    result += std::size_t{count} * orders;
  }
  return false;
}

}  // namespace

void Workloads::set_load_rates(std::span<const double> rates) {
  const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
  if (total == 0 && !rates.empty()) return set_load_rates(std::vector<double>(rates.size(), 1));
  for (std::size_t workstation = 0; workstation < weight_.size(); ++workstation) {
    const auto own = rates.subspan(workstation * buckets_, buckets_);
    const double sum = std::accumulate(own.begin(), own.end(), 0.0);
    weight_[workstation] = sum / total;
    for (u32 bucket = 0; bucket < buckets_; ++bucket) {
      bucket_weight_[(workstation * buckets_) + bucket] = sum == 0 ? 0 : own[bucket] / sum;
    }
  }
}

u32 rows_per_strip(const Workloads& workloads) {
  const u64 cells_per_row =
      std::max<u64>(u64{workloads.kernel_data().orders} * workloads.cells(), 1);
  return static_cast<u32>(std::clamp<u64>(kCellsPerLaunch / cells_per_row, 1, kMaxStripRows));
}

Comparison compare(const Workloads& workloads, std::optional<u32> rush,
                   const BackendOptions& options, ThreadPool& pool, const StopToken& stop) {
  const Data data = workloads.kernel_data();
  const Rows rows =
      rush ? Rows{Form::kRushOrder, *rush, 1} : Rows{Form::kMixedBatch, 0, data.orders};
  Comparison made{std::vector<double>(std::size_t{rows.count} * data.orders), "cuda"};
  double* result = made.similarity.data();
  const BackendMeter::Timer timer(options.meter);
  if (options.meter != nullptr) count_calls(workloads, rows, *options.meter);
  if (options.backend == Backend::kReference) {
    made.backend = "reference";
    compare_by_formula(data, rows, stop, result);
  } else if (!compare_on_either(workloads, rows, options, pool, stop, result)) {
    made.backend = "cpu";
  }
  if (stop.interrupted()) throw Interrupted("interrupted before the similarities were known");
  for (std::size_t a = 1; a < rows.count; ++a) {
    for (std::size_t b = 0; b < a; ++b)
      result[(a * data.orders) + b] = result[(b * data.orders) + a];
  }
  return made;
}

}  // namespace fabevo::similarity
