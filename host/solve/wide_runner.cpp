#include "host/solve/wide_runner.hpp"

#include <algorithm>
#include <cmath>

#include "host/support/digest.hpp"

namespace fabevo {
namespace {

/// A run takes about this many times as long as the one before. The earlier runs then cost a
/// seventh of the time.
constexpr double kEffortGrowth = 8;

/// A run is planned to take this share of its time, since speeds wander.
constexpr double kPlannedShare = 0.95;

/// A run may fall behind the clock by up to this share of its time, and by less as it nears its
/// end. Its rounds are not all equally long.
constexpr double kAllowedLag = 0.15;

/// The CPU works for this long before a GPU is compared with it.
constexpr double kRaceSeconds = 0.05;

/// A GPU must first repeat the run so far, so it is raced only with this many times as long to go.
constexpr double kMinTimeLeftForRace = 2;

/// The least time that a run is taken to have lasted, since the next one's effort is divided by it.
constexpr double kShortestSeconds = 1e-6;

/// The runs whose plans are kept.
constexpr std::size_t kMaxResults = 8;

/// Cuts a run's schedule into batches.
class Pacer {
 public:
  Pacer(const WideSchedule& schedule, const StopToken& stop)
      : schedule_(schedule), stop_(stop), allowed_seconds_(stop.seconds_left()) {}

  /// The batch after `last`, which took this long. The first has one round, which shows how long
  /// the others will take.
  [[nodiscard]] RoundBatch next(const RoundBatch& last, double last_seconds) const {
    const u32 first = last.first + last.count;
    const u32 left = std::max(schedule_.rounds, first + 1) - first;
    RoundBatch batch{first, std::min(first == 0 ? 1 : schedule_.rounds_per_batch, left), last.to,
                     1};
    if (batch.count < left) batch.to = batch.from + ((1 - batch.from) * batch.count / left);
    if (!allowed_seconds_) return batch;
    const double seconds_left = stop_.seconds_left().value_or(0);
    const double round_seconds = last_seconds / std::max(last.count, 1U);
    if (batch.count * round_seconds > seconds_left)
      batch.count = 1 + static_cast<u32>(seconds_left / round_seconds);
    const double after = seconds_left - (batch.count * round_seconds);
    batch.to =
        after <= 0 ? 1 : std::max(batch.to, 1 - ((1 + kAllowedLag) * after / *allowed_seconds_));
    return batch;
  }

