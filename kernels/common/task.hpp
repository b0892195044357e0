// A task is the work on one individual, cut into steps so that it can be paused: the CPU looks at
// the time limit between steps, and a GPU ends a launch there and resumes in the next. Where a task
// is paused never shows in its result.
//
//     using Team = ...;       // The threads that run it (team.hpp).
//     using Data = ...;       // The problem.
//     using Workspace = ...;  // Its arrays, made from (data, arena).
//     struct State;           // All else that one step hands to the next. Plain bytes.
//
//     Task(Team&, const Data&, const Workspace&, Word* genome);
//     State& state();
//     void start(Random random, u32 trials);
//     bool done() const;
//     u32 step();             // Returns its work: about how many array elements it went through.
//     Score finish();         // Or void, if the genome must then be scored by `evaluate`.
//
// On a search, finish() may be called after any step, to end with the best result so far.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/random.hpp"
#include "kernels/common/score.hpp"

namespace fabevo {

/// The work between two looks at a clock: some microseconds, so that looking costs under 1%.
inline constexpr u32 kWorkPerClockCheck = 1U << 13;

/// Runs a task on the calling thread until it is done or `stop.requested()`.
template <class Task, class Stop>
auto run_task(Task&& task, const Random& random, u32 trials, const Stop& stop) {
  task.start(random, trials);
  for (u32 work = 0; !task.done();) {
    work += task.step();
    if (work < kWorkPerClockCheck) continue;
    if (stop.requested()) break;
    work = 0;
  }
  return task.finish();
}

/// Runs a task that only scores its genome, to its end.
template <class Task>
Score run_score_task(Task&& task) {
  task.start({}, 0);
  while (!task.done()) task.step();
  return task.finish();
}

/// The base of a task that is short enough to do all its work in finish().
struct SingleStepTask {
  struct State {};

  FABEVO_HD State& state() { return state_; }
  FABEVO_HD static void start(const Random& /*random*/, u32 /*trials*/) {}
  FABEVO_HD static bool done() { return true; }
  FABEVO_HD static u32 step() { return 0; }

 private:
  State state_;
};

/// The task of calling a problem's `evaluate(team, data, workspace, genome)`.
template <class TeamType, class DataType, class WorkspaceType>
class EvaluateTask : public SingleStepTask {
 public:
  using Team = TeamType;
  using Data = DataType;
  using Workspace = WorkspaceType;

  FABEVO_HD EvaluateTask(Team& team, const Data& data, const Workspace& work, const Word* genome)
      : team_(team), data_(data), work_(work), genome_(genome) {}

  FABEVO_HD Score finish() { return evaluate(team_, data_, work_, genome_); }

 private:
  Team& team_;
  const Data& data_;
  const Workspace& work_;
  const Word* genome_;
};

}  // namespace fabevo
