// The schedule of shared annealing for view selection, on any back end's array loops.

#include "kernels/problems/lattice/wide/kernels-inl.hpp"

namespace fabevo::lattice::FABEVO_WARP {

/// The WideSearch of SharedAnnealing. More effort is a longer schedule.
template <class Loops>
class AnnealingSearch final : public WideSearch {
 public:
  /// `method` must outlive this. `device` is what Loops is made from.
  template <class Device>
  AnnealingSearch(const SharedAnnealing& method, WideRun run, Device&& device)
      : method_(method),
        run_(std::move(run)),
        open_at_first_(method.open_at_first(run_)),
        loops_(std::forward<Device>(device)) {
    const FacilityData data = method.kernel_data(loops_.uploader());
    plan_ = {data,
             loops_.template allocate<Market>(1),
             loops_.template allocate<u32>(data.facilities),
             loops_.template allocate<i64>(data.facilities),
             loops_.template allocate<Move>(data.facilities),
             loops_.template allocate<u64>(data.facilities),
             loops_.template allocate<Reading>(data.clients),
             loops_.template allocate<u64>(data.clients)};
    load_first_plan(loops_, plan_, loops_.uploader()(open_at_first_));
  }

  [[nodiscard]] WideSchedule schedule() const override {
    return {static_cast<u32>(std::ceil(kUsualRounds * run_.effort)), kRoundsPerBatch,
            plan_.data.movable};
  }

  std::vector<Genome> advance(const RoundBatch& batch) override {
    for (u32 i = 0; i < batch.count; ++i) {
      const float progress = batch.progress(i);
      if (progress <= kCoolingShare) {
        steer_price(loops_, plan_);
        run_round(kFirstTemperature * (1 - (kCooling * progress / kCoolingShare)), false);
      } else {
        const float done = (progress - kCoolingShare) / (1 - kCoolingShare);
        press_price(loops_, plan_, done * done * done);
        run_round(0, true);
      }
    }
    std::vector<u32> is_open(batch.is_last() ? plan_.data.facilities : 0);
    const auto read = [&] {
      loops_.read(std::span(is_open), static_cast<const u32*>(plan_.is_open));
    };
    read();
    if (!batch.is_last()) return {};
    // A run that has had to hurry may still be too large. At a high enough price, all would close.
    for (float pressure = 1; !method_.fits(is_open); read()) {
      pressure = std::min(2 * pressure, kMaxPressure);
      press_price(loops_, plan_, pressure);
      run_round(0, true);
    }
    return {method_.plan_of(is_open)};
  }

 private:
  static constexpr double kUsualRounds = 200;
  static constexpr u32 kRoundsPerBatch = 16;

  /// At this pressure a unit of space outweighs any cost.
  static constexpr float kMaxPressure = 0x1p64F;

  /// The plan cools for this share of the schedule. The rest is a descent within the budget.
  static constexpr float kCoolingShare = 0.9F;

  /// The plan is a rounded relaxation, whose broad shape more heat would destroy.
  static constexpr float kFirstTemperature = 0.015F;

  /// The temperature falls by this share. The plan is frozen by then.
  static constexpr float kCooling = 0.85F;

  void run_round(float temperature, bool is_held_to_budget) {
    ++rounds_;
    const Round round{rounds_, run_.random_for(rounds_).bits(), temperature};
    propose_moves(loops_, plan_, round);
    check_claims(loops_, plan_, round);
    if (is_held_to_budget) hold_to_room(loops_, plan_);
    make_moves(loops_, plan_);
    refresh_clients(loops_, plan_, round);
  }

  const SharedAnnealing& method_;
  WideRun run_;
  std::vector<u32> open_at_first_;
  Loops loops_;
  SharedPlan plan_{};
  u32 rounds_ = 0;
};

}  // namespace fabevo::lattice::FABEVO_WARP
