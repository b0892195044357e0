#pragma once

#include "host/ga/archipelago.hpp"

namespace fabevo {

/// SearchRecord::signature for the BoundingPhase before the search with this signature.
u64 bounding_signature(u64 search_signature);

/// The part of a run in which a method such as column generation looks for a bound and for plans.
/// This gives it the time limit, the checkpoint, the ranks, and short genetic algorithms.
///
/// The checkpoint holds the best plan and the bound. A resumed run skips the phase if it had ended,
/// and otherwise repeats it in the time that is left. Each rank does all the work by itself, and at
/// the end all take the best plan and the best bound of any.
class BoundingPhase {
 public:
  using OnProgress = std::function<void(const SearchProgress&)>;

  /// `params` are for search(). All that `environment` refers to must outlive this.
  BoundingPhase(Settings settings, const GaParams& params, u64 signature,
                Archipelago::Environment environment, OnProgress on_progress);

  /// Calls `work`, unless the checkpoint has its result. Returns why a back end failed, or nothing.
  /// Every rank must call this alike.
  std::string run(const Individual& incumbent, const std::function<void(BoundingPhase&)>& work);

  // What `work` may call.

  [[nodiscard]] const StopToken& stop() const { return environment_.stop; }
  [[nodiscard]] ThreadPool& pool() const { return environment_.pool; }
  [[nodiscard]] const GaParams& params() const { return params_; }
  [[nodiscard]] u64 seed() const { return settings_.seed; }
  [[nodiscard]] const Individual& best() const { return record_.progress.best; }

  /// Scores a plan, and keeps it if it is the best so far.
  void offer(const Genome& plan);

  /// Takes a plan as the best, whatever its score: a proof in floating point outranks fixed point.
  void set_optimal(const Genome& plan);

  /// Records that no plan costs less.
  void raise_bound(double bound);

  /// A genetic algorithm on one island, with a seed of its own each time. Its first individual is
  /// `start`. Its best is offered, and it returns a sample of its good plans.
  std::vector<Genome> search(const Operators& operators, const Genome& start, u32 generations,
                             const StopToken& stop);

  /// Runs a back end's local search, and counts its time as the back end's.
  void improve(EvaluatorPool& evaluators, Population& population, const LocalSearchParams& params,
               const StopToken& stop);

  // The result.

  [[nodiscard]] const SearchRecord& record() const { return record_; }
  [[nodiscard]] double resumed_seconds() const { return resumed_seconds_; }

 private:
  [[nodiscard]] double seconds() const { return resumed_seconds_ + clock_.seconds(); }
  [[nodiscard]] Individual scored(const Genome& plan) const;
  void take_if_better(const Individual& found);
  /// Tells the user of the progress, and saves it, each if it is due.
  void report();
  std::string finish(const std::string& own_failure);

  Settings settings_;
  GaParams params_;
  Archipelago::Environment environment_;
  OnProgress on_progress_;
  SearchRecord record_;
  SearchRecord saved_;  // What an earlier process had found.
  u32 searches_ = 0;
  Stopwatch clock_;
  Stopwatch since_report_;
  double resumed_seconds_ = 0;
};

}  // namespace fabevo