 private:
  WideSchedule schedule_;
  const StopToken& stop_;
  std::optional<double> allowed_seconds_;
};

}  // namespace

WideRunner::WideRunner(GeneticOptimizer& optimizer, WideMethod method)
    : optimizer_(optimizer),
      context_(optimizer.context()),
      method_(std::move(method)),
      options_(context_.settings().backend),
      backend_(options_.backend) {}

Score WideRunner::best() const {
  return results_.empty() ? Score::unscored() : results_.front().score;
}

void WideRunner::run(double effort, double time_share) {
  optimizer_.phase({method_.phase, PhaseRole::kOptional, time_share}, [&](const Budget& budget) {
    // A timed run does not repeat exactly in any case, so each rank then takes its own path.
    const u64 rank = budget.stop.has_deadline() ? context_.comm().rank() : 0;
    const WideRun run{optimizer_.best().genome, digest_of({context_.settings().seed, rank}),
                      runs_++, effort};
    Individual best;
    try {
      follow_schedule(run, budget.stop, best);
    } catch (const BackendError& error) {
      if (options_.backend != Backend::kAuto) throw;
      give_up_gpu(error);
      follow_schedule(run, budget.stop, best);
    }
    if (best.genome.empty()) return;
    results_.insert(std::ranges::upper_bound(results_, best.score, std::less(), &Individual::score),
                    best);
    results_.resize(std::min(results_.size(), kMaxResults));
  });
}

void WideRunner::use_remaining_time() {
  if (!optimizer_.budget().stop.has_deadline() || optimizer_.budget().is_exhaustive()) return;
  while (!optimizer_.is_over() && last_effort_ > 0) {
    const double seconds = optimizer_.budget().stop.seconds_left().value_or(0);
    const double affordable = kPlannedShare * last_effort_ * seconds / last_seconds_;
    if (affordable < last_effort_ / 2) return;
    // A run that is not the last leaves the next one time to be kEffortGrowth times as long.
    const bool is_last = affordable <= 2 * kEffortGrowth * last_effort_;
    const double effort =
        is_last ? affordable
                : std::min(kEffortGrowth * last_effort_, affordable / (kEffortGrowth + 1));
    run(std::min(effort, affordable / std::ceil(affordable / method_.max_effort)));
  }
}

void WideRunner::follow_schedule(const WideRun& run, const StopToken& stop, Individual& best) {
  Attempt attempt = begin(run, backend_);
  const WideSchedule schedule = attempt.search->schedule();
  bool may_race = backend_ == Backend::kAuto && schedule.warps >= warps_to_race_;
  const Pacer pacer(schedule, stop);
  std::vector<TimedBatch> batches;  // Those so far, until the race has been run.
  RoundBatch batch{};
  double seconds = 0;
  for (double batch_seconds = 0;
       !batch.is_last() && !stop.interrupted() && !optimizer_.is_optimal();) {
    batch = pacer.next(batch, batch_seconds);
    const double before = stop.seconds_left().value_or(0);
    for (Genome& plan : advance(attempt, batch)) {
      const Individual found = method_.complete(std::move(plan));
      if (best.take_if_better(found.genome, found.score)) optimizer_.offer(found);
    }
    seconds += batch_seconds = before - stop.seconds_left().value_or(0);
    optimizer_.publish();
    if (!may_race) continue;
    batches.push_back({batch, attempt.seconds});
    if (!is_worth_a_gpu(attempt, batch.to) || !options_.gpu_is_ready()) continue;
    if (batches.size() == 1 || batch.is_last()) continue;
    may_race = false;
    warps_to_race_ = 2 * schedule.warps;
    race(run, batches, attempt);
  }
  last_effort_ = run.effort * (batch.first + batch.count) / schedule.rounds;
  last_seconds_ = std::max(seconds, kShortestSeconds);
}

WideRunner::Attempt WideRunner::begin(const WideRun& run, Backend backend) const {
  const BackendMeter::Timer timer(options_.meter);
  return {method_.make_search(run, options_.on(backend), context_.pool())};
}

std::vector<Genome> WideRunner::advance(Attempt& attempt, const RoundBatch& batch) const {
  const BackendMeter::Timer timer(options_.meter);
  options_.meter->count_call(attempt.search->schedule().warps, batch.count);
  const Stopwatch watch;
  std::vector<Genome> plans = attempt.search->advance(batch);
  attempt.seconds += watch.seconds();
  return plans;
}

bool WideRunner::is_worth_a_gpu(const Attempt& on_cpu, double progress) const {
  const double seconds_left =
      context_.stop().seconds_left().value_or(on_cpu.seconds * (1 - progress) / progress);
  return on_cpu.seconds >= kRaceSeconds &&
         seconds_left >= std::max(kSecondsToRepayStart, kMinTimeLeftForRace * on_cpu.seconds);
}

void WideRunner::race(const WideRun& run, std::span<const TimedBatch> batches, Attempt& leader) {
  try {
    Attempt on_gpu = begin(run, Backend::kCuda);
    // The first batch, of one round, also allocates. So it counts as the same on both.
    advance(on_gpu, batches.front().rounds);
    on_gpu.seconds = batches.front().seconds;
    for (const auto& [rounds, seconds] : batches.subspan(1)) {
      advance(on_gpu, rounds);
      if (on_gpu.seconds >= seconds || context_.stop().requested()) return;
    }
    leader = std::move(on_gpu);
    backend_ = Backend::kCuda;
    context_.note_wide_gpu(true);
  } catch (const BackendError& error) {
    give_up_gpu(error);
  }
}

void WideRunner::give_up_gpu(const BackendError& error) {
  options_.give_up_gpu(error);
  backend_ = Backend::kCpu;
  context_.note_wide_gpu(false);
}

}  // namespace fabevo
