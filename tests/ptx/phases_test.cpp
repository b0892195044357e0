// The calls and warps of `seconds.phases`, against what the executor saw the host do.
#include <algorithm>
#include <set>
#include <span>
#include <utility>

#include "tests/ptx/executor/control.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using ptx::Event;

/// One wait of the host for the device.
struct Call {
  std::uint64_t warps = 0;
  bool is_batch = false;  ///< Of a population, and not of loops over arrays.
};

/// Reads the calls from a trace, with no help from the code that counts them.
///
/// A batch begins where Thrust fills the scores of its first chunk, and the host polls for its end.
/// Its warps are those of its search kernel over all chunks, or else of its scoring kernel. Any
/// other call ends where the host waits for a stream that has work, and has the warps of its widest
/// kernel.
class CallReader {
 public:
  explicit CallReader(const std::vector<Event>& trace) {
    for (std::size_t i = 0; i < trace.size(); ++i) {
      const Event& event = trace[i];
      const bool is_last_use = i + 1 < trace.size() && trace[i + 1].kind == Event::kDestroy;
      if (event.kind == Event::kLaunch) read_launch(event);
      if (event.kind == Event::kPoll) has_polled_ = true;
      if (event.kind == Event::kLaunch || event.kind == Event::kCopy) busy_.insert(event.stream);
      if (event.kind != Event::kSynchronize) continue;
      if (busy_.erase(event.stream) != 0 && !is_last_use) calls.push_back({widest_});
      widest_ = 0;
    }
  }

  std::vector<Call> calls;

 private:
  void read_launch(const Event& launch) {
    const auto is = [&](const char* part) { return launch.kernel.find(part) != std::string::npos; };
    if (is("team_kernel")) {
      const bool searches = is("GenomeAccess)1");
      (searches ? searching_ : scoring_) += launch.warps;
      calls.back().warps = searching_ != 0 ? searching_ : scoring_;
    } else if (is("Score")) {
      if (!std::exchange(has_polled_, false)) return;
      calls.push_back({0, true});
      searching_ = scoring_ = 0;
    } else if (!launch.kernel.starts_with("void cub::")) {
      widest_ = std::max(widest_, launch.warps);
    }
  }

  std::set<const void*> busy_;
  bool has_polled_ = true;
  std::uint64_t widest_ = 0;
  std::uint64_t searching_ = 0;
  std::uint64_t scoring_ = 0;
};

struct Job {
  std::string name;
  Args generate;
  Args options;
};

Args search(const std::string& method, int population) {
  return {"--method", method, "--population", std::to_string(population), "--generations", "1"};
}

/// Between them, these have every kind of team and of call. A team that is one thread gets whole
/// blocks of individuals, so that every warp that is launched has work.
std::vector<Job> jobs() {
  const Args small_cube{"lattice", "--dimensions", "6"};
  const Args plant{"loading", "--parts", "9", "--machines", "3"};
  const Args fab{"capacity", "--products", "3", "--steps", "2", "--machines", "2"};
  const Args short_bound{"--tune", "rounds_max=1", "--tune", "steps_per_round=2"};
  const Args short_columns{"--tune", "max_rounds=3", "--tune", "pricing_work=0"};
  return {{"Lattice",
           {"lattice", "--dimensions", "11"},
           Args{"--budget", "2000", "--tune", "wide_effort=0.02"} + search("ga", 3) + short_bound},
          {"UpdateCosts", small_cube,
           Args{"--budget", "10%", "--update-frequency", "1"} + search("ga", 3) + short_bound},
          {"ScoringAlone", small_cube, Args{"--budget", "10%"} + search("fgs-ga", 5)},
          {"Loading", plant, search("ga", 5)},
          {"Decoding", plant, search("ccga", 256)},
          {"Capacity", fab, search("cpga", 256)},
          {"SampledWeeks", fab, Args{"--teep-spread", "0.01", "--samples", "70"} + search("ga", 3)},
          {"Grouping",
           {"grouping", "--products", "9", "--periods", "5"},
           search("ga", 5) + Args{"--islands", "2"}},
          {"Batching",
           {"similarity", "--orders", "33", "--products", "33", "--steps", "5"},
           Args{"--batch-size", "4"} + search("auto", 2) + short_columns}};
}

void expect_warps(const Phase& phase, std::span<const Call> calls) {
  const auto [least, most] = std::ranges::minmax(calls, {}, &Call::warps);
  if (least.is_batch) {
    // Batches may differ in length, which the trace does not show.
    EXPECT_GE(phase.warps, least.warps);
    EXPECT_LE(phase.warps, most.warps);
    return;
  }
  // A loop is launched in whole blocks, and the last may have warps with no work.
  const double warps_per_block = phase.name == "comparison" ? 8 * 2 : 8;
  double launched = 0;
  for (const Call& call : calls)
    launched += static_cast<double>(call.warps) / static_cast<double>(calls.size());
  EXPECT_LE(phase.warps, launched + 1e-9);
  EXPECT_GT(phase.warps, launched - warps_per_block);
}

class PhaseCounts : public testing::TestWithParam<Job> {
 protected:
  void TearDown() override { ptx::reset(); }
};

TEST_P(PhaseCounts, AreThoseOfTheLaunchesAndOfTheCpu) {
  const Folder folder;
  ASSERT_EQ(run(Args{"generate"} + GetParam().generate + Args{"--out", folder.path()}).code, 0);
  const Args job = Args{GetParam().generate[0], folder.path()} + GetParam().options;
  // The counts are for a GPU of 8,192 warps. With its clock stopped, no launch is paused.
  ptx::reset({.cycles_per_instruction = 0, .multiprocessors = 256, .keeps_trace = true});
  const std::vector<Phase> on_gpu = solve(job + Args{"--backend", "cuda"}).phases();
  const std::vector<Call> seen = CallReader(ptx::counters().trace).calls;
  const std::vector<Phase> on_cpu = solve(job + Args{"--backend", "cpu"}).phases();

  ASSERT_EQ(on_gpu.size(), on_cpu.size());
  std::span left(seen);
  for (std::size_t i = 0; i < on_gpu.size(); ++i) {
    const Phase& phase = on_gpu[i];
    SCOPED_TRACE(phase.name);
    EXPECT_EQ(std::tie(phase.name, phase.calls, phase.warps),
              std::tie(on_cpu[i].name, on_cpu[i].calls, on_cpu[i].warps));
    ASSERT_LE(phase.calls, left.size());
    if (phase.calls > 0) expect_warps(phase, left.first(phase.calls));
    left = left.subspan(phase.calls);
  }
  EXPECT_FALSE(seen.empty());
  EXPECT_EQ(left.size(), 0);
}

INSTANTIATE_TEST_SUITE_P(All, PhaseCounts, testing::ValuesIn(jobs()),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace fabevo::test
