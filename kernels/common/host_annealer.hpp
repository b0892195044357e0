#pragma once

#include <optional>

#include "kernels/common/arena.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/population.hpp"
#include "kernels/common/stop_token.hpp"
#include "kernels/common/task.hpp"

namespace fabevo {

/// Runs one chain of an annealer, a task written for any warp (warp-inl.hpp), on this thread.
template <class Annealer>
void run_chain(const typename Annealer::Data& data, const typename Annealer::Workspace& work,
               Word* genome, const Random& random, u32 trials, const StopToken& stop) {
  typename Annealer::Team warp;
  run_task(Annealer(warp, data, work, genome), random, trials, stop);
}

/// One thread's annealer, with its memory. An annealer's deltas are approximate, so its result is
/// kept only if the exact score is no worse than that of its start.
template <class Data, class Workspace>
class HostAnnealer {
 public:
  /// run_chain for some kind of warp.
  using RunChain = void (*)(const Data&, const Workspace&, Word*, const Random&, u32,
                            const StopToken&);

  /// `data` must outlive this.
  HostAnnealer(const Data& data, RunChain run) : data_(data), run_(run) {}

  /// `score(genome)` is the exact score. Returns that of the genome that is left.
  template <class Scorer>
  Score improve(Word* genome, const Random& random, u32 trials, const StopToken& stop,
                Scorer score) {
    if (!work_) work_.emplace(data_);
    start_.assign(genome, genome + data_.genome_words());
    const Score before = score(genome);
    run_(data_, **work_, genome, random, trials, stop);
    const Score after = score(genome);
    if (!(before < after)) return after;
    std::ranges::copy(start_, genome);
    return before;
  }

 private:
  const Data& data_;
  RunChain run_;
  std::optional<HostWorkspace<Workspace>> work_;  // Not made by a thread that only scores.
  Genome start_;
};

}  // namespace fabevo
