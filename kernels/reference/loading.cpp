#include "kernels/common/serial_worker.hpp"
#include "kernels/loading/problem.hpp"
#include "kernels/loading/search.hpp"
#include "kernels/reference/serial_evaluator.hpp"

namespace fabevo::loading {
namespace {

void audit_into(const Data& data, const Word* genome, Audit& result) {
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
    const Room& used = result.used[machine];
    result.totals.count(
        {data.room[machine].time - used.time, data.room[machine].slots - used.slots});
  }
}

class Worker : public SerialWorker<Data, Shop> {
 public:
  using SerialWorker::SerialWorker;

  Score score(const Word* genome) {
    audit_into(data(), genome, audit_);
    return data().score(audit_.totals);
  }

 private:
  Audit audit_;
};

}  // namespace

Audit audit(const Data& data, const Word* genome) {
  Audit result;
  audit_into(data, genome, result);
  return result;
}

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker>>(problem);
}

}  // namespace fabevo::loading
