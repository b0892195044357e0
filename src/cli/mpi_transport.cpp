#include "src/cli/mpi_transport.hpp"

#include <algorithm>
#include <cstdlib>

#if FABEVO_HAS_MPI
#include <mpi.h>

#include <limits>
#include <thread>

#include "fabevo/error.hpp"
#include "kernels/common/stop_token.hpp"
#endif

namespace fabevo::cli {

std::optional<u32> launched_rank() {
  const auto number_in = [](const char* variable) {
    const char* text = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe): no threads yet.
    return text != nullptr ? static_cast<u32>(std::strtoul(text, nullptr, 10)) : 0;
  };
  if (number_in("OMPI_COMM_WORLD_SIZE") > 1) return number_in("OMPI_COMM_WORLD_RANK");
  if (number_in("PMI_SIZE") > 1) return number_in("PMI_RANK");
  if (number_in("SLURM_STEP_NUM_TASKS") > 1) return number_in("SLURM_PROCID");
  return std::nullopt;
}

#if FABEVO_HAS_MPI
namespace {

/// MPI's own wait would keep a core busy for as long as the slowest rank takes.
void wait_for(MPI_Request& request) {
  constexpr double kSecondsAwake = 0.001;
  const Stopwatch watch;
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    if (watch.seconds() > kSecondsAwake)
      std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
}

/// A failed call ends all the ranks: that is MPI's default, and a checkpoint is the way back.
class MpiTransport final : public Transport {
 public:
  MpiTransport() {
    int provided = MPI_THREAD_SINGLE;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    if (provided < MPI_THREAD_FUNNELED) {
      MPI_Finalize();
      throw InputError(
          "this MPI library allows no threads beside it, and fabevo needs MPI_THREAD_FUNNELED; "
          "build with one that does");
    }
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, rank_, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &rank_on_node_);
    MPI_Comm_free(&node);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;
  ~MpiTransport() override { MPI_Finalize(); }

  [[nodiscard]] u32 count() const override { return count_; }
  [[nodiscard]] u32 rank() const override { return rank_; }
  [[nodiscard]] u32 rank_on_node() const override { return rank_on_node_; }

  /// Half an exchange cannot be taken back, so running out of memory here ends the job.
  Messages exchange(
      const Messages& outgoing) noexcept override {  // NOLINT(bugprone-exception-escape)
    std::vector<u64> sent;
    for (const std::string& message : outgoing) sent.push_back(message.size());
    std::vector<u64> sizes(count_);
    std::vector<MPI_Request> requests(1);
    MPI_Ialltoall(sent.data(), 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD,
                  requests.data());
    wait_for(requests.front());

    Messages received(count_);
    for (int other = 0; other < count_; ++other) {
      received[other].resize(sizes[other]);
      in_pieces(received[other], [&](char* bytes, int size) {
        MPI_Irecv(bytes, size, MPI_BYTE, other, 0, MPI_COMM_WORLD, &requests.emplace_back());
      });
      in_pieces(outgoing[other], [&](const char* bytes, int size) {
        MPI_Isend(bytes, size, MPI_BYTE, other, 0, MPI_COMM_WORLD, &requests.emplace_back());
      });
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return received;
  }

 private:
  /// MPI counts bytes in an int.
  static void in_pieces(auto& message, const auto& take) {
    constexpr std::size_t kMax = std::numeric_limits<int>::max();
    for (std::size_t done = 0; done < message.size(); done += kMax)
      take(&message[done], static_cast<int>(std::min(message.size() - done, kMax)));
  }

  int count_ = 1;
  int rank_ = 0;
  int rank_on_node_ = 0;
};

}  // namespace

std::unique_ptr<Transport> start_mpi() { return std::make_unique<MpiTransport>(); }
#else
std::unique_ptr<Transport> start_mpi() { return nullptr; }
#endif

}  // namespace fabevo::cli
