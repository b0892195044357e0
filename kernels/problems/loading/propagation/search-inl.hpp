// The schedule of belief propagation, on any back end's array loops.

#include "kernels/problems/loading/propagation/messages-inl.hpp"

namespace fabevo::loading::FABEVO_WARP {

/// The WideSearch of a Propagation. More effort is more replicas, and a longer schedule.
template <class Loops>
class PropagationSearch final : public WideSearch {
 public:
  /// `method` must outlive this. `device` is what Loops is made from.
  template <class Device>
  PropagationSearch(const Propagation& method, const WideRun& run, Device&& device)
      : method_(method),
        loops_(std::forward<Device>(device)),
        data_(method.kernel_data(loops_.uploader())),
        replicas_(replicas_for(run.effort)),
        rounds_(
            static_cast<u32>(std::ceil(kUsualRounds * run.effort * usual_replicas() / replicas_))),
        beliefs_{replicas_, allocate<float>(data_.plant.alternatives),
                 allocate<float>(data_.plant.alternatives),
                 allocate<Multipliers>(data_.plant.machines),
                 allocate<Choice>(data_.plant.operations)},
        workspaces_(loops_, loops_.template slots<Block>(blocks()), data_) {
    loops_.for_each(loops_.template slots<Block>(blocks()) * KnapsackTable::kAllCells,
                    ClearTables{data_, workspaces_});
    loops_.for_each(blocks(), StartPrices{data_, beliefs_});
    loops_.for_each(replicas_ * data_.plant.alternatives,
                    StartBeliefs{data_, beliefs_, run.random_for(0).fork().wide_bits(),
                                 loops_.uploader()(run.start), run.number});
    choose();
  }

  [[nodiscard]] WideSchedule schedule() const override {
    return {rounds_, kRoundsPerBatch, u64{blocks()} * (kMaxBlockThreads / kWarpSize)};
  }

  std::vector<Genome> advance(const RoundBatch& batch) override {
    for (u32 i = 0; i < batch.count; ++i) {
      loops_.for_each_team(blocks(), ChargeArcs{data_, beliefs_, workspaces_,
                                                round_at(batch.progress(i), batch.step())});
      choose();
    }
    const u32 operations = data_.plant.operations;
    std::vector<Choice> choices(batch.to < kFirstPlans ? 0 : std::size_t{replicas_} * operations);
    loops_.read(std::span(choices), static_cast<const Choice*>(beliefs_.choice));
    std::vector<Genome> plans;
    for (std::size_t first = 0; first < choices.size(); first += operations)
      plans.push_back(method_.plan_of(std::span(choices).subspan(first, operations)));
    return plans;
  }

 private:
  static constexpr double kUsualRounds = 440;

  /// The last rounds flip a few parts in and out, so the host keeps the best of frequent looks.
  static constexpr u32 kRoundsPerBatch = 8;

  /// Reinforcement grows as the square of the progress, up to this for each unit of progress.
  /// Nearly all arcs are then decided some time before the end.
  static constexpr float kReinforcement = 110;

  /// The share of the schedule in which the temperature falls from 2 to 1, without reinforcement.
  static constexpr float kCooling = 0.17F;

  /// Before this progress, the beliefs are too far from a plan to be worth a look.
  static constexpr double kFirstPlans = 0.5;

  /// A small plant has replicas for this many blocks, as far as kMaxUsualReplicas allows.
  static constexpr u32 kUsualBlocks = 128;
  static constexpr u32 kMaxUsualReplicas = 5;

  /// The arcs of all replicas, which bounds their memory.
  static constexpr u32 kMaxArcs = 1U << 22;

  static MessageRound round_at(float progress, float step) {
    const float temperature = 1 + maximum(1 - (progress / kCooling), 0.0F);
    const float late = maximum(progress - kCooling, 0.0F) / (1 - kCooling);
    return {temperature, kReinforcement * late * late * step};
  }

  [[nodiscard]] u32 usual_replicas() const {
    return std::clamp(divide_up(kUsualBlocks, data_.plant.machines), 1U, kMaxUsualReplicas);
  }

  [[nodiscard]] u32 replicas_for(double effort) const {
    const double most = std::max(kMaxArcs / data_.plant.alternatives, 1U);
    return static_cast<u32>(
        std::clamp(usual_replicas() * (effort < 1 ? effort : std::sqrt(effort)), 1.0, most));
  }

  [[nodiscard]] u32 blocks() const { return replicas_ * data_.plant.machines; }

  template <class T>
  T* allocate(u32 per_replica) {
    return loops_.template allocate<T>(std::size_t{replicas_} * per_replica);
  }

  void choose() {
    loops_.for_each(replicas_ * data_.plant.operations, ChooseArcs{data_, beliefs_});
  }

  const Propagation& method_;
  Loops loops_;
  MessageData data_;
  u32 replicas_;
  u32 rounds_;
  Beliefs beliefs_;
  SlotWorkspaces<MachineWorkspace> workspaces_;
};

}  // namespace fabevo::loading::FABEVO_WARP
