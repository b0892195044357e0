// The schedule of price and dive, on any back end's array loops.

#include "kernels/problems/partition/wide/dive_kernels-inl.hpp"

namespace fabevo::partition::FABEVO_WARP {

/// The WideSearch of PriceAndDive. More effort is more rounds, before the dive and in it.
template <class CostModel, class Loops>
class DiveSearch final : public WideSearch {
 public:
  /// `method` must outlive this. `device` is what Loops is made from.
  template <class Problem, class Device>
  DiveSearch(const PriceAndDive<Problem>& method, WideRun run, Device&& device)
      : run_(std::move(run)),
        first_temperature_(method.temperature),
        loops_(std::forward<Device>(device)),
        data_(cautious_data(*method.problem, loops_.uploader())),
        items_(data_.items.count),
        searches_(std::min(kSearches, kSearchesPerItem * items_)),
        capacity_(whole_warps(((Dive::kColumnsPerItem + 1) * items_) + searches_ + 1)),
        dive_(make_dive()),
        spare_(make_pool()),
        workspaces_(loops_, loops_.template slots<Warp>(searches_), data_) {
    loops_.for_each(capacity_,
                    StartDive<CostModel>{data_, dive_, loops_.uploader()(method.first_duals)});
    fix(items_, items_);
  }

  [[nodiscard]] WideSchedule schedule() const override {
    return {static_cast<u32>(std::ceil(kUsualRounds * run_.effort)), kRoundsPerBatch,
            std::max(searches_, divide_up(capacity_ + searches_, kWarpSize))};
  }

  std::vector<Genome> advance(const RoundBatch& batch) override {
    for (u32 i = 0; i < batch.count; ++i) {
      const float progress = batch.progress(i);
      loops_.for_each_team(searches_,
                           Price<CostModel>{data_, dive_, workspaces_,
                                            run_.random_for(batch.first + i).fork().wide_bits()});
      merge_columns();
      loops_.for_each_team(1, Balance{dive_, temperature_at(progress)});
      loops_.sort(dive_.order, capacity_, ColumnKey{dive_.key});
      fix(open_at(progress), open_at(progress < 1 ? progress - (kMaxDelay * batch.step()) : 1));
      loops_.for_each(capacity_, Prune{dive_});
    }
    std::vector<Genome> plans(batch.is_last() ? 1 : 0, Genome(items_));
    loops_.read(plans.empty() ? std::span<u32>() : std::span(plans.front()),
                static_cast<const u32*>(dive_.label));
    return plans;
  }

 private:
  static constexpr double kUsualRounds = 50;
  static constexpr u32 kRoundsPerBatch = 4;

  /// A round has this many tabu searches for each item, up to kSearches.
  static constexpr u32 kSearchesPerItem = 8;
  static constexpr u32 kSearches = 2048;

  /// The share of the schedule before the dive begins.
  static constexpr float kRootShare = 0.4F;

  /// The rounds by which the dive may fall behind, while it waits for the master to converge.
  static constexpr float kMaxDelay = 2;

  /// The master cools within most of the rounds before the dive, to this share of its first
  /// temperature. Colder than that, it would need far more iterations.
  [[nodiscard]] float temperature_at(float progress) const {
    constexpr float kFinalShare = 0.008F;
    const float left = std::max(1 - (1.3F * progress / kRootShare), 0.0F);
    return first_temperature_ * (kFinalShare + (left * left * left));
  }

  /// The items that should still be open. The dive slows towards its end.
  [[nodiscard]] u32 open_at(float progress) const {
    const float left = std::clamp((1 - progress) / (1 - kRootShare), 0.0F, 1.0F);
    const u32 last = std::min(items_, u32{kMaxOpenItems});
    return last + static_cast<u32>(static_cast<float>(items_ - last) * left * std::sqrt(left));
  }

  void merge_columns() {
    loops_.for_each(capacity_ + searches_, KeyColumns{dive_});
    loops_.sort(dive_.order, capacity_ + searches_, ColumnKey{dive_.key});
    loops_.for_each(capacity_, GatherColumns{dive_, spare_});
    std::swap(dive_.pool, spare_);
  }

  void fix(u32 due, u32 overdue) {
    loops_.for_each_team(
        1, Fix{dive_, items_, data_.coarse.load, data_.coarse.self_pair, due, overdue});
  }

  template <class T>
  T* per_column() {
    return loops_.template allocate<T>(capacity_ + searches_);
  }

  template <class T>
  T* per_item() {
    return loops_.template allocate<T>(whole_warps(items_));
  }

  ColumnPool make_pool() {
    const u32 stride = capacity_ + searches_;
    return {stride, loops_.template allocate<u32>(std::size_t{ColumnPool::kMaxSize} * stride),
            per_column<u32>(), per_column<float>(), per_column<u64>()};
  }

  Dive make_dive() {
    return {.capacity = capacity_,
            .pool = make_pool(),
            .counts = loops_.template allocate<DiveCounts>(1),
            .key = per_column<u64>(),
            .order = per_column<u32>(),
            .value = per_column<float>(),
            .label = per_item<u32>(),
            .place = per_item<u32>(),
            .dual = per_item<float>(),
            .centre = per_item<float>(),
            .speed = per_item<float>(),
            .cover = per_item<i64>(),
            .sizes = per_item<i64>(),
            .open_item = per_item<u32>(),
            .open_load = per_item<i32>(),
            .open_self_pair = per_item<i32>(),
            .open_dual = per_item<float>()};
  }

  WideRun run_;
  float first_temperature_;
  Loops loops_;
  typename CostModel::Data data_;
  u32 items_;
  u32 searches_;  // In a round.
  u32 capacity_;
  Dive dive_;
  ColumnPool spare_;  // The pool that the next round gathers into.
  SlotWorkspaces<ColumnWorkspace> workspaces_;
};

}  // namespace fabevo::partition::FABEVO_WARP
