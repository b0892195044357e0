#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/problems/loading/decode.hpp"
#include "kernels/problems/loading/problem.hpp"

// Code for any warp must come last.
#include "kernels/common/host_workspace.hpp"
#include "kernels/problems/loading/local_search-inl.hpp"

namespace fabevo::loading {
namespace {

void evaluate_into(const Data& data, const Word* genome, ReferenceResult& result) {
  result.used.assign(data.machines, {});
  result.users.assign(data.tooling.mounts, 0);
  result.holders.assign(data.tooling.tools, 0);
  result.totals = {};
  for (u32 part = 0; part < data.parts; ++part) {
    if (!Data::selected(genome, part)) continue;
    result.totals.batches += data.batch[part];
    for (const u32 operation : operations_of(data, part)) {
      const Alternative& taken = data.alternative[data.route(genome, operation)];
      result.used[taken.machine].time += taken.time;
      result.used[taken.machine].slots += taken.slots;
      for (const u32 mount : needs_of(data.tooling, data.route(genome, operation)))
        ++result.users[mount];
    }
  }
  for (u32 mount = 0; mount < data.tooling.mounts; ++mount) {
    if (result.users[mount] == 0) continue;
    const auto [tool, slots, machine] = data.tooling.mount[mount];
    result.used[machine].slots += slots;
    if (++result.holders[tool] > data.tooling.copies[tool]) ++result.totals.excess_tooling;
  }
  for (u32 machine = 0; machine < data.machines; ++machine) {
    const Resources& used = result.used[machine];
    result.totals.count(
        {data.limits[machine].time - used.time, data.limits[machine].slots - used.slots});
  }
}

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.kernel_data()),
        decoding_(data_),
        annealer_(data_, data_.tooling.active() ? run_chain<serial_warp::Annealer<true>>
                                                : run_chain<serial_warp::Annealer<false>>) {}

  Score score(const Word* genome) {
    evaluate_into(data_, genome, reference_);
    return data_.score(reference_.totals);
  }

  void search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    SerialTeam team;
    if (trials == 0) return DecodeTask<SerialTeam>(team, data_, *decoding_, genome).finish();
    annealer_.improve(genome, random, trials, stop,
                      [this](const Word* plan) { return score(plan); });
  }

 private:
  Data data_;
  HostWorkspace<DecodeWorkspace<>> decoding_;
  HostAnnealer<Data, SearchWorkspace> annealer_;
  ReferenceResult reference_;
};

}  // namespace

ReferenceResult reference_evaluate(const Data& data, const Word* genome) {
  ReferenceResult result;
  evaluate_into(data, genome, result);
  return result;
}

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker>>(problem);
}

}  // namespace fabevo::loading
