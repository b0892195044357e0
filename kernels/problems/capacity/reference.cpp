#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/capacity/local_search.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {
namespace {

/// The textbook formula. It keeps its arrays from one plan to the next.
class ReferenceModel {
 public:
  explicit ReferenceModel(const Data& data) : data_(data), slack_(data.machines) {
    reference_.flow.resize(data.first_alternative[data.choices]);
  }

  const ReferenceResult& run(std::span<const double> quantity) {
    for (u32 m = 0; m < data_.machines; ++m)
      slack_[m] = data_.machine[m].hours - data_.machine[m].reserved;
    for (u32 product = 0; product < data_.products; ++product) {
      for (u32 i = data_.first_need[product]; i < data_.first_need[product + 1]; ++i) {
        slack_[data_.need[i].machine] -= quantity[product] * data_.need[i].hours;
      }
    }
    reference_.misses = 0;
    for (u32 week = 0; week < data_.weeks; ++week) {
      reference_.left.clear();
      for (u32 m = 0; m < data_.machines; ++m)
        reference_.left.push_back(data_.weeks_of(m)[week] - (data_.machine[m].hours - slack_[m]));
      if (route(quantity) > 0) ++reference_.misses;
    }
    reference_.left = slack_;
    reference_.overload = route(quantity);
    return reference_;
  }

 private:
  double route(std::span<const double> quantity) {
    for (u32 choice = 0; choice < data_.choices; ++choice) {
      double units = quantity[data_.product_of[choice]];
      for (u32 alt = data_.first_alternative[choice]; alt < data_.first_alternative[choice + 1];
           ++alt) {
        const MachineHours& entry = data_.alternative[alt];
        const auto [begin, end] = data_.held_by(entry);
        const std::span held(data_.held + begin, data_.held + end);
        std::vector<double>& left = reference_.left;
        double room = left[entry.machine];
        for (const u32 type : held) room = std::min(room, left[type]);
        const bool is_last = alt + 1 == data_.first_alternative[choice + 1];
        reference_.flow[alt] =
            is_last ? units : std::min(units, std::max(room, 0.0) * entry.per_hour);
        left[entry.machine] -= reference_.flow[alt] * entry.hours;
        for (const u32 type : held) left[type] -= reference_.flow[alt] * entry.hours;
        units -= reference_.flow[alt];
      }
    }
    return overload(data_, reference_.left.data(), kTolerance);
  }

  Data data_;
  std::vector<double> slack_;
  ReferenceResult reference_;
};

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.kernel_data()), workspace_(data_), model_(data_), quantity_(data_.products) {}

  Score score(const Word* genome) {
    for (u32 product = 0; product < data_.products; ++product)
      quantity_[product] = data_.gene[product].quantity(genome[product]);
    const ReferenceResult& reference = model_.run(quantity_);
    return data_.score(reference.overload, reference.misses, output(data_, quantity_.data()),
                       fitness(data_, quantity_.data(), reference.left.data()));
  }

  void search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    SerialTeam team;
    run_task(SearchTask<SerialTeam>(team, data_, *workspace_, genome), random, trials, stop);
  }

 private:
  Data data_;
  HostWorkspace<SearchWorkspace<>> workspace_;
  ReferenceModel model_;
  std::vector<double> quantity_;
};

}  // namespace

ReferenceResult reference_evaluate(const Data& data, std::span<const double> quantity) {
  return ReferenceModel(data).run(quantity);
}

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker>>(problem);
}

}  // namespace fabevo::capacity
