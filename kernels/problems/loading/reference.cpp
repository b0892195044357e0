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
  result.totals = {};
  for (u32 part = 0; part < data.parts; ++part) {
    if (!Data::selected(genome, part)) continue;
    result.totals.batches += data.batch[part];
    for (const u32 operation : operations_of(data, part)) {
      const Alternative& taken = data.alternative[data.route(genome, operation)];
      result.used[taken.machine].time += taken.time;
      result.used[taken.machine].slots += taken.slots;
    }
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
        annealer_(data_, run_chain<serial_warp::Annealer>) {}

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
