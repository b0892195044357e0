#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/population.hpp"
#include "kernels/common/random.hpp"
#include "kernels/common/team.hpp"

namespace fabevo {

/// Runs a problem's `evaluate` and `improve`, which are written for any team, on a team of one.
/// The workers of the reference and cpu back ends derive from this, and hide what they do
/// otherwise.
template <class Data, class Workspace>
class SerialWorker {
 public:
  template <class Problem>
  explicit SerialWorker(const Problem& problem) : data_(problem.flatten()), work_(data_) {}

  void evaluate_range(Population& population, u32 begin, u32 end) {
    const Stop never;
    SerialTeam team(never);
    for (u32 i = begin; i < end; ++i)
      population.score(i) = evaluate(team, data_, *work_, population.genome(i).data());
  }

  Score search(Word* genome, Random& random, u32 trials, const Stop& stop) {
    SerialTeam team(stop);
    return improve(team, data_, *work_, genome, random, trials);
  }

 protected:
  [[nodiscard]] const Data& data() const { return data_; }

 private:
  Data data_;
  HostWorkspace<Workspace> work_;
};

}  // namespace fabevo
