// What the system's compiler makes of a model: its tasks, run by one thread.
#pragma once

// A model includes nothing, and gets the same overloads of `abs` and `sqrt` as on a GPU.
#include <math.h>    // NOLINT(*-deprecated-headers)
#include <stdlib.h>  // NOLINT(*-deprecated-headers)

#include <algorithm>
#include <array>
#include <limits>
#include <numbers>

#include "kernels/common/team.hpp"
#include "kernels/problems/custom/cpu_interface.hpp"
#include "kernels/problems/custom/local_search.hpp"

namespace fabevo::custom {

template <class Traits>
struct CpuBuild {
  using ModelData = DataWith<typename Traits::Model>;

  static Score score(const Data& data, const Word* genome, Finding& /*finding*/) {
    using Task = ScoreTask<Traits, SerialTeam>;
    const auto& whole = static_cast<const ModelData&>(data);
    SerialTeam team;
    Arena none;
    return Task(team, whole, {whole, none}, genome).finish();
  }

  static Score search(const Data& data, const Workspace& work, Word* genome, const Random& random,
                      u32 trials, const StopCallback& stop, Finding& /*finding*/) {
    SerialTeam team;
    Annealer<Traits, SerialTeam> task(team, static_cast<const ModelData&>(data), work, genome);
    return run_task(task, random, trials, stop);
  }

  static constexpr CpuFunctions kFunctions{score, search, nullptr, nullptr};
};

}  // namespace fabevo::custom
