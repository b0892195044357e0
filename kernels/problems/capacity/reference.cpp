#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/capacity/local_search.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {
namespace {

/// Keeps its arrays from one plan to the next.
class Auditor {
 public:
  explicit Auditor(const Data& data) : data_(data), spare_(data.machines) {
    audit_.flow.resize(data.first_way[data.choices]);
  }

  const Audit& run(std::span<const double> quantity) {
    for (u32 m = 0; m < data_.machines; ++m)
      spare_[m] = data_.machine[m].hours - data_.machine[m].reserved;
    for (u32 product = 0; product < data_.products; ++product) {
      for (u32 i = data_.first_need[product]; i < data_.first_need[product + 1]; ++i) {
        spare_[data_.need[i].machine] -= quantity[product] * data_.need[i].hours;
      }
    }
    audit_.misses = 0;
    for (u32 week = 0; week < data_.weeks; ++week) {
      audit_.left.clear();
      for (u32 m = 0; m < data_.machines; ++m)
        audit_.left.push_back(data_.weeks_of(m)[week] - (data_.machine[m].hours - spare_[m]));
      if (place(quantity) > 0) ++audit_.misses;
    }
    audit_.left = spare_;
    audit_.overload = place(quantity);
    return audit_;
  }

 private:
  double place(std::span<const double> quantity) {
    for (u32 choice = 0; choice < data_.choices; ++choice) {
      double units = quantity[data_.product_of[choice]];
      for (u32 way = data_.first_way[choice]; way < data_.first_way[choice + 1]; ++way) {
        double& left = audit_.left[data_.way[way].machine];
        const bool slowest = way + 1 == data_.first_way[choice + 1];
        audit_.flow[way] =
            slowest ? units : std::min(units, std::max(left, 0.0) * data_.way[way].per_hour);
        left -= audit_.flow[way] * data_.way[way].hours;
        units -= audit_.flow[way];
      }
    }
    return overload(data_, audit_.left.data(), kTolerance);
  }

  Data data_;
  std::vector<double> spare_;
  Audit audit_;
};

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.flatten()), desk_(data_), auditor_(data_), quantity_(data_.products) {}

  Score score(const Word* genome) {
    for (u32 product = 0; product < data_.products; ++product)
      quantity_[product] = data_.gene[product].quantity(genome[product]);
    const Audit& audit = auditor_.run(quantity_);
    return data_.score(audit.overload, audit.misses, output(data_, quantity_.data()),
                       fitness(data_, quantity_.data(), audit.left.data()));
  }

  void search(Word* genome, const Random& random, u32 trials, const Stop& stop) {
    SerialTeam team;
    run_task(SearchTask<SerialTeam>(team, data_, *desk_, genome), random, trials, stop);
  }

 private:
  Data data_;
  HostWorkspace<Desk<>> desk_;
  Auditor auditor_;
  std::vector<double> quantity_;
};

}  // namespace

Audit audit(const Data& data, std::span<const double> quantity) {
  return Auditor(data).run(quantity);
}

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker>>(problem);
}

}  // namespace fabevo::capacity
